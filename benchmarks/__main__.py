"""Measure speed and memory.

A run of every case writes benchmarks/results/ and the table in docs/performance.md. A run of
chosen cases only prints, so that the saved figures always come from one run.
"""

import argparse
import sys
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

from benchmarks import (
    changes,
    command,
    estimators,
    forecasts,
    jobs,
    large_graphs,
    paper_graph,
    planning,
    ranking,
    reading,
    report,
)
from benchmarks.measure import in_own_process
from benchmarks.row import Row

HERE = Path(__file__).parent
CASES: dict[str, Callable[[Path], list[Row]]] = {
    "example": command.first_answer,
    "command": command.at_its_defaults,
    "analyse": command.analyse_a_million,
    "solvers": partial(in_own_process, paper_graph.solvers),
    "completion": partial(in_own_process, paper_graph.completion),
    "sbm": partial(in_own_process, paper_graph.block_model),
    "twitter": large_graphs.twitter,
    "scaling": large_graphs.scaling,
    "million": large_graphs.million,
    "enron": large_graphs.enron,
    "test": estimators.outlier_test,
    "links": estimators.link_predictor,
    "forecast": forecasts.against_plain,
    "ranker": ranking.outlier_ranker,
    "changes": changes.change_detector,
    "read": reading.edge_lists,
    "jobs": jobs.trivial_job,
    "planning": planning.dry_run,
}


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("cases", nargs="*", metavar="CASE", help=f"any of {', '.join(CASES)}")
    chosen = parser.parse_args().cases
    if unknown := [name for name in chosen if name not in CASES]:
        parser.error(f"unknown case {unknown[0]!r}; allowed: {', '.join(CASES)}")
    rows: list[Row] = []
    with tempfile.TemporaryDirectory() as folder:
        for name in chosen or CASES:
            print(f"measuring {name}", file=sys.stderr)
            rows += CASES[name](Path(folder))
    print(report.markdown(rows))
    if not chosen:
        report.write_results(rows, HERE / "results")
        report.update_page(rows, HERE.parent / "docs" / "performance.md")


if __name__ == "__main__":
    main()
