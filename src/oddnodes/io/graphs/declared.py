"""Collect the nodes and edges that a graph file declares, and turn them into `EdgeRecords`."""

import re
from array import array
from collections import defaultdict
from dataclasses import replace

import numpy as np

from oddnodes.io.columns.dates import Stamps
from oddnodes.io.columns.times import TOP_ROWS, choose_time_columns, read_times
from oddnodes.io.columns.titles import is_time_title
from oddnodes.io.notes import Notes, ReadError
from oddnodes.io.options import ReadOptions
from oddnodes.io.records import EdgeRecords
from oddnodes.io.weights import parse_weights
from oddnodes.network.arrays import Floats, Ints
from oddnodes.network.sides import sided_names
from oddnodes.wording import counted, shown


class DeclaredGraph:
    """What a parser has found in a graph file. Nodes go by id, and `fields` are attributes.

    A `line` of 0 means that the line is not known.
    """

    def __init__(self, options: ReadOptions, notes: Notes) -> None:
        self.options, self.notes = options, notes
        self.position: dict[str, int] = {}
        self._attributes: defaultdict[str, dict[int, str]] = defaultdict(dict)
        self.sides: dict[str, int] = {}  # by id, if the file declares two modes
        self._ends: list[str] = []
        self._lines = array("i")
        self._weights: list[str | None] = []
        self._edge_keys: set[str] = set()
        self._times: dict[str, dict[int, str]] = {}  # by attribute and edge
        self.is_directed: bool | None = None
        self.is_matrix = False
        wanted = options.weight
        self._weight_keys = ["weight", "Weight", "value"] if wanted is None else [str(wanted)]
        self._weight_keys += ["sign", "rating"] * (options.signed and wanted is None)

    def add_node(self, fields: dict[str, str], node_id: str | None, line: int) -> None:
        if not node_id:
            raise self.notes.error("a node has no id", line)
        if node_id in self.position:
            raise self.notes.error(f"the node id {shown(node_id)} is used twice", line)
        self.position[node_id] = position = len(self.position)
        for key, value in fields.items():
            self._attributes[key][position] = value

    def add_edge(
        self, fields: dict[str, str], source: str | None, target: str | None, line: int
    ) -> None:
        """Record an edge. Of its attributes, only the weight and possible times are kept."""
        if source is None or target is None:
            raise self.notes.error("an edge lacks its source or its target", line)
        self._ends += (source, target)
        self._lines.append(line)
        for key in fields.keys() - self._edge_keys:
            self._edge_keys.add(key)
            if key == self.options.time or (self.options.time is None and is_time_title(key)):
                self._times[key] = {}
        for key in self._times.keys() & fields.keys():
            self._times[key][len(self._weights)] = fields[key].strip()
        self._weights.append(
            next((fields[key] for key in self._weight_keys if key in fields), None)
        )

    def records(self) -> EdgeRecords:
        """Check that the edges are between declared nodes, and read names, weights and times."""
        ends = np.fromiter((self.position.get(end, -1) for end in self._ends), np.int32)
        if (ends < 0).any():
            first = int(np.argmax(ends < 0))
            raise self.notes.error(
                f"an edge names the node {shown(self._ends[first])}, which is never declared",
                self._lines[first // 2],
            )
        pairs = ends.reshape(-1, 2)
        sides = np.array([self.sides[node] for node in self.position]) if self.sides else None
        if sides is not None and (sides[pairs[:, 0]] == sides[pairs[:, 1]]).any():
            self.notes.caution("it declares two modes, but links nodes of the same one")
            sides = None
        names = self._names(sides)
        stamps, weights = self._parse_times(), self._parse_weights()
        records = EdgeRecords(names, pairs, weights, dict(self._attributes), self.is_matrix, sides)
        title = None if weights is None else self._weight_key()
        return replace(records, stamps=stamps, is_directed=self.is_directed, weight_title=title)

    def _place(self, edge: int) -> str:
        return f"line {self._lines[edge]}" if self._lines[edge] else f"edge {edge + 1}"

    def _no_edge_attribute(self, option: str, wanted: object) -> ReadError:
        choices = shown("none", *sorted(self._edge_keys))
        cause = f"no edge attribute {wanted!r}: pass `--{option} NAME` with one of {choices}"
        return self.notes.error(cause)

    def _parse_times(self) -> Stamps | None:
        """Read the edge attribute that the options name as the time, or else the likeliest."""
        wanted, keys = self.options.time, sorted(self._times)
        if wanted not in (None, "none") and not keys and self._lines:
            raise self._no_edge_attribute("time", wanted)
        columns = [[self._times[key].get(at, "") for at in range(len(self._lines))] for key in keys]
        chosen = list(range(len(keys)))
        if wanted is None:
            chosen = choose_time_columns(keys, {at: columns[at][:TOP_ROWS] for at in chosen})
        if not chosen:
            return None
        self._edge_keys -= {keys[at] for at in chosen} - set(self._weight_keys)
        parts, label = [columns[at] for at in chosen], f"the attribute {shown(keys[chosen[0]])}"
        return read_times(parts, label, self.options, self.notes, self._place)

    def _names(self, sides: Ints | None) -> list[str]:
        """Name the nodes by an attribute that tells them apart, or else by their ids.

        That attribute is removed from the others. With `sides`, both sides may use the same name.
        """
        ids, wanted = list(self.position), self.options.names
        if wanted == "id":
            return ids
        if wanted is not None and wanted not in self._attributes:
            raise self.notes.error(
                f"no node attribute {wanted!r}: pass `--names NAME` with one of "
                f"{shown('id', *self._attributes)}"
            )
        for key in [wanted] if wanted else ["name", "label", "Name", "Label"]:
            labels = self._attributes.get(key, {})
            if not any(labels.values()):
                continue
            names = [labels.get(position) or node_id for position, node_id in enumerate(ids)]
            names = names if sides is None else sided_names(names, sides)
            if len(set(names)) == len(names):
                self.notes.fact(f"names from the attribute {shown(key)}")
                del self._attributes[key]
                if names != ids and not all(re.fullmatch(r"n?\d{1,8}", each) for each in ids):
                    self._attributes.setdefault("id", dict(enumerate(ids)))
                return names
            problem = f"the attribute {shown(key)} is the same for some nodes"
            if wanted:
                raise self.notes.error(f"{problem}: pass `--names id`")
            self.notes.caution(f"{problem}, so it does not name them")
        return ids

    def _weight_key(self) -> str | None:
        return next((key for key in self._weight_keys if key in self._edge_keys), None)

    def _parse_weights(self) -> Floats | None:
        """Read the edge attribute of the weights, if there is one. An edge without it weighs 1."""
        options, key = self.options, self._weight_key()
        if options.weight == "none" or not self._weights:
            return None
        if key is None:
            if options.weight is not None:
                raise self._no_edge_attribute("weight", options.weight)
            if others := shown(*sorted(self._edge_keys)):
                self.notes.caution(f"ignored the edge attributes {others}; see `--weight NAME`")
            return None
        self.notes.fact(f"weights from the attribute {shown(key)}")
        if absent := self._weights.count(None):
            self.notes.caution(f"{counted(absent, 'edge')} without a weight, read as 1")
        words = ["1" if word is None else word.strip() for word in self._weights]
        return parse_weights(
            words, options, self.notes, lambda at, cause: self.notes.error(cause, self._place(at))
        )
