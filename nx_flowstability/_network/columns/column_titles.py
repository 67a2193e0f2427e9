"""The schemas of tables, and the vocabulary by which the titles of columns are recognised.

Titles are compared in normalized form, so that "Source ID" and "source_id" are the same.
"""

import re
from collections.abc import Iterator, Mapping
from functools import lru_cache
from itertools import groupby, product
from typing import NamedTuple

_SOURCE_WORDS = "source from src sender origin citing"
_TARGET_WORDS = "target to dst dest tgt trg destination receiver recipient cited"
_NODE_SUFFIXES = ("", "id", "node", "nodeid", "name", "label", "user")
_TIME_AFFIXES = ("time", "date", "at", "timestamp", "datetime", "ts", "t", "on")


def _titles(words: str, suffixes: tuple[str, ...] = ("",)) -> tuple[str, ...]:
    """Each of the space-separated words with each of the suffixes."""
    return tuple(word + suffix for suffix in suffixes for word in words.split())


def _time_titles(words: str) -> tuple[str, ...]:
    """Each word alone and with each affix for times, as in start, start_time and t_start."""
    with_suffix = _titles(words, ("", *_TIME_AFFIXES))
    with_prefix = tuple(prefix + word for word in words.split() for prefix in _TIME_AFFIXES)
    return with_suffix + with_prefix


# Each role's well-known titles. If a header has several of them, the earliest here wins.
_TITLES_BY_ROLE = {
    "source": _titles(f"{_SOURCE_WORDS} node1 id1 vertex1", _NODE_SUFFIXES),
    "target": _titles(f"{_TARGET_WORDS} node2 id2 vertex2", _NODE_SUFFIXES),
    "weight": _titles("weight weights edgeweight count counts value strength frequency freq"),
    "node": _titles("node vertex id name label", _NODE_SUFFIXES),
    "error": _titles("error errors outerror epsilon eps"),
    "in_error": _titles("inerror inerrors errorin"),
    "time": _titles("timestamp datetime time date t ts unixtime unixts contacttime when")
    + _time_titles("start started starts begin onset created sent"),
    "end": _time_titles("end ended ends stop stopped finish finished terminus until"),
    "duration": _titles("duration", ("", "s", "sec", "secs", "seconds")),
    "direction": _titles("type typ tipo directed direction edgetype"),
    "relation": _titles("relation relations layer layerid relationship interaction"),
}


def _word_pairs(text: str) -> set[tuple[str, str]]:
    """The pairs in a text such as "ego-alter s-t"."""
    return set(re.findall(r"(\w+)-(\w+)", text))


# Pairs of words for the two endpoints of an edge. In the directed pairs the source comes first.
_SOURCE_TARGET_PAIRS = set(product(_SOURCE_WORDS.split(), _TARGET_WORDS.split()))
_DIRECTED_PAIRS = _SOURCE_TARGET_PAIRS | _word_pairs(
    """
    ego-alter s-t start-end caller-callee pre-post presynaptic-postsynaptic follower-followee
    follower-followed follower-following exporter-importer actor-recipient actor-receiver
    respondent-nominee nominator-nominee rater-ratee regulator-target tf-target source-sink
    source-cible quelle-ziel von-nach origen-destino
    """
)
ENDPOINT_PAIRS = _DIRECTED_PAIRS | _word_pairs(
    """
    i-j u-v head-tail parent-child bait-prey reporter-partner subject-object winner-loser
    predator-prey seller-buyer
    """
)
# These make a pair only as parts of longer titles, such as gene_a and gene_b.
_ORDINAL_PAIRS = _word_pairs("1-2 0-1 a-b x-y one-two first-second")
_PAIRS_BY_FIRST_WORD = {
    word: list(pairs)
    for word, pairs in groupby(sorted(ENDPOINT_PAIRS | _ORDINAL_PAIRS), lambda pair: pair[0])
}
# A title with any of these words is not a node's, even in a pair such as valid_from, valid_to.
_NON_NODE_WORDS = {"time", "date", "at", "valid", "ts", "timestamp", "year", "lat", "lon", "lng"}

_WORD_IN_TITLE = re.compile(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])|\d+|[^\W\d_]+")  # splits camelCase too
_DEFAULT_TITLE = re.compile(r"(v|x|var|c|col|column|f|field|unnamed|)(\d{1,3})")

# These bound the time that the search for pairs takes in a very wide or wordy first row.
_MAX_PAIRED_COLUMNS = 100
_MAX_PAIRED_WORDS = 10


@lru_cache(maxsize=4096)
def normalize_title(title: str) -> str:
    """A title in lower case, without spaces or punctuation."""
    return re.sub(r"[\W_]", "", title.casefold())


def find_title(role: str, cells: list[str], choice: object = None) -> int | None:
    """The index of the cell that is the role's title, or None.

    If ``choice`` is text, that is the title to find. Otherwise any well-known title will do.
    """
    wanted_titles: tuple[str, ...]
    if isinstance(choice, str):
        if choice in cells:
            return cells.index(choice)
        wanted_titles = (normalize_title(choice),)
    else:
        wanted_titles = _TITLES_BY_ROLE[role]

    titles = [normalize_title(cell) for cell in cells]
    present = set(titles) - {""}
    return next((titles.index(title) for title in wanted_titles if title in present), None)


class TableSchema(NamedTuple):
    """The roles of a kind of table, in the order that its columns have without a header.

    Attributes
    ----------
    node_roles : tuple of str
        Those that hold the names of nodes.
    required_roles, optional_roles : tuple of str
        The others.
    choices : mapping
        The caller's column for some roles: a title, a number counted from 1, or False for none.
    """

    node_roles: tuple[str, ...]
    required_roles: tuple[str, ...]
    optional_roles: tuple[str, ...]
    choices: Mapping[str, str | int | bool] = {}

    @property
    def roles(self) -> tuple[str, ...]:
        return self.node_roles + self.required_roles + self.optional_roles

    @property
    def usual_width(self) -> int:
        """The number of columns of a table that has one of the optional roles."""
        return len(self.node_roles) + len(self.required_roles) + 1

    @property
    def has_edges(self) -> bool:
        """Whether a row has a source and a target, and not a single node."""
        return len(self.node_roles) == 2

    def with_choices(self, **choices: str | int | bool | None) -> "TableSchema":
        """A copy with these further choices of columns. None is no choice."""
        merged = dict(self.choices)
        for role, choice in choices.items():
            if type(choice) is str and choice.isdecimal():
                merged[role] = int(choice)  # the command line gives a column's number as text
            elif choice is not None:
                merged[role] = choice
        return self._replace(choices=merged)

    def find_column(self, role: str, cells: list[str]) -> int | None:
        """The index of the cell that is the role's chosen title or, without one, a known title."""
        return find_title(role, cells, self.choices.get(role))

    def is_header(self, cells: list[str]) -> bool:
        """Whether two different cells are the titles of the first two roles."""
        columns = {self.find_column(role, cells) for role in self.roles[:2]}
        return None not in columns and len(columns) == 2

    def find_header(self, rows: list[list[str]]) -> int | None:
        """The index of the first row of titles, or None.

        Some row below must reach the nodes' columns. That rules out a caption such as
        "Links from May to June".
        """
        for index, cells in enumerate(rows):
            if self.is_header(cells):
                last_column = max(self.find_column(role, cells) or 0 for role in self.node_roles)
                width_below = max(map(len, rows[index + 1 :]), default=len(cells))
                if last_column < width_below:
                    return index
        return None

    def has_any_title(self, cells: list[str]) -> bool:
        """Whether any cell is the title of a node or of an amount."""
        roles = set(self.roles) - {"time", "end", "duration"}
        return any(self.find_column(role, cells) is not None for role in roles)


EDGES = TableSchema(("source", "target"), (), ("weight",))
EVENTS = TableSchema(("source", "target"), ("time",), ("weight", "end", "duration"))
ERRORS = TableSchema(("node",), ("error",), ("in_error",))
LOST_EVENTS = TableSchema(("node",), ("time", "error"), ("end",))


def find_title_pairs(
    cells: list[str], keep_order: bool = False, only_sure: bool = False
) -> list[tuple[int, int]]:
    """The likeliest (source, target) columns, by titles such as ego, alter or gene_a, gene_b.

    If the words name a direction, that decides which is the source. Otherwise the left one is.
    With ``keep_order``, only synonyms of "source" and "target" count as naming a direction. With
    ``only_sure``, words such as 1, 2 or start, end, which pair other things too, make no pair.
    """
    directed_pairs = _SOURCE_TARGET_PAIRS if keep_order else _DIRECTED_PAIRS
    ranked = []
    for source, target, word_pair in _titles_differing_by_a_pair(cells):
        if word_pair not in directed_pairs and target < source:
            source, target = target, source
        ranked.append((_pair_rank(word_pair), source, target))

    # Beside a title such as "id", a pair such as pos_x, pos_y describes a node, and not an edge.
    if only_sure or find_title("node", cells) is not None:
        best_rank = 0
    else:
        best_rank = min((rank for rank, _, _ in ranked), default=0)
    return sorted((source, target) for rank, source, target in ranked if rank == best_rank)


def has_endpoint_titles(cells: list[str]) -> bool:
    """Whether two of the titles are well known as a source and a target, or make the only pair."""
    return EDGES.is_header(cells) or len(find_title_pairs(cells)) == 1


def _titles_differing_by_a_pair(cells: list[str]) -> Iterator[tuple[int, int, tuple[str, str]]]:
    """Yield two columns whose titles differ only by a known pair of words, and that pair."""
    titles = [
        tuple(word.lower() for word in _WORD_IN_TITLE.findall(cell))
        for cell in cells[:_MAX_PAIRED_COLUMNS]
    ]
    for column, words in enumerate(titles):
        is_start_time = words == ("start",) and len(cells) > 3
        if is_start_time or _NON_NODE_WORDS.intersection(words):
            continue
        for position, word in enumerate(words[:_MAX_PAIRED_WORDS]):
            for pair in _PAIRS_BY_FIRST_WORD.get(word, ()):
                partner = (*words[:position], pair[1], *words[position + 1 :])
                if partner in titles and (len(words) > 1 or pair in ENDPOINT_PAIRS):
                    yield column, titles.index(partner), pair


def _pair_rank(word_pair: tuple[str, str]) -> int:
    """0 for words that surely mean endpoints, and more for those that pair other attributes too."""
    if word_pair[0] == "start":
        return 2
    return 1 if word_pair in _ORDINAL_PAIRS else 0


def are_default_titles(cells: list[str]) -> bool:
    """Whether a program numbered the columns, as in V1, V2 or 0, 1, 2."""
    if cells[:1] == [""]:  # above a column of row numbers
        cells = cells[1:]
    if len(cells) < 2:
        return False

    stems_and_numbers = []
    for cell in cells:
        title = _DEFAULT_TITLE.fullmatch(normalize_title(cell))
        if not title or not re.fullmatch(r"[\w ]*", cell):
            return False
        stems_and_numbers.append((title[1], int(title[2])))

    # Bare numbers must count from 0, as pandas's do. After a stem, they may count from 1.
    stem, first_number = stems_and_numbers[0]
    max_first_number = 1 if stem else 0
    consecutive = [(stem, first_number + i) for i in range(len(cells))]
    return first_number <= max_first_number and stems_and_numbers == consecutive
