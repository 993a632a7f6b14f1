"""Split delimited text into a table. Arrow splits the lines, except those with complex quoting."""

import csv
import re
from collections.abc import Iterator
from itertools import chain

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from oddnodes.io.columns.profile import Column
from oddnodes.io.columns.titles import are_edge_titles, is_time_title, named_ends
from oddnodes.io.notes import Notes
from oddnodes.io.options import ReadOptions
from oddnodes.io.tables import dialect
from oddnodes.io.tables.table import (
    TEXT,
    Table,
    as_lists,
    as_mask,
    as_rows,
    build_table,
    from_bytes,
)
from oddnodes.io.weights import ERROR_VALUE, is_weight
from oddnodes.network.arrays import Bools, Ints
from oddnodes.wording import counted, shown

_BLOCK = 50_000  # lines
# A mark followed by a letter may be a hashtag; `_drop_hashtag_comments` decides those.
_PLAIN_COMMENT = r"[ \t]*(?:[#%]+(?:\s|$)|##|%%|#[-=*]{2}|//[ \t])"
_NEVER = r"[^\s\S]"
_NETWORKX_VALUE = r"\{(?:'.*, )?'%s': (?:np\.\w+\(|Timestamp\()?'?(?P<value>[^,})']+)"
_NETWORKX_LIST = re.compile(r"#[^\r\n]*\s+#\sGMT\s[^\r\n]*\s+#")  # the heading of write_adjlist
_SPACED_CELL = re.compile(r'"((?:[^"]|"")*)"(?!\S)|(\S+)', re.ASCII)


def split_text(text: str, options: ReadOptions, notes: Notes) -> Table:
    """Find the text's delimiter and comments, unless the options give them, and split it."""
    comment = _PLAIN_COMMENT
    if options.comment is not None:
        comment = _NEVER if options.comment == "none" else rf"[ \t]*{_escaped(options.comment)}"
    skip, delimiter = options.skip, options.delimiter
    if hint := re.match(r'"?sep=(.)"?[\r\n]', text):  # Excel's own way to name the delimiter
        skip, delimiter = max(skip, 1), delimiter or hint[1]
    is_networkx_list = _NETWORKX_LIST.match(text) is not None
    if is_networkx_list:
        skip, delimiter = max(skip, 3), delimiter or ("\t" if "\t" in text else None)
    sample = dialect.sample_lines(text, skip, comment)
    if delimiter is None and (mark := dialect.long_delimiter(sample)):
        notes.fact(f"{mark!r} is read as a tab")
        text, delimiter = re.sub(f" *{mark} *", "\t", text), "\t"
    delimiter = delimiter or dialect.find_delimiter(sample, notes)

    lines = _lines(text)
    is_data = np.arange(len(lines)) >= skip
    is_comment = np.zeros(len(lines), dtype=bool)
    if any(mark in text for mark in options.comment or "#%/"):
        is_comment = is_data & _matches(lines, f"^(?:{comment})")
    is_data &= ~is_comment
    # NetworkX writes an edge's attributes as a dictionary, which becomes columns here.
    ends_in_dict = [re.search(dialect.NETWORKX_DATA, line) is not None for line in sample]
    has_dicts = any(ends_in_dict) if delimiter == " " else all(ends_in_dict)
    keys = []
    if has_dicts:
        keys = _networkx_keys(text, sample, options)
        lines = _with_networkx_columns(lines, keys, delimiter)
    # A matrix past the limit shows in its first rows, before its cells take memory.
    top = pc.count_substring(lines.take(np.flatnonzero(is_data)[:2]), delimiter).to_pylist()
    if options.format != "adjlist" and is_data.sum() != 2:
        notes.check_node_count(min(top, default=0), is_dense=True)

    parts = []
    if (last := max(text.rfind('"'), text.rfind("#") if delimiter == " " else -1)) >= 0:
        # Often only the header has quotes, and the lines below need not be searched.
        top_lines = lines[: text.count("\n", 0, last) + text.count("\r", 0, last) + 1]
        usual = csv.field_size_limit(min(len(text) + 1, 2**31 - 1))  # a cell may be any length
        try:
            parts.append(_split_quoted(top_lines, is_data, is_comment, delimiter, notes))
        finally:
            csv.field_size_limit(usual)
    table = build_table(chain(parts, _split_plain(lines, is_data, delimiter)), delimiter, notes)
    if is_comment.any():
        notes.fact(f"skipped {counted(int(is_comment.sum()), 'comment line')}")
    if options.comment is None and ("#" in text or "%" in text):
        _check_comments(table, lines, is_comment)
        table = _drop_hashtag_comments(table)

    table.is_networkx_list = is_networkx_list
    if options.delimiter is None and options.source is None and options.format != "adjlist":
        table = _transposed_if_two_rows(_with_joined_names(table, max(1, len(keys))))
    is_wide = has_dicts and options.source is None and table[1:].width > 2 + len(keys)
    if is_wide and (delimiter == " " or np.ptp(table.widths) or not is_weight(table.row(0)[2])):
        raise table.error(
            row := int(table.widths.argmax()),
            f"the names in {shown(*table.row(row))} hold the delimiter, so they cannot be told "
            "apart: write the file again with tabs between them, or as GraphML",
        )
    if len(table) and not are_edge_titles(table.row(0)):
        if set(keys) - {"weight"} and table.widths[0] == 2 + len(keys):
            table.implied_titles = ["source", "target", *keys]
        elif (above := table.lines[0] - 2) >= 0 and is_comment[above]:
            table.implied_titles = _titles_in_comment(lines[above].as_py(), table)
    return table


def _titles_in_comment(line: str, table: Table) -> list[str]:
    """The titles in a header that is commented out, as NumPy and SNAP write it, or else none."""
    for mark in (table.delimiter, ",", " "):
        cells = line.strip().lstrip("#%/ ").split(None if mark == " " else mark)
        titles = [cell.strip(' "') for cell in cells]
        if len(titles) == table.width and are_edge_titles(titles):
            return titles
    return []


def _networkx_keys(text: str, sample: list[str], options: ReadOptions) -> list[str]:
    """The keys of the weight and the time, in the dictionaries that NetworkX writes after edges."""
    found = re.findall(r"'(\w+)': ", "\n".join(sample))
    times = [
        key for key in found if key == options.time or (not options.time and is_time_title(key))
    ]
    return ["weight"] * ("'weight': " in text) + times[:1]


def _with_networkx_columns(lines: pa.Array, keys: list[str], delimiter: str) -> pa.Array:
    """Replace the dictionary that ends each line by one cell for each of these keys."""
    cells = [pc.replace_substring_regex(lines, dialect.NETWORKX_DATA, "")]
    for key in keys:
        values = pc.struct_field(pc.extract_regex(lines, _NETWORKX_VALUE % key), "value")
        values = pc.replace_substring(values, " ", "\xa0")  # so that a date stays with its clock
        cells.append(pc.fill_null(values, "1" if key == "weight" else "NA"))
    joined = pc.binary_join_element_wise(*cells, pa.scalar(delimiter, TEXT))
    return pc.if_else(_matches(lines, dialect.NETWORKX_DATA), joined, lines)


def _lines(text: str) -> pa.Array:
    """Split the text into lines. They keep their endings, since a quoted name may span several."""
    data = np.frombuffer(text.encode(), dtype=np.uint8)
    blocks = range(0, len(data) + 1, 1 << 20)
    ends = np.concatenate(
        [np.flatnonzero(data[at : at + blocks.step] == ord("\n")) + at for at in blocks]
    )
    if "\r" in text and text.count("\r") > text.count("\r\n"):
        ends = np.union1d(ends, np.setdiff1d(np.flatnonzero(data == ord("\r")), ends - 1))
    offsets = np.concatenate([[0], ends[ends < len(data) - 1] + 1, [len(data)]]).astype(np.int64)
    return from_bytes(data, offsets)


def _matches(cells: pa.Array, pattern: str) -> Bools:
    return as_mask(pc.match_substring_regex(cells, pattern))


def _escaped(character: str) -> str:
    """Escape a character for both Python's and Arrow's regular expressions."""
    return rf"\x{ord(character):02x}" if character.isascii() else character


def _split_plain(
    lines: pa.Array, is_data: Bools, delimiter: str
) -> Iterator[tuple[pa.Array, Ints]]:
    """Yield the lines as rows with their numbers, in blocks so that copies stay small."""
    for first in range(0, len(lines) + 1, _BLOCK):
        chosen = is_data[first : first + _BLOCK]
        plain = pc.replace_substring(lines.slice(first, _BLOCK).filter(chosen), '"', "")
        if delimiter == " ":
            rows = pc.ascii_split_whitespace(pc.ascii_trim_whitespace(plain))
        else:
            rows = pc.split_pattern(pc.ascii_rtrim(plain, "\r\n"), delimiter)
        yield rows, np.flatnonzero(chosen) + first + 1


def _split_quoted(
    lines: pa.Array, is_data: Bools, is_comment: Bools, delimiter: str, notes: Notes
) -> tuple[pa.Array, list[int]]:
    """Split the lines whose quotes cannot simply be deleted, and return rows and line numbers.

    The lines that were used are set to False in `is_data` and `is_comment`, in place.
    """
    mark = _escaped(delimiter)
    cell = rf'(?:"[^"{mark}\r\n]*"|[^"{mark}\r\n]*)'
    simple = rf"^{cell}(?:{mark}{cell})*[\r\n]*$"
    if delimiter == " ":
        simple = r'^\s*(?:(?:"[^"\s]+"|#[^"\s]+|[^"#\s][^"\s]*)(?:\s+|$))*$'
    chosen = np.flatnonzero(is_data[: len(lines)] & ~_matches(lines, simple))

    def continued(line: str, first: int, taken: list[str]) -> Iterator[str]:
        for at in range(first, len(lines)):
            taken.append(lines[at].as_py() if taken else line)
            is_data[at] = is_comment[at] = False
            yield taken[-1]

    rows, numbers = [], []
    for at, line in zip(chosen.tolist(), lines.take(chosen).to_pylist(), strict=True):
        if is_data[at]:
            taken: list[str] = []
            source = continued(line, at, taken)
            try:
                rows.append(_split_row(source, taken, delimiter))
            except csv.Error:
                raise notes.error(
                    "a quote opens here but does not close at the end of its cell; close it, or "
                    'write a quote within a name as "" inside quotes',
                    at + 1,
                ) from None
            numbers.append(at + 1)
    return as_lists(rows), numbers


def _split_row(source: Iterator[str], taken: list[str], delimiter: str) -> list[str]:
    """Split one row, which continues on the next lines while a quote is open.

    `source` yields the lines, and appends each to `taken` as it does.
    """

    def parse(lines: Iterator[str]) -> list[str]:
        return next(csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True))

    if delimiter == " ":
        cells: list[str] = []
        for quoted, bare in _SPACED_CELL.findall(next(source)):
            if bare == "#" and len(cells) >= 2:
                break
            cells.append(bare or quoted.replace('""', '"'))
        return cells
    try:
        return parse(source)
    except csv.Error:
        closing = rf'"[ \t\xa0]+?(?={re.escape(delimiter)}|[\r\n]|$)'
    try:
        return parse(iter([re.sub(closing, '"', "".join(taken))]))
    except csv.Error:
        if delimiter == "\t" and len(taken) == 1:  # tab-separated files seldom quote
            return taken[0].rstrip("\r\n").split("\t")
        raise


def _check_comments(table: Table, lines: pa.Array, is_comment: Bools) -> None:
    """Note a comment that has as many cells as the row above it, since it may be data."""
    for at in np.flatnonzero(is_comment)[:10_000].tolist():
        above = int(np.searchsorted(table.lines, np.int32(at + 1))) - 1
        cells = lines[at].as_py().split(None if table.delimiter == " " else table.delimiter)
        if above >= 0 and len(cells) == table.widths[above] > 1:
            table.notes.caution(
                f"line {at + 1} was skipped as a comment; if it is data, pass `--comment none`"
            )
            return


def _drop_hashtag_comments(table: Table) -> Table:
    """Drop comments such as "#note", but keep rows whose first name is a hashtag."""
    firsts = table.column(0)
    marked = _matches(firsts, "^[#%]")
    marked[marked] = ~_matches(firsts.filter(marked), f"^(?:{ERROR_VALUE.pattern})$")
    if not marked.any() or marked.all():
        return table
    plain = table[~marked]
    row_like = (table.widths >= plain.widths.min()) & (table.widths <= plain.width)
    if len(plain) > 2 and all(map(str.isdecimal, plain[1 : dialect.SAMPLE_LINES].texts(0))):
        row_like[1:] = False  # among numbered nodes there are no hashtags, but may be a header
    comments = marked & ~row_like
    if comments.any():
        table.notes.caution(
            f"skipped {counted(int(comments.sum()), 'comment line')}, from line "
            f"{table.lines[comments][0]}; if they are data, pass `--comment none`"
        )
    kept = np.flatnonzero(marked & row_like)
    if kept.size:
        table.notes.caution(
            f"{shown(table.row(kept[0])[0])} on line {table.lines[kept[0]]} is not taken "
            f"for a comment; if it is one, pass `--comment {table.row(kept[0])[0][0]!r}`"
        )
    return table[~comments]


def _transposed_if_two_rows(table: Table) -> Table:
    """Turn two long rows of ids, as savetxt writes a 2 × m array of edges, into two columns."""
    if len(table) != 2 or table.widths.min() < 5 or np.ptp(table.widths):
        return table
    sources, targets = (Column(table.row(row)) for row in (0, 1))
    if not all(map(str.isdecimal, sources.names | targets.names)) or sources.overlap(targets) < 0.3:
        return table
    if len(sources.names | targets.names) <= 3:  # the cells of a matrix
        return table
    table.notes.caution(
        "each column is read as an edge; if each row is one, pass `--source 1` and `--target 2`"
    )
    rows = as_rows([pa.array(end.cells, TEXT) for end in (sources, targets)])
    columns = build_table([(rows, np.ones(table.width))], table.delimiter, table.notes)
    columns.has_header = False
    return columns


def _with_joined_names(table: Table, most_numbers: int) -> Table:
    """Join the words of rows such as Ann Lee Bob Ray, if all are two names of two words.

    Up to `most_numbers` numeric columns, such as a weight, may follow the names.
    """
    if table.delimiter != " " or not 4 <= table.width <= 4 + most_numbers or np.ptp(table.widths):
        return table
    words = [Column(table.sample.texts(at)) for at in range(table.width)]
    are_names = words[0].shared(words[2]) and words[1].shared(words[3])
    are_names = are_names and not (words[0].is_numeric or words[2].is_numeric)
    is_label = words[1].has_few_values and 2 * len(words[1].names) < len(words[0].names)
    are_ends = named_ends(table.row(0), weak=True) or words[0].overlap(words[1]) > 0.1
    if is_label or are_ends or not (are_names and all(each.is_numeric for each in words[4:])):
        return table
    table.notes.caution(
        "each name is read as two words; if they are columns, pass `--delimiter space`"
    )
    cells, space = list(map(table.column, range(table.width))), pa.scalar(" ", TEXT)
    names = [pc.binary_join_element_wise(*cells[at : at + 2], space) for at in (0, 2)]
    return build_table([(as_rows([*names, *cells[4:]]), table.lines)], " ", table.notes)
