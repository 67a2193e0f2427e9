"""What programs add to a table: R's row numbers and NA, and what collections say in comments."""

import re
from dataclasses import replace

from ..problems import notice, setting, shown
from ..weight_text import is_number
from .form import Form
from .titles import plain

_KONECT = re.compile(rb"% ?(sym|asym|bip)([ \t]+[\w-]+)?[ \t]*\n")
_UNDIRECTED = re.compile(
    r"(?:(?:this|the|graph|network|edges?|type|kind|direction|is|are|an?)\W++)*+"
    r"(?:(?:un)?weighted\W++)?undirected(?:\W++(?:(?:un)?weighted|graph|network|edges|edge list))*+"
    r"(?:\W*+(?:true|yes)?|\s*+[:(](?!\W*+(?:false|no|0)\b).*)|(?:is.)?directed\W++(?:false|no)\W*"
)
# Gephi writes these in the language of its menus.
_MUTUAL_WORDS = """undirected mutual nonorienté nonorientée ungerichtet nodirigida nodirigido
    nãodirigido nãodirecionado nondiretto nonorientato неориентированное 无向 無向"""
_MUTUAL = dict.fromkeys(_MUTUAL_WORDS.split(), True) | {"directed": False}
_UNDER_DIRECTED = dict.fromkeys(("false", "f", "no", "0"), True)
_UNDER_DIRECTED |= dict.fromkeys(("true", "t", "yes", "1"), False)
_SURELY_COUNTED = 10  # rows


def konect_kind(form: Form) -> str | None:
    """The first word of KONECT's first line: sym, asym or bip."""
    return found[1].decode() if (found := _KONECT.match(form.text)) else None


def says_undirected(form: Form) -> bool:
    """Whether a comment declares it, as SNAP's do. One that only mentions it decides nothing."""
    remarks = [remark.lower().strip() for remark in form.remarks]
    if any(re.match(r"directed\b(?!\W*(false|no)\b)", remark) for remark in remarks):
        return False
    if konect_kind(form) == "sym" or any(map(_UNDIRECTED.fullmatch, remarks)):
        return True
    for remark in [x for x in remarks if "undirected" in x][:1]:
        if not re.search(r"\b(not|no|false|directed)\b", remark):
            fix = setting("undirected", True)
            notice(f"edges count one way. If {shown(remark)} means both ways, give {fix}.")
    return False


def is_mutual(cell: str, title: str) -> bool | None:
    """What a cell under this title says of its edge's direction, if anything."""
    flags = _UNDER_DIRECTED if plain(title) == "directed" else {}
    return flags.get(plain(cell), _MUTUAL.get(plain(cell)))


def row_numbers(form: Form) -> bool:
    """Whether the first column only numbers the rows, though no empty title says so."""
    first, widths = form.cells(0), {len(row.cells) for row in form.sample}
    if len(first) < 2 or min(widths) < 3 or (form.header and widths != {len(form.header) + 1}):
        return False
    quoted = [cell.startswith('"') for cell in _as_typed(form, 0)]
    is_named = quoted[0] and form.marks != "" and len({*first}) == len(first)
    numbers = [int(cell) for cell in first if cell.isdecimal() and len(cell) < 19]
    counts = numbers in (list(range(len(first))), list(range(1, len(first) + 1)))
    if form.header:
        return is_named or (counts and len(numbers) >= _SURELY_COUNTED)
    # Two columns of names follow: text, or numbers that R has left without quotes.
    is_text = not any(map(is_number, form.cells(1) + form.cells(2)))
    is_named &= len(numbers) == len(first)
    return (counts or is_named) if is_text else is_named and not any(quoted[1:3])


def with_missing_marked(form: Form, names: list[int]) -> Form:
    """R quotes all text, so in its files a bare NA is a blank and no name."""
    if form.is_sheet or b'"' not in form.text[: form.sample[-1].end if form.sample else 0]:
        return form
    rows = [_as_typed(form, at) for at in range(len(form.sample))]
    cells = [row[column] for row in rows for column in names if column < len(row)]
    titles = form.text[: form.start].decode().rstrip("\n").rpartition("\n")[2]
    quoted = [cell[1:-1] for cell in cells if cell.startswith('"')]
    is_needless = titles.startswith('"') or any(re.fullmatch(r"[\w.-]+", cell) for cell in quoted)
    if not is_needless or not all(c[:1] in '"' or c == "NA" or is_number(c) for c in cells):
        return form
    edge = re.escape(f"{form.delimiter}\n\t ").encode()
    bare = rb"NA(?<![^%s]NA)(?=[%s])" % (edge, edge)

    def blanked(rest: re.Match[bytes]) -> bytes:
        """From the first NA to the line's end. "" is as long as NA, which keeps the offsets."""
        before = form.text[form.text.rfind(b"\n", 0, rest.start()) + 1 : rest.start()]
        parts, first = rest[0].split(b'"'), before.count(b'"') % 2
        parts[first::2] = [re.sub(bare, b'""', part) for part in parts[first::2]]
        return b'"'.join(parts)

    return replace(form, text=re.sub(bare + rb".*\n", blanked, form.text))


def _as_typed(form: Form, at: int) -> list[str]:
    """The cells of a row of the sample, with their quotation marks."""
    text, end = form.text, form.sample[at].end
    line = text[text.rfind(b"\n", 0, end - 1) + 1 : end].decode().strip(" \n")
    between = r" \t" if form.delimiter == " " else re.escape(form.delimiter)
    cells = re.findall(rf' *((?:"[^"]*")*[^{between}]*)[{between}]?', line)
    return [cell.strip() for cell in cells]
