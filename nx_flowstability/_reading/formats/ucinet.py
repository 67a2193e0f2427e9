"""UCINET's DL: full and half matrices, edge lists and node lists.

igraph's reader fails on the row and column labels that UCINET itself writes.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from ..amounts import checked_amount
from ..edges import Edges, two_mode
from ..limits import check_declared
from ..options import Options
from ..problems import BadFile, at_line, shown
from .listing import Link, Listing, numbered_lines, whole

_WORD = re.compile(r""""([^"]*)"|'([^']*)'(?![^\s,])|([^\s,]+)""")
_DATA = re.compile(rb"\bdata\s*:", re.IGNORECASE)
_EMBEDDED = re.compile(r"(?:\b(row|col)\w*\s+)?labels\s+embedded\s*:?|\bembedded\b", re.IGNORECASE)
_LABELS = re.compile(r"(?:\b(row|col|matrix|level)\w*\s+)?\blabels\s*:", re.IGNORECASE)
_SETTING = re.compile(r"\b(n[rcm]?(?=[\s=]+\d)|format|diagonal)[\s=]+(\w+)", re.IGNORECASE)
_SHORT = {"fm": "fullmatrix", "uh": "upperhalf", "lh": "lowerhalf", "el1": "edgelist1"}
_SHORT |= {"nl1": "nodelist1", "edgelist": "edgelist1", "nodelist": "nodelist1"}

Rows = Iterator[tuple[int, list[str]]]


@dataclass(frozen=True)
class _Header:
    size: int
    format: str
    diagonal: bool
    embedded: set[str]  # of "row" and "col"
    labels: list[str]
    relations: list[str]


def read(text: bytes, options: Options) -> Edges:
    if not (data := _DATA.search(text)):
        raise BadFile("the DL file has no 'data:'")
    header = _header(text[: data.start()].decode(), len(text))
    body = b"\n" * text.count(b"\n", 0, data.end()) + text[data.end() :]
    rows = ((number, _words(line)) for number, line in numbered_lines(body))
    listing = Listing(named_by="label", layered=True)
    if header.labels or not header.embedded:
        listing.nodes = {node: {} for node in range(1, header.size + 1)}
    for node, label in enumerate(header.labels, 1):
        listing.nodes[node] = {"label": label}
    (_read_lists if "list" in header.format else _read_matrices)(rows, header, listing)
    return listing.edges(options)


def _words(text: str) -> list[str]:
    return ["".join(groups) for groups in _WORD.findall(text)]


def _header(top: str, file_bytes: int) -> _Header:
    embedded = {
        s.lower() for m in _EMBEDDED.finditer(top) for s in ([m[1]] if m[1] else ["row", "col"])
    }
    said = {key.lower(): value.lower() for key, value in _SETTING.findall(top)}
    parts = _LABELS.split(_SETTING.sub("", _EMBEDDED.sub("", top)))
    lists = {(k or "row").lower(): _words(v) for k, v in zip(parts[1::2], parts[2::2], strict=True)}
    format = _SHORT.get(format := said.get("format", "fm"), format)
    labels = lists.get("row") or lists.get("col", [])
    if said.get("nr") != said.get("nc") or format[-1] == "2" or lists.get("col", labels) != labels:
        raise two_mode("the rows and the columns differ")
    if format not in _SHORT.values():
        raise BadFile(f"the DL format {shown(format)} is not read")
    size, matrices = whole(said.get("n", said.get("nr", ""))), whole(said.get("nm", "1"))
    check_declared(size, "nodes", file_bytes)
    check_declared(matrices, "matrices", file_bytes)
    if len(labels) > size:
        raise BadFile(f"there are {len(labels)} labels for {size} nodes")
    relations = lists.get("matrix") or lists.get("level", [])
    relations += [str(number + 1) for number in range(len(relations), matrices)]
    return _Header(size, format, said.get("diagonal") != "absent", embedded, labels, relations)


def _read_lists(rows: Rows, header: _Header, listing: Listing) -> None:
    numbers = {label.casefold(): node for node, label in enumerate(header.labels, 1)}

    def node(word: str) -> int:
        if header.embedded:  # UCINET ignores case in labels
            number = numbers.setdefault(word.casefold(), len(numbers) + 1)
            listing.nodes.setdefault(number, {"label": word})
            return number
        number = whole(word) if word.isdecimal() else numbers.get(word.casefold(), 0)
        if number not in listing.nodes:
            raise BadFile(f"there is no node {shown(word)}; they run from 1 to {header.size}")
        return number

    matrix = 0
    for line, words in rows:
        with at_line(line):
            if words in ([], ["!"]):
                matrix += len(words)
                continue
            relation = (
                header.relations[matrix] if matrix < len(header.relations) else str(matrix + 1)
            )
            source, targets, weight = node(words[0]), words[1:], 1.0
            if header.format == "edgelist1" and len(words) > 2:
                targets, weight = words[1:2], checked_amount(words[2], "weight")
            data = {"weight": weight}
            listing.links += [Link(source, node(word), data, False, relation) for word in targets]


def _read_matrices(rows: Rows, header: _Header, listing: Listing) -> None:
    """The values run on, whatever the lines."""
    words = ((line, word) for line, row in rows for word in row if word != "!")
    nodes = range(1, header.size + 1)

    def take() -> tuple[int, str]:
        if (found := next(words, None)) is None:
            raise BadFile(f"the data are too few for a matrix of {header.size} nodes")
        return found

    for relation in header.relations:
        if "col" in header.embedded:
            listing.nodes = {node: {"label": take()[1]} for node in nodes}
        for row in nodes:
            if "row" in header.embedded:
                line, label = take()
                if (
                    listing.nodes.setdefault(row, {"label": label})["label"].lower()
                    != label.lower()
                ):
                    raise two_mode(f"the row {shown(label)} is not the column of that number")
            halves = {"lowerhalf": nodes[:row], "upperhalf": nodes[row - 1 :]}
            for column in halves.get(header.format, nodes):
                line, word = take() if header.diagonal or column != row else (0, "0")
                if word != "0":
                    with at_line(line):
                        weight = checked_amount(word, "weight")
                    if weight:
                        mutual = header.format in halves
                        listing.links.append(
                            Link(row, column, {"weight": weight}, mutual, relation)
                        )
    if extra := next(words, None):
        raise BadFile(f"the data are too many for a matrix of {header.size} nodes", extra[0])
