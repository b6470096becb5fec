"""An input as evaluators read it: by rows, dates and keys."""

from collections.abc import Callable

import numpy as np

from rulesengine.runtime.collection import either, gaps_in, known
from rulesengine.runtime.index import Slices
from rulesengine.runtime.merging import ColumnTable
from rulesengine.runtime.rows import Rows, Value, full
from rulesengine.runtime.setting import Words
from rulesengine.runtime.tables import Table
from rulesengine.runtime.values import TOLERANCE, Array


class OutsideWindow(Exception):
    """Rows are needed from before the dates that were read of a large input."""


class InputTable(ColumnTable):
    def __init__(self, table: Table, words: Words, since: float = -np.inf) -> None:
        self.table, self.schema, self.size = table, table.schema, table.size
        self.since = since  # where only a window was read, its first date
        self.index = table.index
        self.on_read: Callable[[Rows, str, Value], None] | None = None
        self.has_unique_keys = {*self.schema.key} <= {*self.schema.order}
        # An empty cell has the code -1, and so reads the NaN at the end.
        self._words = {
            name: np.array([*map(words.code, labels), np.nan])
            for name, labels in table.labels.items()
        }
        # A key is never empty. Where its words are numbered in turn, adding beats looking up.
        self._first_word = {
            name: codes[0]
            for name, codes in self._words.items()
            if self.is_key(name) and (np.diff(codes[:-1]) == 1).all()
        }

    @property
    def is_watched(self) -> bool:  # type: ignore[override]
        return self.on_read is not None

    @property
    def reads_harmlessly(self) -> bool:  # type: ignore[override]
        return not self.is_watched

    def is_key(self, name: object) -> bool:
        return name in self.index.keys

    def field(self, rows: Rows, name: str) -> Value:
        column = self.table.columns[name]
        cells = column[0] if column.strides == (0,) and self.size else rows.cells(column)
        if name in self._first_word:
            value = cells + self._first_word[name]
        elif name in self._words:
            value = self._words[name].take(cells, mode="wrap")
        else:
            value = cells.astype(float, copy=False)
        if self.on_read:
            self.on_read(rows, name, value)
        return value

    def as_stored(self, name: str, value: Value) -> Value:
        """A value in the terms of the column: for text, its label's position, or -1."""
        if name not in self._words:
            return value
        codes = self._words[name][:-1].astype(int)
        positions = np.full(codes.max(initial=0) + 2, -1.0)
        positions[codes] = np.arange(len(codes))
        return positions.take(known(value, len(positions)).astype(int), mode="clip")

    def everything(self, size: int) -> Slices:
        return Slices(self, size, np.zeros(size, np.int64), np.full(size, self.size))

    @property
    def first_date(self) -> float:
        """No row is dated before this."""
        if self.since > -np.inf:
            return -np.inf
        return float(self.index.column(0)[0]) if self.size else np.inf

    def dated(self, size: int, first: Value, last: Value) -> Slices:
        missing = either(gaps_in(first, size), gaps_in(last, size))
        if self.since > -np.inf and np.any(np.less(first, self.since)):
            raise OutsideWindow
        low = self._count_before(np.ceil(full(first, size) - TOLERANCE))
        high = self._count_before(np.floor(full(last, size) + TOLERANCE) + 1)
        depth = int(first is last)
        return Slices(self, size, low, np.maximum(low, high), None, depth).without(missing)

    def _count_before(self, dates: Array) -> Array:
        return self.index.count_before(np.fmin(np.fmax(dates, -1e9), 1e9))
