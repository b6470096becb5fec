"""Holds Python's garbage collector off during a calculation.

It would read through each of a loop's long lists, and free nothing: a run frees its own columns.
"""

import contextlib
import gc
import threading
from collections.abc import Iterator

_this_thread = threading.local()


@contextlib.contextmanager
def paused() -> Iterator[None]:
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
def resumed() -> Iterator[None]:
    """For work that can take minutes, during which the host program makes garbage too."""
    if not getattr(_this_thread, "has_paused", False) or gc.isenabled():
        yield
        return
    try:
        gc.enable()
        yield
    finally:
        gc.disable()
