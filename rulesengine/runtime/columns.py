"""Values for many rows at once, and how they are picked from and put together.

A value is a float or bool array, one scalar that holds for every row, `Rows` or a `Collection`.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np

from rulesengine.runtime.errors import RulesEngineError
from rulesengine.runtime.values import Array

Value = Any

MOST_ROWS = 20_000_000  # that one step may generate


class _Missing(np.float64):
    """No value on any row, of whatever type: as a row, each of its columns is missing too."""

    def __getitem__(self, name: Any) -> Any:
        return self


MISSING = _Missing("nan")


class Rows:
    """A row of a table for each row in scope. An id of -1 is no row, and needs `gaps`."""

    __slots__ = ("_fields", "_ids", "_index", "_picked", "gaps", "table")

    def __init__(self, table: Any, index: Array | slice | None, gaps: bool = False) -> None:
        self.table, self._index, self.gaps = table, index, gaps
        self._fields: dict[str, Value] = {}
        self._ids: Array | None = None
        self._picked: tuple[Rows, Array] | None = None  # the rows that these were taken from

    def __len__(self) -> int:
        if self._picked:
            return len(self._picked[1])
        index = self.index
        return index.stop - index.start if isinstance(index, slice) else len(index)

    @property
    def index(self) -> Array | slice:
        if self._index is None:
            assert self._picked is not None
            above, pick = self._picked[0].index, self._picked[1]
            self._index = pick + above.start if isinstance(above, slice) else gather(above, pick)
        return self._index

    @property
    def ids(self) -> Array:
        if self._ids is None:
            index = self.index
            self._ids = np.arange(index.start, index.stop) if isinstance(index, slice) else index
        return self._ids

    def __getitem__(self, name: str) -> Value:
        if name not in self._fields or self.table.is_watched:
            self._fields[name] = self._read(name)
        return self._fields[name]

    def _read(self, name: str) -> Value:
        # A column that is already at hand is nearer in memory than the table's own.
        if self._picked and name in self._picked[0]._fields and not self.table.is_watched:
            return take(self._picked[0][name], self._picked[1])
        if not self.gaps:
            return self.table.field(self, name)
        if self.table.reads_harmlessly and self.table.size:
            cells = full(self.table.field(self, name), len(self))
            cells[self.ids < 0] = np.nan
            return cells
        there = (self.ids >= 0).nonzero()[0]
        present = Rows(self.table, self.ids[there])
        return merge(len(self), [(there, present[name])] if there.size else [])

    def take(self, pick: Array) -> "Rows":
        rows = Rows(self.table, None)
        rows._picked = self, pick
        rows.gaps = self.gaps and bool(rows.ids.min(initial=0) < 0)
        return rows


class RowTable:
    """What `Rows` are rows of."""

    is_watched = False  # each read of a cell must reach it, to be traced
    reads_harmlessly = False  # any of its cells can be read, with nothing to work out


def rows_of(table: Any, ids: Array) -> Rows:
    """For ascending ids. Adjacent ones become a slice, which reads without copying."""
    adjacent = len(ids) and ids[-1] - ids[0] + 1 == len(ids)
    return Rows(table, slice(int(ids[0]), int(ids[-1]) + 1) if adjacent else ids)


def gather(data: Array, index: Array | slice) -> Array:
    # Ids are in range by construction, and "clip" is quicker than checking that.
    return data[index] if isinstance(index, slice) else data.take(index, mode="clip")


class Mixed(RowTable):
    """Rows of several tables in one column, as where a revision replaces an input."""

    SHIFT = 40

    def __init__(self) -> None:
        self.tables: list[Any] = []

    def ids_of(self, rows: Rows) -> Array:
        if rows.table is self:
            return rows.ids
        ids = np.full(len(rows), -1)
        for pick, part in _by_table(rows):
            if part.table not in self.tables:
                self.tables.append(part.table)
            ids[pick] = part.ids + (self.tables.index(part.table) << self.SHIFT)
        return ids

    def field(self, rows: Rows, name: str) -> Value:
        return merge(len(rows), [(pick, part[name]) for pick, part in _by_table(rows)])


def _by_table(rows: Rows) -> list[tuple[Array, Rows]]:
    tables = rows.table.tables if isinstance(rows.table, Mixed) else [rows.table]
    picks = [np.flatnonzero(rows.ids >> Mixed.SHIFT == number) for number in range(len(tables))]
    return [
        (pick, Rows(table, rows.ids[pick] & ((1 << Mixed.SHIFT) - 1)))
        for table, pick in zip(tables, picks, strict=True)
        if pick.size
    ]


class Collection:
    """A sequence of items for each of `size` owners. A missing one has no items."""

    size: int
    missing: Array | None

    def take(self, pick: Array) -> "Collection":
        raise NotImplementedError

    def listed(self) -> "Items":
        raise NotImplementedError


class Items(Collection, RowTable):
    """Items written out, each with its owner, the owners in ascending order."""

    def __init__(
        self,
        size: int,
        owner: Array,
        items: Value,
        missing: Array | None = None,
        offsets: Array | None = None,
    ) -> None:
        self.size, self.owner, self.items, self.missing = size, owner, items, missing
        self._offsets = offsets

    @property
    def offsets(self) -> Array:
        """Where each owner's items begin, and at the end their number."""
        if self._offsets is None:
            self._offsets = self.owner.searchsorted(np.arange(self.size + 1))
        return self._offsets

    @property
    def counts(self) -> Array:
        return self.offsets[1:] - self.offsets[:-1]

    def with_items(self, items: Value) -> "Items":
        return Items(self.size, self.owner, items, self.missing, self._offsets)

    def listed(self) -> "Items":
        return self

    def take(self, pick: Array) -> "Items":
        owner, ids = spread(self.offsets[pick], self.offsets[pick + 1])
        return Items(len(pick), owner, take(self.items, ids), take(self.missing, pick))

    def keep(self, pick: Array) -> "Items":
        if len(pick) == len(self.owner):
            return self
        return Items(self.size, self.owner.take(pick), take(self.items, pick), self.missing)

    def spoiled(self, unknown: Array) -> Array:
        """`missing`, with the owners of the items whose place could not be decided."""
        missing = np.zeros(self.size, bool) if self.missing is None else self.missing.copy()
        missing[self.owner[unknown]] = True
        return missing


def spread(low: Array, high: Array, allowed: int = 0) -> tuple[Array, Array]:
    """Each number from `low` up to `high`, for all ranges in turn, and which range it is in."""
    counts = high - low
    ends = np.cumsum(counts)
    total = int(ends[-1]) if len(ends) else 0
    if total > max(MOST_ROWS, allowed):
        raise RulesEngineError(
            f"One step of the spec would make {total:,} rows; the limit is {MOST_ROWS:,}. "
            "Narrow its ranges, or carry a running value from day to day."
        )
    owner = np.repeat(np.arange(len(low)), counts)
    ids = (high - ends).repeat(counts)
    ids += np.arange(total)
    return owner, ids


def as_collection(value: Value, size: int) -> Collection:
    if isinstance(value, Collection):
        return value
    return Items(size, np.empty(0, int), MISSING, np.ones(size, bool))


def take(value: Value, pick: Array) -> Value:
    if isinstance(value, np.ndarray):
        return value.take(pick, mode="clip") if value.ndim else value
    return value.take(pick) if isinstance(value, Rows | Collection) else value


def full(value: Value, size: int) -> Array:
    return value if isinstance(value, np.ndarray) and value.ndim else np.full(size, value)


def gaps_in(value: Value, size: int) -> Array | None:
    """Which rows have no value; None where all have one."""
    if isinstance(value, Rows):
        return value.ids < 0 if value.gaps else None
    if isinstance(value, Collection):
        return value.missing
    if not isinstance(value, np.ndarray) or not value.ndim:
        return np.ones(size, bool) if size and value != value else None
    if not size or value.dtype == bool:
        return None
    return np.isnan(value) if np.isnan(value.min()) else None


def known(values: Array, instead: float = 0) -> Array:
    return np.where(np.isnan(values), instead, values)


def either(left: Array | None, right: Array | None) -> Array | None:
    return right if left is None else left if right is None else left | right


def merge(size: int, parts: Sequence[tuple[Array, Value]]) -> Value:
    """Values for separate, ascending picks of rows, as one value. Other rows are missing."""
    parts = [(pick, value) for pick, value in parts if len(pick) and value is not MISSING]
    if not parts:
        return MISSING
    if len(parts[0][0]) == size:
        return parts[0][1]
    whole = sum(len(pick) for pick, _ in parts) == size
    sample = parts[0][1]
    if isinstance(sample, Collection):
        return _merge_collections(size, parts)
    if isinstance(sample, Rows):
        mixed = None if all(rows.table is sample.table for _, rows in parts) else Mixed()
        ids = np.full(size, -1)
        for pick, rows in parts:
            ids[pick] = mixed.ids_of(rows) if mixed else rows.ids
        return Rows(mixed or sample.table, ids, not whole or any(rows.gaps for _, rows in parts))
    truths = whole and all(np.asarray(value).dtype == bool for _, value in parts)
    merged = np.empty(size, bool if truths else float) if whole else np.full(size, np.nan)
    for pick, value in parts:
        merged[pick] = value
    return merged


def _merge_collections(size: int, parts: Sequence[tuple[Array, Collection]]) -> Items:
    missing = np.ones(size, bool)
    pieces = []
    for pick, collection in parts:
        missing[pick] = False if collection.missing is None else collection.missing
        listed = collection.listed()
        pieces.append(Items(size, pick[listed.owner], listed.items))
    return concatenate(pieces, missing if missing.any() else None)


def concatenate(pieces: Sequence[Items], missing: Array | None) -> Items:
    """For each owner, the items of each piece in turn."""
    size = pieces[0].size
    if missing is not None:
        pieces = [piece.keep(np.flatnonzero(~missing[piece.owner])) for piece in pieces]
    counts = sum(piece.counts for piece in pieces)
    owner = np.repeat(np.arange(size), counts)
    free = np.cumsum(counts) - counts
    placed = []
    for piece in pieces:
        place = (free - piece.offsets[:-1]).repeat(piece.counts) + np.arange(len(piece.owner))
        placed.append((place, piece.items))
        free = free + piece.counts
    return Items(size, owner, merge(len(owner), placed), missing)
