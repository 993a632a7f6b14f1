"""Result tables on disk: UTF-8 CSV in which names stay text."""

from pathlib import Path

import pandas as pd

from oddnodes.io.names import guarded, unguarded

# Columns of text, much of it the user's, such as `NA`, `007` or `=1+1`.
_TEXT = ["problem_id", "method_id", "case", "method", "node", "group", "type", "value", "numbers"]
_TEXT += ["network"]


def read_table(path: str | Path) -> pd.DataFrame:
    columns = pd.read_csv(path, nrows=0).columns
    table = pd.read_csv(
        path,
        dtype=dict.fromkeys(_TEXT, str),
        keep_default_na=False,
        na_values={column: [""] for column in columns.difference(_TEXT)},
    )
    return table.assign(
        **{name: table[name].map(unguarded) for name in columns.intersection(_TEXT)}
    )


def write_table(table: pd.DataFrame, path: Path) -> None:
    text = {
        name: table[name].astype(str).map(guarded) for name in table.columns.intersection(_TEXT)
    }
    table.assign(**text).to_csv(path, index=False, float_format="%.6g", lineterminator="\n")
