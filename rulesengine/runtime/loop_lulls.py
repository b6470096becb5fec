"""Finds the stretches of days on which a loop is given just what it was given the day before.

If its state has come to rest too, as a strike has between rolls, those days need no working out.
"""

import bisect
from collections.abc import Iterator

import numpy as np

from rulesengine.runtime.values import Array

_SHORTEST = 5  # days that are worth passing over


class Lulls:
    def __init__(self, days: int) -> None:
        self._changes = np.zeros(days + 1, bool)  # whether a day differs from the one before
        self._found: list[tuple[int, int]] | None = None
        self._is_restless = False

    def add_column(self, days: Array, values: Array) -> None:
        """For ascending days. To have no value is one more way to differ."""
        if self._is_restless:
            return
        apart = days[1:] != days[:-1] + 1
        differs = (values[1:] != values[:-1]) | apart
        self._changes[days[1:][differs]] = self._changes[days[:-1][apart] + 1] = True
        self._changes[days[0]] = self._changes[days[-1] + 1] = True
        self._found = None
        self._is_restless = bool(2 * np.count_nonzero(self._changes) > max(days[-1] - days[0], 100))

    def add_day(self, day: int) -> None:
        """One that is not like its neighbours."""
        if not (self._changes[day] and self._changes[day + 1]):
            self._changes[day : day + 2], self._found = True, None

    def between(self, first: int, last: int, reach: int) -> Iterator[tuple[int, int]]:
        """The first and last day of each, for a loop that reads so many days back."""
        if self._is_restless:
            return
        if self._found is None:
            changes = np.concatenate([[0], self._changes.nonzero()[0], [len(self._changes)]])
            starts, ends = changes[:-1] + reach, changes[1:] - 1
            long = ends - starts >= _SHORTEST
            self._found = list(zip(starts[long].tolist(), ends[long].tolist(), strict=True))
        for start, end in self._found[
            bisect.bisect(self._found, first, key=lambda lull: lull[1]) :
        ]:
            if start >= last or first >= last:
                return
            yield max(start, first), min(end, last)
