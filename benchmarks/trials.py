"""Independent trials of an accuracy study, one on each core."""

from collections.abc import Callable, Mapping
from concurrent.futures import ProcessPoolExecutor
from itertools import repeat
from typing import Any

from threadpoolctl import threadpool_limits
from tqdm import tqdm

from .case_cache import run_case


def run(table: str, cases: Mapping[str, Callable[[], Any]]) -> list[Any]:
    """What each of the named ``cases`` returns, in their order. Each is saved as it ends."""
    with ProcessPoolExecutor(initializer=threadpool_limits, initargs=(1,)) as pool:
        results = pool.map(run_case, repeat(table), cases.keys(), cases.values())
        return list(tqdm(results, desc=table, total=len(cases), disable=None, leave=False))
