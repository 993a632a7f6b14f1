"""Where a run writes, and what earlier runs or the clone have left there."""

import hashlib
import json
from pathlib import Path

from oddnodes.io.atomic import write_text


class Folders:
    """The paths of a run, from the working folder: the clone, `checkout`, or any other."""

    def __init__(self, checkout: Path, subfolder: str = "") -> None:
        self.checkout, self._subfolder = checkout, subfolder
        self.results, self.figures, self.logs = (
            Path(top, subfolder).as_posix() for top in ("results", "figures", "logs")
        )

    def table(self, study: str, name: str) -> str:
        """Return the path of a study's table: a CSV file, unless `name` has another ending."""
        return f"{self.results}/{study}/{_file_name(name)}"

    def existing_table(self, study: str, name: str, is_run_here: bool = True) -> str | None:
        """Return this run's table if it exists, else the committed one, else None.

        The path is absolute, so that no rule matches it. A subfolder holds runs with other
        settings, so a committed table never stands in for a study that `is_run_here` in one.
        """
        places = [Path(self.table(study, name))]
        if not (self._subfolder and is_run_here):
            places.append(self.checkout / "results" / study / _file_name(name))
        return next((str(path.absolute()) for path in places if path.exists()), None)

    def network(self, dataset: str) -> str:
        return f"{self.results}/networks/{dataset}.npz"

    def status(self, dataset: str) -> str:
        """Return the file in which the rule `probe` says whether a data set can be had."""
        return f"{self.results}/networks/{dataset}.json"

    def hide_subfolder_from_git(self) -> None:
        """Write a .gitignore there, but only in the clone and not in a user's own repository."""
        if self._subfolder and Path.cwd().resolve() == self.checkout.resolve():
            for folder in (self.results, self.figures):
                write_text(Path(folder, ".gitignore"), "*\n")


def _file_name(table: str) -> str:
    return table if "." in table else f"{table}.csv"


def why_unavailable(status: str | Path) -> str:
    """Return what keeps a data set from being read, or empty text if nothing does."""
    return json.loads(Path(status).read_text(encoding="utf-8"))["problem"]


def mark_computed(table: str | Path) -> None:
    """Note that this table was computed here, and did not come with the clone."""
    _marker(table).write_text(_checksum(table), encoding="utf-8")


def was_computed(table: str | Path) -> bool:
    """Tell whether the table is still the one that `mark_computed` saw."""
    file = _marker(table)
    return file.is_file() and Path(table).is_file() and file.read_text("utf-8") == _checksum(table)


def _marker(table: str | Path) -> Path:
    return Path(table).with_name(f".computed-{Path(table).stem}")


def _checksum(table: str | Path) -> str:
    return hashlib.sha256(Path(table).read_bytes()).hexdigest()
