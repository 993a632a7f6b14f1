"""What a column of a table holds, judged from a sample of its cells."""

import numpy as np

from oddnodes.io.notes import shown
from oddnodes.io.table import EMPTY, Table
from oddnodes.io.values import is_numeral, is_value

SAMPLE = 2000


def _sample_words(rows: Table, column: int) -> list[str]:
    codes = np.unique(rows[:: max(1, len(rows) // SAMPLE)].column(column))
    return list(rows.words[codes[codes != EMPTY]])


def all_numerals(rows: Table, columns: tuple[int, ...]) -> bool:
    return all(all(map(is_numeral, _sample_words(rows, column))) for column in columns)


def holds_values(rows: Table, column: int, share: float = 1) -> bool:
    cells = rows.words[rows[:: max(1, len(rows) // SAMPLE)].column(column)]
    filled = [cell for cell in cells if cell]
    return bool(filled) and sum(map(is_value, filled)) >= share * len(filled)


def is_text_above_numbers(table: Table, columns: tuple[int, ...]) -> bool:
    if len(table) < 2:
        return False
    for column in columns:
        cells = table[:SAMPLE].column(column)
        below = table[1:SAMPLE][cells[1:] != cells[0]]
        if is_value(table.words[cells[0]]) or not holds_values(below, column):
            return False
    return True


def is_counter(rows: Table) -> bool:
    cells = list(rows.words[rows[:SAMPLE].column(0)])
    return any(cells == list(map(str, range(first, first + len(cells)))) for first in (0, 1))


def column_number(table: Table, titles: list[str], wanted: str | int) -> int:
    if isinstance(wanted, str):
        for key in (str, str.casefold):
            matches = [column for column, title in enumerate(titles) if key(title) == key(wanted)]
            if len(matches) == 1:
                return matches[0]
    if str(wanted).isdecimal() and 1 <= int(wanted) <= table.width:
        return int(wanted) - 1
    choices = f"one title among {shown(*titles)}, or " if titles else ""
    raise table.error(0, f"no column {wanted!r}: give {choices}a number from 1 to {table.width}")
