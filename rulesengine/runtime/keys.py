"""The key columns of a sorted input, and what has been learnt of where they change."""

import functools
from collections.abc import Mapping

import numpy as np

from rulesengine.runtime.bisection import bisect
from rulesengine.runtime.rows import Value
from rulesengine.runtime.threads import in_halves
from rulesengine.runtime.values import Array

_LONG_RUN = 4096  # rows; in shorter ones a search hardly leaves the processor's cache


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
            column = self.column(level)
            marks = np.empty(len(column) + 1, bool)
            before, after, differs = column[:-1], column[1:], marks[1:-1]
            in_halves(lambda at: np.not_equal(after[at], before[at], differs[at]), len(after))
            marks[0] = marks[-1] = True
            self._breaks[level] = marks.nonzero()[0]
        return self._breaks[level]

    def between_breaks(self, level: int, low: Array, high: Array) -> tuple[Array, Array]:
        """For each run, the first break that it reaches from, and the one that it reaches to."""
        breaks = self.breaks(level)
        first = breaks.searchsorted(low, "right") - 1
        return first, np.where(high > low, breaks.searchsorted(high), first)

    def bisect(self, level: int, low: Array, high: Array, *targets: Value) -> list[Array]:
        """For each target, and in each sorted run, the first row that is not below it."""
        column, breaks = self.column(level), self._breaks.get(level)
        if breaks is None or not len(low) or (high - low).mean() < _LONG_RUN:
            return [bisect(column, low, high, target) for target in targets]
        if level not in self._cells:
            self._cells[level] = column.take(breaks[:-1])
        cells, (first, last) = self._cells[level], self.between_breaks(level, low, high)
        return [breaks.take(bisect(cells, first, last, at)).clip(low, high) for at in targets]
