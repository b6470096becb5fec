"""Reads many cells of a long column.

The processor looks only some forty cells ahead, so a plain gather waits for memory once for each
short run of rows. Both ways here let it wait for many runs at once.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from rulesengine.runtime.groups import is_ascending
from rulesengine.runtime.values import Array

MANY_CELLS = 1 << 15
_PER_LINE = 8  # floats that come from memory together


def scattered(column: Array, ids: Array) -> Array:
    """For ids that mostly follow on one another. One that is out of range reads the nearest end."""
    if len(ids) < MANY_CELLS:
        return column.take(ids, mode="clip")
    cells = np.empty(len(ids), column.dtype)
    for first in range(0, len(ids), MANY_CELLS):
        some = slice(first, first + MANY_CELLS)
        column.take(ids[some][::_PER_LINE], mode="clip")  # only to bring them into the cache
        column.take(ids[some], mode="clip", out=cells[some])
    return cells


def copier(low: Array, high: Array, total: int, backward: bool) -> Callable[[Array], Array] | None:
    """What copies some runs of any contiguous column, if they are long and do not overlap.

    NumPy cannot copy runs of unequal length. To Arrow they are strings of bytes, as are the gaps
    between them.
    """
    if total < max(MANY_CELLS, _PER_LINE * len(low)):
        return None
    filled = high > low
    low, high = low[filled], high[filled]
    order = low.argsort(kind="stable")
    edges, wanted = np.empty(2 * len(low), np.int64), np.empty(len(low), np.int64)
    edges[::2], edges[1::2] = low.take(order), high.take(order)
    if (edges[1:] < edges[:-1]).any():
        return None
    if (edges[1:-1:2] == edges[2::2]).all() and is_ascending(low) and not backward:
        return lambda column: column[edges[0] : edges[-1]]
    wanted[len(low) - 1 - order if backward else order] = np.arange(0, len(edges), 2)
    # Arrow makes room by the mean length of all strings. Empty ones bring that down to ours.
    count = int(edges[-1] - edges[0]) * len(low) // total
    edges = np.append(edges, np.full(max(0, count + 1 - len(edges)), edges[-1]))

    def copy(column: Array) -> Array:
        cells = np.frombuffer(_strings(column, edges, wanted), column.dtype, total)
        return cells[::-1].copy() if backward else cells

    return copy


def _strings(column: Array, edges: Array, wanted: Array) -> Any:
    """The bytes between some edges and the next, joined."""
    import pyarrow as pa  # a small run has no need of it

    try:
        from pyarrow._compute import call_function
    except ImportError:  # its public home takes 20 ms more to import
        from pyarrow.compute import call_function

    data = [None, pa.py_buffer(edges * column.itemsize), pa.py_buffer(column)]
    strings = pa.Array.from_buffers(pa.large_binary(), len(edges) - 1, data)
    places = pa.Array.from_buffers(pa.int64(), len(wanted), [None, pa.py_buffer(wanted)])
    return call_function("take", [strings, places]).buffers()[2]
