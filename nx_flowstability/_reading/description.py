"""An account of what was read, so that a wrong guess is seen at once."""

from dataclasses import dataclass

from .._runtime.words import counted
from .opening import Opened
from .options import DELIMITER_NAMES
from .tables.form import Form


@dataclass(frozen=True)
class Description:
    """What a file turned out to hold; ``str`` gives two lines for a person."""

    path: str
    form: list[str]  # the format, and what else had to be found out
    columns: dict[str, str | int]  # role -> its title, attribute, or number counted from 1
    counts: str

    def __str__(self) -> str:
        kind = "column " if "source" in self.columns else ""
        columns = [f"{role} from {kind}{column!r}" for role, column in self.columns.items()]
        if "weight" not in self.columns:
            columns.append("no weights")
        return f"Read {self.path} ({', '.join(self.form)}): {', '.join(columns)}\n{self.counts}"


def table_form(opened: Opened, form: Form) -> list[str]:
    """A table that came out of another format has no delimiter of its own."""
    mark = form.source.delimiter
    separated = [f"{DELIMITER_NAMES.get(mark, repr(mark))}-separated"]
    words = opened.form + separated * isinstance(opened.content, bytes)
    return [*words, "header" if form.header else "no header"]


def graph_counts(nodes: int, edges: int, rows: int, with_errors: int, joined: int) -> str:
    counts = (
        f"{counted(nodes, 'node')}, {counted(edges, 'edge')} from {counted(rows, 'row')}; "
        f"{counted(with_errors, 'node')} with errors"
    )
    return counts + (f"; {counted(joined, 'node')} only in the errors file" if joined else "")
