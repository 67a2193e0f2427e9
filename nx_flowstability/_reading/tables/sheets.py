"""Tables that come out of other formats. They are written as CSV, to be read as any other."""

import csv
import io
from collections.abc import Iterable
from typing import Any, NamedTuple

from ..problems import BadFile, listed, notice, shown
from .rows import SAMPLE_BYTES, SAMPLE_ROWS, split_line
from .titles import Schema, plain


class Sheets(NamedTuple):
    texts: dict[str, bytes]  # by name
    titled: bool  # whether the first line holds titles that are no row of the file

    def choose(self, schema: Schema) -> bytes:
        """The only sheet, or the only one with the titles, or the name, of what is looked for."""
        if len(self.texts) < 2:
            return next(iter(self.texts.values()), b"")
        words = ("edge", "link", "event") if schema.has_edges else ("error", "lost")
        headed = [name for name, text in self.texts.items() if _has_header(text, schema)]
        named = [name for name in headed or self.texts if any(w in plain(name) for w in words)]
        for likely in (headed, named):
            if len(likely) == 1:
                notice(f"of its {len(self.texts)} sheets, {shown(likely[0])} is read.")
                return self.texts[likely[0]]
        fix = f"call the one to read '{words[0]}s', or save it alone"
        raise BadFile(f"there are several sheets ({listed(self.texts)}); {fix}")


def as_text(rows: Iterable[Iterable[Any]]) -> bytes:
    """A line for each row, in which only typed numbers are without quotation marks."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n", quoting=csv.QUOTE_NONNUMERIC)
    writer.writerows(map(_spelled, row) for row in rows)
    return text.getvalue().encode(errors="replace")


def _spelled(value: Any) -> str | float:
    if value is None or value != value:
        return ""
    return value if isinstance(value, float) else " ".join(str(value).splitlines())


def _has_header(text: bytes, schema: Schema) -> bool:
    lines = text[:SAMPLE_BYTES].decode(errors="ignore").split("\n")[:SAMPLE_ROWS]
    return any(schema.is_header(split_line(line, ",")) for line in lines)
