"""What the titles of a file say beyond its columns' roles: whether they are titles at all, and
whether they name two kinds of node.
"""

import re

from ..._network.columns.column_titles import (
    EDGES,
    ENDPOINT_PAIRS,
    find_title_pairs,
    normalize_title,
)

# Words that say what one endpoint of an edge is
_UNPAIRED_ENDPOINT_WORDS = """
    person people friend friends user member student pupil employee colleague manager boss advisor
    adviser mentor mentee author coauthor citation reference paper page link linked called contact
    mention mentioned mentions retweeter retweeted follows informant partner neighbor neighbour
    lender borrower donor supplier customer owner giver taker chooser chosen nominated
"""
_ENDPOINT_WORDS = set(_UNPAIRED_ENDPOINT_WORDS.split())
_ENDPOINT_WORDS |= {word for pair in ENDPOINT_PAIRS for word in pair if len(word) > 2}
# Words for the usual second mode of a two-mode network
_ITEM_WORDS = "item movie film product book song track artist paper group event tag venue"

_SERIAL_SUFFIX = re.compile(r"(?<!\d)\d++$|\D$")  # a final number, or else the last letter


def is_endpoint_title(title: str) -> bool:
    """Whether a title says what an endpoint of an edge is, as "friend" or "author_id" does."""
    return normalize_title(title).removesuffix("id").removesuffix("name") in _ENDPOINT_WORDS


def suggest_two_modes(source_title: str, target_title: str) -> bool:
    """Whether the titles name two kinds of node, as "userId" and "movieId" do."""
    titles = [source_title, target_title]
    if EDGES.is_header(titles) or find_title_pairs(titles):
        return False
    normalized = [normalize_title(title) for title in titles]
    n_items = sum(title.removesuffix("id") in _ITEM_WORDS.split() for title in normalized)
    are_both_ids = all(title.endswith("id") for title in normalized)
    return n_items == 1 or (are_both_ids and not is_endpoint_title(target_title))


def are_unlike_names(titles: list[str], names: set[str]) -> bool:
    """Whether no name is one of the titles, or belongs to the same series, as n7 does with n1."""
    title_series = {_series_of(title) for title in titles}
    return title_series.isdisjoint(_series_of(name) for name in names)


def _series_of(text: str) -> str | None:
    """The text without its final number or letter. All plain numbers are the one series None."""
    normalized = normalize_title(text)
    return None if normalized.isdecimal() else _SERIAL_SUFFIX.sub("", normalized)
