"""A sequence of items for each row in scope."""

import numpy as np

from rulesengine.runtime.groups import Groups, spread
from rulesengine.runtime.rows import MISSING, Rows, RowTable, Value, take
from rulesengine.runtime.values import Array


class Collection:
    """The items of `size` owners. A missing one has no items."""

    size: int
    missing: Array | None

    def take(self, pick: Array | Groups) -> "Collection":
        raise NotImplementedError

    def listed(self) -> "Items":
        raise NotImplementedError


class Items(Collection, RowTable):
    """Items written out. As a table, its rows are their places."""

    def __init__(self, groups: Groups, items: Value, missing: Array | None = None) -> None:
        self.groups, self.items, self.missing = groups, items, missing
        self.size, self.total = len(groups.counts), groups.total

    def with_items(self, items: Value) -> "Items":
        return Items(self.groups, items, self.missing)

    def listed(self) -> "Items":
        return self

    def take(self, pick: Array | Groups) -> "Items":
        offsets = self.groups.offsets
        groups, ids = items_of(offsets, pick)
        return Items(groups, take(self.items, ids), take(self.missing, pick))

    def keep(self, wanted: Array) -> "Items":
        if wanted.all():
            return self
        pick = wanted.nonzero()[0]
        many = len(pick) > 8 * self.size
        groups = self.groups.where(wanted) if many else self.groups.keep(pick)
        return Items(groups, take(self.items, pick), self.missing)

    def spoiled(self, unknown: Array) -> Array:
        """`missing`, with the owners of the items whose place could not be decided."""
        missing = np.zeros(self.size, bool) if self.missing is None else self.missing.copy()
        missing[self.groups.owner_of(unknown)] = True
        return missing


def as_collection(value: Value, size: int) -> Collection:
    if isinstance(value, Collection):
        return value
    return Items(Groups(np.zeros(size + 1, np.int64)), MISSING, np.ones(size, bool))


def gaps_in(value: Value, size: int) -> Array | None:
    """Which rows have no value; None where all have one."""
    if isinstance(value, np.ndarray) and value.ndim:
        if not size or value.dtype.kind != "f":
            return None
        gaps = np.isnan(value)
        return gaps if gaps.any() else None
    if isinstance(value, Rows):
        return value.ids < 0 if value.gaps else None
    if isinstance(value, Collection):
        return value.missing
    return np.ones(size, bool) if size and value != value else None


def known(values: Array, instead: float = 0) -> Array:
    return np.where(np.isnan(values), instead, values)


def either(left: Array | None, right: Array | None) -> Array | None:
    return right if left is None else left if right is None else left | right


def items_of(offsets: Array, owners: Array | Groups) -> tuple[Groups, Array]:
    """The places of some owners' items, in a group for each."""
    return spread(take(offsets[:-1], owners), take(offsets[1:], owners))
