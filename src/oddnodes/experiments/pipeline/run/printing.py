"""What a run prints: its progress in a few lines, and at the end what came of it."""

import csv
import logging
import sys
import time
from collections import Counter
from collections.abc import Iterable
from pathlib import Path

from oddnodes.experiments.pipeline.plan.folders import Folders
from oddnodes.experiments.pipeline.storage.stamps import was_computed

_PROGRESS_LINES = 20


class Brief(logging.Filter):
    """Lets Snakemake's warnings and errors through whole, and turns the rest into progress."""

    def __init__(self) -> None:
        super().__init__()
        self._started, self._shown = time.monotonic(), 0

    def filter(self, record: logging.LogRecord) -> bool:
        if hasattr(record, "done") and hasattr(record, "total"):
            self._progress(record.done, record.total)
        return record.levelno > logging.INFO

    def _progress(self, done: int, total: int) -> None:
        # The total grows once the data sets are probed, so the share may fall back.
        reached = _PROGRESS_LINES * done // max(total, 1)
        if reached > self._shown:
            minutes, seconds = divmod(int(time.monotonic() - self._started), 60)
            print(f"{minutes:3}:{seconds:02}  {done} of {total} jobs", file=sys.stderr, flush=True)
        self._shown = reached


def be_brief(logger: logging.Logger) -> None:
    """On the terminal only: the log in .snakemake/log/ keeps every job."""
    for handler in logger.handlers:
        if not isinstance(handler, logging.FileHandler):
            handler.addFilter(Brief())


def closing_lines(folders: Folders, judged: bool, absent_data: Iterable[str]) -> list[str]:
    lines = []
    card = Path(folders.results, "scorecard.csv")
    if judged and was_computed(card):
        with card.open(encoding="utf-8", newline="") as file:
            counts = Counter(row["verdict"] for row in csv.DictReader(file))
        tally = ", ".join(f"{count} {verdict}" for verdict, count in counts.most_common())
        lines.append(f"The paper's claims: {tally}. See {card.with_suffix('.md').as_posix()}.")
    places = f"{folders.results}/, figures in {folders.figures}/, each job's log in {folders.logs}/"
    return [*lines, f"Tables are in {places}.", *sorted(absent_data)]
