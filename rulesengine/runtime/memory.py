"""Keeps the garbage collector and the allocator from working against a calculation."""

import contextlib
import functools
import gc
import threading
from collections.abc import Callable, Iterator
from typing import ParamSpec, TypeVar

import numpy as np

P = ParamSpec("P")
T = TypeVar("T")

_LARGE_FRAME = 1 << 16  # slots; Python doubles that for the block that holds it
_LARGE_BLOCK = 31 << 20  # bytes; glibc takes no notice of one above 32 MB

_this_thread = threading.local()


@functools.cache
def expect_long_columns() -> None:
    """glibc keeps freed memory up to twice the largest block freed. To get it again is slow."""
    np.empty(_LARGE_BLOCK, np.uint8)


def on_one_stack(function: Callable[P, T]) -> Callable[P, T]:
    """Has the calls below a function share one block of memory.

    Python keeps frames in small blocks. Where one ends inside a loop, it maps and unmaps the next
    for each call, which takes far longer than the call.
    """

    @functools.wraps(function)
    def roomy(*arguments: P.args, **keywords: P.kwargs) -> T:
        return function(*arguments, **keywords)

    roomy.__code__ = roomy.__code__.replace(co_stacksize=_LARGE_FRAME)  # type: ignore[attr-defined]
    return roomy


@contextlib.contextmanager
def collector_paused() -> Iterator[None]:
    """It would read through a loop's long lists and free nothing: a run frees its own columns."""
    if not gc.isenabled():
        yield
        return
    try:
        _this_thread.has_paused = True
        gc.disable()
        yield
    finally:
        gc.enable()
        _this_thread.has_paused = False


@contextlib.contextmanager
def collector_resumed() -> Iterator[None]:
    """For work that can take minutes, during which the host program makes garbage too."""
    if not getattr(_this_thread, "has_paused", False) or gc.isenabled():
        yield
        return
    try:
        gc.enable()
        yield
    finally:
        gc.disable()
