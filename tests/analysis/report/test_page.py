"""The report in a real browser."""

import csv
import json
import shutil
from itertools import combinations
from statistics import median

import networkx as nx
import pytest
from playwright.sync_api import sync_playwright

from oddnodes.cli import main

OFFLINE = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]
MARKUP = "</script><img src=x onerror=alert(1)><!-- $data"


@pytest.fixture(scope="module")
def browser():
    executable = shutil.which("chromium") or shutil.which("chromium-browser")
    if executable is None:
        pytest.skip("chromium is not on PATH")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=executable, args=OFFLINE)


@pytest.fixture
def report(browser, tmp_path):
    """Analyse a graph and open its report, which must raise no error and load nothing else."""
    page = browser.new_page(offline=True)
    troubles, requests = [], []
    for event in ("pageerror", "console", "dialog"):
        page.on(event, lambda trouble: troubles.append(str(trouble)))
    page.on("request", lambda request: requests.append(request.url))

    def open_report(graph, *flags, ranking=False):
        flags = flags if ranking else (*flags, "--no-ranking")
        nx.write_gml(graph, tmp_path / "<b>graph.gml")
        assert main(["detect", str(tmp_path / "<b>graph.gml"), "--out", str(tmp_path), *flags]) == 0
        page.goto((tmp_path / "report.html").as_uri())
        return page

    yield open_report
    page.close()
    assert troubles == []
    assert requests == [(tmp_path / "report.html").as_uri()]


@pytest.fixture(scope="module")
def graph():
    """Three classes of 40, and one outlier whose name and class are markup."""
    blocks = nx.planted_partition_graph(3, 40, 0.5, 0.01, seed=1)
    graph = nx.Graph((f"é{i}", f"é{j}") for i, j in blocks.edges)
    nx.set_node_attributes(graph, {f"é{i}": f"<i>{i // 40}" for i in blocks}, "class")
    graph.add_node(MARKUP, **{"class": MARKUP})
    graph.add_edges_from((MARKUP, f"é{node}") for node in range(0, 120, 3))
    return graph


def column(page, number):
    return page.locator(f"#nodes tbody td:nth-child({number})").all_text_contents()


def test_what_was_read_and_found(report, graph, tmp_path):
    page = report(graph)
    with (tmp_path / "nodes.csv").open(encoding="utf-8") as stream:
        rows = list(csv.DictReader(stream))
    flagged = sum(row["outlier"] == "true" for row in rows)
    figures = ["121", f"{graph.number_of_edges():,}", "0", "3", str(flagged)]
    assert page.locator("#figures dd").all_text_contents() == figures
    first_edges = page.locator("#first-edges span").all_text_contents()
    assert len(first_edges) == 3
    assert first_edges[0] == " – ".join(next(iter(graph.edges)))
    assert column(page, 1) == [row["node"] for row in rows[:15]]
    assert column(page, 9)[0] == rows[0]["reason"] != ""
    for picture in ("#drawing", "#scatter"):
        assert page.locator(f"{picture} .mark").count() == 121
        assert page.locator(f"{picture} .outlier").count() == flagged

    community = {row["node"]: row["community"] for row in rows}
    order = page.locator('#between th[scope="col"]').all_text_contents()
    ends = [sorted((community[i], community[j])) for i, j in graph.edges]
    counts = [str(ends.count(sorted((a, b)))) for a in order for b in order]
    assert page.locator("#between td").all_text_contents() == counts
    assert "(mostly cla" in page.inner_text("#between")
    assert str(tmp_path) not in page.content()


def test_links_come_with_their_check_and_their_evidence(report, tmp_path):
    graph = nx.relabel_nodes(nx.powerlaw_cluster_graph(150, 4, 0.8, seed=0), "n{}".format)
    page = report(graph)
    record = json.loads((tmp_path / "fit.json").read_text(encoding="utf-8"))
    source, target, _, common, *_ = page.locator("#links tr:nth-child(2) td").all_text_contents()
    assert int(common) == len(list(nx.common_neighbors(graph, source, target))) > 0
    assert f"{record['links']['validation'][0]['auc']:.1%} of the time" in page.inner_text("main")
    assert page.locator("#validation tr").count() == 4
    assert page.locator("#calibration .band").count() >= 4


def test_a_ring_is_drawn_as_a_group_and_links_can_be_left_out(report):
    graph = nx.planted_partition_graph(12, 30, 0.4, 0.002, seed=1)
    graph.add_edges_from(combinations(range(0, 360, 30), 2))
    page = report(nx.Graph(graph.edges), "--no-links")
    assert page.locator("#drawing .group").count() == 1
    assert float(page.get_attribute("#drawing .group", "r")) < 80
    assert "Ring 1: 12 nodes" in page.text_content("#drawing")
    assert not page.locator("#predictions").is_visible()


def test_names_stay_text_on_hover_and_click(report, graph):
    page = report(graph)
    assert page.inner_text("h1") == "<b>graph.gml"
    page.hover('#drawing [data-node="0"]')
    assert page.inner_text("#tooltip b") == page.inner_text("#profile h3") == MARKUP
    page.click("#nodes tbody tr:nth-child(3)")
    assert page.inner_text("#profile h3") == column(page, 1)[2]
    assert page.locator("img, i").count() == 0


def test_the_table_sorts_searches_and_filters(report, graph):
    page = report(graph)
    degrees = sorted(degree for _, degree in graph.degree)
    page.click("#nodes th:has-text('Degree')")
    assert list(map(int, column(page, 5))) == degrees[::-1][:15]
    page.click("#nodes th:has-text('Degree')")
    assert list(map(int, column(page, 5))) == degrees[:15]
    page.click("#more")
    assert len(column(page, 1)) == 115
    page.fill("#search", "E11")
    assert column(page, 1)[0] == "é11"
    assert set(column(page, 1)) == {name for name in graph if name.startswith("é11")}
    page.fill("#search", "")
    page.check("#only-outliers")
    assert MARKUP in column(page, 1)
    assert all(column(page, 2))


def test_a_large_network_shows_neighbourhoods(report, graph, monkeypatch):
    monkeypatch.setattr("oddnodes.analysis.report.layout._WHOLE_NODES", 50)
    monkeypatch.setattr("oddnodes.analysis.report.layout._CONTEXT_NODES", 10)
    monkeypatch.setattr("oddnodes.analysis.report.content.MAX_TABLE_ROWS", 20)
    page = report(graph, "--method", "gsbm", "--lambda2", "9", "--communities", "12")
    assert "a random sample of their links" in page.inner_text("#drawing-note")
    assert 20 < page.locator("#drawing .mark").count() < 121
    assert page.get_attribute("#drawing .chosen-edges", "d").count("M") >= 20
    assert "the first 20 nodes" in page.inner_text("#table-note")


@pytest.mark.parametrize("small", [nx.empty_graph(3), nx.path_graph(2), nx.karate_club_graph()])
def test_warnings_on_small_networks(report, small):
    page = report(small)
    assert page.locator("#warnings li").first.is_visible()
    assert "NaN" not in page.inner_html("main")


def test_a_click_on_a_rank_shows_the_node_with_its_two_groups(report, graph):
    merged = nx.Graph(nx.contracted_nodes(graph, "é1", "é100").edges)
    page = report(merged, "--no-links", ranking=True)
    assert "A rank is no finding" in page.locator("#ranking-note").text_content()
    assert page.locator("#ranks tbody tr:visible").count() == 10
    assert page.locator("#ranking-validation td:first-child").last.text_content() == "merged"
    names = page.locator("#ranks td.name").all_text_contents()
    assert set(names[:2]) == {MARKUP, "é1"}

    page.locator("#ranks tbody tr").nth(names.index("é1")).click()
    assert page.locator("#neighbourhood .chosen-name").text_content() == "é1"
    groups = [
        page.locator(f"#neighbourhood [data-group='{group}'] title").all_text_contents()
        for group in (0, 1)
    ]
    assert sorted(groups[0] + groups[1]) == sorted(merged["é1"])
    majorities = [median(int(name[1:]) // 40 for name in it if name != MARKUP) for it in groups]
    assert sorted(majorities) == [0, 2]
    assert page.locator("#neighbourhood .across").count() == nx.cut_size(merged, *groups)

    page.click("#more-ranks")
    page.locator("#ranks tbody tr").last.press("Enter")
    assert page.locator("#neighbourhood .chosen-name").text_content() == names[49]


def test_known_cases_are_marked_among_the_partners(report, graph, tmp_path):
    known = [f"é{node}" for node in range(10)]
    (tmp_path / "known.txt").write_text("\n".join(known), encoding="utf-8")
    page = report(graph, "--no-links", "--known", str(tmp_path / "known.txt"), ranking=True)
    first = page.locator("#ranks td.name").first.text_content()
    marked = page.locator("#neighbourhood .known title").all_text_contents()
    assert set(marked) == set(graph[first]) & set(known) != set()
    assert "the label itself: class" in page.locator("#ranking-note").text_content()
