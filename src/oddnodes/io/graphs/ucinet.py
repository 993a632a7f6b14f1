"""UCINET's DL: a header of keywords and labels, then a matrix, a list of edges or of neighbours."""

import re
from collections.abc import Iterator

from oddnodes.io.graphs.declared import DeclaredGraph
from oddnodes.io.notes import Notes
from oddnodes.io.options import ReadOptions
from oddnodes.io.records import EdgeRecords
from oddnodes.io.weights import NOT_A_NUMBER, parse_number
from oddnodes.wording import counted, shown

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
    """Read a DL file. If it holds several matrices or lists, `options.sheet` chooses one."""
    head, *body = re.split(r"(?i)\bdata\s*:", re.sub(r"\r\n?", "\n", text), maxsplit=1)
    settings, labels, embedded = _parse_header(head)
    counts = [settings.get(key, settings.get("n", "")) for key in ("nr", "nc")]
    if not body or not all(map(str.isdecimal, [*counts, settings.get("nm", "1")])):
        raise notes.error("not valid UCINET DL: it needs n= (or nr= and nc=) and data:")
    shape = int(counts[0]), int(counts[1])
    notes.check_node_count(max(shape))
    form = settings.get("format", "fullmatrix")
    kind = _FORMS.get(form.rstrip("12"), form.rstrip("12"))
    if kind not in _FORMS.values():
        raise notes.error(f"the DL format {shown(form)} is not read; export it as edgelist1")
    lines = enumerate(body[0].split("\n"), head.count("\n") + 1)
    rows = [(line, cells) for line, content in lines if (cells := _split_cells(content))]
    n_matrices = int(settings.get("nm", 1))
    chosen = _chosen_matrix(n_matrices, labels.get("level", []), options, notes)
    if kind.endswith("list"):
        entries = list(_list_entries(rows, kind, chosen))
    else:
        has_diagonal = settings.get("diagonal") != "absent"
        # A row of a matrix may run over several lines, so its values are taken one by one.
        values = ((line, cell) for line, cells in rows for cell in cells)
        try:
            matrices = [
                _matrix_entries(values, shape, kind, has_diagonal, embedded, labels)
                for _ in range(n_matrices)
            ]
        except StopIteration:
            raise notes.error("there are fewer values than the header declares") from None
        if extra := next(values, None):
            raise notes.error("there are more values than the header declares", extra[0])
        entries = matrices[chosen]
    are_apart = "row" in labels and "col" in labels and not set(labels["row"]) & set(labels["col"])
    is_two_mode = shape[0] != shape[1] or form.endswith("2") or are_apart or options.two_mode
    by_label = embedded if kind.endswith("list") else set()
    graph = DeclaredGraph(options, notes)
    graph.is_matrix = not kind.endswith("list")
    return _declare(entries, shape, labels, by_label, is_two_mode, graph)


def _split_cells(text: str) -> list[str]:
    return [quoted or bare for quoted, bare in _CELL.findall(text)]


def _parse_header(head: str) -> tuple[dict[str, str], dict[str, list[str]], set[str]]:
    """Return the header's settings (such as n), its labels by axis, and the embedded axes.

    The axes are "row", "col" and "level" (the matrices). An embedded one is labelled in the data.
    """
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
            labels |= {each: _split_cells(listed) for each in axes}
        start += f" {following if is_embedded else ''.join(rest)}"
    return dict(_SETTING.findall(start.lower())), labels, embedded


def _chosen_matrix(count: int, titles: list[str], options: ReadOptions, notes: Notes) -> int:
    """The position of the matrix to read, of the `count` that the file holds."""
    wanted = str(options.sheet or (1 if count == 1 else ""))
    if wanted in titles[:count]:
        return titles.index(wanted)
    if not (wanted.isdecimal() and 1 <= int(wanted) <= count):
        named = f" ({shown(*titles)})" if titles else ""
        if count == 1:
            raise notes.error(f"it holds only one matrix{named}: leave out `--sheet NAME`")
        raise notes.error(f"it holds {count} matrices{named}: pass `--sheet 1`, or another")
    return int(wanted) - 1


def _matrix_entries(
    values: Iterator[tuple[int, str]],
    shape: tuple[int, int],
    kind: str,
    has_diagonal: bool,
    embedded: set[str],
    labels: dict[str, list[str]],
) -> list[_Entry]:
    """Take one matrix from `values`, which yields (line, cell), and list its nonzero entries.

    `kind` is "fullmatrix", "upperhalf" or "lowerhalf". The `embedded` axes have their labels among
    the values, and those are stored in `labels`.
    """
    if "col" in embedded:
        labels["col"] = [next(values)[1] for _ in range(shape[1])]
    if "row" in embedded:
        labels["row"] = []
    entries: list[_Entry] = []
    for row in range(shape[0]):
        if "row" in embedded:
            labels["row"].append(next(values)[1])
        first = row if kind == "upperhalf" else 0
        for column in range(first, row + 1 if kind == "lowerhalf" else shape[1]):
            if has_diagonal or column != row:
                line, cell = next(values)
                if cell != "0" and parse_number(cell) != 0:
                    entries.append((line, str(row + 1), str(column + 1), cell))
    return entries


def _list_entries(rows: _Rows, kind: str, chosen: int) -> Iterator[_Entry]:
    """Yield (line, source, target, weight) from list number `chosen`. A lone node has target ""."""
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
    """Add the nodes and the entries' edges to the empty `graph`, and return its records.

    An entry gives a node by its number from 1, or by its label on the axes ("row", "col") that are
    in `by_label` or hold text. With two modes, rows and columns are different nodes.
    """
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
            where = f" on side {side}" if is_two_mode else ""
            unlabelled = counted(shape[side] - len(names), "node")
            graph.notes.caution(f"left out {unlabelled} without a label{where}")
        ids.append({})
        for at in range(len(names) if is_labelled else shape[side]):
            node = str(len(graph.position) + 1)
            label = names[at] if at < len(names) else str(at + 1)
            ids[side][label if is_labelled else str(at + 1)] = node
            graph.add_node({"label": label}, node, 0)
            if is_two_mode:
                graph.sides[node] = side
        ids[side] |= {name: ids[side][spelt] for name, spelt in respelt.items()}
    for line, source, target, weight in entries:
        if target:
            if source not in ids[0] or target not in ids[-1]:
                raise graph.notes.error(f"{shown(source, target)} is past the declared nodes", line)
            fields = {} if weight is None else {"weight": weight}
            if weight is not None and _MISSING <= parse_number(weight) < NOT_A_NUMBER:
                fields["weight"] = "NA"
                graph.notes.caution("values such as 1E38 were read as missing, so as unobserved")
            graph.add_edge(fields, ids[0][source], ids[-1][target], line)
    return graph.records()
