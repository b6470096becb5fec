"""Work on several long columns at once."""

import os
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

T = TypeVar("T")
U = TypeVar("U")

_MANY_ROWS = 500_000


def threads(most: int) -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(most, cores or 1)


def side_by_side(work: Callable[[T], U], columns: Iterable[T], rows: int) -> list[U]:
    """In order. Of several errors, the first column's is raised."""
    if rows < _MANY_ROWS:
        return [*map(work, columns)]
    with ThreadPoolExecutor(threads(8)) as pool:
        return [*pool.map(work, columns)]
