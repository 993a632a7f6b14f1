"""UCINET's DL: a header of keywords and labels, then a matrix, a list of edges or of neighbours."""

import re
from collections.abc import Iterator

from oddnodes.io import limits
from oddnodes.io.graphs.declared import DeclaredGraph
from oddnodes.io.notes import Notes
from oddnodes.io.options import ReadOptions
from oddnodes.io.records import EdgeRecords
from oddnodes.io.values import NOT_A_NUMBER, number
from oddnodes.wording import shown

_CELL = re.compile(r'"([^"]*)"|([^\s,"]+)')
_LABELS = re.compile(r"(?i)\b(?:(row|col|column|level|matrix)\s+)?labels\s*(?::|(embedded)\s*:?)")
_SETTING = re.compile(r"(?i)\b(n[rcm]?|format|diagonal)\b[\s=:,]+(\w+)")
_FORMS = {
    "fm": "fullmatrix",
    "uh": "upperhalf",
    "lh": "lowerhalf",
    "el": "edgelist",
    "nl": "nodelist",
}
_MISSING = 1e37  # and above
_Rows = list[tuple[int, list[str]]]
_Entry = tuple[int, str, str, str | None]  # the line, the row, the column and the weight


def read_dl(text: str, options: ReadOptions, notes: Notes) -> EdgeRecords:
    head, *body = re.split(r"(?i)\bdata\s*:", re.sub(r"\r\n?", "\n", text), maxsplit=1)
    settings, labels, embedded = _header(head)
    counts = [settings.get(key, settings.get("n", "")) for key in ("nr", "nc")]
    if not body or not all(map(str.isdecimal, [*counts, settings.get("nm", "1")])):
        raise notes.error("not valid UCINET DL: it needs n= (or nr= and nc=) and data:")
    shape = int(counts[0]), int(counts[1])
    limits.check_node_count(max(shape), limits.MAX_NODES, notes)
    form = settings.get("format", "fullmatrix")
    kind = _FORMS.get(form.rstrip("12"), form.rstrip("12"))
    if kind not in _FORMS.values():
        raise notes.error(f"the DL format {shown(form)} is not read; export it as edgelist1")
    lines = enumerate(body[0].split("\n"), head.count("\n") + 1)
    rows = [(line, cells) for line, content in lines if (cells := _cells(content))]
    n_matrices = int(settings.get("nm", 1))
    chosen = _chosen_matrix(n_matrices, labels.get("level", []), options, notes)
    if kind.endswith("list"):
        entries = list(_list_entries(rows, kind, chosen))
    else:
        has_diagonal = settings.get("diagonal") != "absent"
        values = _Cells(rows, notes)
        for at in range(n_matrices):
            found = list(_matrix_entries(values, shape, kind, has_diagonal, embedded, labels))
            entries = found if at <= chosen else entries
        values.check_spent()
    are_apart = "row" in labels and "col" in labels and not set(labels["row"]) & set(labels["col"])
    is_two_mode = shape[0] != shape[1] or form.endswith("2") or are_apart or options.two_mode
    by_label = embedded if kind.endswith("list") else set()
    graph = DeclaredGraph(options, notes)
    graph.is_matrix = not kind.endswith("list")
    return _declare(entries, shape, labels, by_label, is_two_mode, graph)


def _cells(text: str) -> list[str]:
    return [quoted or bare for quoted, bare in _CELL.findall(text)]


def _header(head: str) -> tuple[dict[str, str], dict[str, list[str]], set[str]]:
    """The settings; the labels of "row", "col" and "level"; and which are within the data."""
    start, *parts = _LABELS.split(head)
    labels: dict[str, list[str]] = {}
    embedded: set[str] = set()
    for axis, is_embedded, following in zip(parts[::3], parts[1::3], parts[2::3], strict=True):
        axes = {None: ["row", "col"], "row": ["row"], "col": ["col"]}.get(
            axis and axis.lower()[:3], ["level"]
        )
        listed, *rest = re.split(r"(?im)^(?=\s*(?:format|diagonal)\s*=)", following, maxsplit=1)
        if is_embedded:
            embedded.update(axes)
        else:
            labels |= {each: _cells(listed) for each in axes}
        start += f" {following if is_embedded else ''.join(rest)}"
    return dict(_SETTING.findall(start.lower())), labels, embedded


def _chosen_matrix(count: int, titles: list[str], options: ReadOptions, notes: Notes) -> int:
    wanted = str(options.sheet or (1 if count == 1 else ""))
    if wanted in titles[:count]:
        return titles.index(wanted)
    if not (wanted.isdecimal() and 1 <= int(wanted) <= count):
        named = f" ({shown(*titles)})" if titles else ""
        raise notes.error(f"it holds {count} matrices{named}: pass `--sheet 1`, or another")
    return int(wanted) - 1


class _Cells:
    """The values of a matrix in turn, since a row may run over several lines."""

    def __init__(self, rows: _Rows, notes: Notes) -> None:
        self.rest = ((line, cell) for line, cells in rows for cell in cells)
        self.notes = notes

    def take(self) -> tuple[int, str]:
        if (found := next(self.rest, None)) is None:
            raise self.notes.error("there are fewer values than the header declares")
        return found

    def check_spent(self) -> None:
        if found := next(self.rest, None):
            raise self.notes.error("there are more values than the header declares", found[0])


def _matrix_entries(
    cells: _Cells,
    shape: tuple[int, int],
    kind: str,
    has_diagonal: bool,
    embedded: set[str],
    labels: dict[str, list[str]],
) -> Iterator[_Entry]:
    """Embedded labels are added to `labels`."""
    if "col" in embedded:
        labels["col"] = [cells.take()[1] for _ in range(shape[1])]
    if "row" in embedded:
        labels["row"] = []
    for row in range(shape[0]):
        if "row" in embedded:
            labels["row"].append(cells.take()[1])
        first, last = (
            row if kind == "upperhalf" else 0,
            row + 1 if kind == "lowerhalf" else shape[1],
        )
        for column in range(first, last):
            if has_diagonal or column != row:
                line, cell = cells.take()
                if cell != "0" and number(cell) != 0:
                    yield line, str(row + 1), str(column + 1), cell


def _list_entries(rows: _Rows, kind: str, chosen: int) -> Iterator[_Entry]:
    matrix = 0
    for line, (source, *rest) in rows:
        if source in ("!", "|"):  # between two matrices
            matrix += 1
        elif matrix == chosen and not rest:
            yield line, source, "", None
        elif matrix == chosen and kind == "edgelist":
            yield line, source, rest[0], rest[1] if rest[1:] else None
        elif matrix == chosen:
            yield from ((line, source, target, None) for target in rest)


def _declare(
    entries: list[_Entry],
    shape: tuple[int, int],
    labels: dict[str, list[str]],
    by_label: set[str],
    is_two_mode: bool,
    graph: DeclaredGraph,
) -> EdgeRecords:
    """An end is a number from 1, or a label on the axes in `by_label`."""
    ids: list[dict[str, str]] = []
    for side, axis in enumerate(("row", "col")[: 1 + is_two_mode]):
        names = labels.get(axis) or ([] if is_two_mode else labels.get("col", []))
        ends = [end for entry in entries for end in entry[1:3]][side :: 1 + is_two_mode]
        is_labelled = axis in by_label or not all(end.isdecimal() for end in ends if end)
        if is_labelled:
            names = list(dict.fromkeys([*names, *filter(None, ends)]))
        # UCINET ignores case. Other writers do not, and then declare a node for each spelling.
        first = {name.casefold(): name for name in reversed(names)}
        respelt = {}
        if is_labelled and len(names) > shape[side]:
            respelt = {name: first[name.casefold()] for name in names}
            names = list(dict.fromkeys(respelt.values()))
        if len(names) > shape[side]:
            raise graph.notes.error(f"{len(names)} labels for {shape[side]} declared nodes")
        if is_labelled and len(names) < shape[side]:
            graph.notes.cautions.append(
                f"left out {shape[side] - len(names)} nodes without a label"
            )
        ids.append({})
        for at in range(len(names) if is_labelled else shape[side]):
            node, label = (
                str(len(graph.position) + 1),
                names[at] if names[at : at + 1] else str(at + 1),
            )
            ids[side][label if is_labelled else str(at + 1)] = node
            graph.add_node({"label": label}, node, 0)
            if is_two_mode:
                graph.sides[node] = side
        ids[side] |= {name: ids[side][spelt] for name, spelt in respelt.items()}
    has_missing = False
    for line, source, target, weight in entries:
        if target:
            if source not in ids[0] or target not in ids[-1]:
                raise graph.notes.error(f"{shown(source, target)} is past the declared nodes", line)
            fields = {} if weight is None else {"weight": weight}
            if weight is not None and _MISSING <= number(weight) < NOT_A_NUMBER:
                fields["weight"], has_missing = "NA", True
            graph.add_edge(fields, ids[0][source], ids[-1][target], line)
    if has_missing:
        graph.notes.cautions.append("values such as 1E38 were read as missing, so as unobserved")
    return graph.records()
