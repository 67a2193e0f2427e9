"""Pajek networks (.net) and projects (.paj), and Infomap's dialect of them.

Description: http://vlado.fmf.uni-lj.si/pub/networks/pajek/doc/draweps.htm

A line that starts with ``*`` opens a section. Arcs are directed, and edges are undirected::

    *Vertices 3
    1 "Ann"
    *Arcs :1 "likes"
    1 2 0.5
    *Edges
    2 3

networkx's parser is not used. It merges vertices that share a label, skips weights that it cannot
read and mistakes the direction of files with both arcs and edges, all silently.
"""

import re
from itertools import pairwise

from ..._network.quoting import quote
from ..decoding import numbered_lines
from ..limits import check_declared_count
from ..messages import BadFile, at_line
from ..number_parsing import parse_whole_number, to_amount
from .graph_records import EdgeRecord, GraphRecords

_TOKEN = re.compile(r'"([^"]*)"|(\S+)')
_EDGE_SECTIONS = ("*arcs", "*edges", "*arcslist", "*edgeslist", "*matrix", "*links", "*bipartite")
# A project's other objects. Each has a *Vertices line of its own, and lasts until a *Network.
_SKIPPED_SECTIONS = ("*partition", "*vector", "*permutation", "*cluster", "*hierarchy")
_RELATION_HEADING = re.compile(r": ?(?P<number>\d+) ?(?P<name>.*)")
# These may stand where the weight would, as in "1 2 c Blue". A bracket opens a time interval.
_DRAWING_PARAMETER = re.compile(r"[cplws]|l[cprw]|fos|\[.*")

_WeightedEdge = tuple[int, int, float]


def read(text: bytes, _options: object) -> GraphRecords:
    """Parse a Pajek file that holds one network. Nodes are named by their labels."""
    parser = _PajekParser(file_bytes=len(text))
    is_skipping = False
    for line_number, line in numbered_lines(text.decode(), comment_chars="%#"):
        tokens = [quoted or bare for quoted, bare in _TOKEN.findall(line)]
        keyword = tokens[0].lower()
        if keyword in _SKIPPED_SECTIONS:
            is_skipping = True
        elif keyword == "*network":
            is_skipping = False
        elif not is_skipping:
            with at_line(line_number):
                if keyword.startswith("*"):
                    parser.open_section(tokens)
                else:
                    parser.parse_row(tokens)
    return parser.records


class _PajekParser:
    """The records so far, and the section that the parser is in."""

    def __init__(self, file_bytes: int) -> None:
        self.records = GraphRecords(name_attribute="label", relations_are_layers=True)
        self._file_bytes = file_bytes
        self._n_vertices: int | None = None  # Infomap need not declare it
        self._relation_names: dict[str, str] = {}  # by their numbers
        self._section = ""
        self._section_relation = ""
        self._row_number = 0  # within the section, from 1

    def open_section(self, tokens: list[str]) -> None:
        """Parse a line that starts with ``*``."""
        self._section = tokens[0].lower()
        self._section_relation = ""
        self._row_number = 0
        arguments = tokens[1:]
        if self._section == "*vertices":
            self._declare_vertices(arguments)
        elif self._section not in _EDGE_SECTIONS:
            raise BadFile(f"the section {quote(tokens[0])} is not read")
        elif self._section == "*bipartite":  # Infomap gives the first id of the second mode
            self.records.second_mode_start = parse_whole_number(arguments[0] if arguments else "")
        elif heading := _RELATION_HEADING.match(" ".join(arguments)):
            name = heading["name"] or heading["number"]
            self._section_relation = self._relation_names.setdefault(heading["number"], name)

    def parse_row(self, tokens: list[str]) -> None:
        """Parse a line within a section."""
        self._row_number += 1

        # A row may state its own relation, as in "2: 1 3".
        relation = self._section_relation
        if tokens[0].endswith(":") and len(tokens) > 1:
            relation_number = tokens[0][:-1]
            relation = self._relation_names.get(relation_number, relation_number)
            tokens = tokens[1:]

        if self._section == "*vertices":
            self._parse_vertex_row(tokens)
            return
        is_undirected = self._section.startswith("*edges")
        for source, target, weight in self._parse_edge_row(tokens):
            edge = EdgeRecord(source, target, {"weight": weight}, is_undirected, relation)
            self.records.edges.append(edge)

    def _declare_vertices(self, arguments: list[str]) -> None:
        """Parse the number of vertices and, in a two-mode network, the size of the first mode."""
        if self.records.nodes:
            raise BadFile("a second network begins, as a further layer; keep only one")
        if arguments:
            self._n_vertices = parse_whole_number(arguments[0])
            check_declared_count(self._n_vertices, "vertices", self._file_bytes)
            self.records.nodes = {vertex: {} for vertex in range(1, self._n_vertices + 1)}
        if len(arguments) > 1 and arguments[1].isdecimal():
            first_mode_size = parse_whole_number(arguments[1])
            if first_mode_size > 0:
                self.records.second_mode_start = first_mode_size + 1

    def _parse_vertex_row(self, tokens: list[str]) -> None:
        """Keep a vertex's label and errors. Its coordinates and other parameters are dropped."""
        attributes = self.records.nodes[self._parse_vertex(tokens[0])]
        if len(tokens) > 1:
            attributes["label"] = tokens[1]
        for key, value in pairwise(tokens[2:]):
            if key.lower() in ("error", "in_error"):
                attributes[key] = value

    def _parse_edge_row(self, tokens: list[str]) -> list[_WeightedEdge]:
        """The source, target and weight of each edge in a row."""
        if self._section == "*matrix":
            return self._parse_matrix_row(tokens)
        if self._section.endswith("list"):
            source, *targets = map(self._parse_vertex, tokens)
            return [(source, target, 1) for target in targets]
        if self._section in _EDGE_SECTIONS and len(tokens) > 1:
            has_weight = len(tokens) > 2 and not _DRAWING_PARAMETER.fullmatch(tokens[2])
            weight = to_amount(tokens[2], "weight") if has_weight else 1
            return [(self._parse_vertex(tokens[0]), self._parse_vertex(tokens[1]), weight)]
        raise BadFile(f"{quote(' '.join(tokens))} is neither a vertex nor an edge")

    def _parse_matrix_row(self, tokens: list[str]) -> list[_WeightedEdge]:
        """The edges in a row of a square matrix, or of one from the first mode to the second."""
        n_vertices = len(self.records.nodes)
        first_target = 1
        if self.records.second_mode_start and len(tokens) != n_vertices:
            first_target = self.records.second_mode_start
        n_rows = first_target - 1 if first_target > 1 else n_vertices
        n_columns = n_vertices - first_target + 1
        if len(tokens) != n_columns or self._row_number > n_rows:
            raise BadFile(f"the matrix must have {n_rows} rows and {n_columns} columns")

        weights = [to_amount(token, "weight") for token in tokens]
        entries = enumerate(weights, first_target)
        return [(self._row_number, target, weight) for target, weight in entries if weight]

    def _parse_vertex(self, token: str) -> int:
        """A vertex's number. A new vertex is added, unless the file has declared them all."""
        vertex = parse_whole_number(token)
        if vertex not in self.records.nodes:
            if self._n_vertices is not None:
                raise BadFile(f"there is no vertex {vertex}; they run from 1 to {self._n_vertices}")
            self.records.nodes[vertex] = {}
        return vertex
