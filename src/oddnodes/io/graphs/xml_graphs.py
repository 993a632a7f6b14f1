"""GraphML and GEXF, streamed through the expat parser. XML entities are refused."""

from dataclasses import dataclass, field
from typing import Any
from xml.parsers import expat

from oddnodes.io.graphs.declared import DeclaredGraph
from oddnodes.io.notes import Notes
from oddnodes.io.options import ReadOptions
from oddnodes.io.records import EdgeRecords
from oddnodes.io.weights import parse_number
from oddnodes.wording import shown

# The XML attributes of a node or an edge that are kept as its fields.
_OWN = {"node": ("label", "weight"), "edge": ("label", "weight", "start", "timestamp")}


@dataclass
class _Element:
    """A node or an edge that is still open."""

    kind: str
    markup: dict[str, str]  # its XML attributes
    line: int
    fields: dict[str, str] = field(default_factory=dict)
    timed: set[str] = field(default_factory=set)  # the titles that GEXF has given a value


class _GraphHandler:
    """The callbacks of expat, for both formats, which differ only in their attributes' markup."""

    def __init__(self, options: ReadOptions, notes: Notes) -> None:
        self.graph, self.notes = DeclaredGraph(options, notes), notes
        self.parser = parser = expat.ParserCreate()
        parser.buffer_text = True
        parser.StartElementHandler, parser.EndElementHandler = self.start, self.end
        parser.EntityDeclHandler = parser.SkippedEntityHandler = self.refuse_entity
        self.n_graphs = 0
        self.path: list[str] = []  # the tags that are open
        self.opened: list[_Element] = []
        self.text: list[str] = []  # since the last tag that opened
        parser.CharacterDataHandler = self.text.append
        self.titles: dict[tuple[str, str], str] = {}  # by (node or edge, id)
        self.defaults: dict[str, dict[str, str]] = {"node": {}, "edge": {}}
        self.scope: list[str] = []  # what the attribute being declared applies to
        self.title: str | None = None  # of the attribute being declared or given

    def error(self, cause: str) -> Exception:
        return self.notes.error(cause, self.parser.CurrentLineNumber)

    def refuse_entity(self, name: str, *_: Any) -> None:
        raise self.error(f"XML entities such as {shown(name)} are not expanded; write them out")

    def start(self, tag: str, markup: dict[str, str]) -> None:
        """Handle an opening tag: a graph, a node, an edge, or an attribute's title or value."""
        tag = tag.rpartition(":")[2]
        self.text.clear()
        self.path.append(tag)
        if len(self.path) == 1 and tag not in ("graphml", "gexf"):
            kind = "XGMML" if tag == "graph" else shown(tag)
            raise self.error(f"this XML is {kind}, not GraphML or GEXF; save it as one of those")
        if tag in ("node", "edge"):
            own = {key: markup[key] for key in _OWN[tag] if key in markup}
            if markup.get("directed") == "true" or markup.get("type") == "directed":
                self.graph.is_directed = True
            line = self.parser.CurrentLineNumber
            self.opened.append(_Element(tag, markup, line, self.defaults[tag] | own))
        elif tag == "data" and self.opened:
            self.title = self._title_of(markup.get("key", ""))
        elif tag == "attvalue" and self.opened:
            if title := self._title_of(markup.get("for") or markup.get("id", "")):
                self._set_timed(title, markup)
        elif tag == "spell" and self.opened and self.opened[-1].kind == "edge":
            for key in markup.keys() & _OWN["edge"]:
                self.opened[-1].fields.setdefault(key, markup[key])
        elif tag in ("key", "attributes", "attribute"):
            self._declare(tag, markup)
        elif tag == "hyperedge":
            raise self.error("hyperedges are not supported; list each pair as an edge")
        elif tag == "graph" and not self.opened:
            self.n_graphs += 1
            if declared := markup.get("edgedefault", markup.get("defaultedgetype")):
                self.graph.is_directed = declared == "directed"
            if self.n_graphs > 1:
                raise self.error("a second graph begins here; keep one in a file")

    def end(self, tag: str) -> None:
        """Handle a closing tag: add a finished node or edge, or take the text as a value."""
        tag = tag.rpartition(":")[2]
        self.path.pop()
        if tag in ("node", "edge"):
            item = self.opened.pop()
            if item.kind == "node":
                self.graph.add_node(item.fields, item.markup.get("id"), item.line)
            else:
                ends = item.markup.get("source"), item.markup.get("target")
                self.graph.add_edge(item.fields, *ends, item.line)
        elif tag == "data" and self.path[-1] in ("node", "edge") and self.title:
            self.opened[-1].fields[self.title] = "".join(self.text)
        elif tag == "NodeLabel" and self.opened:  # yEd
            self.opened[-1].fields.setdefault("label", "".join(self.text).strip())
        elif tag == "default" and self.title:
            for kind in self.scope:
                self.defaults[kind][self.title] = "".join(self.text)

    def _declare(self, tag: str, markup: dict[str, str]) -> None:
        """Record the title of an attribute, and whether it belongs to nodes, edges or both."""
        if tag != "attribute":
            kind = markup.get("for") or markup.get("class", "all")
            self.scope = [each for each in self.defaults if kind in (each, "all")]
        identifier = markup.get("id", "")
        self.title = markup.get("attr.name") or markup.get("title") or identifier
        if "yfiles.type" in markup:
            self.title = ""
        for kind in self.scope:
            self.titles[kind, identifier] = self.title

    def _title_of(self, identifier: str) -> str:
        return self.titles.get((self.opened[-1].kind, identifier), identifier)

    def _set_timed(self, title: str, markup: dict[str, str]) -> None:
        """Set a GEXF attribute on the open node or edge.

        Of its values for several periods, a node keeps the last and an edge the largest.
        """
        item, value = self.opened[-1], markup.get("value", "")
        if title in item.timed:
            self.notes.caution(
                "attributes that change over time keep their last value, and weights their largest"
            )
            if item.kind == "edge" and parse_number(value) < parse_number(item.fields[title]):
                return
        item.timed.add(title)
        item.fields[title] = value


def read_xml_graph(text: str, options: ReadOptions, notes: Notes) -> EdgeRecords:
    handler = _GraphHandler(options, notes)
    body = text.lstrip()
    try:
        handler.parser.Parse(body, True)
    except expat.ExpatError as error:
        line = error.lineno + text.count("\n", 0, len(text) - len(body))
        raise notes.error(f"not valid XML: {expat.ErrorString(error.code)}", line) from None
    return handler.graph.records()
