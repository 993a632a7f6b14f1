"""`make verify`: compare the tables that were computed here with the committed ones."""

import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from oddnodes.experiments.pipeline.storage.stamps import was_computed
from oddnodes.experiments.pipeline.storage.tables import read_table

RELATIVE, ABSOLUTE = 1e-3, 1e-7
_SHOWN = 5


def verify(revision: str = "HEAD") -> int:
    """Print what differs or was not run, and return the exit status."""
    listed = _git("ls-tree", "-r", "-z", "--name-only", revision, "results").decode().split("\0")
    tables = [name for name in listed if name.endswith(".csv")]
    computed = [name for name in tables if was_computed(name)]
    differing = 0
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder, "committed.csv")
        for name in computed:
            copy.write_bytes(_git("show", f"{revision}:./{name}"))
            if found := list(differences(read_table(copy), read_table(name))):
                differing += 1
                more = [f"and {len(found) - _SHOWN} more"] * (len(found) > _SHOWN)
                print(f"{name} differs:", *found[:_SHOWN], *more, sep="\n  ")
    if others := [name for name in tables if name not in computed]:
        print("Not run here, or changed since:", *others, sep="\n  ")
    print(
        f"{len(computed) - differing} tables agree, {differing} differ and {len(others)} were not "
        f"run. Numbers may differ by {RELATIVE:g} of their size plus {ABSOLUTE:g}; timings are "
        "not compared."
    )
    if not computed:
        print("Nothing was recomputed, so nothing is verified: run `make paper` first.")
    return int(bool(differing) or not computed)


def differences(committed: pd.DataFrame, ours: pd.DataFrame) -> Iterator[str]:
    committed, ours = _without_timings(committed), _without_timings(ours)
    if list(committed) != list(ours):
        yield f"its columns are {', '.join(ours)}; committed: {', '.join(committed)}"
    elif len(committed) != len(ours):
        yield f"it has {len(ours)} rows besides timings; committed: {len(committed)}"
    else:
        for column in committed:
            before, after = committed[column].to_numpy(), ours[column].to_numpy()
            if before.dtype.kind + after.dtype.kind in ("ff", "fi", "if"):
                same = np.isclose(after, before, RELATIVE, ABSOLUTE, equal_nan=True)
            else:
                same = (before == after) | (pd.isna(before) & pd.isna(after))
            for row in np.flatnonzero(~same):
                line = ours.index[row] + 2
                yield f"line {line}, {column}: {after[row]}; committed: {before[row]}"


def _without_timings(table: pd.DataFrame) -> pd.DataFrame:
    if "metric" in table:
        table = table[table["metric"] != "seconds"]
    if "verdict" in table:
        # The scorecard's wording quotes timings and rounds numbers that other tables hold.
        table = table[["name", "verdict"]]
    return table.drop(columns=["seconds", "version"], errors="ignore")


def _git(*arguments: str) -> bytes:
    try:
        return subprocess.run(["git", *arguments], check=True, capture_output=True).stdout
    except (OSError, subprocess.CalledProcessError):
        sys.exit("The committed tables cannot be read: this needs git, and a clone.")


if __name__ == "__main__":
    sys.exit(verify())
