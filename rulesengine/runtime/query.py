"""`x for x in source if ... by ... until ...` for all rows in scope at once."""

import functools
from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING, Any, TypeGuard

import numpy as np

from rulesengine.runtime import logic, segments
from rulesengine.runtime.collection import Collection, Items, as_collection, either, gaps_in
from rulesengine.runtime.errors import Failure
from rulesengine.runtime.index import Slices, around, is_last_key, narrow, rises, runs_of
from rulesengine.runtime.inputs import InputTable
from rulesengine.runtime.merging import merge
from rulesengine.runtime.rows import MISSING, Rows, Value, full, take
from rulesengine.runtime.search import OpenRange, search
from rulesengine.runtime.values import Array

if TYPE_CHECKING:
    from rulesengine.runtime.scope import Scope

Body = Callable[["Scope"], Value]
Element = Body | str | None  # what is taken from each item: a formula, a column, or the item
Match = tuple[str, str, Value]

SEVERAL_ROWS = "It needs a single row, but several match."


class Query:
    """Each step adds a clause to the query itself, which is then used once."""

    def __init__(
        self, scope: "Scope", source: Value, variable: str, has_neighbours: bool = False
    ) -> None:
        self.scope, self.source, self.variable = scope, source, variable
        self.has_neighbours = has_neighbours
        self.matches: list[Match] = []
        self.condition: Body | None = None
        self.is_of_item_alone = False
        self.order: list[tuple[Body | str, bool]] = []
        self.nearest: tuple[str, Body] | None = None
        self.stop: Body | None = None

    def matching(self, column: str, operator: str, value: Value) -> "Query":
        if operator == "in":
            value = segments.without_gaps(as_collection(value, self.scope.size).listed())
        self.matches.append((column, operator, value))
        return self

    def where(self, condition: Body, of_item_alone: bool = False) -> "Query":
        self.condition, self.is_of_item_alone = condition, of_item_alone
        return self

    def by(self, key: Body | str, descending: bool = False) -> "Query":
        self.order.append((key, descending))
        return self

    def by_distance(self, column: str, target: Body) -> "Query":
        """By how far a column is from a value that is the same for all of an owner's items."""
        if not self.order:
            self.nearest = column, target
        variable = self.variable  # a function that held the query would keep its rows alive
        return self.by(lambda t: np.abs(t[variable][column] - target(t)))

    def until(self, stop: Body) -> "Query":
        self.stop = stop
        return self.with_neighbours()

    def with_neighbours(self) -> "Query":
        self.has_neighbours = True
        return self

    def subset(self, pick: Array, source: Value) -> "Query":
        """The same matches and condition, for some of the owners and on another source."""
        query = Query(self.scope.subset(pick), source, self.variable)
        query.matches = [(name, operator, take(v, pick)) for name, operator, v in self.matches]
        query.condition = self.condition
        return query

    def unmatched(self) -> Array | None:
        """The owners for which a value to match is missing."""
        missing = None
        for _, _, value in self.matches:
            missing = either(missing, gaps_in(value, self.scope.size))
        return missing

    def indexed(self) -> tuple[Collection, list[Match]]:
        """The source narrowed through its index, and the matches that are left."""
        size, source, matches = self.scope.size, self.source, list(self.matches)
        if isinstance(source, InputTable):
            source = source.everything(size)
        found = as_collection(
            source.closed(size) if isinstance(source, OpenRange) else source, size
        )
        missing = either(found.missing, self.unmatched())
        if not isinstance(found, Slices):
            return segments.without(found.listed(), missing), matches
        found, keyed = found.without(missing), []
        keys = found.table.index.keys if isinstance(found.table, InputTable) else ()
        while matches and matches[0][0] in keys:
            keyed.append(matches.pop(0))
        for match in sorted(keyed, key=lambda match: keys.index(match[0])):
            found = narrow(found, *match)
        return found, matches

    def _inside(self, items: Items, neighbours: bool = False) -> "Scope":
        bound = {self.variable: items.items}
        if neighbours:
            bound[f"{self.variable}#"] = Rows(items, slice(0, items.total))
        return self.scope.nested(items.groups, bound)

    def _filtered(self, found: Collection, matches: list[Match]) -> Collection:
        for name, operator, value in matches:
            items = found.listed()
            if items.total:
                cells, wanted = items.items[name], take(value, items.groups)
                compare = segments.contains if operator == "in" else logic.COMPARISONS[operator]
                found = segments.filtered(items, compare(cells, wanted))
        if self.condition and (items := found.listed()).total:
            found = segments.filtered(items, self.condition(self._inside(items)))
        return found

    def _extreme(self, items: Items, last: bool) -> Items:
        key, rows = self.order[-1][0], items.items
        is_key = isinstance(rows, Rows) and rows.table.is_key(key) and not rows.gaps
        if len(self.order) > 1 and is_key:
            # A key column is never empty, so it needs reading only for the ties that it breaks.
            tied = segments.extreme(*self._keys(items, self.order[:-1]), last)
            return segments.extreme(*self._keys(tied, self.order[-1:]), last)
        return segments.extreme(*self._keys(items, self.order), last)

    def _keys(
        self, items: Items, order: list[tuple[Body | str, bool]]
    ) -> tuple[Items, list[Array]]:
        scope = self._inside(items)
        keys = [segments.on_grid(self._element(k, scope), scope.size, down) for k, down in order]
        unknown = functools.reduce(either, (gaps_in(key, scope.size) for key in keys), None)
        if unknown is None:
            return items, keys
        missing = items.spoiled(unknown.nonzero()[0])
        kept = take(~missing, items.groups)
        return segments.without(items, missing), [key[kept] for key in keys]

    def _ordered(self) -> Collection:
        found, matches = self.indexed()
        if len(self.order) == 1 and isinstance(found, Slices) and rises(found, self.order[0][0]):
            if not self.order[0][1]:
                return self._filtered(found, matches)
            if found.groups is None:
                return self._filtered(found.listed(backward=True), matches)
        found = self._filtered(found, matches)
        if self.order and (items := found.listed()).total:
            found = segments.sort(*self._keys(items, self.order))
        return found

    def _sequence(self) -> Collection:
        found = self._ordered()
        if self.stop and (items := found.listed()).total:
            found = segments.cut(items, self.stop(self._inside(items, neighbours=True)))
        return found

    def _element(self, element: Element, scope: "Scope") -> Value:
        if callable(element):
            return element(scope)
        return scope[self.variable][element] if element else scope[self.variable]

    def collect(self, element: Element = None) -> Collection:
        found = self._sequence()
        if element is None:
            return found
        items, values = found.listed(), MISSING
        if items.total:
            values = self._element(element, self._inside(items, self.has_neighbours))
        return items.with_items(values)

    def end(self, last: bool, neighbours: bool = True) -> tuple[Value, Array, Array | None]:
        """The first or last items, the owners that have one, and the owners that are missing."""
        if isinstance(self.source, OpenRange) and self.source.searches(last, self):
            return search(self, last)
        if self.stop and not neighbours:
            return self._end_before_stop(last)
        found = self._sequence() if self.has_neighbours else self._filtered(*self.indexed())
        if self.nearest and not last and not self.has_neighbours:
            found = self._near(found, *self.nearest)
        if isinstance(found, Slices) and not self.order and not self.has_neighbours:
            rows = found.end(last)
            owners = (rows >= 0).nonzero()[0]
            rows = rows if len(owners) == len(rows) else rows.take(owners)
            return found.table.rows(rows), owners, found.missing
        items = found.listed()
        if self.order and not self.has_neighbours and items.total:
            items = self._extreme(items, last)
        owners, places = items.groups.filled()[0], items.groups.ends(last)
        chosen = Rows(items, places) if self.has_neighbours else take(items.items, places)
        return chosen, owners, items.missing

    def _near(self, found: Collection, column: str, target: Body) -> Collection:
        if not isinstance(found, Slices) or not is_last_key(found, column):
            return found
        if not (owners := found.counts().nonzero()[0]).size:
            return found
        return around(found, merge(found.size, [(owners, target(self.scope.subset(owners)))]))

    def _end_before_stop(self, last: bool) -> tuple[Value, Array, Array | None]:
        assert self.stop is not None
        items = self._ordered().listed()
        stop = self.stop(self._inside(items, neighbours=True)) if items.total else False
        limits, missing = segments.stopping(items, stop)
        starts = items.groups.offsets[:-1]
        owners = (limits > starts).nonzero()[0]
        return take(items.items, (limits - 1 if last else starts).take(owners)), owners, missing

    def _chosen(
        self, element: Element, chosen: Value, owners: Array, missing: Array | None
    ) -> Value:
        self.scope.run.trace.nothing_found(self, owners, missing)
        if not len(owners):
            return MISSING
        bound = {self.variable: chosen}
        if isinstance(chosen, Rows) and isinstance(chosen.table, Items):
            bound = {
                self.variable: take(chosen.table.items, chosen.ids),
                f"{self.variable}#": chosen,
            }
        value = self._element(element, self.scope.subset(owners).nested(None, bound))
        return merge(self.scope.size, [(owners, value)])

    def first(self, element: Element = None) -> Value:
        return self._chosen(element, *self.end(last=False, neighbours=callable(element)))

    def last(self, element: Element = None) -> Value:
        return self._chosen(element, *self.end(last=True, neighbours=callable(element)))

    def only(self, element: Element = None) -> Value:
        found = self._sequence()
        if (several := segments.counts(found) > 1).any():
            raise _several(found.take(several.nonzero()[0][:1]).listed().items)
        if isinstance(found, Slices) and element is None and self.scope.run.trace.leads is None:
            rows = found.end(last=False)
            return Rows(found.table, rows, gaps=bool(rows.min(initial=0) < 0))
        plain = Query(self.scope, found, self.variable, has_neighbours=self.has_neighbours)
        return self._chosen(element, *plain.end(last=False))

    def count(self, element: Element = None) -> Value:
        found = self._sequence()
        return segments.unless(found.missing, segments.counts(found).astype(float))

    def _reduce(self, element: Element, operation: Any, empty: float) -> Value:
        items = self.collect(element).listed()
        if empty != empty:
            self.scope.run.trace.nothing_found(self, items.groups.filled()[0], items.missing)
        return segments.reduce(items, operation, empty)

    def sum(self, element: Element = None) -> Value:
        return self._reduce(element, np.add, 0.0)

    def product(self, element: Element = None) -> Value:
        return self._reduce(element, np.multiply, 1.0)

    def min(self, element: Element = None) -> Value:
        return self._reduce(element, np.minimum, np.nan)

    def max(self, element: Element = None) -> Value:
        return self._reduce(element, np.maximum, np.nan)

    def mean(self, element: Element = None) -> Value:
        items = self.collect(element).listed()
        self.scope.run.trace.nothing_found(self, items.groups.filled()[0], items.missing)
        return segments.reduce(items, np.add, np.nan) / items.groups.counts

    def any(self, element: Element = None) -> Value:
        return segments.any_true(self.collect(element).listed())

    def any_equal(self, column: str, value: Value) -> Value:
        """`any(item.column == value ...)`, through the index where the column is a key."""
        found = self._sequence()
        if not _is_keyed_by(found, column):
            items = found.listed()
            cells = items.items[column] if items.total else MISSING
            return segments.any_true(items.with_items(logic.eq(cells, take(value, items.groups))))
        if (unknown := gaps_in(value, found.size)) is not None:
            found = found.without(either(found.missing, unknown & (found.counts() > 0)))
        return segments.unless(found.missing, narrow(found, column, "==", value).counts() > 0)

    def all(self, element: Element = None) -> Value:
        items = self.collect(element).listed()
        negated = items.with_items(logic.not_(items.items))
        return logic.not_(segments.any_true(negated))

    def distinct(self, element: Element = None, text: bool = False) -> Collection:
        found = self._sequence()
        if _is_keyed_by(found, element):
            runs = runs_of(found, str(element))  # one row stands for all that share the key
            found = replace(runs, high=np.minimum(runs.high, runs.low + 1))
        plain = Query(self.scope, found, self.variable, has_neighbours=self.has_neighbours)
        items = segments.without_gaps(plain.collect(element).listed())
        values = full(items.items, items.total).astype(float)
        if text:
            ranks = np.argsort(np.argsort(self.scope.run.setting.words.texts))
            return segments.distinct(items, ranks[values.astype(int)])
        return segments.distinct(items, segments.on_grid(values, len(values), False))


def _is_keyed_by(found: Collection, column: object) -> TypeGuard[Slices]:
    if not isinstance(found, Slices) or not isinstance(found.table, InputTable):
        return False
    return found.table.is_key(column)


def _several(items: Value) -> Failure:
    if not (isinstance(items, Rows) and isinstance(items.table, InputTable)):
        return Failure(SEVERAL_ROWS)
    places = " and ".join(items.table.table.locate(int(row)) for row in items.ids[:2])
    return Failure(f"{SEVERAL_ROWS} In {items.table.schema.name}, see {places}; keep one.")
