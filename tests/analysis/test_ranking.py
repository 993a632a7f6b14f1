"""The ranking in the command's files and on the terminal."""

from functools import partial

import networkx as nx
import numpy as np
import pytest

from oddnodes import OutlierRanker, read_network


@pytest.fixture
def detect(detect):
    return partial(detect, ranking=True)


@pytest.mark.slow
def test_ranking_csv_is_the_librarys_ranking(detect, planted):
    run = detect("edges.csv", "--no-links", "--seed", 3)
    rows = run.table("ranking.csv")
    first = OutlierRanker(random_state=3).fit(read_network("edges.csv")).top(121)
    assert list(rows[0]) == [
        "rank",
        "node",
        "score",
        "kind",
        "degree",
        "reason",
        "hub",
        "scattered",
        "mixed",
        "merged",
    ]
    for column in ("node", "kind", "reason"):
        assert [row[column] for row in rows] == first[column].tolist()
    np.testing.assert_allclose([float(row["score"]) for row in rows], first["score"], atol=1e-4)
    assert rows[0]["node"] == "spam"
    assert f"5. {rows[4]['node']}" in run.out
    assert run.record["ranking"]["source"] == "planted outliers"


def test_the_first_few_are_shown_when_nobody_is_flagged(detect, tmp_path):
    nx.write_edgelist(nx.ring_of_cliques(5, 6), tmp_path / "edges.txt", data=False)
    run = detect("edges.txt", "--no-links")
    assert "No outlier" in run.out
    assert "look at these first (a high rank proves nothing" in run.out
    assert "The order comes from the paper's score" in run.out


@pytest.mark.slow
def test_known_and_ordinary_cases(detect, planted, tmp_path):
    (tmp_path / "known.txt").write_text("".join(f"n{node}\n" for node in range(10)))
    (tmp_path / "fine.csv").write_text("account\nn50\nn90\n")
    teams = "".join(f"n{node},{'=AB'[node // 40]}\n" for node in range(120))
    (tmp_path / "people.csv").write_text(f"node,team\n{teams}")
    lists = "--known", "known.txt", "--ordinary", "fine.csv"
    run = detect("edges.csv", "--no-links", "--nodes", "people.csv", *lists)
    nodes = [row["node"] for row in run.table("ranking.csv")]
    assert len(nodes) == 121 - 12
    assert {*nodes[:25]} <= {f"n{node}" for node in range(10, 40)}
    assert "Read known.txt: 10 known nodes" in run.out
    assert "should be the label itself: team" in run.out
    assert [each["role"] for each in run.record["inputs"]][2:] == ["known", "ordinary"]


def test_names_stay_text_in_a_spreadsheet_and_on_the_terminal(detect, tmp_path):
    (tmp_path / "edges.csv").write_text("source,target\n=1+1,@b\n@b,\x1b[2Jc\n\x1b[2Jc,=1+1\n")
    run = detect("edges.csv", "--method", "gsbm")
    assert {row["node"] for row in run.table("ranking.csv")} == {"'=1+1", "'@b", "\x1b[2Jc"}
    assert "\x1b" not in run.out


def test_no_ranking_removes_that_of_an_earlier_run(detect, tmp_path):
    (tmp_path / "edges.txt").write_text("a b\nb c\nc a\n")
    assert (detect("edges.txt").folder / "ranking.csv").exists()
    run = detect("edges.txt", "--no-ranking")
    assert not (run.folder / "ranking.csv").exists()
    assert run.record["ranking"] is None


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (["--known", "few.txt"], "too few known cases"),
        (["--known", "absent.txt"], "absent.txt: No such file"),
        (["--ordinary", "few.txt"], "--ordinary needs --known"),
        (["--known", "few.txt", "--no-ranking"], "which --no-ranking skips"),
    ],
)
def test_refusals_write_nothing(detect, planted, tmp_path, flags, cause):
    (tmp_path / "few.txt").write_text("n1\nn2\n")
    run = detect("edges.csv", *flags)
    assert run.status
    assert cause in run.err
    assert not run.folder.exists()
