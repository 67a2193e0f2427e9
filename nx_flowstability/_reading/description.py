"""An account of what was read, so that a wrong guess is seen at once."""

from dataclasses import dataclass

from .._runtime.words import counted
from .options import DELIMITER_NAMES


@dataclass(frozen=True)
class Description:
    """What a file turned out to hold; ``str`` gives two lines for a person."""

    path: str
    format: str
    encoding: str
    delimiter: str | None  # None for a graph format
    header: bool
    columns: dict[str, str | int]  # role -> its title, attribute, or number counted from 1
    rows: int
    nodes: int
    edges: int
    nodes_with_errors: int  # those with an error or in_error above zero
    nodes_joined: int  # those that only the errors file names

    def __str__(self) -> str:
        form = [self.format, self.encoding]
        if self.delimiter is not None:
            form.append(f"{DELIMITER_NAMES.get(self.delimiter, repr(self.delimiter))}-separated")
            form.append("header" if self.header else "no header")
        columns = [
            f"{role} from {'column ' if self.delimiter else ''}{column!r}"
            for role, column in self.columns.items()
        ]
        if "weight" not in self.columns:
            columns.append("no weights")
        counts = (
            f"{counted(self.nodes, 'node')}, {counted(self.edges, 'edge')} from "
            f"{counted(self.rows, 'row')}; {counted(self.nodes_with_errors, 'node')} with errors"
        )
        if self.nodes_joined:
            counts += f"; {counted(self.nodes_joined, 'node')} only in the errors file"
        return f"Read {self.path} ({', '.join(form)}): {', '.join(columns)}\n{counts}"
