"""The key columns of a sorted input, and what has been learnt of where they change."""

import functools
from collections.abc import Mapping

import numpy as np

from rulesengine.runtime.bisection import bisect
from rulesengine.runtime.rows import Value
from rulesengine.runtime.values import Array

_LONG_RUN = 512  # rows; longer ones are searched by their breaks, which lie closer in memory


class Index:
    def __init__(self, keys: tuple[str, ...], columns: Mapping[str, Array]) -> None:
        self.keys, self._columns = keys, columns
        self._breaks: dict[int, Array] = {}
        self._cells: dict[int, Array] = {}  # of a key, at its breaks

    def column(self, level: int) -> Array:
        return self._columns[self.keys[level]]

    def is_constant(self, level: int) -> bool:
        return self.column(level).strides == (0,)

    def count_before(self, dates: Array) -> Array:
        """How many rows are dated before each of some whole dates."""
        first, counts = self._by_date
        return counts.take((dates - first).astype(np.int64), mode="clip")

    @functools.cached_property
    def _by_date(self) -> tuple[int, Array]:
        dates = self.column(0)
        first, last = (int(dates[0]), int(dates[-1])) if len(dates) else (0, -1)
        # In the column's own type, or NumPy would convert the whole column.
        return first, dates.searchsorted(np.arange(first, last + 2, dtype=dates.dtype))

    def breaks(self, level: int) -> Array:
        """The first row, those at which a key changes, and the number of rows."""
        if level not in self._breaks:
            self._breaks[level] = self._find_breaks(level)
        return self._breaks[level]

    def _find_breaks(self, level: int) -> Array:
        column = self.column(level)
        if not level and column.dtype.kind == "i":
            counts = self._by_date[1]
            return counts[np.append(counts[:-1] != counts[1:], True)]
        marks = np.empty(len(column) + 1, bool)
        np.not_equal(column[1:], column[:-1], out=marks[1:-1])
        marks[0] = marks[-1] = True
        return marks.nonzero()[0]

    def between_breaks(self, level: int, low: Array, high: Array) -> tuple[Array, Array]:
        """For each run, the first break that it reaches from, and the one that it reaches to."""
        breaks = self.breaks(level)
        first = breaks.searchsorted(low, "right") - 1
        return first, np.where(high > low, breaks.searchsorted(high), first)

    def narrowed(
        self, level: int, low: Array, high: Array, least: Value, beyond: Value
    ) -> tuple[Array, Array]:
        """Of each sorted run, the rows with a key from one value up to another; None is open."""
        rows, column = int((high - low).sum()), self.column(level)
        is_worth_it = level in self._breaks or 4 * rows > len(column)
        if level == len(self.keys) - 1 or rows <= _LONG_RUN * len(low) or not is_worth_it:
            return _narrowed(column, low, high, least, beyond)
        breaks = self.breaks(level)
        if level not in self._cells:
            self._cells[level] = column.take(breaks[:-1])
        ends = _narrowed(self._cells[level], *self.between_breaks(level, low, high), least, beyond)
        first, end = (np.minimum(np.maximum(breaks.take(at), low), high) for at in ends)
        return first, end


def _narrowed(
    column: Array, low: Array, high: Array, least: Value, beyond: Value
) -> tuple[Array, Array]:
    low = low if least is None else bisect(column, low, high, least)
    return low, high if beyond is None else bisect(column, low, high, beyond)
