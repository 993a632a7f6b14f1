import numpy as np
import pandas as pd
import pytest

from oddnodes.experiments.claims.scorecard import judge
from oddnodes.experiments.studies import comparisons, paper_networks, twitter
from oddnodes.experiments.tasks.scoring import misplaced
from oddnodes.network.graph import edge_pairs, from_positions
from oddnodes.simulation.design import Design
from oddnodes.simulation.graphs import draw_complete_graph


def verdicts(**tables):
    return judge({}, **tables)["table"].set_index("name")["verdict"]


@pytest.mark.slow
def test_the_school_matches_the_paper_but_not_at_the_optimum(dataset):
    made = paper_networks.analyse_school(dataset("school"), 0, "gsbm", 8.5, 8, clusters=10)
    card = verdicts(school_nodes=made["nodes"], school_contacts=made["contacts"])
    names = ["school_counts", "school_five", "school_table", "school_classes", "school_teachers"]
    assert (card[names] == "reproduced").all()
    assert card["school_five_optimum"] == "not reproduced"
    assert "node 30 & 0.93 & 0.30 & 0.23" in made["contacts_tex"]

    made["contacts"].iloc[1, 1] += 0.01
    made["nodes"].loc[0, "cluster"] += 1
    spoilt = verdicts(school_nodes=made["nodes"], school_contacts=made["contacts"])
    assert (spoilt[["school_table", "school_classes"]] == "not reproduced").all()


@pytest.mark.slow
def test_les_miserables_has_the_papers_outliers(dataset):
    nodes = paper_networks.analyse_lesmis(dataset("lesmis"), 0, "gsbm", 4, 5, max_blocks=8)["nodes"]
    assert (
        verdicts(lesmis_nodes=nodes)[["lesmis_counts", "lesmis_outliers"]] == "reproduced"
    ).all()
    assert ((nodes["community"] < 0) == nodes["outlier"]).all()


def test_misplaced_ignores_the_names_of_clusters():
    assert misplaced(np.array([7, 7, 7, 2, 2]), pd.Series(list("aabbb"))) == 1


@pytest.mark.slow
def test_the_blogs_camps(dataset):
    table = comparisons.compare_camps(dataset("blogs"), 0, 52.30216, 26.15108)["summary"]
    assert table.loc[0, ["nodes", "misplaced"]].tolist() == [1212, 84]
    # tests/detection holds the test to its own bound.
    assert (table.loc[1:, "misplaced"] < table.loc[0, "misplaced"]).all()


@pytest.mark.parametrize(
    ("design", "kind"),
    [({"outlier_kind": "mixed", "blocks": 5}, "mixed"), ({"blocks": 8, "strength": 0.9}, "hub")],
)
def test_twitter_tells_planted_kinds_apart(design, kind):
    settings = {"n": 600, "p": 0.3, "q": 0.01, "outliers": 12, "strength": 0.4} | design
    drawn = draw_complete_graph(Design(**settings), np.random.default_rng(0))
    groups = pd.DataFrame({"group": np.where(drawn.truth.is_outlier, "fi/ps", "lr")})
    network = from_positions(612, edge_pairs(drawn.network), attributes=groups)
    made = twitter.analyse_twitter(
        network, 0, 600, 12, design["blocks"], hub_factor=4, mixed_share=0.25
    )
    assert set(made["counts"]["nodes"]) == {600}
    rows = made["crossed"].query("point == 'matched' and by == 'group'").set_index("value")
    assert rows.loc["two parties", ["outliers", kind]].tolist() == [12, 12]
    assert rows.loc["lr", "outliers"] == 0
