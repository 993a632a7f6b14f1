"""The warning that predicted probabilities were far off on held-out pairs."""

import networkx as nx
import pandas as pd
import pytest

from oddnodes import analyse
from oddnodes.analysis.outputs import fit_record
from oddnodes.analysis.ranked_links import calibration_warning
from oddnodes.analysis.report.content import page_content
from oddnodes.analysis.report.limits import Limits
from oddnodes.analysis.summary import file_notes


def bands(*rows):
    return pd.DataFrame(rows, columns=["predicted", "observed", "count", "links"])


def test_the_worst_band_is_named():
    table = bands((0.02, 0.04, 9000, 360), (0.13, 0.37, 300, 111), (0.6, 0.3, 400, 120))
    assert "given about 13% were linked 37% of the time" in calibration_warning(table)
    assert "given about 20% were linked 0% of" in calibration_warning(bands((0.2, 0, 150, 0)))


@pytest.mark.parametrize(
    "band",
    [
        pytest.param((0.2, 0.28, 100_000, 28_000), id="a small gap"),
        pytest.param((0.1, 0.9, 99, 89), id="few pairs"),
        pytest.param((0.005, 0.02, 100, 2), id="two links"),
        pytest.param((0.01, 0, 100, 0), id="no link where one is expected"),
        pytest.param((0.2, 0.39, 100, 97), id="three unlinked pairs stand for many"),
    ],
)
def test_a_small_or_chance_gap_gives_no_warning(band):
    assert calibration_warning(bands(band)) == ""


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_the_terminal_and_the_report_give_the_warning():
    findings = analyse(nx.ring_of_cliques(3, 4))._findings

    def told():
        sections = page_content(findings, fit_record(findings), Limits())["text"]["sections"]
        return ["Trust the order" in str(text) for text in (file_notes(findings), sections)]

    assert told() == [False, False]
    object.__setattr__(findings.links, "calibration", bands((0.13, 0.37, 300, 111)))
    assert told() == [True, True]
