"""GDF, from GUESS and Gephi. An edge is undirected unless its ``directed`` is true."""

import csv
import re

from ..edges import Edges, made_symmetric
from ..limits import check_defaults
from ..problems import BadFile, shown
from ..read_options import ReadOptions
from .listing import Link, Listing, numbered_lines

_DEFINITION = re.compile(r"(node|edge)def>(.*)", re.IGNORECASE)
_TYPE = re.compile(
    r"\w*(char|int|text)|int\w+|(double|float)\d*|real|decimal|numeric|number|bool(ean)?|bit"
    r"|long|short|byte|string|date(time)?|time(stamp)?"
)
_FIRST_QUOTE = re.compile(r"""(?:^|,) *(['"])""")


def read(text: bytes, options: ReadOptions) -> Edges:
    listing, section = Listing(), ""
    defaults: dict[str, str] = {}
    for number, line in numbered_lines(text.decode()):
        if definition := _DEFINITION.match(line):
            section = definition[1].lower()
            defaults = dict(map(_column, _cells(re.sub(r"\([\d, ]*+\)", "", definition[2]))))
            check_defaults(defaults, text.count(b"\n"), len(text))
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


def _column(definition: str) -> tuple[str, str]:
    """The title, which a type of SQL may follow, and the default."""
    title, *default = re.split(r"(?i) default ", " ".join(definition.split()), maxsplit=1)
    words = title.lower().split(" ")
    typed = (at for at, word in enumerate(words) if at and _TYPE.fullmatch(word))
    return " ".join(words[: next(typed, None)]), "".join(default).strip("'\"")


def _cells(line: str) -> list[str]:
    quote = found[1] if (found := _FIRST_QUOTE.search(line)) else '"'
    return [c.strip() for c in next(csv.reader([line], quotechar=quote, skipinitialspace=True))]
