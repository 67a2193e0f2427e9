"""What every command delivers: files, which are checked before the work, and a report."""

import os
import sys
from argparse import Namespace
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple, Self

import numpy as np

from .._analysis.roles import roles
from .._communities.confidence import node_confidence
from .._network.network import Network
from .._partitions.labels import count
from .._result.result import FlowStabilityResult
from .._runtime.arrays import Ints, sum_by
from .._runtime.words import counted
from .._saving.writing import check_writable, write_file
from .membership import membership_csv
from .picture import check_picture, network_figure, picture
from .report import report


class Answer(NamedTuple):
    """One partition, and the scan that it is from, if any."""

    network: Network
    labels: Ints
    seed: int
    headline: str
    result: FlowStabilityResult | None = None


@dataclass(frozen=True)
class Outputs:
    """The files that were asked for."""

    saved: str | None
    csv: str | None
    plot: str | None
    raw_names: bool
    confidence: bool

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
        return cls(args.output, args.csv, args.plot, args.raw_names, args.confidence)

    def deliver_scan(self, result: FlowStabilityResult, time: float | None = None) -> None:
        """A scan, with its communities at one time, by default the best."""
        labels = result._labels(time).astype(np.int64)
        headline = f"{result!r}\n\nAt time {time or result.best_time:.6g}: "
        headline += counted(count(labels), "community")
        self.deliver(Answer(result._scan.network, labels, result.seed, headline, result))

    def deliver(self, answer: Answer) -> None:
        """Write all files before a word is printed, so that a closed pipe costs none of them."""
        network, labels, result = answer.network, answer.labels, answer.result
        if result is not None and self.saved is not None:
            result.save(self.saved)
        table = roles(network.adjacency, labels)
        sure = node_confidence(network, labels, answer.seed) if self.confidence else None
        if sure is not None:
            table["confidence"] = sum_by(labels, sure) / table["size"]
        if self.csv is not None:
            write_file(self.csv, membership_csv(network.nodes, labels, table, sure, self.raw_names))
        if self.plot is not None:
            draw = partial(network_figure, network, labels, sure) if result is None else result.plot
            write_file(self.plot, picture(draw, self.plot))
        if written := [path for path in (self.saved, self.csv, self.plot) if path is not None]:
            print(f"Wrote {', '.join(written)}", file=sys.stderr)
        print(report(answer.headline, table), flush=True)


def _is_same_file(one: str, other: str) -> bool:
    """Through links too, and whether or not the file is there yet."""
    if os.path.exists(one) and os.path.exists(other):
        return os.path.isfile(one) and os.path.samefile(one, other)
    return os.path.normcase(os.path.realpath(one)) == os.path.normcase(os.path.realpath(other))
