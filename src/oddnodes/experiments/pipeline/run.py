"""What surrounds a run: its lock, its record, its conda environment, and what it prints.

`Run` alone reads parts of Snakemake that are not documented, which is why pyproject.toml holds
Snakemake to one minor version.
"""

import atexit
import csv
import json
import logging
import os
import platform
import subprocess
import sys
import time
from collections import Counter
from collections.abc import Iterable
from contextlib import suppress
from datetime import UTC, datetime
from importlib import import_module, metadata
from pathlib import Path
from typing import Any

import yaml
from filelock import FileLock, Timeout
from threadpoolctl import threadpool_info

from oddnodes.experiments.pipeline.folders import Folders, was_computed, why_unavailable
from oddnodes.io.atomic import write_text

_REFUSAL = "Another run is at work in this folder; wait for it to end."
_PROGRESS_LINES = 20
# Snakemake's default for --max-jobs-per-timespan: jobs, and seconds.
_DEFAULT_RATE = (100, 1)


class Run:
    """Locks the working folder, records the run, and prints its last lines.

    A dry run, a report and a job on a cluster do none of this.
    """

    def __init__(self, workflow: Any, config: dict[str, Any], folders: Folders) -> None:
        self._workflow, self._config, self._folders = workflow, config, folders
        # Unlike Snakemake's own lock, this one dies with its run. A marker file would not.
        file = Path(".snakemake", "oddnodes.lock")
        self._lock = FileLock(file, timeout=0, thread_local=False, fallback_to_soft=False)
        self._begun = False

    def begin(self) -> None:
        """Lock the folder when a target is first planned, even if there turns out to be no job."""
        workflow = self._workflow
        is_running = workflow.is_main_process and workflow.execution_settings
        if is_running and not workflow.dryrun and self._lock_folder():
            # So that a file that has arrived since the last run is picked up.
            for status in self._absent_data():
                status.unlink()

    def start(self, logger: logging.Logger) -> None:
        """Record the run and set up its output, once it is known that there are jobs."""
        self._lock_folder()
        if any(file.endswith((".csv", ".npz")) for file in self._files_to_make()):
            _record_run(self._config, self._folders.checkout, Path(self._folders.results, "runs"))
        if os.environ.get("ODDNODES_BRIEF"):
            _show_progress_only(logger)
        scheduler = self._workflow.scheduler
        limit = scheduler.job_rate_limiter
        is_default = limit and (limit.max_jobs, limit.timespan) == _DEFAULT_RATE
        if self._workflow.local_exec and is_default:
            # The default protects a cluster's queue. Each job adds a timer to it that then fires
            # every second, and no setting turns it off: after 300 jobs, the timers take a core.
            scheduler.job_rate_limiter = None

    def _lock_folder(self) -> bool:
        """Lock the working folder, or exit if another run has. Return True the first time."""
        if self._begun:
            return False
        # Some cluster file systems have no locks. Files are written atomically all the same.
        with suppress(OSError, NotImplementedError):
            try:
                self._lock.acquire()
            except Timeout:
                # Not an exception, which Snakemake would report as a fault in a rule.
                print(_REFUSAL, file=sys.stderr, flush=True)
                os._exit(1)
        self._begun = True
        self._folders.hide_subfolder_from_git()
        # At exit, so that these are the last lines whether the run succeeds or fails.
        atexit.register(self._close)
        return True

    def _files_to_make(self) -> list[str]:
        return [str(file) for job in self._workflow.dag.needrun_jobs() for file in job.output]

    def _absent_data(self) -> dict[Path, str]:
        """Return the status file of each data set that could not be had, with the reason in it."""
        files = (Path(self._folders.status(dataset)) for dataset in self._config["datasets"])
        reasons = {file: why_unavailable(file) for file in files if file.exists()}
        return {file: reason for file, reason in reasons.items() if reason}

    def _close(self) -> None:
        """Print the run's last lines: the scorecard's tally, the output folders and absent data."""
        card = f"{self._folders.results}/scorecard.csv"
        judged = any(card in job.output for job in self._workflow.dag.jobs)
        lines = _closing_lines(self._folders, judged, self._absent_data().values())
        print(*lines, sep="\n", file=sys.stderr)


class _ProgressOnly(logging.Filter):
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


def _show_progress_only(logger: logging.Logger) -> None:
    """Filter what the terminal shows. The log in .snakemake/log/ keeps every job."""
    for handler in logger.handlers:
        if not isinstance(handler, logging.FileHandler):
            handler.addFilter(_ProgressOnly())


def _closing_lines(folders: Folders, judged: bool, absent_data: Iterable[str]) -> list[str]:
    """Return the scorecard's tally, where the output is, and which data sets were absent.

    The tally is given only if `judged`, which says that the scorecard was among this run's targets.
    """
    lines = []
    card = Path(folders.results, "scorecard.csv")
    if judged and was_computed(card):
        with card.open(encoding="utf-8", newline="") as file:
            counts = Counter(
                row["verdict"] for row in csv.DictReader(file) if row.get("central") != "False"
            )
        tally = ", ".join(f"{count} {verdict}" for verdict, count in counts.most_common())
        lines.append(f"The paper's central claims: {tally}. See {folders.results}/scorecard.md.")
    places = f"{folders.results}/, figures in {folders.figures}/, each job's log in {folders.logs}/"
    return [*lines, f"Tables are in {places}.", *sorted(absent_data)]


def _record_run(config: dict[str, Any], checkout: Path, folder: Path) -> None:
    """Write the config, the versions of all packages, the commit and the BLAS."""
    started = datetime.now(UTC)
    # SciPy brings a BLAS of its own, which is listed only once it is loaded.
    import_module("scipy.linalg")
    packages = (each.metadata for each in metadata.distributions())
    record = {
        "format": 1,
        "started": started.isoformat(timespec="seconds"),
        "commit": _git(checkout, "rev-parse", "HEAD"),
        "changed_files": _git(checkout, "diff", "--name-only", "HEAD").splitlines(),
        "python": platform.python_version(),
        "platform": platform.platform(),
        "versions": dict(sorted((package["Name"], package["Version"]) for package in packages)),
        "blas": [
            {key: value for key, value in pool.items() if key != "filepath"}
            for pool in threadpool_info()
            if pool["user_api"] == "blas"
        ],
        "config": config,
    }
    write_text(folder / f"{started:%Y%m%dT%H%M%S.%f}.json", json.dumps(record, indent=1) + "\n")


def _git(checkout: Path, *arguments: str) -> str:
    """Return what a git command prints, or empty text where there is no git or no repository."""
    try:
        done = subprocess.run(["git", "-C", checkout, *arguments], capture_output=True, text=True)
    except OSError:
        return ""
    return done.stdout.strip() if done.returncode == 0 else ""


def portable_environment(checkout: Path, target: Path) -> str:
    """Copy environment.yml with absolute paths, since Snakemake moves it before pip reads it."""
    environment = yaml.safe_load((checkout / "environment.yml").read_text(encoding="utf-8"))
    root = checkout.resolve().as_uri()
    for entry in environment["dependencies"]:
        if isinstance(entry, dict):
            entry["pip"] = [
                line.replace(" requirements.txt", f" {root}/requirements.txt").replace(
                    " .[workflow]", f" {root}[workflow]"
                )
                for line in entry["pip"]
            ]
    text = yaml.safe_dump(environment, sort_keys=False, width=10_000)
    if not target.is_file() or target.read_text(encoding="utf-8") != text:
        write_text(target, text)
    return str(target.resolve())
