"""The targets, and what they do when a data set is absent."""

import json
import re
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest

from oddnodes.experiments.pipeline.storage import read_table
from oddnodes.experiments.pipeline.verify import differences
from oddnodes.network.graph import edge_pairs
from oddnodes.simulation.design import Design
from oddnodes.simulation.graphs import draw_complete_graph

ROOT = Path(__file__).parents[2]
NO_SWEEPS = dict.fromkeys(["detection", "estimation", "theoretical", "runtime"], False)


def elysee_files():
    """A stand-in for the record: mixed members have two parties, and ids pass 2^53."""
    design = Design(n=250, blocks=5, p=0.4, outlier_kind="mixed", outliers=8, strength=0.6)
    drawn = draw_complete_graph(design, np.random.default_rng(0))
    parties = np.array(["em", "fi", "fn", "lr", "null", "ps/fi"])[drawn.truth.classes.clip(max=5)]
    mentions = "".join(
        f"{2**62 + a} {2**62 + b} 1\n" for a, b in edge_pairs(drawn.network).tolist()
    )
    profiles = "FROM_USER_ID,PROFILE_NATURE,PARTY\n" + "".join(
        f"{2**62 + node},{'media' if party == 'ps/fi' else 'individual'},{party}\n"
        for node, party in enumerate(parties)
    )
    return {"mentions.ncol": mentions.encode(), "profiles_annotations.csv": profiles.encode()}


def test_absent_data_fail_only_their_own_target_and_are_picked_up_later(fresh, server, zenodo):
    fresh.configure(
        only=["scorecard"],
        sweeps=NO_SWEEPS,
        datasets={"elysee": {"mirror": server.url}},
        lesmis={"max_blocks": 2},
        twitter={"keep": 200, "target": 8},
        convergence={
            "replications": 1,
            "max_iter": 5,
            "long_run": 5,
            "design": {"n": 60, "p": 0.5},
        },
    )
    counts, _, elysee, school = fresh.run().splitlines()[-4:]
    assert re.match(
        r"The paper's central claims: \d+ not run, \d+ reproduced.* results/scorecard.md", counts
    )
    assert "primaryschool.csv.gz" in school
    assert "profiles_annotations.csv" in elysee
    assert "data/raw/" in elysee
    card = fresh.table("scorecard").set_index("name")
    assert card.loc["twitter_count", ["verdict", "reason"]].tolist() == ["not run", elysee]
    assert card.loc["lesmis_counts", "verdict"] == "reproduced"

    assert fresh.run("twitter_elysee", fails=True).splitlines()[-1] == elysee

    zenodo(elysee_files())
    jobs = fresh.jobs()
    assert (jobs["analyse_twitter"], jobs["analyse_lesmis"]) == (1, 0)
    card = fresh.table("scorecard").set_index("name")["verdict"]
    assert card[["twitter_edges", "twitter_mixed"]].tolist() == ["not reproduced", "conditional"]
    flagged = fresh.table("twitter_elysee/nodes").query("matched")
    assert flagged["group"].tolist() == ["fi/ps"] * 8
    assert flagged["node"].str.len().eq(19).all()
    assert (fresh.folder / "figures/twitter_elysee.pdf").exists()


def test_a_users_own_file_goes_through_the_reader(fresh):
    pairs = edge_pairs(draw_complete_graph(Design(n=90, p=0.5), np.random.default_rng(0)).network)
    rows = "".join(f"x;={a};={b}\r\n" for a, b in pairs)
    (fresh.folder / "my net.csv").write_text(f"kind;who;whom\r\n{rows}", encoding="utf-16")
    source = {"path": "my net.csv", "read": {"source": "who", "target": "whom"}}
    fresh.configure(
        only=["links_mine"],
        datasets={"mine": source | {"studies": ["links"], "title": "$5 or $6^"}},
        links={"replications": 2, "methods": ["sbm"]},
    )
    fresh.run()
    assert (fresh.table("links_mine/fits")["auc"] > 0.75).all()
    (fresh.folder / "my net.csv").write_text(f"kind;who;whom\n{rows[: rows.rindex('x')]}")
    assert fresh.jobs("-n")["fit"] == 1


def test_a_clones_figures_are_redrawn_from_its_tables_without_a_fit(fresh):
    listing = subprocess.run(
        ["git", "ls-files", "results", "figures"], cwd=ROOT, capture_output=True, text=True
    )
    if listing.returncode:
        pytest.skip("this is not a git checkout")
    committed = [Path(name) for name in listing.stdout.split()]
    for table in (path for path in committed if path.parts[0] == "results"):
        (fresh.folder / table).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(ROOT / table, fresh.folder / table)
    shutil.copy(ROOT / "config/large.yaml", fresh.folder / "test.yaml")
    fresh.append("test.yaml", "seed: 5\nstyle: {dpi: 30, formats: []}\n")
    assert fresh.jobs("figures") == {"figures": 1}
    # The two drawings of networks need their edges, which are raw data.
    expected = {path.stem for path in committed if path.suffix == ".png"}
    expected -= {"lesmis", "school", "figure1", "figure5"}
    assert len(expected) >= 10
    assert {path.stem for path in fresh.folder.glob("figures/**/*.png")} == expected


def test_verification_passes_on_the_papers_penalties_and_fails_when_one_is_5_percent_off(fresh):
    factors = {"right": (1, 1), "lambda1 off": (1.05, 1), "lambda2 off": (1, 1.05)}
    methods = [
        {"method": "exact", "label": label, "lambda1_scale": 2.2 * a, "lambda2_scale": 2.75 * b}
        for label, (a, b) in factors.items()
    ]
    sweep = {"designs_of": "estimation", "cases": {"Hubs": {}}, "grid": {"outliers": [20]}}
    fresh.configure(batch=10, sweeps={"off": sweep | {"methods": methods}})
    fresh.run("results/off/summary.csv")
    committed = read_table(ROOT / "results/estimation/summary.csv").query(
        "case == 'Hubs' and outliers == 20 and method == 'Exact optimum'"
    )
    differs = {
        label: any(differences(committed.assign(method=label), ours))
        for label, ours in fresh.table("off/summary").groupby("method")
    }
    assert differs == {"right": False, "lambda1 off": True, "lambda2 off": True}


def test_ten_thousand_fits_are_planned_as_few_jobs(fresh):
    grid = {"missing_rate": [k / 20 for k in range(10)], "outliers": list(range(1, 11))}
    sweep = {"replications": 50, "grid": grid, "methods": ["degree", "exact"]}
    (fresh.folder / "test.yaml").write_text(json.dumps({"only": ["big"], "sweeps": {"big": sweep}}))
    jobs = fresh.jobs("-n")
    assert (jobs["simulate"], jobs["mask"], jobs["fit"], jobs["score"]) == (30, 300, 600, 100)


def test_a_sweep_may_have_the_name_of_a_step_and_skips_absent_networks(fresh):
    sweep = {
        "task": "rings",
        "networks": ["ns", "usair", "router", "lesmis"],
        "design": {"sizes": [20]},
    }
    sweep |= {"replications": 1, "methods": ["core"]}
    fresh.configure(only=["mask"], sweeps={"mask": sweep})
    assert "USAir.mat" in fresh.run("--cores", "2").splitlines()[-1]
    (row,) = fresh.table("mask/fits").to_dict("records")
    assert (row["network"], row["auc"]) == ("lesmis", 1)


@pytest.mark.parametrize(
    ("config", "message"),
    [
        ({"sweeps": {"fit": {"methods": ["degree"]}}}, "sweeps.fit: the workflow already uses"),
        ({"only": ["detecton"]}, "only: unknown target 'detecton' (did you mean detection?)"),
    ],
)
def test_a_wrong_config_stops_before_anything_runs(fresh, config, message):
    fresh.configure(**config)
    output = fresh.run(fails=True)
    assert message in output
    assert "Traceback" not in output
    assert not (fresh.folder / "results").exists()
