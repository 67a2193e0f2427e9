"""UCINET's DL: full and half matrices, edge lists and node lists, of one mode or two.

igraph's reader fails on the row and column labels that UCINET itself writes.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

from ..amounts import checked_amount
from ..edges import Edges
from ..limits import check_declared
from ..options import Options
from ..problems import BadFile, at_line, setting, shown
from .listing import Link, Listing, numbered_lines, whole

_WORD = r""""([^"]*)"|'([^']*)'(?![^\s,])|([^\s,]+)"""
_PIECE = re.compile(
    r"(?i)(?P<data>data\s*+:)"
    r"|(?:(?P<of>row|col|matrix|level)\w*+\s++)?labels(?:(?P<embedded>\s++embedded)\s*+:?|\s*+:)"
    r"|(?P<key>n[rcm]?|format|diagonal)\s*+=\s*+(?P<value>\w+)|(?P<word>" + _WORD + ")"
)
_SHORT = {"fm": "fullmatrix", "uh": "upperhalf", "lh": "lowerhalf"}
_SHORT |= {f"{kind[0]}l{n}": f"{kind}list{n}" for kind in ("edge", "node") for n in (1, 2)}
_SHORT |= {"edgelist": "edgelist1", "nodelist": "nodelist1"}

Rows = Iterator[tuple[int, list[str]]]


@dataclass
class _Side:
    """The rows or the columns. With one mode, they are the same."""

    nodes: range
    listing: Listing
    numbers: dict[str, int]  # by label, in which UCINET ignores case

    def labelled(self, label: str, node: int | None = None) -> int:
        new = self.nodes.start + len(self.numbers) if node is None else node
        known = self.numbers.setdefault(label.casefold(), new)
        self.listing.nodes.setdefault(node or known, {}).setdefault("label", label)
        return node or known

    def numbered(self, word: str) -> int:
        if not word.isdecimal() and word.casefold() in self.numbers:
            return self.numbers[word.casefold()]
        if not (word.isdecimal() and 0 < whole(word) <= len(self.nodes)):
            raise BadFile(f"there is no node {shown(word)}; they run from 1 to {len(self.nodes)}")
        return self.nodes[whole(word) - 1]


@dataclass(frozen=True)
class _Header:
    sides: tuple[_Side, _Side]
    format: str
    diagonal: bool
    embedded: set[str]  # of "row" and "col"
    relations: list[str]


def read(raw: bytes, options: Options) -> Edges:
    text, listing = raw.decode(), Listing(named_by="label", layered=True)
    header, end = _header(text, listing, options.two_mode)
    lines = numbered_lines(("\n" * text.count("\n", 0, end) + text[end:]).encode())
    rows = ((at, ["".join(groups) for groups in re.findall(_WORD, line)]) for at, line in lines)
    (_read_lists if "list" in header.format else _read_matrices)(rows, header, listing)
    if header.sides[0] is not header.sides[1]:
        for node, data in listing.nodes.items():
            data["bipartite"] = int(node >= header.sides[1].nodes.start)
    return listing.edges(options)


def _sections(text: str) -> tuple[dict[str, str], dict[str, list[str]], set[str], int]:
    """The settings, the lists of labels, where labels are embedded, and where the data begin."""
    said, lists, embedded = {}, {"": []}, set()  # type: ignore[var-annotated]
    words = lists[""]
    for piece in _PIECE.finditer(text):
        of = (piece["of"] or "").lower()
        if piece["word"]:
            words.append("".join(filter(None, piece.groups()[-3:])))
        elif piece["key"]:
            said[piece["key"].lower()], words = piece["value"].lower(), lists[""]
        elif piece["embedded"]:
            embedded |= {of} if of else {"row", "col"}
        elif not piece["data"]:
            words = lists[of or "row"] = []
        else:
            loose = [word.lower() for word in lists[""]]  # a setting needs no equals sign
            embedded |= {"row", "col"} if "embedded" in loose else set()
            return dict(pairwise(loose)) | said, lists, embedded, piece.end()
    raise BadFile("the DL file has no 'data:'")


def _header(text: str, listing: Listing, two_mode: bool) -> tuple[_Header, int]:
    said, lists, embedded, end = _sections(text)
    format = _SHORT.get(format := said.get("format", "fm"), format)
    if format not in _SHORT.values():
        raise BadFile(f"the DL format {shown(format)} is not read")
    rows, columns = (whole(said.get(key, said.get("n", ""))) for key in ("nr", "nc"))
    check_declared(max(rows, columns), "nodes", len(text))
    if not (rows and columns):
        raise BadFile("there are no nodes")
    check_declared(matrices := whole(said.get("nm", "1")), "matrices", len(text))
    labels = [lists.get("row", []), lists.get("col", [])]
    ranges = [range(1, rows + 1), range(rows + 1, rows + columns + 1)]
    differ = rows != columns or (all(labels) and labels[0] != labels[1])
    if not (two_mode or differ or format[-1] == "2"):
        labels, ranges = [labels[0] or labels[1]], ranges[:1]
    sides = [_Side(nodes, listing, {}) for nodes in ranges]
    for side, names in zip(sides, labels, strict=True):
        if len(names) > len(side.nodes):
            raise BadFile(f"there are {len(names)} labels for {len(side.nodes)} nodes")
        if names or not embedded:
            listing.nodes |= {node: {} for node in side.nodes}
        for node, name in zip(side.nodes, names, strict=False):
            side.labelled(name, node)
    relations = lists.get("matrix") or lists.get("level", [])
    relations += [str(number + 1) for number in range(len(relations), matrices)]
    diagonal = said.get("diagonal") != "absent"
    return _Header((sides[0], sides[-1]), format, diagonal, embedded, relations), end


def _read_lists(rows: Rows, header: _Header, listing: Listing) -> None:
    source, target = (s.labelled if header.embedded else s.numbered for s in header.sides)
    relations, matrix = dict(enumerate(header.relations)), 0
    for line, words in rows:
        if words in ([], ["!"]):
            matrix += len(words)
            continue
        with at_line(line):
            node, targets, data = source(words[0]), words[1:], {"weight": 1.0}
            if header.sides[0] is not header.sides[1]:
                header.sides[0].numbered(str(node))  # one too many would be a column
            if header.format.startswith("edge") and len(words) > 2:
                targets, data = words[1:2], {"weight": checked_amount(words[2], "weight")}
            relation = relations.get(matrix, str(matrix + 1))
            listing.links += [Link(node, target(word), data, False, relation) for word in targets]


def _read_matrices(rows: Rows, header: _Header, listing: Listing) -> None:
    """The values run on, whatever the lines."""
    words = ((line, word) for line, row in rows for word in row if word != "!")
    sources, targets = header.sides
    shape = f"a matrix of {len(sources.nodes)} by {len(targets.nodes)}"

    def take() -> tuple[int, str]:
        if (found := next(words, None)) is None:
            raise BadFile(f"the data are too few for {shape}")
        return found

    for relation in header.relations:
        for column in targets.nodes if "col" in header.embedded else ():
            targets.labelled(take()[1], column)
        for row in sources.nodes:
            if "row" in header.embedded:
                line, label = take()
                if listing.nodes[sources.labelled(label, row)]["label"].lower() != label.lower():
                    cause = f"the row {shown(label)} is not the column of that number"
                    raise BadFile(f"{cause}; if meant, give {setting('two_mode', True)}", line)
            halves = {"lowerhalf": targets.nodes[:row], "upperhalf": targets.nodes[row - 1 :]}
            for column in halves.get(header.format, targets.nodes):
                line, word = take() if header.diagonal or column != row else (0, "0")
                if word != "0":
                    with at_line(line):
                        data = {"weight": checked_amount(word, "weight")}
                    link = Link(row, column, data, header.format in halves, relation)
                    listing.links += [link] * bool(data["weight"])
    if extra := next(words, None):
        raise BadFile(f"the data are too many for {shape}", extra[0])
