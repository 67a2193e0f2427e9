"""The kinds of table, and the titles that their columns go by."""

import re
from collections.abc import Mapping
from functools import lru_cache
from itertools import groupby, product
from typing import NamedTuple

_SUFFIXES = ("", "id", "node", "nodeid", "name", "label", "user")
_SOURCES = "source from src sender origin citing"
_TARGETS = "target to dst dest tgt trg destination receiver recipient cited"


def _spellings(words: str, suffixes: tuple[str, ...] = ("",)) -> tuple[str, ...]:
    return tuple(word + suffix for suffix in suffixes for word in words.split())


def _moments(words: str) -> tuple[str, ...]:
    """As in start, started_at, start_time, time_start and t_start."""
    when = ("time", "date", "at", "timestamp", "datetime", "ts", "t", "on")
    return _spellings(words, ("", *when)) + _spellings(" ".join(when), tuple(words.split()))


_KNOWN = {
    "source": _spellings(f"{_SOURCES} node1 id1 vertex1", _SUFFIXES),
    "target": _spellings(f"{_TARGETS} node2 id2 vertex2", _SUFFIXES),
    "weight": _spellings("weight weights edgeweight count counts value strength frequency freq"),
    "node": _spellings("node vertex id name label", _SUFFIXES),
    "error": _spellings("error errors outerror epsilon eps"),
    "in_error": _spellings("inerror inerrors errorin"),
    "time": _spellings("timestamp datetime time date t ts unixtime unixts contacttime when")
    + _moments("start started starts begin onset created sent"),
    "end": _moments("end ended ends stop stopped finish finished terminus until"),
    "duration": _spellings("duration", ("", "s", "sec", "secs", "seconds")),
    "direction": _spellings("type typ tipo directed direction edgetype"),
    "relation": _spellings("relation relations layer layerid relationship interaction"),
}
# Any of these could as well be an edge, so each is a header only if the rows below disown it.
_DIRECTED_PAIRS = """
    ego-alter s-t start-end caller-callee pre-post presynaptic-postsynaptic follower-followee
    follower-followed follower-following exporter-importer actor-recipient actor-receiver
    respondent-nominee nominator-nominee rater-ratee regulator-target tf-target source-sink
    source-cible quelle-ziel von-nach origen-destino
"""
# These name no direction, so their columns are taken in order.
_OTHER_PAIRS = """
    i-j u-v head-tail parent-child bait-prey reporter-partner subject-object winner-loser
    predator-prey seller-buyer
"""
_ENDS = set(product(_SOURCES.split(), _TARGETS.split()))
_DIRECTED = _ENDS | set(re.findall(r"(\w+)-(\w+)", _DIRECTED_PAIRS))
_PAIRS = _DIRECTED | set(re.findall(r"(\w+)-(\w+)", _OTHER_PAIRS))
_OTHER_ROLES = """
    person people friend friends user member student pupil employee colleague manager boss advisor
    adviser mentor mentee author coauthor citation reference paper page link linked called contact
    mention mentioned mentions retweeter retweeted follows informant partner neighbor neighbour
    lender borrower donor supplier customer owner giver taker chooser chosen nominated
"""
_ROLES = {*re.findall(r"\w+", _OTHER_ROLES), *(w for pair in _PAIRS for w in pair if len(w) > 2)}
_THINGS = _spellings("item movie film product book song track artist paper group event tag venue")
_COUNTERS = {("1", "2"), ("0", "1"), ("a", "b"), ("x", "y"), ("one", "two"), ("first", "second")}
_TWINS = sorted(_PAIRS | _COUNTERS)
_PARTNERS = {word: list(pairs) for word, pairs in groupby(_TWINS, lambda pair: pair[0])}
_WORD = re.compile(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])|\d+|[^\W\d_]+")
_DEFAULT_TITLE = re.compile(r"(v|x|var|c|col|column|f|field|unnamed|)(\d{1,3})")
_NEVER_NODES = {"time", "date", "at", "valid", "ts", "timestamp", "year", "lat", "lon", "lng"}
_SERIAL = re.compile(r"(?<!\d)\d++$|\D$")
_MOST_PAIRED = 100


@lru_cache(maxsize=4096)
def plain(title: str) -> str:
    """A column's title without case, spaces or punctuation."""
    return re.sub(r"[\W_]", "", title.casefold())


def titled(role: str, cells: list[str], choice: object = None) -> int | None:
    """The column that has the chosen title or, failing a choice, one that the role goes by."""
    if isinstance(choice, str) and choice in cells:
        return cells.index(choice)
    titles = [plain(cell) for cell in cells]
    present = set(titles) - {""}
    wanted = (plain(choice),) if isinstance(choice, str) else _KNOWN[role]
    return next((titles.index(title) for title in wanted if title in present), None)


class Schema(NamedTuple):
    """A kind of table: its roles, in the order they have without a header, and those chosen."""

    names: tuple[str, ...]
    needed: tuple[str, ...]
    optional: tuple[str, ...]
    chosen: Mapping[str, str | int | bool] = {}

    @property
    def roles(self) -> tuple[str, ...]:
        return self.names + self.needed + self.optional

    @property
    def usual_width(self) -> int:
        return len(self.names + self.needed) + 1

    @property
    def has_edges(self) -> bool:
        return len(self.names) == 2

    def choosing(self, **given: str | int | bool | None) -> "Schema":
        # The command line gives a column's number as text.
        chosen = {k: int(v) if type(v) is str and v.isdecimal() else v for k, v in given.items()}
        stated = {role: choice for role, choice in chosen.items() if choice is not None}
        return self._replace(chosen={**self.chosen, **stated})

    def titled(self, role: str, cells: list[str]) -> int | None:
        return titled(role, cells, self.chosen.get(role))

    def is_header(self, cells: list[str]) -> bool:
        """Whether the cells hold the titles of the first two roles."""
        found = {self.titled(role, cells) for role in self.roles[:2]}
        return None not in found and len(found) == 2

    def find_header(self, rows: list[list[str]]) -> int | None:
        """The first row of titles that the rows below reach, which a title in prose is not."""
        for at, cells in enumerate(rows):
            if self.is_header(cells):
                last = max(self.titled(role, cells) or 0 for role in self.names)
                if last < max(map(len, rows[at + 1 :]), default=len(cells)):
                    return at
        return None

    def has_title(self, cells: list[str]) -> bool:
        """Whether any cell is the title of a node or of an amount."""
        roles = set(self.roles) - {"time", "end", "duration"}
        return any(self.titled(role, cells) is not None for role in roles)


EDGES = Schema(("source", "target"), (), ("weight",))
EVENTS = Schema(("source", "target"), ("time",), ("weight", "end", "duration"))
ERRORS = Schema(("node",), ("error",), ("in_error",))
LOST_EVENTS = Schema(("node",), ("time", "error"), ("end",))


def paired_titles(cells: list[str], in_order: bool = False) -> list[tuple[int, int]]:
    """Columns whose titles differ in one word, as ego and alter or gene_a and gene_b do.

    The source comes first if the words name a direction. `in_order` trusts only source and target.
    """
    directed = _ENDS if in_order else _DIRECTED
    words = [tuple(w.lower() for w in _WORD.findall(cell)) for cell in cells[:_MOST_PAIRED]]
    pairs = []
    for column, title in enumerate(words):
        if _NEVER_NODES & set(title) or (title == ("start",) and len(cells) > 3):
            continue
        for at, word in enumerate(title[:10]):
            for pair in _PARTNERS.get(word, ()):
                twin = (*title[:at], pair[1], *title[at + 1 :])
                if twin in words and (len(title) > 1 or pair in _PAIRS):
                    ends = (list if pair in directed else sorted)((column, words.index(twin)))
                    pairs.append((*ends, (pair in _COUNTERS) + 2 * (word == "start")))
    # Counters, and a start and an end, pair the attributes of nodes and of events too.
    least = 0 if titled("node", cells) is not None else min((x for *_, x in pairs), default=0)
    return sorted((source, target) for source, target, doubt in pairs if doubt == least)


def names_a_role(title: str) -> bool:
    """Whether this says what an end of an edge is, as ``friend`` or ``author_id`` does."""
    return plain(title).removesuffix("id").removesuffix("name") in _ROLES


def name_two_kinds(first: str, second: str) -> bool:
    """Whether the titles are such as ``userId`` and ``movieId``."""
    things = sum(plain(title).removesuffix("id") in _THINGS for title in (first, second))
    are_ids = all(plain(title).endswith("id") for title in (first, second))
    is_pair = EDGES.is_header([first, second]) or paired_titles([first, second])
    return not is_pair and (things == 1 or (are_ids and not names_a_role(second)))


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
    a, b = ({x.isdecimal() or _SERIAL.sub("", x) for x in map(plain, xs)} for xs in (titles, names))
    return a.isdisjoint(b)
