"""A file of finished tasks, from which a scan that was killed goes on.

It is a header and then a line of JSON for each task, and is only ever appended to. A task
always gives the same solution, so a line that is torn or damaged is just done again.
"""

import hashlib
import json
import math
import os
import zlib
from collections.abc import Hashable, Mapping, Sequence
from contextlib import suppress
from dataclasses import asdict
from numbers import Number
from typing import Any

import numpy as np

from .._covariance.methods import resolve_method
from .._runtime.checks import draw_seed
from .._version import __version__
from .options import Options
from .plan import Source
from .tasks import Problem, Solution

Finished = dict[tuple[int, Problem], Solution]  # by round and problem

CHECKPOINT_FORMAT = "nx-flowstability checkpoint"
# Its tasks are as good as today's, but its "auto" was linear where today's is sampled.
_FIRST_RELEASE = "0.1.0"
_LONGEST_HEADER = 2**22
_FINGERPRINTS = {
    "graph": "another graph, or one with its nodes in another order",
    "errors": "other errors",
    "events": "other events, or other times for them",
}


class Checkpoint:
    """The file at ``path``, which is new, empty or of this very scan. Any other is refused."""

    def __init__(
        self,
        path: Any,
        source: Source,
        times: Sequence[float] | None,
        options: Options,
        seed: Any,
    ) -> None:
        if not isinstance(path, str | os.PathLike):
            raise TypeError(f"checkpoint must be a path or None, not {path!r}.")
        self._path = os.path.abspath(path)  # the working folder may change during a long scan
        self._name = os.fspath(path)
        stored = self._stored_header()
        self.seed = draw_seed(stored["seed"] if stored and seed is None else seed)
        self._header = _header(source, times, options, self.seed)
        self._is_old = stored is not None and stored.get("library_version") == _FIRST_RELEASE
        if stored:
            stored.setdefault("landing", "strength")  # from before there was a choice
            stored |= {"library_version": __version__} if self._is_old else {}
            for name, own in self._header.items():
                if (other := stored.get(name)) != own:
                    cause = _FINGERPRINTS.get(name, f"{name}={other!r:.200}, not {own!r:.200}")
                    raise self._refusal(f"this checkpoint is of a scan with {cause}")
        self._append(b"")  # so that a path that cannot be written is heard of before any work

    def resume(self, sizes: Mapping[int, int], method: str) -> Finished:
        """The tasks that are done, for walks with so many nodes and the ``method`` really used.

        The header waits until now, so that a scan that never started has no claim on the file.
        """
        is_large = resolve_method("auto", max(sizes.values(), default=0)) != "exact"
        if self._is_old and method == "sampled" and is_large:
            raise self._refusal(
                f'this checkpoint is of release {_FIRST_RELEASE}, in which method="auto" was '
                "linear on a network of this size, and not sampled"
            )
        finished: Finished = {}
        with open(self._path, "rb") as file:
            last = file.readline()
            for line in file:
                last = line
                with suppress(ValueError, TypeError, LookupError, OverflowError, RecursionError):
                    finished.update(_task(line, sizes))
        if not last:
            self._append(_json(self._header) + b"\n")
        elif not last.endswith(b"\n"):
            self._append(b"\n")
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
        self._append(_json({"crc": zlib.crc32(_json(task)), **task}) + b"\n")

    def _append(self, content: bytes) -> None:
        with open(self._path, "ab") as file:
            file.write(content)

    def _stored_header(self) -> dict[str, Any] | None:
        if not os.path.exists(self._path):
            return None
        if os.path.isfile(self._path):
            with open(self._path, "rb") as file:
                line = file.readline(_LONGEST_HEADER)
            if not line:
                return None
            with suppress(ValueError, RecursionError):
                match header := json.loads(line):
                    case {"format": kind, "seed": int()} if kind == CHECKPOINT_FORMAT:
                        return header
        raise self._refusal("this is not a checkpoint of nx-flowstability")

    def _refusal(self, cause: str) -> ValueError:
        return ValueError(
            f"{self._name}: {cause}. It was left as it is: name another checkpoint to start afresh."
        )


def _header(
    source: Source, times: Sequence[float] | None, options: Options, seed: int
) -> dict[str, Any]:
    """All that decides a task's solution. Another release may search differently."""
    network = source.network
    A, in_error = network.adjacency, network.in_error
    names = np.frombuffer(_json([_lasting_name(node) for node in network.nodes]), np.uint8)
    return {
        "format": CHECKPOINT_FORMAT,
        "library_version": __version__,
        "graph": _digest(names, A.indptr.astype("<i8"), A.indices.astype("<i8"), A.data),
        "errors": _digest(network.error, *([] if in_error is None else [in_error])),
        "landing": options.landing,  # early, since it also changes the digest of lost events
        **source.fingerprints(),
        "times": None if times is None else list(times),
        **asdict(options),
        "seed": seed,
    }


def _lasting_name(node: Hashable) -> Any:
    """What identifies a node in any process. A repr may hold an address, or a set's order."""
    if isinstance(node, tuple):
        return [_lasting_name(part) for part in node]
    if isinstance(node, Number):
        return hash(node) if node == node else None  # NaN hashes by its address
    return node if isinstance(node, str) else None


def _digest(*parts: np.ndarray) -> str:
    return hashlib.sha256(b"".join(part.tobytes() for part in parts)).hexdigest()


def _task(line: bytes, sizes: Mapping[int, int]) -> Finished:
    """The task on a line, if it is sound: compiled code will index by its labels."""
    task = {**json.loads(line)}
    if task.pop("crc") != zlib.crc32(_json(task)):
        return {}
    labels, n = np.array(task["labels"], dtype=np.int64), sizes[task["walk"]]
    solution = Solution(labels, float(task["quality"]))
    is_partition = labels.shape == (n,) and labels.max() < n and np.bincount(labels).all()
    if not (is_partition and math.isfinite(solution.quality)):
        return {}
    return {(task["round"], Problem(task["walk"], task["time"])): solution}


def _json(value: Any) -> bytes:
    return json.dumps(value, separators=(",", ":")).encode()
