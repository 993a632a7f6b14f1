"""Text formats that are known but not read. Each would pass for a table, and be misread."""

import re

from oddnodes.network.listings.notes import Notes

_HEAD = 1 << 16
_BEGINNINGS = {
    "Graphviz DOT": r"(?:\s*+(?://[^\n]*+|#[^\n]*+|/\*(?s:.*?)\*/))*+"
    r"\s*(?:strict\s+)?(?:di)?graph\b[^\n,;]*\s*\{",
    "GUESS GDF": r"\s*nodedef>",
    "Netdraw VNA": r"\s*\*(?:node|tie) data",
    "Tulip TLP": r"\s*\(tlp\b",
    "LEDA": r"(?:#.*\n)*LEDA\.GRAPH",
    "DIMACS": r"(?:c\b.*\n\s*)*+p [a-z]+ +\d+ +\d+\s+[acen] ",
    "graph6": r">>(?:di)?(?:graph|sparse)6<<",
    "a multiline adjacency list": r"(?:#.*\n)*+(?:.+\s0\r?\n)*+[^{\n]+\s\d+\r?\n.+\s\{[}']",
    "Cytoscape CX": r'\s*\[\s*\{\s*"(?:numberVerification|CXVersion)"',
    "a web page": r"\s*<(?:!doctype html|html)",
    "a Git LFS pointer": r"version https://git-lfs",
}
_SUFFIXES = {".lgl": "LGL", ".tgf": "TGF", ".g6": "graph6", ".s6": "sparse6", ".metis": "METIS"}


def refuse_foreign(text: str, suffix: str, notes: Notes) -> None:
    head = text[:_HEAD]
    found = [title for title, start in _BEGINNINGS.items() if re.match(start, head, re.IGNORECASE)]
    found += ["LGL"] * _is_lgl(head) + ["TGF"] * _is_tgf(text)
    if title := next(iter(found), _SUFFIXES.get(suffix)):
        raise notes.error(
            f"this looks like {title}, which is not read; save the network as an edge list or "
            "GraphML (or, if this is a plain edge list after all, pass `--format edges`)"
        )


def _is_lgl(head: str) -> bool:
    """A line "# node" opens the list of each node's neighbours, which have lists of their own."""
    if not re.match(r"# \S+\r?\n", head):
        return False
    rows = [line.split() for line in head.splitlines()]
    heads = {row[1] for row in rows if row[:1] == ["#"] and len(row) == 2}
    neighbours = {row[0] for row in rows if row}
    return len(heads) > 1 and max(map(len, rows)) == 2 and bool(heads & neighbours)


def _is_tgf(text: str) -> bool:
    """A lone "#" parts the nodes, each on one line, from the edges between them."""
    mark = None if text.startswith("#") or "#" not in text else re.search(r"\n# *\r?\n", text)
    if mark is None:
        return False
    ids = [line.split()[0] for line in text[: mark.start()].splitlines() if line.strip()]
    edges = [line.split()[:2] for line in text[mark.end() :][:_HEAD].splitlines()[:100]]
    ends = {end for edge in edges for end in edge}
    return len(set(ids)) == len(ids) and bool(ends) and ends <= set(ids)
