"""Finds an input's rows by their keys without scanning it.

An input is sorted by its keys, so the rows that share the first few are a slice. A condition on
the next key narrows every slice at once, by bisection.
"""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from rulesengine.runtime import fetching, logic
from rulesengine.runtime.bisection import bisect, find_unique
from rulesengine.runtime.collection import Collection, Items, items_of
from rulesengine.runtime.groups import Groups, counted_down, counted_up, refuse_excess, spread
from rulesengine.runtime.keys import Index
from rulesengine.runtime.rows import Rows, Value, full, take
from rulesengine.runtime.values import ORDER_BITS, TOLERANCE, Array


class _Runs(Rows):
    """Long runs of a table's rows, whose ids are written out only if they are asked for."""

    __slots__ = ("_backward", "_copier", "_groups", "_slices")

    def __init__(self, slices: "Slices", groups: Groups, backward: bool = False) -> None:
        super().__init__(slices.table, None)
        self._slices, self._groups, self._backward = slices, groups, backward
        self._copier = fetching.copier(slices.low, slices.high, groups.total, backward)
        self.size = groups.total

    @property
    def is_quick(self) -> bool:
        return self._copier is not None

    @property
    def index(self) -> Array | slice:
        if self._index is None:
            self._index = self._slices.ids(self._groups, self._backward)
        return self._index

    def ids_at(self, places: Array) -> Array:
        if self._index is not None or 16 * len(places) > self.size:
            return super().ids_at(places)
        run = self._groups.owner_of(places)
        steps = places - self._groups.offsets.take(run)
        if self._backward:
            return self._slices.high.take(run) - 1 - steps
        return self._slices.low.take(run) + steps

    def cells(self, column: Array) -> Array:
        if self._copier and column.flags.c_contiguous:
            return self._copier(column)
        return super().cells(column)

    def _from_table(self, name: str) -> Value:
        """A key that does not change within a run is read once for each."""
        table, low = self.table, self._slices.low
        if name in table.index.keys[: self._slices.depth] and not table.is_watched:
            return take(table.field(Rows(table, low), name), self._groups)
        return super()._from_table(name)


@dataclass(eq=False)
class Slices(Collection):
    """Runs of a table's rows. Within each, the first `depth` keys do not change."""

    table: Any
    size: int
    low: Array
    high: Array
    groups: Groups | None = None  # None where each owner has exactly one run, which may be empty
    depth: int = 0
    missing: Array | None = None

    def runs(self, low: Array, high: Array, groups: Groups | None, depth: int) -> "Slices":
        return Slices(self.table, self.size, low, high, groups, depth, self.missing)

    def by_owner(self, of_runs: Groups) -> Groups:
        """For things that are grouped by run."""
        return of_runs if self.groups is None else Groups(of_runs.offsets.take(self.groups.offsets))

    def take(self, pick: Array | Groups) -> "Slices":
        groups, runs = None, pick
        if self.groups is not None:
            offsets = self.groups.offsets
            groups, runs = items_of(offsets, pick)
        low, high, missing = take(self.low, runs), take(self.high, runs), take(self.missing, pick)
        return Slices(self.table, len(pick), low, high, groups, self.depth, missing)

    def listed(self, backward: bool = False) -> Items:
        """`backward` turns each run round."""
        groups = Groups.of_counts(self.high - self.low)
        refuse_excess(groups.total, 4 * self.table.size)
        if self.depth and groups.total > 4 * len(self.low):
            rows: Rows = _Runs(self, groups, backward)
        else:
            rows = self.table.rows(self.ids(groups, backward))
        return Items(self.by_owner(groups), rows, self.missing)

    def ids(self, groups: Groups, backward: bool) -> Array | slice:
        if backward:
            return counted_down(self.high - 1, groups)
        filled = self.high > self.low
        low, high = self.low[filled], self.high[filled]
        if len(low) and (low[1:] == high[:-1]).all():
            return slice(int(low[0]), int(high[-1]))
        return counted_up(self.low, groups)

    def compact(self) -> "Slices":
        """Without empty runs, and with one run for each owner where that is enough."""
        if self.groups is None:
            return self
        filled = (self.high > self.low).nonzero()[0]
        low, high, groups = self.low.take(filled), self.high.take(filled), self.groups.keep(filled)
        if groups.counts.max(initial=0) > 1:
            return self.runs(low, high, groups, self.depth)
        if groups.total < self.size:
            ends = np.zeros((2, self.size), np.int64)
            ends[0, groups.owner], ends[1, groups.owner] = low, high
            low, high = ends
        return self.runs(low, high, None, self.depth)

    def without(self, missing: Array | None) -> "Slices":
        if missing is None:
            return self
        dropped = missing if self.groups is None else take(missing, self.groups)
        return replace(self, high=np.where(dropped, self.low, self.high), missing=missing)

    def end(self, last: bool) -> Array:
        """Each owner's first or last row, or -1."""
        runs = self.compact()
        rows = runs.high - 1 if last else runs.low
        if runs.groups is None:
            empty = (runs.high == runs.low).nonzero()[0]
            if empty.size:
                rows = rows.copy()
                rows[empty] = -1
            return rows
        found = np.full(self.size, -1)
        found[runs.groups.filled()[0]] = rows.take(runs.groups.ends(last))
        return found

    def counts(self) -> Array:
        lengths = self.high - self.low
        return lengths if self.groups is None else self.by_owner(Groups.of_counts(lengths)).counts

    def followed_by(self, other: "Slices", missing: Array | None) -> "Slices":
        """For two of one table that have one run for each owner."""
        low, high = (np.empty(2 * self.size, np.int64) for _ in range(2))
        low[::2], low[1::2], high[::2], high[1::2] = self.low, other.low, self.high, other.high
        pairs, depth = Groups(np.arange(0, 2 * self.size + 1, 2)), min(self.depth, other.depth)
        return self.runs(low, high, pairs, depth).without(missing)


def _split(slices: Slices, index: Index) -> Slices:
    """One run for each value of the next key."""
    low, high, depth = slices.low, slices.high, slices.depth
    if index.is_constant(depth) or not (high > low).any():
        return slices.runs(low, high, slices.groups, depth + 1)
    breaks = index.breaks(depth)
    pieces, piece = spread(*index.between_breaks(depth, low, high), slices.table.size)
    low = np.maximum(breaks.take(piece), take(low, pieces))
    high = np.minimum(breaks.take(piece + 1), take(high, pieces))
    return slices.runs(low, high, slices.by_owner(pieces), depth + 1)


def runs_of(slices: Slices, name: str) -> Slices:
    """The same rows, in runs within which this key does not change."""
    index: Index = slices.table.index
    while slices.depth <= index.keys.index(name):
        slices = _split(slices, index)
    return slices


def is_last_key(slices: Slices, name: object) -> bool:
    """Whether this key tells apart the rows that share all others."""
    index = getattr(slices.table, "index", None)
    return index is not None and index.keys[-1:] == (name,) and slices.table.has_unique_keys


def rises(slices: Slices, name: object) -> bool:
    """Whether each owner's rows are in the order of this key already, with no ties."""
    if not is_last_key(slices, name) or slices.depth < len(slices.table.index.keys) - 1:
        return False
    if slices.table.schema.column(name).kind == "text":
        return False
    runs, column = slices.compact(), slices.table.index.column(-1)
    if runs.groups is None:
        return True
    return runs.groups.holds_within(column.take(runs.low[1:]) > column.take(runs.high[:-1] - 1))


def around(slices: Slices, value: Value) -> Slices:
    """Of the rows that differ only in the last key, those on either side of the owner's value."""
    index: Index = slices.table.index
    while slices.depth < len(index.keys) - 1:
        slices = _split(slices, index)
    column, value = index.column(-1), value if slices.groups is None else take(value, slices.groups)
    at = bisect(column, slices.low, slices.high, value)
    low, high = np.maximum(at - 1, slices.low), np.minimum(at + 1, slices.high)

    def ties(inner: Array, outer: Array, there: Array) -> bool:
        near, far = (np.abs(column.take(row, mode="clip") - value) for row in (inner, outer))
        return bool((there & (far - near < 4 * TOLERANCE + far * 2.0 ** (2 - ORDER_BITS))).any())

    if ties(low, low - 1, low > slices.low) or ties(high - 1, high, high < slices.high):
        return slices
    return slices.runs(low, high, slices.groups, slices.depth)


def narrow(slices: Slices, name: str, operator: str, value: Value) -> Slices:
    """The rows whose key compares so with their owner's value. For `in`, with any of its items."""
    index: Index = slices.table.index
    level = index.keys.index(name)
    if not np.count_nonzero(slices.high > slices.low):
        return slices
    while slices.depth < level:
        slices = _split(slices, index)
    if operator == "in":
        return _narrow_to_any(slices, name, value)
    value = slices.table.as_stored(name, value)
    value = value if slices.groups is None else take(value, slices.groups)
    return _narrow_runs(slices, name, operator, value)


def _narrow_runs(slices: Slices, name: str, operator: str, value: Value) -> Slices:
    """As `narrow`, with a value for each run, and all keys before this one fixed in each."""
    index: Index = slices.table.index
    level = index.keys.index(name)
    column, low, high = index.column(level), slices.low, slices.high
    depth = slices.depth
    if level < depth or index.is_constant(level):
        cells = column[0] if index.is_constant(level) else column.take(low, mode="clip")
        holds = logic.surely(cells, operator, value)
        high = high if holds.all() else np.where(holds, high, low)
        depth = max(depth, level + 1)
    elif operator == "==" and level == len(index.keys) - 1 and slices.table.has_unique_keys:
        low, high = find_unique(column, low, high, value)
        depth += 1
    else:
        least = None if "<" in operator else value + (TOLERANCE if operator == ">" else -TOLERANCE)
        beyond = None if ">" in operator else value + (-TOLERANCE if operator == "<" else TOLERANCE)
        low, high = index.narrowed(level, low, high, least, beyond)
        depth += operator == "=="
    return slices.runs(low, high, slices.groups, depth).compact()


def _narrow_to_any(slices: Slices, name: str, wanted: Items) -> Slices:
    """Looks each owner's values up in ascending order, each once, so that rows keep their order."""
    values = full(slices.table.as_stored(name, wanted.items), wanted.total).astype(float)
    groups = wanted.groups
    if not groups.holds_within(values[1:] - values[:-1] > TOLERANCE):
        values = values[np.lexsort([values, groups.owner])]
        fresh = np.append(True, values[1:] - values[:-1] > TOLERANCE)
        fresh[groups.ends(last=False)] = True
        values, groups = values[fresh], groups.keep(fresh.nonzero()[0])
    if slices.groups is not None:
        offsets = groups.offsets
        groups, value = items_of(offsets, slices.groups)
        values = values.take(value)
    low, high = take(slices.low, groups), take(slices.high, groups)
    each = slices.runs(low, high, slices.by_owner(groups), slices.depth)
    return _narrow_runs(each, name, "==", values)
