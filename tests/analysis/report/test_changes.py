"""The list of changes, and a node's partners over time."""

import re

import pandas as pd
import pytest

from tests.analysis.report.reading import chosen, cut_off, texts
from tests.changes.logs import office_log

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def with_changes(analysed):
    log, people = office_log()
    return analysed(
        log, "--changes", "--groups", "team", "--no-links", "--no-ranking", nodes=people
    )


def test_the_list_and_the_panel_show_what_the_files_hold(visit, with_changes):
    page, changes = visit(with_changes), with_changes.table("changes.csv")
    assert texts(page, "#answer .changes .reason")[:5] == [each["reason"] for each in changes[:5]]
    assert len(texts(page, "#changes-check tbody")) == 3
    page.locator("#answer .changes .node").first.click()
    first = changes[0]
    assert chosen(page) == first["node"] == "p0"
    assert first["reason"] in page.text_content("#panel-changes ol")

    log, people = office_log()
    log = log[(log[["source", "target"]] == "p0").any(axis=1)]
    partners = log["source"].where(log["source"] != "p0", log["target"])
    teams = partners.map(people.set_index("id")["team"]).radd("team ").replace("team ", "no group")
    mark = page.locator("#panel-changes .change").first.bounding_box()
    bars = page.locator("#panel-changes rect").all()
    assert len(bars) >= 10
    for bar in bars:
        about = r"(.+?)(?: to (.+))?: (\d+) partners? in (.+)"
        start, end, count, team = re.fullmatch(about, bar.text_content()).groups()
        during = log["time"].between(start, end or start)
        assert partners[during & (teams == team)].nunique() == int(count)
        is_after = pd.Timestamp(start) >= pd.Timestamp(first["time"])
        assert (bar.bounding_box()["x"] > mark["x"]) == is_after


def test_the_changes_fit_a_phone(visit, with_changes):
    page = visit(with_changes, "node=p0", width=360)
    assert page.is_visible("#panel-changes svg")
    assert cut_off(page) == []
