"""Rows of a table as a value. They keep what is read of them, and pass it on to rows picked.

A value is a float or bool array, one scalar that holds for every row, `Rows` or a `Collection`.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from rulesengine.runtime import fetching
from rulesengine.runtime.groups import Beside, Groups, is_ascending
from rulesengine.runtime.values import Array

Value = Any
Index = Array | slice
Pick = Array | Groups | Beside


class _Missing(np.float64):
    """No value on any row, of whatever type: as a row, each of its columns is missing too."""

    def __getitem__(self, name: Any) -> Any:
        return self


MISSING = _Missing("nan")


class RowTable:
    """What `Rows` are rows of."""

    is_watched = False  # each read of a cell must reach it, to be traced
    reads_harmlessly = False  # any of its cells can be read, with nothing to work out

    def rows(self, index: Index) -> "Rows":
        return Rows(self, index)

    def is_stored(self, name: str) -> bool:
        """Whether a column is there already, so that to read more of it has no effect."""
        return self.reads_harmlessly

    def is_key(self, name: object) -> bool:
        """Whether a column is a key of an input, and so has a value on every row."""
        return False


class Rows:
    """A row of a table for each row in scope. An id of -1 is no row, and needs `gaps`."""

    __slots__ = (
        "_ids", "_index", "_repeated", "_rising", "gaps", "held", "picked", "size", "table",
    )  # fmt: skip

    def __init__(self, table: Any, index: Index | None, gaps: bool = False) -> None:
        self.table, self._index, self.gaps = table, index, gaps
        if isinstance(index, slice):
            self.size = index.stop - index.start
        else:
            self.size = 0 if index is None else len(index)
        self.held: dict[Any, Value] = {}  # by column, or by the store of a formula
        self.picked: tuple[Rows, Pick] | None = None  # the rows that these were taken from
        self._ids: Array | None = None
        self._rising: bool | None = None
        self._repeated: tuple[Rows, Groups] | None = None

    def __len__(self) -> int:
        return self.size

    @property
    def is_quick(self) -> bool:
        """Whether to read a column of all these costs less than of half of them."""
        return False

    @property
    def index(self) -> Index:
        if self._index is None:
            assert self.picked is not None
            above, pick = self._shortcut(lambda rows: rows._index is not None)
            if isinstance(pick, Beside):
                self._index = pick.of(above.ids, -1)
            elif isinstance(pick, Groups):
                self._index = take(above.ids, pick)
            else:
                self._index = above.ids_at(pick)
        return self._index

    def ids_at(self, places: Array) -> Array:
        if isinstance(index := self.index, slice):
            return places + index.start if index.start else places
        return take(index, places)

    def _shortcut(self, suffices: Callable[["Rows"], bool]) -> "tuple[Rows, Pick]":
        """Where these were picked from, passing over rows between that are of no help."""
        assert self.picked is not None
        above, pick = self.picked
        while above.picked and isinstance(pick, np.ndarray) and not suffices(above):
            if isinstance(step := above.picked[1], Beside):
                break
            pick = step.owner_of(pick) if isinstance(step, Groups) else step.take(pick)
            above = above.picked[0]
        return above, pick

    @property
    def ids(self) -> Array:
        if self._ids is None:
            index = self.index
            self._ids = np.arange(index.start, index.stop) if isinstance(index, slice) else index
        return self._ids

    @property
    def is_ascending(self) -> bool:
        """And each row only once."""
        if self._rising is None:
            self._rising = isinstance(self.index, slice) or is_ascending(self.index)
        return self._rising

    @property
    def ends(self) -> tuple[int, int]:
        """The first and the last id."""
        index = self.index
        if isinstance(index, slice):
            return index.start, index.stop - 1
        return int(index[0]), int(index[-1])

    def __getitem__(self, name: str) -> Value:
        if self.table.is_watched:
            return self._from_table(name)
        if name in self.held:
            return self.held[name]
        if not self.table.is_stored(name):  # it may have events, which each reader must hear of
            found = self.repeated()
            return take(found[0][name], found[1]) if found else self._from_table(name)
        # A column that is already at hand is nearer in memory than the table's own.
        if self.holds(name):
            value = self.fetch(name)
        elif self.picked and len(self) >= len(self.picked[0]):
            value = take(self.picked[0][name], self.picked[1])
        elif self.picked and (origin := self._origin()).is_quick and 2 * self.size > origin.size:
            origin.held[name] = origin._from_table(name)
            value = self.fetch(name)
        else:
            value = self._from_table(name)
        self.held[name] = value
        return value

    def _origin(self) -> "Rows":
        return self.picked[0]._origin() if self.picked else self

    def cells(self, column: Array) -> Array:
        index = self.index
        return column[index] if isinstance(index, slice) else fetching.scattered(column, index)

    def _from_table(self, name: str) -> Value:
        return (self.table.field_or_missing if self.gaps else self.table.field)(self, name)

    def holds(self, key: Any) -> bool:
        """Whether something is held for these rows, or for rows that they were picked from."""
        rows = self
        while key not in rows.held:
            if not rows.picked:
                return False
            rows = rows.picked[0]
        return True

    def fetch(self, key: Any) -> Value:
        if key not in self.held:
            above, pick = self._shortcut(lambda rows: key in rows.held)
            self.held[key] = take(above.fetch(key), pick)
        return self.held[key]

    def repeated(self) -> "tuple[Rows, Groups] | None":
        """Where these are fewer rows, each several times over: those, and how often."""
        if self._repeated is None and self.picked and isinstance(groups := self.picked[1], Groups):
            owners, groups = groups.filled()
            above = self.picked[0]
            self._repeated = above if len(owners) == len(above) else above.take(owners), groups
        return self._repeated

    def take(self, pick: Pick) -> "Rows":
        above = self
        if self.picked and isinstance(groups := self.picked[1], Groups):
            if isinstance(pick, Groups):
                above, pick = self.picked[0], Groups(pick.offsets.take(groups.offsets))
            elif not isinstance(pick, Beside):
                above = self.picked[0]
                many = len(pick) > len(above) and is_ascending(pick)
                pick = groups.keep(pick) if many else groups.owner_of(pick)
        rows = Rows(self.table, None)
        rows.picked, rows.size = (above, pick), len(pick)
        if isinstance(pick, Beside):
            rows.gaps = True
        elif above.gaps:
            found = rows.repeated()
            rows.gaps = found[0].gaps if found else bool(rows.ids.min(initial=0) < 0)
        return rows


def rows_of(table: Any, ids: Array) -> Rows:
    """For ascending ids. Adjacent ones become a slice, which reads without copying."""
    adjacent = len(ids) and ids[-1] - ids[0] + 1 == len(ids)
    return table.rows(slice(int(ids[0]), int(ids[-1]) + 1) if adjacent else ids)


def gather(data: Array, index: Index) -> Array:
    # Ids are in range by construction, and "clip" is quicker than checking that.
    return data[index] if isinstance(index, slice) else data.take(index, mode="clip")


def take(value: Value, pick: Pick) -> Value:
    if isinstance(value, np.ndarray) and value.ndim:
        if isinstance(pick, np.ndarray):
            return value.take(pick, mode="clip")
        return value.repeat(pick.counts) if isinstance(pick, Groups) else pick.of(value, np.nan)
    if isinstance(value, float | np.generic | np.ndarray) or not hasattr(value, "take"):
        is_number = isinstance(pick, Beside) and value is not MISSING
        return take(full(value, len(pick)), pick) if is_number else value
    return value.take(pick)


def full(value: Value, size: int) -> Array:
    if isinstance(value, np.ndarray) and value.ndim:
        return value
    filled = np.empty(size, np.asarray(value).dtype)
    filled.fill(value)
    return filled
