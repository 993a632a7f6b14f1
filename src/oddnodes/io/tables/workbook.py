"""One sheet of an Excel workbook as a table."""

import datetime
import io
import re
import warnings
import zipfile
from itertools import islice
from typing import Any

from oddnodes.io.notes import Notes, ReadError
from oddnodes.io.options import ReadOptions
from oddnodes.io.source import Source
from oddnodes.io.tables.table import Table, as_lists, build_table
from oddnodes.wording import shown

_EXCEL_DIGITS = 15
# openpyxl knows only the second name of each namespace, and Strict workbooks use the first.
_STRICT = {
    b"purl.oclc.org/ooxml/spreadsheetml/": b"schemas.openxmlformats.org/spreadsheetml/2006/",
    b"purl.oclc.org/ooxml/officeDocument/": b"schemas.openxmlformats.org/officeDocument/2006/",
    b"purl.oclc.org/ooxml/drawingml/": b"schemas.openxmlformats.org/drawingml/2006/",
}


def read_sheet(source: Source, options: ReadOptions, titles: tuple[str, ...]) -> Table:
    """Read the sheet that the options name, else the only table, else one of these `titles`."""
    import openpyxl  # it takes 0.15 s to import, and is seldom needed

    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which are not read
            book = openpyxl.load_workbook(
                _with_usual_namespaces(source), read_only=True, data_only=True
            )
            sheet = _choose_sheet(book, options.sheet, titles, source.notes)
            table = _as_table(sheet, options, source.notes)
            table.has_unsaved_formulas = _has_unsaved_formulas(source)
            return table
    except (ReadError, MemoryError):
        raise
    except Exception as error:  # a damaged workbook can fail in any of openpyxl's layers
        cause = str(error.__cause__ or error).partition("\n")[0]
        raise source.notes.error(f"the workbook cannot be read ({cause}): save it again") from None


def _has_unsaved_formulas(source: Source) -> bool:
    """Whether some formula has no result, as in a workbook that no spreadsheet has opened."""
    with zipfile.ZipFile(io.BytesIO(source.data)) as archive:
        sheets = (archive.read(name) for name in archive.namelist() if "worksheets/" in name)
        return any(
            re.search(rb'(?<!t="str")><f>[^<]*</f>(?:<v ?/>|<v></v>)?</c>', each) for each in sheets
        )


def _with_usual_namespaces(source: Source) -> io.BytesIO:
    """The workbook's bytes, with the XML namespaces of a Strict workbook renamed for openpyxl."""
    stream = io.BytesIO(source.data)
    with zipfile.ZipFile(stream) as archive:
        if b"purl.oclc.org" not in archive.read("_rels/.rels"):
            return stream
        with zipfile.ZipFile(stream := io.BytesIO(), "w") as copy:
            for name in archive.namelist():
                content = archive.read(name)
                for strict, usual in _STRICT.items():
                    content = content.replace(strict, usual)
                copy.writestr(name, content)
    return stream


def _choose_sheet(
    book: Any, wanted: str | int | None, titles: tuple[str, ...], notes: Notes
) -> Any:
    """Choose the sheet asked for by name or number, else the only table, else one by its title."""
    sheets = {sheet.title: sheet for sheet in book.worksheets}
    for sheet in sheets.values():
        sheet.reset_dimensions()  # some programs write wrong ones, which would cut the table
    if wanted is None:
        filled = [
            title
            for title, sheet in sheets.items()
            if sheet.sheet_state == "visible" and _holds_a_table(sheet)
        ] or list(sheets)[:1]
        named = [title for title in filled if title.lower() in titles]
        if len(filled) > 1 and len(named) != 1:
            raise notes.error(f"it has the sheets {shown(*filled)}: pass `--sheet NAME`")
        wanted = (named or filled)[0]
        if len(sheets) > 1:
            notes.caution(f"read only the sheet {shown(wanted)}; see `--sheet NAME`")
    by_number = {str(number): sheet for number, sheet in enumerate(sheets.values(), 1)}
    sheet = sheets.get(str(wanted)) or by_number.get(str(wanted))
    if sheet is None:
        raise notes.error(f"no sheet {wanted!r}: pass `--sheet NAME` with one of {shown(*sheets)}")
    notes.fact(f"sheet {shown(sheet.title)}")
    return sheet


def _holds_a_table(sheet: Any) -> bool:
    """Whether the sheet has at least two rows of at least two cells."""
    wide_rows = (row for row in sheet.values if sum(cell is not None for cell in row) > 1)
    return len(list(islice(wide_rows, 2))) == 2


def _as_table(sheet: Any, options: ReadOptions, notes: Notes) -> Table:
    """Read a sheet's cells as text, without the skipped rows and the comments."""
    rows, lines = [], []
    mark = options.comment or "# "
    rounded = None
    for line, row in enumerate(sheet.iter_rows(), 1):
        cells = [_cell_text(cell) for cell in row]
        if line <= options.skip or (mark != "none" and cells and cells[0].startswith(mark)):
            continue
        if rounded is None and any(_is_too_long(cell.value) for cell in row):
            rounded = line
        rows.append(cells)
        lines.append(line)
    if rounded is not None:
        notes.caution(
            f"line {rounded} has a number of more than {_EXCEL_DIGITS} digits, which Excel "
            "rounds, so distinct ids may have merged; store ids as text"
        )
    return build_table([(as_lists(rows), lines)], None, notes)


def _is_too_long(value: Any) -> bool:
    return isinstance(value, int | float) and abs(value) >= 10**_EXCEL_DIGITS


def _cell_text(cell: Any) -> str:
    """The cell as the sheet shows it, except that numbers are not rounded."""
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
