"""Pajek networks and projects, and Infomap's dialect of them.

networkx's parser merges vertices that share a label, skips weights that it cannot read and
mistakes the direction of files with both arcs and edges, all silently.
"""

import re
from dataclasses import dataclass, field
from itertools import pairwise

from ..limits import check_declared
from ..problems import BadFile, at_line, shown
from ..weight_text import checked_amount
from .listing import Link, Listing, numbered_lines, whole

_WORD = re.compile(r'"([^"]*)"|(\S+)')
_LINK_SECTIONS = ("*arcs", "*edges", "*arcslist", "*edgeslist", "*matrix", "*links", "*bipartite")
_ABOUT_VERTICES = ("*partition", "*vector", "*permutation", "*cluster", "*hierarchy")
_DRAWING = re.compile(r"[cplws]|l[cprw]|fos|\[.*")  # may follow an edge that has no weight


def read(text: bytes, _options: object) -> Listing:
    network, skipping = _Network(named_by="label", layered=True, file_bytes=len(text)), False
    for line, content in numbered_lines(text.decode(), "%#"):
        words = [quoted or bare for quoted, bare in _WORD.findall(content)]
        if (section := words[0].lower()) in (*_ABOUT_VERTICES, "*network"):
            skipping = section != "*network"
        elif not skipping:
            with at_line(line):
                (network.open_section if section.startswith("*") else network.read_row)(words)
    return network


@dataclass
class _Network(Listing):
    file_bytes: int = 0
    relations: dict[str, str] = field(default_factory=dict)  # their names, by their numbers
    relation: str = ""
    section: str = ""
    row: int = 0
    size: int | None = None  # Infomap need not declare it

    def open_section(self, words: list[str]) -> None:
        self.section, self.row, self.relation = words[0].lower(), 0, ""
        if self.section == "*vertices":
            if self.nodes:
                raise BadFile("a second network begins, as a further layer; keep only one")
            if len(words) > 1:
                self.size = whole(words[1])
                check_declared(self.size, "vertices", self.file_bytes)
                self.nodes = {vertex: {} for vertex in range(1, self.size + 1)}
            if len(words) > 2 and words[2].isdecimal() and whole(words[2]):
                self.second = whole(words[2]) + 1
        elif self.section not in _LINK_SECTIONS:
            raise BadFile(f"the section {shown(words[0])} is not read")
        elif self.section == "*bipartite":
            self.second = whole("".join(words[1:2]))
        elif numbered := re.match(r": ?(\d+) ?(.*)", " ".join(words[1:])):
            self.relation = self.relations.setdefault(numbered[1], numbered[2] or numbered[1])

    def read_row(self, words: list[str]) -> None:
        self.row += 1
        relation = self.relation
        if words[0].endswith(":") and len(words) > 1:
            number, words = words[0][:-1], words[1:]
            relation = self.relations.get(number, number)
        if self.section == "*vertices":
            data = self.nodes[self._vertex(words[0])]
            data |= zip(["label"], words[1:2], strict=False)
            data |= {k: v for k, v in pairwise(words[2:]) if k.lower() in ("error", "in_error")}
            return
        mutual = self.section.startswith("*edges")
        for source, target, weight in self._in_row(words):
            self.links.append(Link(source, target, {"weight": weight}, mutual, relation))

    def _in_row(self, words: list[str]) -> list[tuple[int, int, float]]:
        if self.section == "*matrix":
            size = len(self.nodes)
            first = self.second if self.second and len(words) != size else 1
            rows, columns = first - 1 or size, size - first + 1
            if len(words) != columns or self.row > rows:
                raise BadFile(f"the matrix must have {rows} rows and {columns} columns")
            weights = (checked_amount(word, "weight") for word in words)
            return [(self.row, column, w) for column, w in enumerate(weights, first) if w]
        if self.section.endswith("list"):
            source, *targets = map(self._vertex, words)
            return [(source, target, 1) for target in targets]
        if self.section in _LINK_SECTIONS and len(words) > 1:
            weighted = len(words) > 2 and not _DRAWING.fullmatch(words[2])
            weight = checked_amount(words[2], "weight") if weighted else 1
            return [(self._vertex(words[0]), self._vertex(words[1]), weight)]
        raise BadFile(f"{shown(' '.join(words))} is neither a vertex nor an edge")

    def _vertex(self, word: str) -> int:
        if (number := whole(word)) not in self.nodes:
            if self.size is not None:
                raise BadFile(f"there is no vertex {number}; they run from 1 to {self.size}")
            self.nodes[number] = {}
        return number
