"""Work on several long columns at once."""

import os
import threading
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

T = TypeVar("T")
U = TypeVar("U")

_MANY_ROWS = 500_000
LEAST_SHARED = 80_000  # rows; fewer are done before another thread has woken
_OWN_SHARE = 0.55  # as the other thread starts later

_helper = ThreadPoolExecutor(1)


def threads(most: int) -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(most, cores or 1)


def side_by_side(work: Callable[[T], U], columns: Iterable[T], rows: int) -> list[U]:
    """In order. Of several errors, the first column's is raised."""
    if rows < _MANY_ROWS:
        return [*map(work, columns)]
    with ThreadPoolExecutor(threads(8)) as pool:
        return [*pool.map(work, columns)]


def in_halves(work: Callable[[slice], object], size: int) -> None:
    """Has a second thread do part of one NumPy operation on many rows, if it is free to."""
    cut = int(size * _OWN_SHARE)
    has_company = threading.current_thread() is not threading.main_thread()
    if size < LEAST_SHARED or has_company or threads(2) < 2:
        work(slice(size))
        return
    other = _helper.submit(work, slice(cut, size))
    work(slice(cut))
    if other.cancel():
        work(slice(cut, size))
    else:
        other.result()
