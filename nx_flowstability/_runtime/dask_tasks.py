"""Running tasks on the Dask cluster that joblib has been pointed at.

joblib's own backend waits for ever for a task that the scheduler gives up, such as one that
keeps killing its worker. So the tasks go to its client directly.
"""

import warnings
from collections.abc import Callable, Generator, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

T = TypeVar("T")


def send(backend: Any, value: Any) -> Any:
    """A future of ``value``. Scattered data would die with its worker, but a task is run again."""
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Sending large graph")
        return backend.client.submit(_Constant(value), pure=False)


def as_finished(
    backend: Any, tasks: Sequence[Callable[..., T]], shared: Sequence[Any]
) -> Generator[T, None, None]:
    """Each task's result for the futures ``shared``. Closing it cancels the tasks that are left."""
    from distributed import as_completed

    client, settings = backend.client, {"pure": False, **backend.submit_kwargs}
    futures = [client.submit(task, *shared, **settings) for task in tasks]
    with backend.retrieval_context():  # if this is itself a task, it gives up its thread meanwhile
        try:
            for future in as_completed(futures, loop=client.loop):
                yield future.result()
        finally:
            client.cancel([future for future in futures if not future.done()])


@dataclass(frozen=True, eq=False)
class _Constant:
    value: Any

    def __call__(self) -> Any:
        return self.value
