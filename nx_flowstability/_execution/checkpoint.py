"""A file of finished tasks, from which a call that was killed resumes.

It is a header and then a line of JSON for each task, and is only ever appended to. A task
always gives the same solution, so a line that is torn or damaged is just done again.

If an earlier release did other tasks for the same call, a new header is appended. Only the last
header counts, with the tasks below it.
"""

import json
import math
import os
import zlib
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import numpy as np

from .._network.network import Network
from .._runtime.checks import draw_seed
from .._version import __version__
from .digests import network_digests
from .earlier_checkpoints import outdated_fields
from .problem import Problem, Solution

FinishedTasks = dict[tuple[int, Problem], Solution]  # by round and problem

CHECKPOINT_FORMAT = "nx-flowstability checkpoint"
SCAN = "scan"
MULTILEVEL = "multilevel flow stability"
FIRST_RELEASE = "0.1.0"
_EARLIER_RELEASES = (FIRST_RELEASE, "0.2.0")  # whose tasks are as good as today's, and are accepted
_MAX_HEADER_BYTES = 2**22  # far above any real header: a foreign file is not read whole
_PARSING_ERRORS = (ValueError, TypeError, LookupError, OverflowError, RecursionError)
_DIGEST_MISMATCHES = {
    "graph": "another graph, or one with its nodes in another order",
    "errors": "other errors",
    "events": "other events, or other times for them",
}


class Checkpoint:
    """The file at ``path``, which is new, empty or of this very call. Any other is refused.

    Parameters
    ----------
    path : str or path-like
    network : Network
        The input. The header holds a digest of it.
    settings : mapping
        All else that decides a task's solution, as JSON values. Its ``"algorithm"`` is
        ``SCAN`` or ``MULTILEVEL``.
    seed
        As the user gave it. None takes the file's, if there is one.

    Attributes
    ----------
    seed : int
    is_of_first_release : bool
        Whether ``FIRST_RELEASE`` began the file.
    """

    def __init__(self, path: Any, network: Network, settings: Mapping[str, Any], seed: Any) -> None:
        if not isinstance(path, str | os.PathLike):
            raise TypeError(f"checkpoint must be a path or None, not {path!r}.")
        self._path = os.path.abspath(path)  # the working folder may change during a long scan
        self._name = os.fspath(path)

        stored, n_labels = self._read_header()
        if stored is not None and seed is None:
            seed = stored["seed"]
        self.seed = draw_seed(seed)
        self._header = _make_header(network, settings, self.seed)
        self.is_of_first_release = False
        self._needs_header = stored is None or self._is_outdated(stored, network, n_labels)
        if stored is not None and not self._needs_header:
            self.is_of_first_release = stored.get("library_version") == FIRST_RELEASE
        self._append(b"")  # so that a path that cannot be written is reported before any work

    def resume(self, sizes: Mapping[int, int]) -> FinishedTasks:
        """Read the tasks that are done. ``sizes`` has the number of nodes in each walk.

        The header is only written now, so that a call that never started has no claim on the file.
        """
        finished: FinishedTasks = {}
        last_line = b"\n"
        with open(self._path, "rb") as file:
            for line in file:
                last_line = line
                if _parse_header(line) is not None:
                    finished.clear()
                with suppress(*_PARSING_ERRORS):
                    finished.update(_parse_task(line, sizes))
        if not last_line.endswith(b"\n"):
            self._append(b"\n")
        if self._needs_header:
            self._append(_to_json(self._header) + b"\n")
            self._needs_header = False
            finished.clear()
        return finished

    def record(self, round_: int, problem: Problem, solution: Solution) -> None:
        """Add a finished task. Once this returns, killing the process cannot lose it."""
        task = {
            "round": round_,
            "walk": problem.walk,
            "time": problem.time,
            "quality": float(solution.quality),
            "labels": solution.labels.tolist(),
        }
        checksum = zlib.crc32(_to_json(task))
        self._append(_to_json({"crc": checksum, **task}) + b"\n")

    def refusal(self, cause: str) -> ValueError:
        """The error to raise if the file cannot be resumed."""
        return ValueError(
            f"{self._name}: {cause}. It was left as it is: name another checkpoint to start afresh."
        )

    def _append(self, content: bytes) -> None:
        with open(self._path, "ab") as file:
            file.write(content)

    def _read_header(self) -> tuple[dict[str, Any] | None, int]:
        """The file's last header, or None if it is absent or empty, and its last task's size."""
        if not os.path.exists(self._path):
            return None, 0
        if os.path.isfile(self._path):
            with open(self._path, "rb") as file:
                first_line = file.readline(_MAX_HEADER_BYTES)
                if not first_line:
                    return None, 0
                header = _parse_header(first_line)
                if header is not None:
                    n_labels = 0
                    for line in file:
                        header = _parse_header(line) or header
                        with suppress(*_PARSING_ERRORS):
                            n_labels = len(json.loads(line)["labels"])
                    return header, n_labels
        raise self.refusal("this is not a checkpoint of nx-flowstability")

    def _is_outdated(self, stored: Mapping[str, Any], network: Network, n_labels: int) -> bool:
        """Whether the header ``stored`` is of this call, but for an earlier release's tasks.

        If it is of another call, a ValueError names the first field that differs.
        """
        upgraded = _upgrade_header(stored)
        differing = [name for name, ours in self._header.items() if upgraded.get(name) != ours]
        if not differing:
            return False
        outdated = outdated_fields(stored, self._header, network, n_labels)
        for name in differing:
            if name not in outdated:
                difference = f"{name}={upgraded.get(name)!r:.200}, not {self._header[name]!r:.200}"
                cause = _DIGEST_MISMATCHES.get(name, difference)
                raise self.refusal(f"this checkpoint is of a scan with {cause}")
        return True


def _make_header(network: Network, settings: Mapping[str, Any], seed: int) -> dict[str, Any]:
    """All that decides a task's solution. Another release may search differently."""
    return {
        "format": CHECKPOINT_FORMAT,
        "library_version": __version__,
        **network_digests(network),
        **settings,
        "seed": seed,
    }


def _parse_header(line: bytes) -> dict[str, Any] | None:
    """The header on a line, or None if it has none."""
    if CHECKPOINT_FORMAT.encode() in line:  # which spares the tasks a parsing
        with suppress(*_PARSING_ERRORS):
            header = json.loads(line)
            match header:
                case {"format": kind, "seed": int()} if kind == CHECKPOINT_FORMAT:
                    return header
    return None


def _upgrade_header(stored: Mapping[str, Any]) -> dict[str, Any]:
    """An earlier release's header, with the fields that it lacks."""
    header = dict(stored)
    header.setdefault("landing", "strength")
    if header.get("library_version") in _EARLIER_RELEASES:
        header["library_version"] = __version__
    # Without "algorithm", multilevel flow stability is marked by these times, which no scan
    # has, since it sorts its own.
    is_multilevel = header.get("times") == [0.5, 1.0, 0.25, 0.125] and header.get("tries") == 1
    header.setdefault("algorithm", MULTILEVEL if is_multilevel else SCAN)
    return header


def _parse_task(line: bytes, sizes: Mapping[int, int]) -> FinishedTasks:
    """The task on a line, or nothing unless it is sound: compiled code will index by its labels."""
    task = {**json.loads(line)}
    checksum = task.pop("crc")
    if checksum != zlib.crc32(_to_json(task)):
        return {}
    n = sizes[task["walk"]]
    labels = np.array(task["labels"], dtype=np.int64)
    quality = float(task["quality"])
    is_partition = labels.shape == (n,) and labels.max() < n and np.bincount(labels).all()
    if not (is_partition and math.isfinite(quality)):
        return {}
    problem = Problem(task["walk"], task["time"])
    return {(task["round"], problem): Solution(labels, quality)}


def _to_json(value: Any) -> bytes:
    return json.dumps(value, separators=(",", ":")).encode()
