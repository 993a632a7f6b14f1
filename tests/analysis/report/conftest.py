"""One browser, and a few result folders that the tests of the report share."""

import csv
import shutil
from dataclasses import dataclass
from itertools import combinations
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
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


@dataclass
class Results:
    folder: Path

    @property
    def address(self):
        return (self.folder / "out/report.html").as_uri()

    def table(self, name):
        with (self.folder / "out" / name).open(encoding="utf-8", newline="") as stream:
            return list(csv.DictReader(stream))

    @property
    def nodes(self):
        return {row["node"]: row for row in self.table("nodes.csv")}


@pytest.fixture(scope="package")
def browser():
    executable = shutil.which("chromium") or shutil.which("chromium-browser")
    if executable is None:
        pytest.skip("chromium is not on PATH")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=executable, args=OFFLINE)


@pytest.fixture(scope="package")
def context(browser):
    return browser.new_context(offline=True)


@pytest.fixture
def tab(context):
    """A tab whose page must raise no error and load no other file."""
    page = context.new_page()
    troubles, requests = [], set()
    for event in ("pageerror", "console", "dialog"):
        page.on(event, lambda trouble: troubles.append(str(trouble)))
    page.on("request", lambda request: requests.add(request.url))
    yield page
    page.close()
    assert troubles == []
    assert len(requests) == 1


@pytest.fixture
def visit(tab):
    def open_report(results, state="", width=1280):
        tab.set_viewport_size({"width": width, "height": 800})
        tab.goto(f"{results.address}#{state}")
        tab.wait_for_selector("#panel-title", state="attached")
        return tab

    return open_report


@pytest.fixture(scope="package")
def analysed(browser, tmp_path_factory):
    """Run the command on a table of edges. Other tables are given as `flag=table`."""

    def run(edges, *flags, **tables):
        folder = tmp_path_factory.mktemp("private")
        edges.to_csv(folder / "<b>log.csv", index=False)
        arguments = ["detect", folder / "<b>log.csv", "--out", folder / "out", *flags]
        for flag, table in tables.items():
            table.to_csv(folder / f"{flag}.csv", index=False)
            arguments += [f"--{flag}", folder / f"{flag}.csv"]
        assert main(list(map(str, arguments))) == 0
        return Results(folder)

    return run


@dataclass
class Ratings:
    """Pupils of twelve classes rate each other. Some names are awkward, and some nodes are odd."""

    log: pd.DataFrame
    people: pd.DataFrame
    hub = "</script><img src=x onerror=alert(1)><!-- $data & #1"
    disliked = "שרה (2)"
    long_name = "https://example.org/" + "a" * 90 + "/the-end"
    ring = tuple(f"é{number}" for number in range(5, 300, 25))

    def partners(self, node):
        log = self.log
        return set(log.source[log.target == node]) | set(log.target[log.source == node])


@pytest.fixture(scope="package")
def ratings():
    rng = np.random.default_rng(0)
    graph = nx.planted_partition_graph(12, 25, 0.4, 0.002, seed=1)
    graph.add_edges_from((0, node) for node in range(3, 300, 4))
    graph.add_edges_from(combinations(range(5, 300, 25), 2))
    names = np.array([f"é{number}" for number in range(300)], dtype=object)
    names[[0, 32, 34]] = Ratings.hub, Ratings.disliked, Ratings.long_name
    pairs = rng.permuted(np.repeat(list(graph.edges), 2, axis=0), axis=1)
    log = pd.DataFrame({"source": names[pairs[:, 0]], "target": names[pairs[:, 1]]})
    log["rating"] = rng.integers(1, 4, len(log)) * np.where(pairs[:, 1] == 32, -3, 1)
    log["time"] = pd.Timestamp("2025-01-01") + pd.to_timedelta(rng.permutation(len(log)), "h")
    log.loc[np.flatnonzero(pairs[:, 1] == 32)[0], "time"] = pd.NaT
    classes = [f"<i>a class with a long name {number // 25}" for number in range(300)]
    return Ratings(log, pd.DataFrame({"id": names, "class": classes}))


RATING_FLAGS = "--weight", "rating", "--signed", "--directed", "--groups", "class"


@pytest.fixture(scope="package")
def by_class(analysed, ratings):
    return analysed(ratings.log, *RATING_FLAGS, nodes=ratings.people)


@pytest.fixture(scope="package")
def with_known_cases(analysed, ratings):
    known = pd.DataFrame({"node": [f"é{number}" for number in range(50, 60)]})
    return analysed(ratings.log, *RATING_FLAGS, "--no-links", nodes=ratings.people, known=known)
