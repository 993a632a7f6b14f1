"""Where a run writes, and what earlier runs or the clone have left there."""

import hashlib
import json
from pathlib import Path

from oddnodes.io.atomic import write_text


class Folders:
    """The paths that a run writes to, relative to the working folder.

    `checkout` is the clone of the repository, which has the committed tables. `subfolder` keeps a
    run apart within results/, figures/ and logs/.
    """

    def __init__(self, checkout: Path, subfolder: str = "") -> None:
        self.checkout, self._subfolder = checkout, subfolder
        self.results, self.figures, self.logs = (
            Path(top, subfolder).as_posix() for top in ("results", "figures", "logs")
        )

    def table(self, study: str, name: str) -> str:
        """Return the path of a study's table: a CSV file, unless `name` has another ending."""
        return f"{self.results}/{study}/{_file_name(name)}"

    def existing_table(self, study: str, name: str, is_run_here: bool = True) -> str | None:
        """Return the path of this run's table if it exists, else of the committed one, else None.

        The path is absolute, so that no rule matches it. A run in a subfolder has other settings,
        so it falls back on a committed table only for a study that it does not run itself, which
        is when `is_run_here` is false.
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
        """Put a .gitignore in the subfolder of results/ and of figures/, if run in the clone."""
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
    """Return the hidden file that holds a table's checksum once it has been computed here."""
    return Path(table).with_name(f".computed-{Path(table).stem}")


def _checksum(table: str | Path) -> str:
    return hashlib.sha256(Path(table).read_bytes()).hexdigest()
