"""Independent trials of an accuracy study, one on each core."""

from collections.abc import Callable, Mapping
from concurrent.futures import ProcessPoolExecutor
from itertools import repeat
from typing import Any

from threadpoolctl import threadpool_limits
from tqdm import tqdm

from .case_cache import kept


def run(table: str, cases: Mapping[str, Callable[[], Any]]) -> list[Any]:
    """Each case's figures, which are kept as it ends."""
    with ProcessPoolExecutor(initializer=threadpool_limits, initargs=(1,)) as pool:
        figures = pool.map(kept, repeat(table), cases, cases.values())
        return list(tqdm(figures, table, len(cases), disable=None, leave=False))
