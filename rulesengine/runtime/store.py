"""Columns that are filled in piece by piece, as rows ask for them."""

from typing import Any

import numpy as np

from rulesengine.runtime.columns import MISSING, Mixed, Rows, Value, full, gather, rows_of
from rulesengine.runtime.values import Array

Index = Array | slice  # ascending, where it is written to


def _end(index: Index) -> int:
    return index.stop if isinstance(index, slice) else int(index[-1]) + 1


def _grown(data: Array, size: int, blank: float) -> Array:
    if len(data) >= size:
        return data
    grown = np.full(max(size, 2 * len(data)), blank, data.dtype)
    grown[: len(data)] = data
    return grown


class Store:
    """Numbers or rows by row id."""

    def __init__(self, dtype: Any = float) -> None:
        self._data: Array = np.empty(0, dtype)
        self._rows: Rows | None = None  # the last rows that were put, for their table
        self._gaps = False
        self._borrowed = False  # `_data` is the first value itself, which must not be written to
        self._size = 0

    def put(self, index: Index, value: Value) -> None:
        if value is MISSING and not len(self._data):
            self._gaps = True
            return
        end, is_rows = _end(index), isinstance(value, Rows)
        if not len(self._data) and isinstance(index, slice) and index.start == 0:
            self._data, self._borrowed = value.ids if is_rows else full(value, end), True
            self._rows, self._size = value if is_rows else None, end
            self._gaps |= is_rows and value.gaps
            return
        if self._borrowed or (is_rows and self._rows is None):
            integers = is_rows or self._data.dtype.kind == "i"
            self._data, self._borrowed = self._data.astype(np.int64 if integers else float), False
        if is_rows:
            value = self._ids(value)
        elif self._rows is not None:
            value, self._gaps = -1, True
        self._data = _grown(self._data, end, -1 if self._data.dtype.kind == "i" else np.nan)
        self._data[index] = value

    def _ids(self, rows: Rows) -> Array:
        self._gaps |= rows.gaps
        if self._rows is None or self._rows.table is rows.table:
            self._rows = Rows(rows.table, slice(0, 0))
            return rows.ids
        if not isinstance(self._rows.table, Mixed):
            mixed = Mixed()
            self._data = mixed.ids_of(Rows(self._rows.table, self._data))
            self._rows = Rows(mixed, slice(0, 0))
        return self._rows.table.ids_of(rows)

    def get(self, index: Index) -> Value:
        if not len(self._data):
            return MISSING if self._gaps else self._data
        if self._gaps and (
            end := index.stop if isinstance(index, slice) else index.max(initial=0) + 1
        ):
            self._data = _grown(self._data, end, np.nan if self._rows is None else -1)
        if self._rows is None:
            return gather(self._data, index)
        if (
            self._borrowed and len(self._data) == self._size
        ):  # these keep the columns that they have read
            if isinstance(index, slice) and index == slice(0, self._size):
                return self._rows
            if not isinstance(index, slice):
                return self._rows.take(index)
        ids = gather(self._data, index)
        return Rows(self._rows.table, ids, self._gaps and bool((ids < 0).any()))


class Memo(Store):
    """A formula's values so far."""

    def __init__(self) -> None:
        super().__init__()
        self._done = np.zeros(0, bool)
        self._done_below = 0
        self._tainted = np.zeros(0, bool)

    def taint(self, index: Index) -> None:
        """Marks rows whose working out recorded an event, or used a value that did."""
        self._tainted = _grown(
            self._tainted, index.stop if isinstance(index, slice) else index.max() + 1, False
        )
        self._tainted[index] = True

    def tainted(self, rows: Rows) -> Array | None:
        if not len(self._tainted):
            return None
        self._tainted = _grown(self._tainted, rows.table.size, False)
        found = gather(self._tainted, rows.index)
        return found if found.any() else None

    def put(self, index: Index, value: Value) -> None:
        super().put(index, value)
        self._done = _grown(self._done, _end(index), False)
        self._done[index] = True
        if isinstance(index, slice) and index.start <= self._done_below:
            self._done_below = max(self._done_below, index.stop)

    def forget(self, index: Index) -> None:
        self._done[index], self._done_below = False, 0

    def has(self, rows: Rows) -> Array:
        self._done = _grown(self._done, rows.table.size, False)
        return gather(self._done, rows.index)

    def lacking(self, rows: Rows) -> Rows | None:
        """Those of the rows that have no value yet, in ascending order, each once."""
        size = rows.table.size
        if self._done_below >= size:
            return None
        if not len(self._done) and isinstance(rows.index, slice):
            return rows
        if len(rows) > 4 * size:  # many rows that share few parents
            ids = rows.ids
            starts = np.concatenate([[0], (ids[1:] != ids[:-1]).nonzero()[0] + 1])
            rows = Rows(rows.table, ids[starts])
        done = self.has(rows)
        if done.all():
            return None
        ids = rows.ids[~done]
        if not (ids[1:] > ids[:-1]).all():
            wanted = np.zeros(size, bool)
            wanted[ids] = True
            ids = np.flatnonzero(wanted)
        return rows_of(rows.table, ids)
