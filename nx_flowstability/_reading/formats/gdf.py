"""GDF, from GUESS and Gephi. An edge is undirected unless its ``directed`` is true."""

import csv
import re

from ..edges import Edges, made_symmetric
from ..options import Options
from ..problems import BadFile, shown
from .listing import Link, Listing, numbered_lines

_DEFINITION = re.compile(r"(node|edge)def>(.*)", re.IGNORECASE)
_TYPE = r"(?:varchar|(?:tiny|big)?int(?:eger)?|double|float|boolean|long|text)(?: ?\(\d+\))?"
_COLUMN = re.compile(rf"""(.*?)(?: {_TYPE})?(?: default ['"]?(.*?)['"]?)?""", re.IGNORECASE)
_FIRST_QUOTE = re.compile(r"""(?:^|,) *(['"])""")


def read(text: bytes, options: Options) -> Edges:
    listing, section = Listing(), ""
    defaults: dict[str, str] = {}
    for number, line in numbered_lines(text):
        if definition := _DEFINITION.match(line):
            section = definition[1].lower()
            columns = filter(None, map(_COLUMN.fullmatch, _cells(" ".join(definition[2].split()))))
            defaults = {column[1].lower(): column[2] or "" for column in columns}
        elif section:
            cells = _cells(line)
            data = defaults | {k: v for k, v in zip(defaults, cells, strict=False) if v}
            ids = [data.pop(title) for title in list(defaults)[: 1 if section == "node" else 2]]
            if section == "node":
                listing.nodes[ids[0]] = data
            elif len(ids) < 2 or "" in ids:
                raise BadFile(f"the edge {shown(line)} lacks its source or its target", number)
            else:
                mutual = data.pop("directed", "true").lower() not in ("true", "1")
                listing.links.append(Link(ids[0], ids[1], data, mutual))
    edges = listing.edges(options)
    is_unsaid = "directed" not in defaults and options.undirected is None
    return made_symmetric(edges) if is_unsaid else edges


def _cells(line: str) -> list[str]:
    quote = found[1] if (found := _FIRST_QUOTE.search(line)) else '"'
    return [c.strip() for c in next(csv.reader([line], quotechar=quote, skipinitialspace=True))]
