"""Has a command keep the memory that it frees. A library must leave that to its host."""

import ctypes
import platform

import numpy as np

_TRIM_THRESHOLD, _MMAP_THRESHOLD, _ARENA_MAX = -1, -3, -8  # of glibc's mallopt
_RESERVE = 1 << 28  # bytes of addresses; they take memory only once they are used


def keep_freed_memory() -> None:
    """Left alone, glibc hands each large column back, and to get it again is slow."""
    if platform.system() != "Linux" or not hasattr(library := ctypes.CDLL(None), "mallopt"):
        return
    library.mallopt(_TRIM_THRESHOLD, 2 * _RESERVE)
    library.mallopt(_MMAP_THRESHOLD, 1 << 25)
    library.mallopt(_ARENA_MAX, 1)
    # NumPy asks for large pages for large arrays. The small ones that follow inherit them.
    reserve = [np.empty(1 << 24, np.uint8) for _ in range(_RESERVE >> 24)]
    del reserve
