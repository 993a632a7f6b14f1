"""`make verify`: compare the tables that were computed here with the committed ones."""

import subprocess
import sys
import tempfile
from collections.abc import Collection, Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from oddnodes.experiments.pipeline.folders import was_computed
from oddnodes.experiments.pipeline.storage import read_table
from oddnodes.network.arrays import Floats

RELATIVE, ABSOLUTE = 1e-3, 1e-7
_STATISTICS = ["mean", "se", "low", "high", "min", "q1", "median", "q3", "max"]
_SHOWN = 5


def verify(
    among: Collection[str] | None = None, checkout: str = ".", results: str = "results"
) -> int:
    """Compare recomputed tables with committed ones, print what differs, and return a status.

    The tables in the folder `results`, or only those `among` these paths, are compared with those
    of the clone `checkout`. The status is 1 if any differs or none was recomputed, and else 0.
    """
    listed = _git(checkout, "ls-tree", "-r", "-z", "--name-only", "HEAD", "results").decode()
    committed_as = {results + name.removeprefix("results"): name for name in listed.split("\0")}
    tables = [
        name for name in committed_as if name.endswith(".csv") and (among is None or name in among)
    ]
    computed = [name for name in tables if was_computed(name)]
    differing = 0
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder, "committed.csv")
        for name in computed:
            copy.write_bytes(_git(checkout, "show", f"HEAD:./{committed_as[name]}"))
            committed, ours = read_table(copy), read_table(name)
            if "verdict" in committed:
                committed, ours = _verdicts_of_both(committed, ours)
            if found := list(differences(committed, ours)):
                differing += 1
                more = [f"and {len(found) - _SHOWN} more"] if len(found) > _SHOWN else []
                print(f"{name} differs:", *found[:_SHOWN], *more, sep="\n  ")
    if others := [name for name in tables if name not in computed]:
        print("Not run here, or changed since:", *others, sep="\n  ")
    print(
        f"{len(computed) - differing} tables agree, {differing} differ and {len(others)} were not "
        f"run. Numbers may differ by {RELATIVE:.1%}; timings are not compared."
    )
    if not computed:
        print("Nothing was recomputed, so nothing is verified: run `make reproduce` or `make all`.")
    return int(bool(differing) or not computed)


def differences(committed: pd.DataFrame, ours: pd.DataFrame) -> Iterator[str]:
    """Yield a line for each way in which our table differs from the committed one."""
    committed, ours = _comparable(committed), _comparable(ours)
    if list(committed) != list(ours):
        yield f"its columns are {', '.join(ours)}; committed: {', '.join(committed)}"
    elif len(committed) != len(ours):
        yield f"it has {len(ours)} rows besides timings; committed: {len(committed)}"
    else:
        for column in committed:
            before, after = committed[column].to_numpy(), ours[column].to_numpy()
            same = (before == after) | (pd.isna(before) & pd.isna(after))
            if before.dtype.kind + after.dtype.kind in ("ff", "fi", "if"):
                same |= np.abs(after - before) <= RELATIVE * _scale(committed, column) + ABSOLUTE
            for row in np.flatnonzero(~same):
                line = ours.index[row] + 2  # counted from 1, after the header
                yield f"line {line}, {column}: {after[row]}; committed: {before[row]}"


def _scale(table: pd.DataFrame, column: str) -> Floats:
    """Return the size that each number's tolerance is relative to.

    For a statistic of a summary that is the largest in its row: a small standard error inherits the
    rounding of the values behind it.
    """
    alike = table.columns.intersection(_STATISTICS) if column in _STATISTICS else [column]
    return table[alike].abs().max(axis=1).to_numpy()


def _comparable(table: pd.DataFrame) -> pd.DataFrame:
    """Drop what depends on the machine: timings, versions, and nodes' positions in drawings."""
    if "metric" in table:
        table = table[table["metric"] != "seconds"]
    return table.drop(columns=["seconds", "version", "x", "y"], errors="ignore")


def _verdicts_of_both(
    committed: pd.DataFrame, ours: pd.DataFrame
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Reduce two scorecards to the verdicts of the claims that both had the data to judge.

    Their wording is left out: it quotes timings, and rounds numbers that other tables hold.
    """
    then, now = (set(card.query("verdict == 'not run'")["name"]) for card in (committed, ours))
    for claims, words in ((now - then, "were not run here"), (then - now, "are new here")):
        if claims:
            print(f"Not compared, since they {words}: the claims {', '.join(sorted(claims))}.")
    first, second = (
        card.loc[~card["name"].isin(then | now), ["name", "verdict"]] for card in (committed, ours)
    )
    return first, second


def _git(checkout: str, *arguments: str) -> bytes:
    try:
        return subprocess.run(
            ["git", "-C", checkout, *arguments], check=True, capture_output=True
        ).stdout
    except (OSError, subprocess.CalledProcessError):
        sys.exit("The committed tables cannot be read: this needs git, and a clone.")


if __name__ == "__main__":
    sys.exit(verify())
