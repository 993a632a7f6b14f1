"""Find what separates the cells of a text, from its first lines."""

import re
from itertools import islice

from oddnodes.io.columns.profile import Column
from oddnodes.io.columns.titles import named_ends
from oddnodes.io.notes import Notes
from oddnodes.io.options import describe_delimiter

SAMPLE_LINES = 200
# The dictionary that NetworkX's write_edgelist puts after the two ends.
NETWORKX_DATA = r"[ \t,;|]\{(?:'.*)?\}\s*$"
_DECIMAL_COMMA_ROW = re.compile(r"[^\s,]+\s+[^\s,]+\s+-?\d+(,\d+)?\s*")


def sample_lines(text: str, skip: int, comment: str) -> list[str]:
    """The first lines of data, past `skip` lines and without those matching the regex `comment`.

    Quoted text is replaced by x, since it may hold any delimiter.
    """
    lines = islice(re.finditer(r"([^\r\n]*)(?:\r\n?|\n|$)", text), skip, None)
    kept = (line[1] for line in lines if line[1].strip() and not re.match(comment, line[1]))
    joined = "\n".join(islice(kept, SAMPLE_LINES))
    # The last cell may go on past the sample, if it has many lines.
    is_cut = next(kept, None) is not None and joined.count('"') % 2
    joined = re.sub(r'(?<![^\s,;|])"(?:[^"]++|"")*+"', "x", joined + '"' * is_cut)
    joined = "\n".join(line[:5000] for line in joined.split("\n"))
    joined = re.sub(r"(?<=[,;])\t|\t(?=[,;])|(?<=[^\s,;]) +# .*", "", joined)
    return joined.split("\n")


def long_delimiter(sample: list[str]) -> str | None:
    """The delimiter "::" or "->", if every line has it and spaces would not split as well."""
    for mark, cell in (("::", r"[^\s,;|:]+"), ("->", r"[^\t,;|>]+")):
        pattern = f"{cell}(?:{mark}{cell})+"
        if all(re.fullmatch(pattern, line) for line in sample):
            return None if all(line.split()[1:2] == [mark] for line in sample) else mark
    return None


def find_delimiter(lines: list[str], notes: Notes) -> str:
    """Choose the character that separates cells. A space stands for any run of white space."""
    sample = [re.sub(NETWORKX_DATA, "", line).rstrip(" \t") for line in lines]
    if all(re.match(r"[^\s,;]+:(?: |$)|[^\s,;|]+$", line) for line in sample):  # a: b, c
        return " "
    counts = {mark: sum(mark in line for line in sample) for mark in "\t;,|"}
    if sum(bool(_DECIMAL_COMMA_ROW.fullmatch(line)) for line in sample) >= max(1, len(sample) - 1):
        counts[","] = 0
    best = max(counts, key=counts.__getitem__)
    # One mark may separate a node from its neighbours, and another those from each other.
    split = [line for line in sample if any(mark in line for mark in counts)]
    if counts[best] and not _is_regular(split, best):
        for mark in counts:
            once = re.compile(f"[^\t,;|]+[{mark}](?! )[^{mark}]*")
            if mark != best and all(map(once.fullmatch, split)):
                return mark
    # A title or a header may lack a delimiter that the rows have, or hold one that they lack.
    body = sample[len(sample) // 2 :]
    in_every_row = [mark for mark in counts if counts[mark] and all(mark in line for line in body)]
    if not in_every_row and 2 * counts[best] < len(sample):
        return " "
    if in_every_row and (best not in in_every_row or not _is_regular(sample, best)):
        best = next((mark for mark in in_every_row if _is_regular(body, mark)), in_every_row[0])
    if best == "\t" and any("\t" not in line and " " in line.strip() for line in body):
        return " " if all(len(line.split()) == len(body[0].split()) for line in body) else best
    if best == "\t" and _has_two_separators(sample):
        notes.caution(
            "split at spaces as well as tabs; if names hold spaces, pass `--delimiter tab`"
        )
        return " "
    without_decimals = [re.sub(r"(?<=\d),(?=\d)", "", line) for line in sample]
    if best != "\t" and any(mark != best and _is_regular(without_decimals, mark) for mark in ";,"):
        notes.caution(
            f"read as {describe_delimiter(best)}, though another delimiter fits too; if that is "
            "wrong, pass `--delimiter CHARACTER`"
        )
    return best


def _is_regular(lines: list[str], mark: str) -> bool:
    """Whether every line holds this character, and equally often."""
    return mark in lines[0] and len({line.count(mark) for line in lines}) == 1


def _has_two_separators(sample: list[str]) -> bool:
    """Whether tabs separate some columns and spaces others, as in KONECT's files."""
    lines = [line for line in sample if line[:1] not in "#%"]
    rows = [line.split("\t") for line in lines[len(lines) > 1 :]]
    if not rows or min(map(len, rows)) < 2 or named_ends(lines[0].split("\t"), weak=True):
        return False
    firsts, seconds = ([row[at].split() for row in rows] for at in (0, 1))
    words = [one + other for one, other in zip(firsts, seconds, strict=True)]
    if min(map(len, words)) < 3:
        return False
    first, second = (Column([row[at] for row in words]) for at in (0, 1))
    further = Column([word for row in words for word in row[2:]])
    if {*map(len, firsts)} == {2}:  # a b⇥1
        are_ends = first.shared(second) or (first.is_numeric and second.is_numeric)
        return bool(are_ends) and Column([row[1] for row in rows]).is_numeric
    # a⇥b 1, unless these are a node and its neighbours, or a telephone number.
    is_list = first.is_unique and first.names >= further.names
    is_regular = {*map(len, firsts)} == {1} and {*map(len, rows)} == {2}
    return is_regular and further.is_numeric and first.shared(second) > 0 and not is_list
