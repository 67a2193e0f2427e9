"""Running tasks on the Dask cluster that joblib has been pointed at.

joblib's own backend waits for ever for a task that the scheduler gives up, such as one that
keeps killing its worker. So the tasks go to its client directly.
"""

import warnings
from collections.abc import Callable, Generator, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

T = TypeVar("T")


def send_to_cluster(backend: Any, value: Any) -> Any:
    """A future of ``value`` on the cluster of joblib's Dask ``backend``.

    It is sent as a task, which is run again if its worker dies. Scattered data would be lost.
    """
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Sending large graph")
        return backend.client.submit(_ConstantTask(value), pure=False)


def results_as_completed(
    backend: Any, tasks: Sequence[Callable[..., T]], shared: Sequence[Any]
) -> Generator[T, None, None]:
    """Yield ``task(*shared)`` for each task, in the order in which they end.

    ``shared`` holds futures from :func:`send_to_cluster`. Closing the generator cancels the tasks
    that are left.
    """
    from distributed import as_completed

    client = backend.client
    settings = {"pure": False, **backend.submit_kwargs}
    futures = [client.submit(task, *shared, **settings) for task in tasks]
    # If the caller is itself a Dask task, it gives up its worker's thread while it waits.
    with backend.retrieval_context():
        try:
            for future in as_completed(futures, loop=client.loop):
                yield future.result()
        finally:
            client.cancel([future for future in futures if not future.done()])


@dataclass(frozen=True, eq=False)
class _ConstantTask:
    """A task that returns ``value``, which Dask does not search for futures or other tasks."""

    value: Any

    def __call__(self) -> Any:
        return self.value
