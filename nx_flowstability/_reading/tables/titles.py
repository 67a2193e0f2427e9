"""The kinds of table, and the titles that their columns go by."""

import re
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import lru_cache
from itertools import product
from typing import Self

from ..amounts import is_number

_SUFFIXES = ("", "id", "node", "nodeid", "name", "label", "user")
_SOURCES = "source from src sender origin citing"
_TARGETS = "target to dst dest tgt trg destination receiver recipient cited"


def _spellings(words: str, suffixes: tuple[str, ...] = ("",)) -> tuple[str, ...]:
    return tuple(word + suffix for suffix in suffixes for word in words.split())


_WHEN = ("", "time", "date", "at", "timestamp", "datetime")
_KNOWN = {
    "source": _spellings(f"{_SOURCES} node1 id1 vertex1", _SUFFIXES),
    "target": _spellings(f"{_TARGETS} node2 id2 vertex2", _SUFFIXES),
    "weight": _spellings("weight weights edgeweight count counts value strength frequency freq"),
    "node": _spellings("node vertex id name label", _SUFFIXES),
    "error": _spellings("error errors outerror epsilon eps"),
    "in_error": _spellings("inerror inerrors errorin"),
    "time": _spellings("timestamp datetime time date t ts unixtime unixts contacttime when")
    + _spellings("start begin onset created sent", _WHEN),
    "end": _spellings("end stop finish terminus until", _WHEN),
    "direction": _spellings("type directed direction edgetype"),
    "relation": _spellings("relation relations layer layerid relationship interaction"),
}
# Any of these could as well be an edge, so each is a header only if the rows below disown it.
_USUAL_PAIRS = """
    ego-alter i-j u-v head-tail start-end parent-child caller-callee pre-post bait-prey
    presynaptic-postsynaptic follower-followee follower-followed follower-following
    exporter-importer reporter-partner subject-object actor-recipient actor-receiver
    respondent-nominee nominator-nominee rater-ratee winner-loser predator-prey seller-buyer
    regulator-target tf-target source-sink source-cible quelle-ziel von-nach origen-destino
"""
_PAIRS = {*product(_SOURCES.split(), _TARGETS.split()), *re.findall(r"(\w+)-(\w+)", _USUAL_PAIRS)}
_OTHER_ROLES = """
    person people friend friends user member student pupil employee colleague manager boss advisor
    adviser mentor mentee author coauthor citation reference paper page link linked called contact
    mention mentioned mentions retweeter retweeted follows informant partner neighbor neighbour
    lender borrower donor supplier customer owner giver taker chooser chosen nominated
"""
_ROLES = {*re.findall(r"\w+", _OTHER_ROLES), *(w for pair in _PAIRS for w in pair if len(w) > 2)}
_COUNTERS = {("1", "2"), ("0", "1"), ("a", "b"), ("x", "y"), ("one", "two"), ("first", "second")}
_PARTNERS: dict[str, set[str]] = defaultdict(set)
for _first, _second in _PAIRS | _COUNTERS:
    _PARTNERS[_first].add(_second)
_WORD = re.compile(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])|\d+|[^\W\d_]+")
_DEFAULT_TITLE = re.compile(r"(v|x|var|c|col|column|f|field|unnamed|)(\d{1,3})")
_MOST_PAIRED = 100


@lru_cache(maxsize=4096)
def plain(title: str) -> str:
    """A column's title without case, spaces or punctuation."""
    return re.sub(r"[\W_]", "", title.casefold())


def known_titles(role: str) -> tuple[str, ...]:
    """The plain titles that a column goes by, likeliest first."""
    return _KNOWN[role]


def titled(role: str, cells: list[str], choice: object = None) -> int | None:
    """The column that has the chosen title or, failing a choice, one that the role goes by."""
    if isinstance(choice, str) and choice in cells:
        return cells.index(choice)
    titles = [plain(cell) for cell in cells]
    present = set(titles) - {""}
    wanted = (plain(choice),) if isinstance(choice, str) else _KNOWN[role]
    return next((titles.index(title) for title in wanted if title in present), None)


@dataclass(frozen=True)
class Schema:
    """A kind of table: its roles, in the order they have without a header, and those chosen."""

    names: tuple[str, ...]
    needed: tuple[str, ...]
    optional: tuple[str, ...]
    chosen: Mapping[str, str | int | bool] = field(default_factory=dict)

    @property
    def roles(self) -> tuple[str, ...]:
        return self.names + self.needed + self.optional

    @property
    def usual_width(self) -> int:
        return len(self.names + self.needed) + 1

    @property
    def has_edges(self) -> bool:
        return len(self.names) == 2

    def choosing(self, **given: str | int | bool | None) -> Self:
        # The command line gives a column's number as text.
        chosen = {
            role: int(choice) if isinstance(choice, str) and choice.isdecimal() else choice
            for role, choice in given.items()
            if choice is not None
        }
        return replace(self, chosen=chosen)

    def titled(self, role: str, cells: list[str]) -> int | None:
        return titled(role, cells, self.chosen.get(role))

    def is_header(self, cells: list[str]) -> bool:
        """Whether the cells hold the titles of the first two roles."""
        found = {self.titled(role, cells) for role in self.roles[:2]}
        return None not in found and len(found) == 2

    def has_title(self, cells: list[str]) -> bool:
        """Whether any cell is the title of a node or of an amount."""
        roles = set(self.roles) - {"time", "end"}
        return any(self.titled(role, cells) is not None for role in roles)


EDGES = Schema(("source", "target"), (), ("weight",))
EVENTS = Schema(("source", "target"), ("time",), ("weight", "end"))
ERRORS = Schema(("node",), ("error",), ("in_error",))
LOST_EVENTS = Schema(("node",), ("time", "error"), ("end",))


def paired_titles(cells: list[str]) -> list[tuple[int, int]]:
    """Columns whose titles differ in one word, as ego and alter or gene_a and gene_b do."""
    words = [tuple(w.lower() for w in _WORD.findall(cell)) for cell in cells[:_MOST_PAIRED]]
    pairs = [
        (column, words.index(twin), ((word, partner) in _COUNTERS) + 2 * (word == "start"))
        for column, title in enumerate(words)
        for at, word in enumerate(title[:10])
        for partner in _PARTNERS.get(word, ())
        if (twin := (*title[:at], partner, *title[at + 1 :])) in words
        and (len(title) > 1 or (word, partner) in _PAIRS)
        and not {"time", "date", "at", "valid"} & set(title)
        and (title != ("start",) or len(cells) < 4)
    ]
    # Counters, and a start and an end, pair the attributes of nodes and of events too.
    least = 0 if titled("node", cells) is not None else min((x for *_, x in pairs), default=0)
    return sorted((source, target) for source, target, doubt in pairs if doubt == least)


def names_a_role(title: str) -> bool:
    """Whether this says what an end of an edge is, as ``friend`` or ``author_id`` does."""
    return plain(title).removesuffix("id").removesuffix("name") in _ROLES


def are_default_titles(cells: list[str]) -> bool:
    """Whether a program numbered the columns, as in V1, V2 or 0, 1, 2."""
    found = [_DEFAULT_TITLE.fullmatch(plain(cell)) for cell in cells[cells[:1] == [""] :]]
    parts = [(title[1], int(title[2])) for title in found if title]
    if len(parts) < max(len(found), 2) or not all(re.fullmatch(r"[\w ]*", c) for c in cells):
        return False
    stem, first = parts[0]
    return first <= bool(stem) and parts == [(stem, first + i) for i in range(len(parts))]


def is_disowned(titles: list[str], names: set[str]) -> bool:
    """Whether no name is one of these titles, or one of their series as n7 is of n1."""

    def stem(name: str) -> str:
        name = plain(name)
        if is_number(name):
            return "0"
        return name.rstrip("0123456789") if name[-1:].isdigit() else name[:-1]

    return {stem(title) for title in titles}.isdisjoint(map(stem, names))
