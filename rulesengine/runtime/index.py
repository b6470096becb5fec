"""Finds an input's rows by their keys without scanning it.

An input is sorted by its keys, so the rows that share the first few are a slice. A condition on
the next key narrows every slice at once, by bisection.
"""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from rulesengine.runtime import logic
from rulesengine.runtime.columns import Collection, Items, Rows, Value, full, spread, take
from rulesengine.runtime.tables import Table
from rulesengine.runtime.values import TOLERANCE, Array


class Index:
    def __init__(self, table: Table) -> None:
        self.keys = tuple(n for n in table.schema.order if n != table.schema.variant_column)
        self.columns = [table.columns[name] for name in self.keys]
        self._breaks: dict[int, Array] = {}

    def is_constant(self, level: int) -> bool:
        return self.columns[level].strides == (0,)

    def breaks(self, level: int) -> Array:
        """The rows at which this key differs from that of the row before, and both ends."""
        if level not in self._breaks:
            column = self.columns[level]
            inner = (column[1:] != column[:-1]).nonzero()[0] + 1
            self._breaks[level] = np.concatenate([[0], inner, [len(column)]])
        return self._breaks[level]


@dataclass(eq=False)
class Slices(Collection):
    """Runs of a table's rows. Within each, the first `depth` keys do not change."""

    table: Any
    size: int
    low: Array
    high: Array
    owner: Array | None = None  # None where each owner has exactly one run, which may be empty
    depth: int = 0
    missing: Array | None = None

    def runs(self, low: Array, high: Array, owner: Array | None, depth: int) -> "Slices":
        return Slices(self.table, self.size, low, high, owner, depth, self.missing)

    def owners(self) -> Array:
        return np.arange(self.size) if self.owner is None else self.owner

    def take(self, pick: Array) -> "Slices":
        owner, runs = None, pick
        if self.owner is not None:
            offsets = np.searchsorted(self.owner, np.arange(self.size + 1))
            owner, runs = spread(offsets[pick], offsets[pick + 1])
        low, high = self.low.take(runs), self.high.take(runs)
        return Slices(self.table, len(pick), low, high, owner, self.depth, take(self.missing, pick))

    def listed(self) -> Items:
        filled = self.high > self.low
        low, high = self.low[filled], self.high[filled]
        if len(low) and (low[1:] == high[:-1]).all():
            owner = np.repeat(self.owners(), self.high - self.low)
            return Items(
                self.size, owner, Rows(self.table, slice(int(low[0]), int(high[-1]))), self.missing
            )
        run, ids = spread(self.low, self.high, 4 * self.table.size)
        owner = run if self.owner is None else self.owner.take(run)
        return Items(self.size, owner, Rows(self.table, ids), self.missing)

    def compact(self) -> "Slices":
        """Without empty runs, and with one run for each owner where that is enough."""
        if self.owner is None:
            return self
        filled = np.flatnonzero(self.high > self.low)
        low, high, owner = self.low[filled], self.high[filled], self.owner[filled]
        if (owner[1:] == owner[:-1]).any():
            return self.runs(low, high, owner, self.depth)
        ends = np.zeros((2, self.size), np.int64)
        ends[0, owner], ends[1, owner] = low, high
        return self.runs(ends[0], ends[1], None, self.depth)

    def without(self, missing: Array | None) -> "Slices":
        if missing is None:
            return self
        dropped = missing if self.owner is None else missing[self.owner]
        return replace(self, high=np.where(dropped, self.low, self.high), missing=missing)

    def end(self, last: bool) -> Array:
        """Each owner's first or last row, or -1."""
        filled = self.high > self.low
        rows = self.high - 1 if last else self.low
        if self.owner is None:
            return np.where(filled, rows, -1)
        owner, rows = self.owner[filled], rows[filled]
        edge = np.diff(owner, append=-1) if last else np.diff(owner, prepend=-1)
        found = np.full(self.size, -1)
        found[owner[edge != 0]] = rows[edge != 0]
        return found

    def counts(self) -> Array:
        lengths = self.high - self.low
        return lengths if self.owner is None else np.bincount(self.owner, lengths, self.size)


def bisect(column: Array, low: Array, high: Array, target: Value) -> Array:
    """In each sorted run, the first row that is not below the target."""
    found = low.copy()
    longest = int((high - low).max(initial=0))
    for bit in reversed(range(longest.bit_length())):
        probe = found + ((1 << bit) - 1)
        below = (column.take(probe, mode="clip") < target) & (probe < high)
        found += np.left_shift(below, bit, dtype=np.int64)
    return found


def _find_unique(column: Array, low: Array, high: Array, value: Value) -> tuple[Array, Array]:
    """The row, if any, that has the value in each run.

    Neighbours that look into the same run mostly want its rows in turn, as where each call looks
    for the put of its strike. That guess is tried before bisecting.
    """
    value, count = full(value, len(low)), np.arange(len(low))
    edges = np.concatenate([[0], (low[1:] != low[:-1]).nonzero()[0] + 1, [len(low)]])
    found = low + count - edges[:-1].repeat(edges[1:] - edges[:-1])
    hit = (column.take(found, mode="clip") == value) & (found < high)
    if (rest := np.flatnonzero(~hit)).size:
        ends, wanted = high[rest], value[rest]
        found[rest] = at = bisect(column, low[rest], ends, wanted - TOLERANCE)
        hit[rest] = (column.take(at, mode="clip") <= wanted + TOLERANCE) & (at < ends)
    return found, found + hit


def _split(slices: Slices, index: Index) -> Slices:
    """One run for each value of the next key."""
    if index.is_constant(slices.depth):
        return slices.runs(slices.low, slices.high, slices.owner, slices.depth + 1)
    breaks = index.breaks(slices.depth)
    first = np.searchsorted(breaks, slices.low, "right") - 1
    last = np.where(slices.high > slices.low, np.searchsorted(breaks, slices.high), first)
    run, piece = spread(first, last, slices.table.size)
    low = np.maximum(breaks[piece], slices.low[run])
    high = np.minimum(breaks[piece + 1], slices.high[run])
    return slices.runs(low, high, slices.owners()[run], slices.depth + 1)


def runs_of(slices: Slices, name: str) -> Slices:
    """The same rows, in runs within which this key does not change."""
    index: Index = slices.table.index
    while slices.depth <= index.keys.index(name):
        slices = _split(slices, index)
    return slices


def narrow(slices: Slices, name: str, operator: str, value: Value) -> Slices:
    """The rows whose key compares so with their owner's value. For `in`, with any of its items."""
    index: Index = slices.table.index
    level = index.keys.index(name)
    if not slices.table.size:
        return slices
    while slices.depth < level:
        slices = _split(slices, index)
    if operator == "in":
        return _narrow_to_any(slices, name, value)
    value = value if slices.owner is None else take(value, slices.owner)
    return _narrow_runs(slices, name, operator, slices.table.as_stored(name, value))


def _narrow_runs(slices: Slices, name: str, operator: str, value: Value) -> Slices:
    """As `narrow`, with a value for each run, and all keys before this one fixed in each."""
    index: Index = slices.table.index
    level = index.keys.index(name)
    column, low, high = index.columns[level], slices.low, slices.high
    depth = slices.depth
    if level < depth or index.is_constant(level):
        cells = column[0] if index.is_constant(level) else column.take(low, mode="clip")
        high = np.where(logic.holds(logic.COMPARISONS[operator](cells, value)), high, low)
        depth = max(depth, level + 1)
    elif operator == "==" and level == len(index.keys) - 1 and slices.table.has_unique_keys:
        low, high = _find_unique(column, low, high, value)
        depth += 1
    else:
        if operator in ("==", ">=", ">"):
            low = bisect(column, low, high, value + (TOLERANCE if operator == ">" else -TOLERANCE))
        if operator in ("==", "<=", "<"):
            high = bisect(column, low, high, value + (-TOLERANCE if operator == "<" else TOLERANCE))
        depth += operator == "=="
    return slices.runs(low, high, slices.owner, depth).compact()


def _narrow_to_any(slices: Slices, name: str, wanted: Items) -> Slices:
    """Looks each owner's values up in ascending order, each once, so that rows keep their order."""
    values = full(slices.table.as_stored(name, wanted.items), len(wanted.owner)).astype(float)
    owner = wanted.owner
    if not ((values[1:] - values[:-1] > TOLERANCE) | (owner[1:] != owner[:-1])).all():
        order = np.lexsort([values, owner])
        values, owner = values[order], owner[order]
        fresh = np.append(True, (values[1:] - values[:-1] > TOLERANCE) | (owner[1:] != owner[:-1]))
        values, owner = values[fresh], owner[fresh]
    offsets, owners = owner.searchsorted(np.arange(slices.size + 1)), slices.owners()
    run, value = spread(offsets[owners], offsets[owners + 1])
    each = slices.runs(slices.low[run], slices.high[run], owners[run], slices.depth)
    return _narrow_runs(each, name, "==", values[value])
