"""What a label's value means: no label at all, a whole number, or a slip for another label."""

import re
from collections.abc import Hashable, Iterable, Mapping, Sequence
from decimal import Decimal
from numbers import Integral
from typing import Any

from .._reading.name_checks import normalize_name
from .._runtime.checks import as_float
from .._runtime.warn import warn
from .._saving.graph_xml import is_missing

# How R, pandas, spreadsheets and databases write a missing value
_MISSING_TEXTS = frozenset(["NA", "NaN", "nan", "<NA>", "N/A", "n/a", "#N/A", "NULL"])
# As in 7, 7.0 and R's 1e+05. A code such as 007 is none.
_WHOLE_NUMBER = re.compile(r"(0|-?[1-9][0-9]{0,17})(\.0+)?|[1-9]e\+(0[0-9]|1[0-7])")


class LabelColumn(dict[Hashable, Any]):
    """A mapping from node to label that was a column: of a table, a file, or node attributes.

    A mapping leaves out the nodes whose label is unknown, but a column has to mark them.
    """

    is_array = False  # whether it was a bare sequence, which has an entry for every node
    quotes_text = False  # whether R wrote it, so that an "NA" which is still there is text


def without_unknown(
    labels: Mapping[Hashable, Any], nodes: Sequence[Hashable], name: str
) -> dict[Hashable, Hashable]:
    """The ``labels`` that do not mean "unknown", for a network with these ``nodes``.

    None and blank text always do. Messages call the argument ``name``.
    """
    values = list(dict.fromkeys(labels.values()))
    marks = {value for value in values if is_blank(value)}
    is_complete = all(node in labels for node in nodes)
    is_column = isinstance(labels, LabelColumn)

    if getattr(labels, "quotes_text", False):
        values = [value for value in values if value != "NA"]
    marks |= _missing_texts(values, is_column or is_complete, name)
    is_array = getattr(labels, "is_array", False)
    if is_array or (is_column and is_complete):
        others = [value for value in values if value not in marks]
        marks |= _minus_ones(others, bool(marks), is_array, name)
    return {node: label for node, label in labels.items() if label not in marks}


def _missing_texts(values: Sequence[Any], needs_marks: bool, name: str) -> set[str]:
    """Those of the distinct ``values`` that are texts such as NA, and mean "unknown".

    They are labels in a mapping that does not need marks, since it leaves nodes out. So is NA
    among codes in capitals, such as EU. Either guess may be wrong, so the user is told.
    """
    texts = [value for value in values if isinstance(value, str) and value in _MISSING_TEXTS]
    others = [value for value in values if value and value not in texts]
    are_codes = bool(others) and all(re.fullmatch("[A-Z]{2,}", str(value)) for value in others)
    marks = set()
    for text in texts:
        if needs_marks and not (text == "NA" and are_codes):
            marks.add(text)
            warn(f"{name}: {text!r} is taken to mean no label. If it is one, give it another name.")
        else:
            warn(f"{name}: {text!r} is taken for a label. If it means none, leave it blank.")
    return marks


def _minus_ones(values: Sequence[Any], has_blanks: bool, is_array: bool, name: str) -> set[Any]:
    """The spellings of −1 among a full column's distinct ``values``, if they mean "unknown".

    That is the convention of scikit-learn and igraph. But −1 and +1 alone may be two sides.
    """
    are_signs = {whole_number(value) for value in values} == {-1, 1}
    if are_signs and has_blanks:
        return set()
    if are_signs and not is_array:
        warn(f"{name}: -1 and 1 are taken for two labels. If -1 means none, leave it blank.")
        return set()
    return {value for value in values if whole_number(value) == -1}


def is_blank(value: Any) -> bool:
    """Whether a value is None, NaN or the like, or text with nothing but spaces."""
    return not value.strip() if isinstance(value, str) else is_missing(value)


def whole_number(label: Any) -> int | None:
    """The whole number that a label is or spells, such as 7 for 7.0 or "7", or else None."""
    if isinstance(label, str):
        return int(Decimal(label)) if _WHOLE_NUMBER.fullmatch(label) else None
    if isinstance(label, Integral) or as_float(label, 0.5).is_integer():
        return int(label)
    return None


def warn_of_lookalike_labels(labels: Iterable[Hashable], name: str) -> None:
    """Warn of the first two labels that differ only in case, spacing, Unicode form or type."""
    first_spelling: dict[Hashable, Hashable] = {}
    for label in dict.fromkeys(labels):
        look: Hashable = whole_number(label)
        if look is None:
            look = normalize_name(label, "NFKC").casefold() if isinstance(label, str) else label
        earlier = first_spelling.setdefault(look, label)
        if earlier is not label:
            warn(
                f"{name}: {earlier!a} and {label!a} look alike, but are two labels as spelt, and "
                "are kept apart."
            )
            return
