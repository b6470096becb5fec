"""Filtering, ordering and reducing the items of all owners at once."""

from typing import Any

import numpy as np

from rulesengine.runtime import logic
from rulesengine.runtime.collection import Collection, Items, gaps_in
from rulesengine.runtime.groups import Groups, counted_down, spread
from rulesengine.runtime.index import Slices
from rulesengine.runtime.rows import Rows, Value, full, take
from rulesengine.runtime.values import ORDER_BITS, ORDER_COARSEST, ORDER_GRID, ORDER_LARGE, Array


def counts(collection: Collection) -> Array:
    if isinstance(collection, Slices):
        return collection.counts()
    return collection.listed().groups.counts


def unless(missing: Array | None, values: Array) -> Array:
    return values if missing is None else np.where(missing, np.nan, values)


def without(items: Items, missing: Array | None) -> Items:
    if missing is None:
        return items
    if items.groups.counts[missing].any():
        items = items.keep(take(~missing, items.groups))
    return Items(items.groups, items.items, missing)


def without_gaps(items: Items) -> Items:
    """An owner with a missing item becomes missing."""
    unknown = gaps_in(items.items, items.total)
    return items if unknown is None else without(items, items.spoiled(unknown.nonzero()[0]))


def filtered(items: Items, condition: Value) -> Items:
    """Where it cannot be told whether an item belongs, the whole collection is missing."""
    kept = items.keep(full(logic.holds(condition), items.total))
    unknown = gaps_in(condition, items.total)
    return kept if unknown is None else without(kept, items.spoiled(unknown.nonzero()[0]))


def on_grid(key: Value, size: int, descending: bool) -> Array:
    """A key to order by, in which binary noise breaks no tie."""
    key = full(key, size)
    if (large := (np.abs(key) >= ORDER_LARGE).nonzero()[0]).size:
        key = key.astype(float)
        step = np.ldexp(1.0, np.minimum(np.frexp(key[large])[1] - ORDER_BITS, ORDER_COARSEST))
        key[large] = np.rint(key[large] / step) * step
    scaled = key * (-ORDER_GRID if descending else ORDER_GRID)
    return np.rint(scaled, out=scaled)


def _ordering(groups: Groups, keys: list[Array]) -> Array | None:
    """Where each item comes from in a stable sort; None where they are in order."""
    if len(keys) == 1:
        rising = keys[0][1:] >= keys[0][:-1]
        if groups.holds_within(rising.copy()):
            return None
        if groups.holds_within(~rising):
            return counted_down(groups.offsets[1:] - 1, groups)
    return np.lexsort([*reversed(keys), groups.owner])


def sort(items: Items, keys: list[Array]) -> Items:
    order = _ordering(items.groups, keys)
    return items if order is None else items.with_items(take(items.items, order))


def distinct(items: Items, key: Array) -> Items:
    if (order := _ordering(items.groups, [key])) is not None:
        items, key = items.with_items(take(items.items, order)), key[order]
    fresh = np.ones(len(key), bool)
    fresh[1:] = key[1:] != key[:-1]
    fresh[items.groups.ends(last=False)] = True
    return items.keep(fresh)


def extreme(items: Items, keys: list[Array], greatest: bool) -> Items:
    """Each owner's items that tie for the first, or last, place; no sort is needed for that."""
    while keys:
        key, *keys = keys
        best = reduce(items.with_items(key), np.maximum if greatest else np.minimum, np.nan)
        tied = key == take(best, items.groups)
        items, keys = items.keep(tied), [later[tied] for later in keys]
    return items


def stopping(items: Items, stop: Value) -> tuple[Array, Array | None]:
    """The place before which each owner's items end, and the owners that are missing."""
    stop, offsets = full(stop, items.total), items.groups.offsets
    stops = np.append(logic.may_hold(stop).nonzero()[0], items.total)
    limits = np.minimum(stops.take(stops.searchsorted(offsets[:-1])), offsets[1:])
    reached = limits[limits < offsets[1:]]
    if not (unknown := reached[~logic.holds(stop.take(reached))]).size:
        return limits, items.missing
    missing = items.spoiled(unknown)
    return np.where(missing, offsets[:-1], limits), missing


def cut(items: Items, stop: Value) -> Items:
    """Each owner's items before the first at which it stops."""
    limits, missing = stopping(items, stop)
    groups, pick = spread(items.groups.offsets[:-1], limits, items.total)
    return Items(groups, take(items.items, pick), missing)


def reduce(items: Items, operation: Any, empty: float) -> Array:
    owners, groups = items.groups.filled()
    result = np.full(items.size, empty)
    if owners.size:
        values = full(items.items, items.total).astype(float, copy=False)
        result[owners] = operation.reduceat(values, groups.offsets[:-1])
    return unless(items.missing, result)


def any_true(items: Items) -> Array:
    found = np.zeros(items.size, bool)
    found[items.groups.owner_of(full(logic.holds(items.items), items.total).nonzero()[0])] = True
    unknown = gaps_in(items.items, items.total)
    missing = items.missing if unknown is None else items.spoiled(unknown.nonzero()[0]) & ~found
    return unless(missing, found)


def contains(item: Value, collection: Collection) -> Value:
    items = without_gaps(collection.listed())
    same = logic.eq(take(item, items.groups), items.items) if items.total else False
    return unless(gaps_in(item, items.size), any_true(items.with_items(same)))


def neighbours(places: Rows, step: int) -> tuple[Array, Value]:
    """The places that have a neighbour with the same owner, and the neighbours."""
    items: Items = places.table
    owner, beside = items.groups.owner_of(places.ids), places.ids + step
    edge = items.groups.offsets.take(owner + (step > 0))
    pick = (beside < edge if step > 0 else beside >= edge).nonzero()[0]
    return pick, take(items.items, beside.take(pick))
