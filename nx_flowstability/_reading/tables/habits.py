"""What programs add to a table: R's row numbers and NA, and what collections say in comments."""

import re
from dataclasses import replace
from itertools import pairwise

from ..amounts import is_number
from .form import Form, Source
from .rows import MISSING

_KONECT = re.compile(rb"% ?(sym|asym|bip)([ \t]+[\w-]+)?[ \t]*\n")
_UNDIRECTED = re.compile(r"(?<!not )\bundirected\b(?!\W*(false|no)\b)|\bdirected\W+(false|no)\b")
_DIRECTED = re.compile(r"\bdirected\b(?!\W*(false|no)\b)")
_SURELY_COUNTED = 10  # rows


def konect_kind(source: Source) -> str | None:
    """The first word of KONECT's first line: sym, asym or bip."""
    found = _KONECT.match(source.text)
    return found[1].decode() if found else None


def says_undirected(form: Form) -> bool:
    said = " ".join(form.remarks).lower()
    return konect_kind(form.source) == "sym" or bool(
        _UNDIRECTED.search(said) and not _DIRECTED.search(said)
    )


def row_numbers(form: Form) -> bool:
    """Whether the first column only numbers the rows, though no empty title says so."""
    first, widths = form.cells(0), {len(row.cells) for row in form.sample}
    if len(first) < 2 or min(widths) < 3 or (form.header and widths != {len(form.header) + 1}):
        return False
    quoted = [cell.startswith('"') for cell in _as_typed(form, 0)]
    is_quoted = quoted[0] and form.source.top_line == 1 and form.source.comments != ""
    if form.header and is_quoted:
        return len(set(first)) == len(first)
    if not all(cell.isdecimal() and len(cell) < 19 for cell in first):
        return False
    numbers = list(map(int, first))
    counts = numbers[0] < 2 and all(b == a + 1 for a, b in pairwise(numbers))
    if form.header:
        return counts and len(numbers) >= _SURELY_COUNTED
    # Two columns of names follow: text, or numbers that R has left without quotes.
    if not any(map(is_number, form.cells(1) + form.cells(2))):
        return counts or (is_quoted and len(set(first)) == len(first))
    return is_quoted and not any(quoted[1:3]) and len(set(first)) == len(first)


def with_missing_marked(form: Form, names: list[int]) -> Form:
    """R quotes all text, so in its files a bare NA is a missing value and no name."""
    source = form.source
    if b'"' not in source.text[: form.sample[-1].end if form.sample else 0]:
        return form
    rows = [_as_typed(form, at) for at in range(len(form.sample))]
    cells = [row[column] for row in rows for column in names if column < len(row)]
    titles = source.text[: source.start].decode().rstrip("\n").rpartition("\n")[2]
    quoted = [cell[1:-1] for cell in cells if cell.startswith('"')]
    is_needless = titles.startswith('"') or any(re.fullmatch(r"[\w.-]+", cell) for cell in quoted)
    if not is_needless or not all(c[:1] in '"' or c == "NA" or is_number(c) for c in cells):
        return form
    text, edge = source.text, re.escape(f"{source.delimiter}\n\t ").encode()

    def mark(found: re.Match[bytes]) -> bytes:
        is_inside = text.count(b'"', text.rfind(b"\n", 0, found.start()) + 1, found.start()) % 2
        return found[0] if is_inside else MISSING.encode() + b" "  # as long as NA, for the offsets

    text = re.sub(rb"NA(?<![^%s]NA)(?=[%s])" % (edge, edge), mark, text)
    source = replace(source, text=text)
    sample = [row for row, _ in zip(source.rows(), form.sample, strict=False)]
    return replace(form, source=source, sample=sample)


def _as_typed(form: Form, at: int) -> list[str]:
    """The cells of a row of the sample, with their quotation marks."""
    text, end = form.source.text, form.sample[at].end
    line = text[text.rfind(b"\n", 0, end - 1) + 1 : end].decode().strip(" \n")
    between = r" \t" if form.source.delimiter == " " else re.escape(form.source.delimiter)
    cells = re.findall(rf' *((?:"[^"]*")*[^{between}]*)[{between}]?', line)
    return [cell.strip() for cell in cells]
