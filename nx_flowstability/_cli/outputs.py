"""What every command delivers: files, which are checked before the work, and a report."""

import io
import os
import sys
from argparse import Namespace
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from importlib import import_module
from typing import Any, NamedTuple, Self

import numpy as np
import pandas as pd

from .._analysis.roles import roles
from .._communities.resampling import node_confidence
from .._network.network import Network
from .._partitions.labels import count_labels
from .._result.result import FlowStabilityResult
from .._runtime.arrays import Floats, Ints, sum_by
from .._saving.atomic_write import check_writable, write_file
from .csv_text import as_csv
from .report import findings, report

_PICTURES = (".png", ".pdf", ".svg", ".eps", ".jpg", ".jpeg", ".tif", ".tiff", ".webp")


class Answer(NamedTuple):
    """One partition, and the scan that it is from, if any."""

    network: Network
    labels: Ints
    seed: int
    headline: str
    names: Mapping[str, Sequence[Any]]  # each one's "community", its id, and perhaps its "label"
    levels: Mapping[str, Any]  # further columns of the CSV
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
        flags = {"-o": args.output, "--csv": args.csv, "--plot": args.plot}
        for flag, path in {"--checkpoint": checkpoint, **flags}.items():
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
            if not args.plot.lower().endswith(_PICTURES):
                kinds = ", ".join(_PICTURES)
                raise ValueError(f"--plot {args.plot}: the name must end in one of {kinds}")
            import_module(".._plots", __package__)  # its ImportError says how to get matplotlib
        return cls(args.output, args.csv, args.plot, args.raw_names, args.confidence)

    def deliver_scan(self, result: FlowStabilityResult, time: float | None = None) -> None:
        """A scan, with its communities at one time, by default the best."""
        network, labels = result._scan.network, result._labels(time).astype(np.int64)
        at = f"{result!r}\n\nAt time {time or result.best_time:.6g}: {findings(network, labels)}"
        ids = {"community": range(count_labels(labels))}
        self.deliver(Answer(network, labels, result.seed, at, ids, {}, result))

    def deliver(self, answer: Answer) -> None:
        """Write all files before a word is printed, so that a closed pipe costs none of them."""
        network, labels, seed, headline, names, levels, result = answer
        if result is not None and self.saved is not None:
            result.save(self.saved)
        table = pd.DataFrame(names).join(roles(network.adjacency, labels))
        rows = table.iloc[labels]
        columns = {"node": network.nodes, **rows[["community", "role"]]}
        sure = node_confidence(network, labels, seed) if self.confidence else None
        if sure is not None:
            table["confidence"] = sum_by(labels, sure) / table["size"]
            columns["confidence"] = [f"{value:.3f}" for value in sure.tolist()]
        if self.csv is not None:
            columns |= {**rows.filter(["label"]), **levels}
            write_file(self.csv, as_csv(columns, self.raw_names))
        if self.plot is not None:
            write_file(self.plot, _picture(answer, sure, self.plot.rpartition(".")[2].lower()))
        if written := [path for path in (self.saved, self.csv, self.plot) if path is not None]:
            print(f"Wrote {', '.join(written)}", file=sys.stderr)
        print(report(headline, table, network, labels), flush=True)


def _picture(answer: Answer, confidence: Floats | None, kind: str) -> bytes:
    """The scan if there is one, and else the network. matplotlib is imported only now."""
    import_module("matplotlib").use("agg")  # needs no display, whatever the user's settings say
    from .._plots.network_plot import plot_network

    (network, labels, *_, result), content, ids = answer, io.BytesIO(), answer.names["community"]
    names = [label or x for label, x in zip(answer.names.get("label", ids), ids, strict=True)]
    drawn: Any = result.plot() if result else plot_network(network, labels, names, confidence)
    drawn.figure.savefig(content, format=kind, dpi=150)
    return content.getvalue()


def _is_same_file(one: str, other: str) -> bool:
    """Through links too, and whether or not the file is there yet."""
    if os.path.exists(one) and os.path.exists(other):
        return os.path.isfile(one) and os.path.samefile(one, other)
    return os.path.normcase(os.path.realpath(one)) == os.path.normcase(os.path.realpath(other))
