"""What the report says, against the CSV files and the log that it was made from."""

import json
import re
from collections import Counter
from functools import partial
from importlib.resources import files

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import oddnodes
from oddnodes.analysis.report import page as page_module
from oddnodes.analysis.report.limits import Limits
from oddnodes.facts.sentences import KIND_MEANINGS
from oddnodes.facts.table import ODDITIES
from oddnodes.simulation.over_time import simulate_log
from tests.analysis.report.reading import chosen, figures, listed, look_up, rows, texts

pytestmark = pytest.mark.slow
QUICK = "--no-ranking", "--no-links"


def test_the_top_names_the_outliers_and_defines_their_kinds(visit, by_class, ratings):
    page, nodes = visit(by_class), by_class.nodes
    ranking = [
        [row[key] for key in ("rank", "node", "kind", "reason")]
        for row in by_class.table("ranking.csv")
    ]
    outliers = [row for row in ranking if nodes[row[1]]["outlier"] == "true" and row[2] != "ring"]
    others = [row for row in ranking if nodes[row[1]]["outlier"] == "false"]
    assert outliers[0][1] == ratings.hub == chosen(page)
    assert listed(page) == outliers + others[:5]
    assert page.text_content("#answer h2").startswith(f"{len(outliers)} outlier")
    assert page.locator("#answer .node").first.bounding_box()["y"] < 400
    assert set(texts(page, ".rings .node")) == set(ratings.ring)

    terms = dict(zip(texts(page, "#terms dt"), texts(page, "#terms dd"), strict=True))
    assert all(terms[kind] == KIND_MEANINGS[kind] for *_, kind, _ in ranking if kind)
    assert "planted" not in page.inner_text("main")


def test_figures_agree_between_the_table_the_panel_and_the_files(visit, by_class, ratings):
    page, nodes = visit(by_class), by_class.nodes
    table = rows(page, "#table")
    ranking = by_class.table("ranking.csv")
    assert [(row["Rank"], row["Node"]) for row in table] == [
        (r["rank"], r["node"]) for r in ranking
    ]
    for row in table:
        node = nodes[row["Node"]]
        keys = {"Kind": "kind", "Group": "group", "Partners": "degree", "Reason": "reason"}
        assert [row[title] for title in keys] == [node[key] for key in keys.values()]
        assert float(row["Outlier score"]) == pytest.approx(float(node["score"]), rel=0.006)
        p_values = [float(value or "nan") for value in (row["p-value"], node["p_value"])]
        assert p_values[0] == pytest.approx(p_values[1], rel=0.06, abs=0, nan_ok=True)

    page.reload()
    for row in [*table[:3], *table[20::140]]:
        look_up(page, row["Node"])
        shown = figures(page)
        assert (shown["Rank"], shown["Partners"]) == (f"{row['Rank']} of 300", row["Partners"])
        assert shown.get("Kind", "").partition(":")[0] == row["Kind"]
        assert shown["Group"] == f"class {row['Group']}"
        assert page.text_content("#panel-reason") == row["Reason"]
        is_flagged = nodes[row["Node"]]["outlier"] == "true"
        assert page.locator("#panel-title .flagged").count() == is_flagged


def test_a_panel_lists_the_partners_as_the_log_has_them(visit, by_class, ratings):
    page, log, hub = visit(by_class), ratings.log, ratings.hub
    classes = ratings.people.set_index("id")["class"]
    partners = rows(page, "#panel-partners")
    assert sorted(row["Partner"] for row in partners) == sorted(ratings.partners(hub))
    for row in partners:
        partner = row["Partner"]
        assert row["Group"] == classes[partner]
        assert int(row["Its partners"]) == len(ratings.partners(partner))
        assert int(row["In common"]) == len(ratings.partners(partner) & ratings.partners(hub))
        assert int(row["Sent"]) == sum((log.source == hub) & (log.target == partner))
        assert int(row["Received"]) == sum((log.source == partner) & (log.target == hub))
    bars = zip(texts(page, ".bars bdi"), map(int, texts(page, ".bars .number")), strict=True)
    assert dict(bars) == Counter(f"class {row['Group']}" for row in partners)

    for is_falling in (True, False):
        page.click("#panel-partners th:has-text('In common') button")
        counts = [int(row["In common"]) for row in rows(page, "#panel-partners")]
        assert counts == sorted(counts, reverse=is_falling)


def test_the_evidence_for_a_low_rating_is_who_rated_what_and_when(visit, by_class, ratings):
    page = visit(by_class)
    look_up(page, ratings.disliked)
    assert by_class.nodes[ratings.disliked]["kind"] == "low_weight"
    assert page.locator("#panel section").first.get_attribute("id") == "panel-interactions"
    received = ratings.log[ratings.log.target == ratings.disliked].sort_values("time")
    expected = [
        ["from", source, str(rating), "" if pd.isna(time) else str(time)]
        for source, _, rating, time in received.itertuples(index=False)
    ]
    assert [list(row.values()) for row in rows(page, "#panel-interactions")] == expected
    assert expected[-1][-1] == ""


def test_every_signal_of_a_reason_has_its_evidence():
    script = (files("oddnodes.analysis.report") / "assets/panel.js").read_text(encoding="utf-8")
    assert {each.signal for each in ODDITIES} <= set(re.findall(r"(\w+): \{ section:", script))


def test_a_ring_member_shows_its_ring_and_is_promised_no_error_rate(visit, by_class, ratings):
    page = visit(by_class, f"node={ratings.ring[0]}")
    assert {row["Partner"] for row in rows(page, "#panel-partners")} == set(ratings.ring[1:])
    assert "false discovery" not in page.inner_text("#panel")
    assert "ring 1" in texts(page, "#drawing .disc-name")


def test_names_stay_text_and_folders_stay_private(visit, by_class, ratings):
    page = visit(by_class)
    assert page.inner_text("h1") == "<b>log.csv"
    assert chosen(page) == page.text_content("#drawing .chosen-name") == ratings.hub
    assert page.locator("img, i").count() == 0
    assert by_class.folder.name not in page.inner_text("main")


def test_without_scripts_the_page_gives_its_summary(browser, by_class, ratings):
    with browser.new_context(java_script_enabled=False, offline=True) as context:
        page = context.new_page()
        page.goto(by_class.address)
        assert ratings.hub in page.text_content("#plain")
        assert page.locator("img, i").count() == 0


def test_known_cases_lead_to_one_list_of_further_ones(visit, with_known_cases, ratings):
    page, nodes = visit(with_known_cases), with_known_cases.nodes
    ranking = with_known_cases.table("ranking.csv")
    assert [entry[:2] for entry in listed(page)] == [[r["rank"], r["node"]] for r in ranking[:10]]
    assert page.locator("#answer .entries").count() == 1
    assert page.locator("#links, #panel-links").count() == 0

    known = {name for name, row in nodes.items() if row["known"] == "true"}
    page.select_option("#panel-partners select", "known")
    partners = {row["Partner"] for row in rows(page, "#panel-partners")}
    assert partners == known & ratings.partners(chosen(page)) != set()
    page.click("#panel-partners .node")
    assert figures(page)["Rank"] == "not ranked"
    assert page.text_content("#panel-title .known") == "known case"

    page.click("text=Show the flagged nodes in the table")
    flagged = {name for name, row in nodes.items() if row["outlier"] == "true"}
    assert {row["Node"] for row in rows(page, "#table")} == flagged


def own_links(results, node):
    """The other ends of the node's rows of links.csv, and their probabilities."""
    ends = [
        (row["source"], row["target"], row["probability"]) for row in results.table("links.csv")
    ]
    return {b if a == node else a: float(p) for a, b, p in ends if node in (a, b)}


@pytest.mark.parametrize("method", ["test", "gsbm"])
def test_a_node_has_its_own_unobserved_links(visit, analysed, method):
    graph = nx.relabel_nodes(nx.powerlaw_cluster_graph(150, 4, 0.8, seed=0), "n{}".format)
    missing = pd.DataFrame(
        sorted(map(sorted, nx.non_edges(graph)))[::9], columns=["source", "target"]
    )
    edges = nx.to_pandas_edgelist(graph)
    results = analysed(edges, "--no-ranking", "--method", method, missing=missing)
    page = visit(results, "node=n7")
    shown = {row["Node"]: float(row["Probability"]) for row in rows(page, "#panel-links")}
    assert len(shown) > 5
    assert shown == pytest.approx(own_links(results, "n7"), rel=0.006)
    assert list(shown.values()) == sorted(shown.values(), reverse=True)
    assert [entry[1] for entry in listed(page)][:3] == list(results.nodes)[:3]
    if method == "test":
        likeliest = rows(page, "#links")[0]
        common = nx.common_neighbors(graph, likeliest["Node"], likeliest["Other node"])
        assert int(likeliest["Partners in common"]) == len(list(common))
        record = json.loads((results.folder / "out/fit.json").read_text(encoding="utf-8"))
        auc = record["links"]["validation"][0]["auc"]
        assert f"{auc:.1%} of the time" in page.inner_text("#link-check")
        assert page.locator("#link-check .band").count() >= 3


def test_a_forecast_of_two_modes_that_share_names(visit, analysed):
    log = simulate_log(200, 1000, np.random.default_rng(0)).interactions
    results = analysed(log, "--two-mode", "--directed", "--forecast", "--no-ranking")
    name = results.table("links.csv")[0]["source"]
    twins = {row["side"]: row for row in results.table("nodes.csv") if row["node"] == name}
    page = visit(results)
    assert "a forecast of 1,000 new links" in page.inner_text("#links")

    look_up(page, name)
    for place in (0, 1):
        page.locator("#matches .node").nth(place).click()
        page.reload()
        side = page.locator("#panel-title .badge").last.text_content().removeprefix("side ")
        assert figures(page)["Partners"] == twins.pop(side)["degree"]
        if side == "0":
            targets = [row["target"] for row in results.table("links.csv") if row["source"] == name]
            shown = rows(page, "#panel-links")
            assert [row["Node"] for row in shown if row["Direction"] == "to"] == targets


def test_past_25_000_nodes_any_can_be_found_and_the_page_says_what_it_lacks(visit, analysed):
    graph = nx.planted_partition_graph(3, 40, 0.5, 0.01, seed=1)
    graph.add_edges_from((node % 120, node) for node in range(120, 25_200))
    results = analysed(nx.to_pandas_edgelist(graph), *QUICK)
    last = results.table("nodes.csv")[-1]["node"]
    page = visit(results)
    assert "reasons and facts of 25,000 of the 25,200 nodes" in page.inner_text("#left-out")
    look_up(page, last)
    assert figures(page)["Rank"] == "25,200 of 25,200"
    assert figures(page)["Partners"] == str(graph.degree[int(last)])
    assert "left out" in page.inner_text("#panel")
    assert page.text_content("#drawing .chosen-name") == last


def test_a_panel_says_which_of_its_rows_were_left_out(visit, analysed, ratings, monkeypatch):
    limits = partial(Limits, described_nodes=40, name_bytes=1_000, rows=300, rows_a_node=30)
    monkeypatch.setattr(page_module, "Limits", limits)
    results = analysed(ratings.log, "--weight", "rating", "--signed", "--directed", *QUICK)
    page, partners = visit(results), ratings.partners(ratings.hub)
    shown = rows(page, "#panel-partners")
    assert {row["Partner"] for row in shown} < partners
    assert f"only {len(shown)} of its {len(partners)} partners" in page.inner_text("#panel")
    assert not {"In common", "Sent"} & shown[0].keys()
    assert sum(map(int, texts(page, ".bars .number"))) == len(partners)
    look_up(page, "nobody")
    assert "of the 300 nodes; nodes.csv has them all" in page.inner_text("#matches")


def test_limits_tighten_until_the_data_fit(visit, analysed, ratings, monkeypatch):
    monkeypatch.setattr(page_module, "_MOST_DATA_BYTES", 20_000)
    page = visit(analysed(ratings.log[["source", "target"]], *QUICK))
    assert 5_000 < len(page.text_content("#data")) <= 20_000
    assert page.locator("#left-out").is_visible()


@pytest.mark.parametrize("small", [nx.empty_graph(3), nx.path_graph(2), nx.karate_club_graph()])
def test_small_networks_warn_and_show_no_stray_value(tab, small, tmp_path):
    with pytest.warns(UserWarning):
        oddnodes.analyse(small).save(tmp_path)
    tab.goto((tmp_path / "report.html").as_uri())
    tab.wait_for_selector("#warnings p")
    assert not re.search(r"NaN|Infinity|undefined|null|>false<", tab.inner_html("main"))


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_two_reports_share_a_notebook_and_have_the_facts_of_explain(tab, tmp_path):
    graphs = nx.grid_2d_graph(5, 6), nx.karate_club_graph()
    analyses = [oddnodes.analyse(graph) for graph in graphs]
    cells = "".join(analysis._repr_html_() for analysis in analyses)
    (tmp_path / "notebook.html").write_text(f'<meta charset="utf-8">{cells}', encoding="utf-8")
    tab.goto((tmp_path / "notebook.html").as_uri())
    for frame, analysis, node in zip(tab.frames[1:], analyses, [(2, 3), 33], strict=True):
        look_up(frame, str(node))
        assert chosen(frame) == str(node)
        shown = frame.inner_text("#panel")
        assert all(sentence in shown for sentence in analysis.explain(node)["sentence"])
    assert chosen(tab.frames[1]) == "(2, 3)"
    assert tab.url.endswith("notebook.html")
