"""Parsing Pajek files.

networkx's parser merges vertices that share a label, skips weights that it cannot read and
mistakes the direction of files with both arcs and edges, all silently.
"""

import re

import networkx as nx

from .amounts import checked_amount
from .problems import BadFile, shown

_WORD = re.compile(r'"([^"]*)"|(\S+)')
_LINK_SECTIONS = ("*arcs", "*edges", "*arcslist", "*edgeslist", "*matrix")
_MOST_UNLISTED_VERTICES = 100_000


def parse_pajek(text: str) -> nx.MultiDiGraph:
    """Vertices keep their numbers, and have a ``label``; edges are marked ``mutual``."""
    graph = nx.MultiDiGraph()
    section, row = "", 0
    for line, content in enumerate(text.split("\n"), 1):
        words = [quoted or bare for quoted, bare in _WORD.findall(content)]
        if not words or words[0].startswith(("%", "#")):
            continue
        try:
            if words[0].startswith("*"):
                section, row = _open_section(graph, words, len(text)), 0
            else:
                row += 1
                _read_line(graph, section, row, words)
        except BadFile as fault:
            raise BadFile(str(fault), line) from None
    return graph


def _open_section(graph: nx.MultiDiGraph, words: list[str], size: int) -> str:
    section = words[0].lower()
    if section == "*vertices" and not graph:
        count = _whole(words[1] if len(words) > 1 else "")
        if count > max(size, _MOST_UNLISTED_VERTICES):
            raise BadFile(f"{count} vertices are too many for a file of this size")
        graph.add_nodes_from(range(1, count + 1))
    elif section not in ("*network", *_LINK_SECTIONS):
        raise BadFile(f"only one network is read, and {shown(words[0])} is no part of it")
    return section


def _read_line(graph: nx.MultiDiGraph, section: str, row: int, words: list[str]) -> None:
    mutual = section.startswith("*edges")
    if section == "*vertices":
        graph.nodes[_vertex(graph, words[0])].update(_vertex_attributes(words))
    elif section == "*matrix":
        if len(words) != len(graph) or row > len(graph):
            raise BadFile(f"the matrix must have {len(graph)} rows and columns")
        for column, word in enumerate(words, 1):
            if weight := checked_amount(word, "weight"):
                graph.add_edge(row, column, weight=weight)
    elif section.endswith("list"):
        source, *targets = (_vertex(graph, word) for word in words)
        graph.add_edges_from(((source, target) for target in targets), mutual=mutual)
    elif section in _LINK_SECTIONS and len(words) > 1:
        weight = checked_amount(words[2], "weight") if len(words) > 2 else 1.0
        ends = _vertex(graph, words[0]), _vertex(graph, words[1])
        graph.add_edge(*ends, weight=weight, mutual=mutual)
    else:
        raise BadFile(f"{shown(' '.join(words))} is neither a vertex nor an edge")


def _vertex_attributes(words: list[str]) -> dict[str, object]:
    attributes: dict[str, object] = {"label": words[1]} if len(words) > 1 else {}
    for name, value in zip(words[2:], [*words[3:], ""], strict=False):
        if name.lower() in ("error", "in_error"):
            attributes[name.lower()] = checked_amount(value, name)
    return attributes


def _vertex(graph: nx.MultiDiGraph, word: str) -> int:
    if (number := _whole(word)) not in graph:
        raise BadFile(f"there is no vertex {number}; they run from 1 to {len(graph)}")
    return number


def _whole(word: str) -> int:
    if not re.fullmatch(r"[0-9]{1,18}", word):
        raise BadFile(f"{shown(word)} should be a whole number")
    return int(word)
