"""Columns that are filled in piece by piece, as rows ask for them."""

from typing import Any

import numpy as np

from rulesengine.runtime.merging import Mixed
from rulesengine.runtime.rows import MISSING, Rows, Value, gather, rows_of
from rulesengine.runtime.values import Array


def grown(data: Array, size: int, blank: float) -> Array:
    if len(data) >= size:
        return data
    more = np.empty(max(size, 2 * len(data)), data.dtype)
    more[: len(data)], more[len(data) :] = data, blank
    return more


class Store:
    """Numbers or rows by row id.

    A value is mostly read again for the very rows that it was made for, or for some of them. So
    those rows hold it, and it is written into one column only when other rows ask.
    """

    def __init__(self) -> None:
        self._holders: list[Rows] = []
        self._unwritten: list[tuple[Rows, Value]] = []
        self._data: Array = np.empty(0)
        self._table: Any = None  # where the values are rows
        self._gaps = False
        self._done = np.zeros(0, bool)
        self._first, self._last = np.inf, -np.inf  # no row beyond these has a value

    def put(self, rows: Rows, value: Value) -> None:
        """For ascending rows."""
        first, last = rows.ends
        self._first, self._last = min(self._first, first), max(self._last, last)
        rows.held[self] = value
        self._holders.append(rows)
        self._unwritten.append((rows, value))

    def forget(self, rows: Rows) -> None:
        self._write()
        rows.held.pop(self, None)
        self._done[rows.index] = False

    def release(self) -> None:
        for rows in self._holders:
            rows.held.clear()
        self._holders, self._unwritten, self._table = [], [], None
        self._data = self._done = np.empty(0, bool)

    def _write(self) -> None:
        for rows, value in self._unwritten:
            size = rows.table.size
            self._done = grown(self._done, size, False)
            self._done[rows.index] = True
            if isinstance(value, Rows):
                value = self._ids(value)
            elif self._table is not None or value is MISSING:
                value, self._gaps = np.nan if self._table is None else -1, True
            self._data = grown(self._data, size, np.nan if self._table is None else -1)
            self._data[rows.index] = value
        self._unwritten = []

    def _ids(self, rows: Rows) -> Array:
        self._gaps |= rows.gaps
        if self._table is None:  # any values so far were missing
            self._table, self._data = rows.table, np.empty(0, np.int64)
        if self._table is rows.table:
            return rows.ids
        if not isinstance(self._table, Mixed):
            mixed = Mixed()
            self._table, self._data = mixed, mixed.ids_of(Rows(self._table, self._data))
        return self._table.ids_of(rows)

    def get(self, rows: Rows) -> Value:
        if rows.holds(self):
            return rows.fetch(self)
        self._write()
        self._data = grown(self._data, rows.table.size, np.nan if self._table is None else -1)
        value: Value = gather(self._data, rows.index)
        if self._table is not None:
            gaps = self._gaps and bool((value < 0).any())
            value = Rows(self._table, value, gaps) if gaps else self._table.rows(value)
        elif self._gaps and np.isnan(value).all():
            value = MISSING  # it may stand for rows
        return value

    def has(self, rows: Rows) -> Array:
        self._write()
        self._done = grown(self._done, rows.table.size, False)
        return gather(self._done, rows.index)

    def lacking(self, rows: Rows) -> Rows | None:
        """Those of the rows that have no value yet, in ascending order, each once."""
        if rows.holds(self) or not len(rows):
            return None
        if rows.is_ascending:
            first, last = rows.ends
            if first > self._last or last < self._first:
                return rows
        done = self.has(rows)
        if done.all():
            return None
        if not rows.is_ascending:
            return rows_of(rows.table, distinct_ids(rows.ids[~done], rows.table.size))
        return rows_of(rows.table, rows.ids[~done]) if done.any() else rows


def distinct_ids(ids: Array, size: int) -> Array:
    wanted = np.zeros(size, bool)
    wanted[ids] = True
    return wanted.nonzero()[0]
