"""Filtering, ordering and reducing the items of all owners at once."""

from typing import Any

import numpy as np

from rulesengine.runtime import logic
from rulesengine.runtime.columns import Collection, Items, Value, full, gaps_in, take
from rulesengine.runtime.index import Slices
from rulesengine.runtime.values import ORDER_GRID, Array


def counts(collection: Collection) -> Array:
    if isinstance(collection, Slices):
        return collection.counts()
    return collection.listed().counts


def unless(missing: Array | None, values: Array) -> Array:
    return values if missing is None else np.where(missing, np.nan, values)


def without(items: Items, missing: Array | None) -> Items:
    if missing is None:
        return items
    kept = items.keep(np.flatnonzero(~missing[items.owner]))
    return Items(items.size, kept.owner, kept.items, missing)


def without_gaps(items: Items) -> Items:
    """An owner with a missing item becomes missing."""
    unknown = gaps_in(items.items, len(items.owner))
    return items if unknown is None else without(items, items.spoiled(unknown))


def filtered(items: Items, condition: Value) -> Items:
    """Where it cannot be told whether an item belongs, the whole collection is missing."""
    size = len(items.owner)
    kept = items.keep(np.flatnonzero(full(logic.holds(condition), size)))
    unknown = gaps_in(condition, size)
    return kept if unknown is None else without(kept, items.spoiled(unknown))


def on_grid(key: Value, size: int, descending: bool) -> Array:
    """A key to order by, in which binary noise breaks no tie."""
    scaled = full(key, size) * (-ORDER_GRID if descending else ORDER_GRID)
    return np.rint(scaled, out=scaled)


def _ordering(items: Items, keys: list[Array]) -> Array | None:
    """Where each item comes from in a stable sort; None where they are in order."""
    if len(keys) == 1:
        new_owner = items.owner[1:] != items.owner[:-1]
        if ((keys[0][1:] >= keys[0][:-1]) | new_owner).all():
            return None
        if ((keys[0][1:] < keys[0][:-1]) | new_owner).all():
            mirror = items.offsets[:-1] + items.offsets[1:] - 1
            return mirror.repeat(items.counts) - np.arange(len(items.owner))
    return np.lexsort([*reversed(keys), items.owner])


def sort(items: Items, keys: list[Array]) -> Items:
    order = _ordering(items, keys)
    if order is None:
        return items
    return items.with_items(take(items.items, order))


def distinct(items: Items, key: Array) -> Items:
    order = _ordering(items, [key])
    order = np.arange(len(key)) if order is None else order
    fresh = np.ones(len(key), bool)
    fresh[1:] = (np.diff(key[order]) != 0) | (np.diff(items.owner) != 0)
    return Items(items.size, items.owner[fresh], take(items.items, order[fresh]), items.missing)


def extreme(items: Items, keys: list[Array], greatest: bool) -> Items:
    """Each owner's items that tie for the first, or last, place; no sort is needed for that."""
    while keys:
        key, *keys = keys
        ranked = items.with_items(key)
        best = reduce(ranked, np.maximum if greatest else np.minimum, np.nan)
        tied = np.flatnonzero(key == best.repeat(items.counts))
        items, keys = items.keep(tied), [later[tied] for later in keys]
    return items


def cut(items: Items, stop: Value) -> Items:
    """Each owner's items before the first at which it stops."""
    stop = full(stop, len(items.owner))
    stops = np.flatnonzero(~logic.fails(stop))
    stops = stops[np.diff(items.owner[stops], prepend=-1) != 0]
    limit = items.offsets[1:].copy()
    limit[items.owner[stops]] = stops
    kept = items.keep(np.flatnonzero(np.arange(len(stop)) < limit.repeat(items.counts)))
    unknown = stops[~logic.holds(stop[stops])]
    return without(kept, items.spoiled(unknown)) if unknown.size else kept


def reduce(items: Items, operation: Any, empty: float) -> Array:
    result = np.full(items.size, empty)
    filled = np.flatnonzero(items.counts)
    if filled.size:
        values = full(items.items, len(items.owner)).astype(float, copy=False)
        result[filled] = operation.reduceat(values, items.offsets[filled])
    return unless(items.missing, result)


def any_true(items: Items) -> Array:
    found = np.zeros(items.size, bool)
    found[items.owner[full(logic.holds(items.items), len(items.owner))]] = True
    unknown = gaps_in(items.items, len(items.owner))
    missing = items.missing if unknown is None else items.spoiled(unknown) & ~found
    return unless(missing, found)


def contains(item: Value, collection: Collection) -> Value:
    items = without_gaps(collection.listed())
    same = logic.eq(take(item, items.owner), items.items) if len(items.owner) else False
    found = any_true(Items(items.size, items.owner, same, items.missing))
    return unless(gaps_in(item, items.size), found)


def neighbour(places: Any, step: int) -> tuple[Array, Array]:
    """The rows that have a neighbour with the same owner, and the neighbours' positions."""
    owner = places.table.owner
    if isinstance(places.index, slice) and len(places) == len(owner):
        before = (owner[1:] == owner[:-1]).nonzero()[0]
        return (before, before + 1) if step > 0 else (before + 1, before)
    beside = places.ids + step
    same = (owner.take(beside, mode="clip") == owner.take(places.ids)) & (beside >= 0)
    pick = (same & (beside < len(owner))).nonzero()[0]
    return pick, beside.take(pick)
