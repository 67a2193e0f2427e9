"""UCINET's DL: full and half matrices, edge lists and node lists, of one mode or two.

igraph's reader fails on the row and column labels that UCINET itself writes.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

from ..limits import check_declared
from ..problems import BadFile, at_line, setting, shown
from ..read_options import ReadOptions
from ..weight_text import checked_amount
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


@dataclass
class _Side:
    """The rows or the columns. With one mode, they are the same."""

    nodes: range
    listing: Listing
    numbers: dict[str, int]  # by label, in which UCINET ignores case

    def labelled(self, label: str, node: int | None = None) -> int:
        known = self.numbers.setdefault(label.casefold(), node or self.nodes[0] + len(self.numbers))
        self.listing.nodes.setdefault(node or known, {}).setdefault("label", label)
        return node or known

    def numbered(self, word: str) -> int:
        if not word.isdecimal() and word.casefold() in self.numbers:
            return self.numbers[word.casefold()]
        if not (word.isdecimal() and 0 < whole(word) <= len(self.nodes)):
            raise BadFile(f"there is no node {shown(word)}; they run from 1 to {len(self.nodes)}")
        return self.nodes[whole(word) - 1]


def read(raw: bytes, options: ReadOptions) -> Listing:
    said, lists, body = _sections(raw.decode())
    if (format := said["format"]) not in _SHORT.values():
        raise BadFile(f"the DL format {shown(format)} is not read")
    rows, columns, matrices = (whole(said.get(x, said.get("n", ""))) for x in ("nr", "nc", "nm"))
    check_declared(max(rows, columns, 1) * max(matrices, 1), "nodes", len(raw))
    labels = [lists.get("row", []), lists.get("col", [])]
    ranges = [range(1, rows + 1), range(rows + 1, rows + columns + 1)]
    differ = rows != columns or (all(labels) and labels[0] != labels[1])
    if not (options.two_mode or differ or format[-1] == "2"):
        labels, ranges = [labels[0] or labels[1]], ranges[:1]
    listing = Listing(named_by="label", layered=True, second=(rows + 1) * (len(ranges) > 1))
    sides = [_Side(nodes, listing, {}) for nodes in ranges]
    for side, names in zip(sides, labels, strict=True):
        if len(names) > len(side.nodes):
            raise BadFile(f"there are {len(names)} labels for {len(side.nodes)} nodes")
        if names or not said["embedded"]:
            listing.nodes |= {node: {} for node in side.nodes}
        for node, name in zip(side.nodes, names, strict=False):
            side.labelled(name, node)
    lines = ((at, list(map("".join, re.findall(_WORD, x)))) for at, x in numbered_lines(body))
    relations = dict(enumerate(lists.get("matrix") or lists.get("level", [])))
    said["nm"] = str(max(matrices, len(relations)))
    links = _in_lists if "list" in format else _in_matrices
    for source, target, weight, matrix in links(lines, sides[0], sides[-1], said):
        relation = relations.get(matrix, str(matrix + 1))
        listing.links.append(Link(source, target, {"weight": weight}, "half" in format, relation))
    return listing


def _sections(text: str) -> tuple[dict[str, str], dict[str, list[str]], str]:
    """The settings, the lists of labels, and the data on their own lines."""
    said, lists, embedded = dict[str, str](), {"": list[str]()}, ""
    words = lists[""]
    for piece in _PIECE.finditer(text):
        if piece["word"]:
            words.append("".join(filter(None, piece.groups()[-3:])))
        elif piece["key"]:
            said[piece["key"].lower()], words = piece["value"].lower(), lists[""]
        elif piece["embedded"]:
            embedded += (piece["of"] or "row col").lower()
        elif not piece["data"]:
            words = lists[(piece["of"] or "row").lower()] = []
        else:
            loose = [word.lower() for word in lists[""]]  # a setting needs no equals sign
            said = {"format": "fm", "nm": "1", **dict(pairwise(loose)), **said}
            said["format"] = _SHORT.get(said["format"], said["format"])
            said["embedded"] = "row col" if "embedded" in loose else embedded
            return said, lists, re.sub(".+", "", text[: piece.end()]) + text[piece.end() :]
    raise BadFile("the DL file has no 'data:'")


def _in_lists(lines: Iterator, rows: _Side, columns: _Side, said: dict[str, str]) -> Iterator:
    """Each link's source, target, weight and matrix."""
    source, target = (x.labelled if said["embedded"] else x.numbered for x in (rows, columns))
    matrix = 0
    for line, words in lines:
        matrix += words == ["!"]
        if words not in ([], ["!"]):
            with at_line(line):
                node, targets, weight = source(words[0]), words[1:], 1.0
                if rows is not columns:
                    rows.numbered(str(node))  # one too many would be a column
                if said["format"].startswith("edge") and len(words) > 2:
                    targets, weight = words[1:2], checked_amount(words[2], "weight")
                yield from ((node, target(word), weight, matrix) for word in targets)


def _in_matrices(lines: Iterator, rows: _Side, columns: _Side, said: dict[str, str]) -> Iterator:
    """The same. The values run on, whatever the lines."""
    words = ((line, word) for line, row in lines for word in row if word != "!")
    has_diagonal = said.get("diagonal") != "absent"
    shape = f"a matrix of {len(rows.nodes)} by {len(columns.nodes)}"

    def take() -> tuple[int, str]:
        if (found := next(words, None)) is None:
            raise BadFile(f"the data are too few for {shape}")
        return found

    for matrix in range(int(said["nm"])):
        for column in columns.nodes if "col" in said["embedded"] else ():
            columns.labelled(take()[1], column)
        for row in rows.nodes:
            if "row" in said["embedded"]:
                line, label = take()
                if rows.listing.nodes[rows.labelled(label, row)]["label"].lower() != label.lower():
                    cause = f"the row {shown(label)} is not the column of that number"
                    raise BadFile(f"{cause}; if meant, give {setting('two_mode', True)}", line)
            halves = {"lowerhalf": columns.nodes[:row], "upperhalf": columns.nodes[row - 1 :]}
            for column in halves.get(said["format"], columns.nodes):
                line, word = take() if has_diagonal or column != row else (0, "0")
                if word != "0" and (weight := checked_amount(word, "weight", line)):
                    yield row, column, weight, matrix
    if extra := next(words, None):
        raise BadFile(f"the data are too many for {shape}", extra[0])
