"""One sheet of an Excel workbook as a table."""

import datetime
import io
import re
import warnings
from itertools import islice
from typing import Any

from oddnodes.io.notes import Notes, ReadError, shown
from oddnodes.io.options import ReadOptions
from oddnodes.io.source import Source
from oddnodes.io.table import Table, TableBuilder

_EXCEL_DIGITS = 15


def read_sheet(source: Source, options: ReadOptions) -> Table:
    import openpyxl  # slow to import, and seldom needed

    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which are not read
            book = openpyxl.load_workbook(io.BytesIO(source.data), read_only=True, data_only=True)
            return _as_table(
                _choose_sheet(book, options.sheet, source.notes), options, source.notes
            )
    except (ReadError, MemoryError):
        raise
    except Exception as error:  # a damaged workbook can fail in any of openpyxl's layers
        cause = str(error.__cause__ or error).partition("\n")[0]
        raise source.notes.error(f"the workbook cannot be read ({cause}): save it again") from None


def _choose_sheet(book: Any, wanted: str | int | None, notes: Notes) -> Any:
    sheets = {sheet.title: sheet for sheet in book.worksheets}
    for sheet in sheets.values():
        sheet.reset_dimensions()  # some programs write wrong ones, which would cut the table
    if wanted is None:
        filled = [
            title
            for title, sheet in sheets.items()
            if sheet.sheet_state == "visible" and _holds_a_table(sheet)
        ] or list(sheets)[:1]
        named = [title for title in filled if title.lower() in ("edges", "links", "edge list")]
        if len(filled) > 1 and len(named) != 1:
            raise notes.error(f"it has the sheets {shown(*filled)}: pass `--sheet NAME`")
        wanted = (named or filled)[0]
        if len(sheets) > 1:
            notes.cautions.append(f"read only the sheet {shown(wanted)}; see `--sheet NAME`")
    by_number = {str(number): sheet for number, sheet in enumerate(sheets.values(), 1)}
    sheet = sheets.get(str(wanted)) or by_number.get(str(wanted))
    if sheet is None:
        raise notes.error(f"no sheet {wanted!r}: pass `--sheet NAME` with one of {shown(*sheets)}")
    notes.facts.append(f"sheet {shown(sheet.title)}")
    return sheet


def _holds_a_table(sheet: Any) -> bool:
    wide_rows = (row for row in sheet.values if sum(cell is not None for cell in row) > 1)
    return len(list(islice(wide_rows, 2))) == 2


def _as_table(sheet: Any, options: ReadOptions, notes: Notes) -> Table:
    builder = TableBuilder()
    mark = options.comment or "# "
    rounded = None
    for line, row in enumerate(sheet.iter_rows(), 1):
        cells = [_text(cell) for cell in row]
        if line <= options.skip or (mark != "none" and cells and cells[0].startswith(mark)):
            continue
        if rounded is None and any(_is_too_long(cell.value) for cell in row):
            rounded = line
        builder.add_row(cells, line)
    if rounded is not None:
        notes.cautions.append(
            f"line {rounded} has a number of more than {_EXCEL_DIGITS} digits, which Excel "
            "rounds, so distinct ids may have merged; store ids as text"
        )
    return builder.build(None, notes)


def _is_too_long(value: Any) -> bool:
    return isinstance(value, int | float) and abs(value) >= 10**_EXCEL_DIGITS


def _text(cell: Any) -> str:
    """The cell as the sheet shows it, but for rounding."""
    value = cell.value
    if value is None:
        return ""
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, datetime.datetime) and value.time() == datetime.time():
        return value.date().isoformat()
    if isinstance(value, int) or (isinstance(value, float) and value.is_integer()):
        padding = len(cell.number_format) if re.fullmatch("0+", cell.number_format) else 0
        return str(int(value)).zfill(padding)
    return str(value)
