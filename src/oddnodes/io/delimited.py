"""Split delimited text into a table: the delimiter, quotes and comments."""

import csv
import io
import re
from collections.abc import Iterator
from itertools import islice
from operator import methodcaller

import numpy as np

from oddnodes.io import limits
from oddnodes.io.listing import check_node_count
from oddnodes.io.notes import Notes, counted, shown
from oddnodes.io.options import DELIMITER_NAMES, ReadOptions
from oddnodes.io.table import Table, TableBuilder

_BLOCK = 1 << 20
_SAMPLE_LINES = 200
_MARKS = ("#", "%")
_ASCII_SPACES = b" \t\n\f\v"
# A mark followed by a letter may be a hashtag; `_drop_marked_rows` decides those.
_PLAIN_COMMENT = r"[ \t]*(?:[#%]+(?:\s|$)|##|%%|#[-=*]{2}|//[ \t])"
_NETWORKX_DATA = re.compile(r" \{(?:'.*)?\}\s*$")
_NETWORKX_WEIGHT = re.compile(r"'weight': (?:np\.\w+\()?([^,})]+)")
_SPACED_CELL = re.compile(r'"((?:[^"]|"")*)"(?!\S)|(\S+)', re.ASCII)
_DECIMAL_COMMA_ROW = re.compile(r"[^\s,]+\s+[^\s,]+\s+-?\d+(,\d+)?\s*")


def split_text(text: str, options: ReadOptions, notes: Notes) -> Table:
    comment = _comment_pattern(options.comment)
    skip, delimiter = options.skip, options.delimiter
    if hint := re.match(r'"?sep=(.)"?[\r\n]', text):  # Excel's own way to name the delimiter
        skip, delimiter = max(skip, 1), delimiter or hint[1]
    sample = _sample(text, skip, comment)
    delimiter = delimiter or _find_delimiter(sample, notes)
    splitter = _Splitter(text, skip, delimiter, comment, notes)
    table = splitter.split()
    if splitter.comments:
        notes.facts.append(f"skipped {counted(splitter.comments, 'comment line')}")
    if splitter.doubtful is not None and options.comment is None:
        notes.cautions.append(
            f"line {splitter.doubtful} was skipped as a comment; if it is data, pass "
            "`--comment none`"
        )
    undecided = options.comment is None and any(mark in text for mark in _MARKS)
    return _drop_marked_rows(table) if undecided else table


def describe_delimiter(delimiter: str) -> str:
    names = {character: name for name, character in DELIMITER_NAMES.items()}
    return f"{names.get(delimiter, repr(delimiter))}-separated"


def _comment_pattern(mark: str | None) -> re.Pattern[str]:
    if mark == "none":
        return re.compile(r"(?!)")
    return re.compile(_PLAIN_COMMENT if mark is None else rf"[ \t]*{re.escape(mark)}")


def _sample(text: str, skip: int, comment: re.Pattern[str]) -> list[str]:
    """The first lines of data, without what is quoted."""
    lines = islice(re.finditer(r"([^\r\n]*)(?:\r\n?|\n|$)", text), skip, None)
    kept = (line[1] for line in lines if line[1].strip() and not comment.match(line[1]))
    joined = "\n".join(line[:5000] for line in islice(kept, _SAMPLE_LINES))
    joined = re.sub(r'(?<![^\s,;|])"(?:[^"]|"")*"', "x", joined)
    joined = re.sub(r"(?<=[,;])\t|\t(?=[,;])|(?<=[^\s,;]) +# .*", "", joined)
    return [_NETWORKX_DATA.sub("", line).rstrip(" \t") for line in joined.split("\n")]


def _find_delimiter(sample: list[str], notes: Notes) -> str:
    counts = {mark: sum(mark in line for line in sample) for mark in "\t;,|"}
    if sum(bool(_DECIMAL_COMMA_ROW.fullmatch(line)) for line in sample) >= max(1, len(sample) - 1):
        counts[","] = 0
    best = max(counts, key=counts.__getitem__)
    # A title or a header may lack a delimiter that the rows have, or hold one that they lack.
    body = sample[len(sample) // 2 :]
    splitting = [mark for mark in counts if counts[mark] and all(mark in line for line in body)]
    if not splitting and 2 * counts[best] < len(sample):
        return " "
    if splitting and (best not in splitting or not _is_regular(sample, best)):
        best = next((mark for mark in splitting if _is_regular(body, mark)), splitting[0])
    if best == "\t" and any("\t" not in line and " " in line.strip() for line in body):
        return " " if all(len(line.split()) == len(body[0].split()) for line in body) else best
    undecided = [re.sub(r"(?<=\d),(?=\d)", "", line) for line in sample]
    if best != "\t" and any(mark != best and _is_regular(undecided, mark) for mark in ";,"):
        notes.cautions.append(
            f"read as {describe_delimiter(best)}, though another delimiter fits too; if that is "
            "wrong, pass `--delimiter CHARACTER`"
        )
    return best


def _is_regular(lines: list[str], mark: str) -> bool:
    return mark in lines[0] and len({line.count(mark) for line in lines}) == 1


class _Splitter:
    """Goes through the text in blocks, taking those without quotes or comments in bulk."""

    def __init__(
        self, text: str, skip: int, delimiter: str, comment: re.Pattern[str], notes: Notes
    ) -> None:
        self.delimiter, self.comment, self.notes = delimiter, comment, notes
        self.stream = io.TextIOWrapper(io.BytesIO(text.encode()), encoding="utf-8", newline="")
        self.builder = TableBuilder()
        self.line = sum(1 for _ in islice(self.stream, skip))
        self.comments = 0
        self.doubtful: int | None = None  # a comment among the rows that is shaped like one

    def split(self) -> Table:
        while block := self.stream.read(_BLOCK) + self.stream.readline():
            lines = block.replace("\r\n", "\n").replace("\r", "\n") if "\r" in block else block
            lines = lines.removesuffix("\n")
            if self._is_plain(lines):
                self._add_in_bulk(lines.replace('"', "").encode() + b"\n")
            else:
                self._add_one_by_one(io.StringIO(block, newline=""))
            # A matrix past the limit shows in its first rows.
            columns = max(self.builder.widths[:2], default=0)
            check_node_count(columns - 1, limits.MAX_DENSE_NODES, self.notes)
        return self.builder.build(self.delimiter, self.notes)

    def _is_plain(self, lines: str) -> bool:
        if re.search(f"\n{self.comment.pattern}", f"\n{lines}", re.MULTILINE):
            return False
        if self.delimiter == " ":
            trailing_comment = "#" in lines and re.search(r"\s#(?!\S)", lines)
            return not ('"' in lines or "{" in lines or trailing_comment)
        # Quotes around plain cells, as R and spreadsheets write them, can simply go.
        return self.delimiter.isascii() and ('"' not in lines or self._only_plain_quotes(lines))

    def _add_in_bulk(self, block: bytes) -> None:
        spaced = self.delimiter == " "
        data = np.frombuffer(block, dtype=np.uint8)
        breaks = _ASCII_SPACES if spaced else f"{self.delimiter}\n".encode()
        cells = np.frombuffer(
            block.translate(bytes.maketrans(breaks, bytes(len(breaks)))), np.uint8
        )
        ends_cell = cells == 0
        if spaced:
            follows_break = np.concatenate([[True], ends_cell[:-1]])
            cells = cells[~(ends_cell & follows_break)]
            ends_cell &= ~follows_break
        line_ends = np.flatnonzero(data == ord("\n"))
        counts = np.searchsorted(np.flatnonzero(ends_cell), line_ends, side="right")
        self.builder.add_rows(cells.tobytes(), np.diff(counts, prepend=0), self.line + 1)
        self.line += len(line_ends)

    def _only_plain_quotes(self, block: str) -> bool:
        ends = re.escape(self.delimiter) + r"\r\n"
        cell = rf'(?:"[^"{ends}]*+"|[^"{ends}]*+)'
        return re.fullmatch(rf"{cell}(?:[{ends}]{cell})*+", block) is not None

    def _add_one_by_one(self, lines: Iterator[str]) -> None:
        for line in lines:
            self.line += 1
            if self.comment.match(line):
                self._count_comment(line)
                continue
            first = self.line
            if self.delimiter == " ":
                cells = _split_spaces(line)
            elif '"' in line:
                cells = self._split_quoted(line, lines)
            else:
                cells = line.rstrip("\r\n").split(self.delimiter)
            self.builder.add_row(cells, first)

    def _count_comment(self, line: str) -> None:
        self.comments += 1
        widths = self.builder.widths
        cells = line.split(None if self.delimiter == " " else self.delimiter)
        if self.doubtful is None and widths and len(cells) == widths[-1] > 1:
            self.doubtful = self.line

    def _split_quoted(self, line: str, rest: Iterator[str]) -> list[str]:
        """One row, which goes on over the next lines while a quote is open."""
        first, taken = self.line, [line]

        def continued() -> Iterator[str]:
            yield line
            while following := next(rest, None) or self.stream.readline():
                self.line += 1
                taken.append(following)
                yield following

        try:
            return self._parse(continued())
        except csv.Error:
            pass
        try:
            closing = rf'"[ \t\xa0]+?(?={re.escape(self.delimiter)}|[\r\n]|$)'
            return self._parse(iter([re.sub(closing, '"', "".join(taken))]))
        except csv.Error:
            if self.delimiter == "\t" and len(taken) == 1:  # tab-separated files seldom quote
                return line.rstrip("\r\n").split("\t")
            raise self.notes.error(
                "a quote opens here but does not close at the end of its cell; close it, or "
                'write a quote within a name as "" inside quotes',
                first,
            ) from None

    def _parse(self, lines: Iterator[str]) -> list[str]:
        return next(csv.reader(lines, delimiter=self.delimiter, skipinitialspace=True, strict=True))


def _split_spaces(line: str) -> list[str]:
    weight = []
    if data := _NETWORKX_DATA.search(line):
        line, weight = line[: data.start()], _NETWORKX_WEIGHT.findall(data[0])
    cells: list[str] = []
    for quoted, bare in _SPACED_CELL.findall(line):
        if bare == "#" and len(cells) >= 2:
            break
        cells.append(bare or quoted.replace('""', '"'))
    return cells + weight


def _drop_marked_rows(table: Table) -> Table:
    """Tell comments such as "#note" from rows whose first name is a hashtag."""
    firsts = table.column(0)
    marked = np.fromiter(map(methodcaller("startswith", _MARKS), table.words), bool)[firsts]
    if not marked.any() or marked.all():
        return table
    plain = table[~marked]
    row_like = (table.widths >= plain.widths.min()) & (table.widths <= plain.width)
    if len(plain) > 2 and all(map(str.isdecimal, plain.words[plain[1:_SAMPLE_LINES].column(0)])):
        row_like[1:] = False  # among numbered nodes there are no hashtags, but may be a header
    comments = marked & ~row_like
    if comments.any():
        table.notes.cautions.append(
            f"skipped {counted(int(comments.sum()), 'comment line')}, from line "
            f"{table.lines[comments][0]}; if they are data, pass `--comment none`"
        )
    doubtful = np.flatnonzero(marked & row_like)
    if doubtful.size:
        table.notes.cautions.append(
            f"{shown(table.row(doubtful[0])[0])} on line {table.lines[doubtful[0]]} is not taken "
            f"for a comment; if it is one, pass `--comment {table.row(doubtful[0])[0][0]!r}`"
        )
    return table[~comments]
