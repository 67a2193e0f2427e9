"""What every command delivers: files, which are checked before the work, and a report."""

import os
import sys
from argparse import Namespace
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Self

from .._result.result import FlowStabilityResult
from .._saving.writing import check_writable, write_file
from .membership import membership_csv
from .picture import check_picture, picture
from .report import report


@dataclass(frozen=True)
class Outputs:
    """The files that were asked for."""

    saved: str | None
    csv: str | None
    plot: str | None
    raw_names: bool

    @classmethod
    def checked(
        cls, args: Namespace, inputs: Sequence[str | None], checkpoint: str | None = None
    ) -> Self:
        """Refuse a path that cannot be written, or that would overwrite another of the files."""
        taken = [("the input", path) for path in inputs if path is not None]
        written = {
            "--checkpoint": checkpoint,
            "-o": args.output,
            "--csv": args.csv,
            "--plot": args.plot,
        }
        for flag, path in written.items():
            if path is None:
                continue
            if path in ("", "-"):
                raise ValueError(f"{flag} needs the name of a file, not {path!r}")
            for owner, other in taken:
                if _is_same_file(path, other):
                    raise ValueError(f"{flag} {path} would overwrite {owner} {other}")
            try:
                check_writable(path)
            except OSError as error:
                raise ValueError(f"{flag} {path} cannot be written: {error.strerror}") from None
            taken.append((f"the file of {flag}", path))
        if args.plot is not None:
            check_picture(args.plot)
        return cls(args.output, args.csv, args.plot, args.raw_names)

    def deliver(self, result: FlowStabilityResult, time: float) -> None:
        """Write all files before a word is printed, so that a closed pipe costs none of them."""
        writers: list[tuple[str | None, Callable[[str], None]]] = [
            (self.saved, result.save),
            (self.csv, lambda path: write_file(path, membership_csv(result, time, self.raw_names))),
            (self.plot, lambda path: write_file(path, picture(result, path))),
        ]
        for path, write in writers:
            if path is not None:
                write(path)
        if written := [path for path, _ in writers if path is not None]:
            print(f"Wrote {', '.join(written)}", file=sys.stderr)
        print(report(result, time), flush=True)


def _is_same_file(one: str, other: str) -> bool:
    """Through links too, and whether or not the file is there yet."""
    if os.path.exists(one) and os.path.exists(other):
        return os.path.isfile(one) and os.path.samefile(one, other)
    return os.path.normcase(os.path.realpath(one)) == os.path.normcase(os.path.realpath(other))
