"""Every number in every reason is true of the user's data, and all outputs tell one story."""

import gzip
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import oddnodes
from oddnodes.analysis.examples import PLANTED_PAYMENTS
from tests.analysis.recount import Recount, agrees

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def nodes_of(run):
    return pd.DataFrame(run.table("nodes.csv"))


def checked(log, nodes, **meaning):
    recount = Recount(log, nodes, **meaning)
    for node, reason in zip(nodes["node"], nodes["reason"], strict=True):
        recount.check(node, reason)
    return recount


def random_log(rng, two_mode):
    """Uneven communities, degrees, repeats, weights and lifetimes, a ring, and lone nodes."""
    size = rng.integers(150, 260)
    blocks, activity = rng.integers(rng.integers(2, 6), size=size), rng.lognormal(0, 0.7, size)
    chances = np.outer(activity, activity) * np.where(blocks[:, None] == blocks, 0.12, 0.006)
    chances[0], chances[np.ix_(range(1, 15), range(1, 15))] = 0.3, 1
    if two_mode:
        chances *= 2 * (np.arange(size)[:, None] % 2 != np.arange(size) % 2)
    pairs = np.argwhere(np.triu(rng.random(chances.shape) < chances, 1))
    pairs = np.repeat(pairs, rng.geometric(0.5, len(pairs)), axis=0)
    is_reversed = pairs[:, 0] % 2 == 1 if two_mode else rng.random(len(pairs)) < 0.4
    pairs[is_reversed] = pairs[is_reversed, ::-1]
    lifetimes = rng.beta(1, 0.3, size)[pairs].min(axis=1)
    log = pd.DataFrame(
        {
            "source": [f"n{node}" for node in pairs[:, 0]],
            "target": [f"n{node}" for node in pairs[:, 1]],
            "weight": (rng.standard_t(3, size)[pairs[:, 0]] + rng.normal(size=len(pairs))).round(2),
            "time": 1_700_000_000 + (3e7 * lifetimes * rng.random(len(pairs))).round(),
        }
    )
    teams = np.where(rng.random(size) < 0.9, np.char.add("T", blocks.astype(str)), "")
    return log, pd.DataFrame({"node": [f"n{node}" for node in range(size)], "team": teams})


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.slow
def test_all_facts_of_simulated_logs_are_recounted(detect, seed):
    rng = np.random.default_rng(seed)
    two_mode, has_groups, is_directed = seed % 4 == 3, seed % 2 == 0 or seed == 7, seed % 3 > 0
    log, teams = random_log(rng, two_mode)
    log.assign(time=pd.to_datetime(log["time"], unit="s")).to_csv("log.csv", index=False)
    teams[teams["node"].isin(log[["source", "target"]].stack()) | (not two_mode)].to_csv(
        "teams.csv", index=False
    )
    flags = ["--signed", "--nodes", "teams.csv", "--directed" if is_directed else "--undirected"]
    flags += ["--two-mode"] * two_mode + ["--groups", "team"] * has_groups
    if seed == 4:
        hidden = log.sample(frac=0.1, random_state=0)[["source", "target"]]
        hidden.to_csv("hidden.csv", index=False)
        gone = set(map(frozenset, hidden.to_numpy()))
        log = log[[frozenset(pair) not in gone for pair in log[["source", "target"]].to_numpy()]]
        flags += ["--missing", "hidden.csv"]
    asked = log["source"].drop_duplicates().sample(15, random_state=0).tolist()
    run = detect("log.csv", "--no-links", *flags, *(f"--explain={node}" for node in asked))
    assert run.status == 0, run.err
    meaning = {"is_directed": is_directed, "group_title": "team" if has_groups else None}
    recount = checked(log, nodes_of(run), **meaning)
    for node, told in zip(asked, run.out.split("All its facts:\n")[1:], strict=True):
        for sentence in told.partition("\n\n")[0].splitlines():
            recount.check(node, sentence.strip())
    assert len(recount.seen) >= 8


def test_the_recount_notices_a_wrong_figure():
    log = pd.DataFrame({"source": list("aab"), "target": list("bcc")})
    nodes = pd.DataFrame({"node": list("abc"), "kind": "", "community": "0"})
    recount = Recount(log, nodes)
    recount.check("a", "It has 2 partners; for nodes in this network, 2 is typical.")
    for wrong in ("It has 2 partners; for nodes in this network, 3 is typical.", "It is odd."):
        with pytest.raises(AssertionError):
            recount.check("a", wrong)
    assert (agrees("31%", 0.314), agrees("31%", 0.316), agrees("1,235", 1234.6)) == (1, 0, 1)


def edge_list(path, **options):
    log = pd.read_csv(path, header=None, dtype={0: str, 1: str}, **options)
    return log.rename(columns=dict(enumerate(["source", "target", "weight", "time"])))


@pytest.mark.slow
def test_eu_core_by_department(detect, real):
    path, labels = real("email-Eu-core.txt"), real("email-Eu-core-department-labels.txt")
    run = detect(path, "--nodes", labels, "--groups", "column2", "--no-links")
    checked(edge_list(path, sep=" "), nodes_of(run), is_directed=True, group_title="column2")


@pytest.mark.slow
def test_otc_with_known_cases(detect, real):
    path, labels = real("otc_network.csv"), edge_list(real("otc_gt.csv"))
    Path("known.txt").write_text("\n".join(labels["source"][labels["target"] == "-1"][:30]))
    flags = "--signed --known known.txt --method gsbm --no-links"
    run = detect(path, *flags.split(), ranking=True)
    recount = checked(edge_list(path), nodes_of(run), is_directed=True)
    assert recount.seen["weight"] > 100


@pytest.mark.slow
def test_the_schools_contacts(detect, real):
    path = real("primaryschool.csv.gz")
    with gzip.open(path, "rt") as lines:
        log = pd.DataFrame(
            [line.split()[:3] for line in lines], columns=["time", "source", "target"]
        )
    run = detect(path, "--no-links")
    assert len(run.record["outliers"]) < 10
    checked(log.astype({"time": int}), nodes_of(run))


@pytest.mark.slow
def test_wikipedias_first_edits_in_two_modes(detect, real):
    log = (
        pd.read_csv(real("wikipedia.csv"), nrows=30_000)
        .iloc[:, :3]
        .set_axis(["source", "target", "time"], axis=1)
    )
    log = log.assign(source="u" + log["source"].astype(str), target="p" + log["target"].astype(str))
    log.to_csv("edits.csv", index=False)
    checked(log, nodes_of(detect("edits.csv", "--two-mode", "--undirected", "--no-links")))


@pytest.mark.slow
def test_the_papers_school_by_class(detect, real):
    path = real("sp_school_day1.gexf.gz")
    flags = "--weight duration --edge-above 60 --missing-above 0 --groups classname --no-links"
    run = detect(path, *flags.split(), ranking=True)
    graph = nx.read_gexf(path)
    log = (
        nx.to_pandas_edgelist(graph).query("duration > 60").assign(weight=lambda it: it["duration"])
    )
    nodes = nodes_of(run)
    recount = checked(log, nodes, group_title="classname")
    assert "outside its own classname" in run.table("ranking.csv")[0]["reason"]

    def share_outside(node):
        return 1 - recount.spread(node)[recount.community[node]] / recount.degree(node)

    strays = sorted(nodes["node"][nodes["group"] != "Teachers"], key=share_outside)[-10:]
    by_mixed = sorted(run.table("ranking.csv"), key=lambda row: -float(row["mixed"]))
    assert len(set(strays) & {row["node"] for row in by_mixed[:20]}) >= 7


@pytest.mark.slow
def test_every_output_gives_a_node_the_same_kind_and_reason(detect):
    log, _ = random_log(np.random.default_rng(11), two_mode=False)
    log.to_csv("log.csv", index=False)
    run = detect("log.csv", "--signed", "--directed", "--graphml", "--no-links", ranking=True)
    network = oddnodes.read_network("log.csv", signed=True, directed=True)
    analysis = oddnodes.analyse(network)
    graph = nx.read_graphml(run.folder / "network.graphml")
    tables = [
        run.table("nodes.csv"),
        run.table("ranking.csv"),
        analysis.nodes.to_dict("records"),
        oddnodes.OutlierRanker().fit(network).top(network.n_nodes).to_dict("records"),
        [{"node": data["label"], "kind": ""} | data for _, data in graph.nodes(data=True)],
    ]
    stories = [{row["node"]: (row["kind"], row["reason"]) for row in table} for table in tables]
    assert all(story == stories[0] for story in stories)
    assert len({kind for kind, _ in stories[0].values()}) > 5
    assert all(reason for _, reason in stories[0].values())

    flags = analysis.nodes["outlier"].tolist()
    assert flags[0] and flags == sorted(flags, reverse=True)
    assert analysis.nodes["node"].tolist() == [row["node"] for row in tables[1]]
    assert tables[1][0]["reason"] in run.out
    for node, (kind, reason) in stories[0].items():
        assert not kind or reason.startswith((analysis.explain(node)["sentence"][0], "No single"))
    checked(log, nodes_of(run), is_directed=True)


@pytest.mark.slow
def test_the_payments_example_shows_all_that_was_planted(detect):
    run = detect("--example", "payments", "--no-links", ranking=True)
    first = {row["node"]: row["kind"] for row in run.table("ranking.csv")[:19]}
    for kind, accounts in PLANTED_PAYMENTS.items():
        assert {first.get(account) for account in accounts} == {kind}
    assert "Warning" not in run.out


@pytest.mark.slow
def test_valjean_is_among_the_first_three(detect):
    rows = detect("--example", "--no-links", ranking=True).table("ranking.csv")
    assert "Valjean" in [row["node"] for row in rows[:3]]
    assert all("ordinary" not in row["reason"] for row in rows[:3])
