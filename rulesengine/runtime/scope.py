"""The rows for which a formula is being worked out: the `t` of generated code.

A branch is worked out in a scope of only the rows that take it. So a case that is not taken cannot
fail or warn, and an input that no row needs is never read.
"""

import string
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any, cast

import numpy as np

from rulesengine.runtime import branches, functions, lookups, segments
from rulesengine.runtime.calendars import Calendar
from rulesengine.runtime.collection import Collection, Items, as_collection, either, gaps_in
from rulesengine.runtime.errors import Failure
from rulesengine.runtime.groups import Beside, Groups, spread
from rulesengine.runtime.index import Slices
from rulesengine.runtime.inputs import InputTable
from rulesengine.runtime.merging import concatenate, merge
from rulesengine.runtime.query import Query
from rulesengine.runtime.rows import Rows, Value, full, take
from rulesengine.runtime.schema import Kind
from rulesengine.runtime.tables import Event
from rulesengine.runtime.taint import Causes
from rulesengine.runtime.values import TOLERANCE, Array

if TYPE_CHECKING:
    from rulesengine.runtime.formulas import Formula
    from rulesengine.runtime.run import Run

Body = Callable[["Scope"], Value]

DAY = "@"
_HOME = "^"  # the rows of the formula in hand, which a move to another day leaves as they are
LONGEST_INTERVAL = 100_000
LONG_INTERVAL = f"A range in it has more than {LONGEST_INTERVAL:,} items."


class Scope:
    """`t[name]` is a variable. "@table" is the row of a table, and "name#" a variable's place."""

    def __init__(
        self,
        run: "Run",
        size: int,
        period: int,
        known: dict[Any, Value],
        parent: "Scope | None" = None,
        pick: Array | Groups | None = None,
        home: Rows | None = None,
    ) -> None:
        self.run, self.size, self.period = run, size, period
        self._known, self._bound = known, frozenset(known)
        self._parent, self._pick, self._home = parent, pick, home
        if home is not None:
            known[_HOME] = home

    def __getitem__(self, name: str) -> Value:
        if name not in self._known:
            if self._home is not None:
                self._known[name] = self._home.table.context(self._home, name)
            else:
                assert self._parent is not None
                self._known[name] = self._inherit(self._parent[name])
        return self._known[name]

    def _inherit(self, value: Value) -> Value:
        return value if self._pick is None else take(value, self._pick)

    def read(self, formula: "Formula") -> Value:
        if formula not in self._known:
            key, parent = formula.key, self._parent
            same_rows = parent is not None and key not in self._bound
            if parent and same_rows and (self._pick is None or formula in parent._known):
                self._known[formula] = self._inherit(parent.read(formula))
            else:
                self._known[formula] = self._read(formula, self[key])
        if self.run.trace.leads is not None:
            self.run.trace.formula_read(formula, lambda: self[formula.key], self._known[formula])
        return self._known[formula]

    def _read(self, formula: "Formula", rows: Rows) -> Value:
        fewer, groups = rows.repeated() or (rows, None)
        value = formula.read(self.run, fewer)
        if (tainted := formula.tainted(self.run, fewer)) is not None:
            which = (tainted if groups is None else take(tainted, groups)).nonzero()[0]
            taint = formula.memo(self.run).taint
            self.taint(which, taint.causes(rows.take(which).ids) if self.is_daily else None)
        return value if groups is None else take(value, groups)

    def taint(self, which: Array, causes: Causes) -> None:
        """Tells the formula in hand that events have touched these rows."""
        self.run.tainted.append((self[_HOME].take(which).ids, causes if self.is_daily else None))

    def record(self, which: Array, events: Sequence[Event]) -> None:
        """An event for each of some rows."""
        for event in events:
            self.run.record(event)
        self.taint(which, [frozenset([event]) for event in events])

    @property
    def is_daily(self) -> bool:
        """Whether the formula in hand has one value a day."""
        scope = self
        while scope._parent is not None:
            scope = scope._parent
        return scope[_HOME].table is self.run.days

    def nested(self, pick: Array | Groups | None, bound: dict[str, Value]) -> "Scope":
        size = self.size if pick is None else len(pick)
        return Scope(self.run, size, self.period, bound, self, pick)

    def subset(self, pick: Array) -> "Scope":
        """For ascending rows, each once."""
        return self if len(pick) == self.size else self.nested(pick, {})

    # Days

    @property
    def date(self) -> Array:
        return self[DAY]["date"]

    def __sub__(self, count: int) -> "Scope":
        """The same rows some trading days earlier, to hand to a formula: `Cash(t - 1)`."""
        return self.nested(None, {DAY: self._moved(self[DAY], -count)})

    def _moved(self, days: Rows, count: int) -> Rows:
        if found := days.repeated():
            return self._moved(found[0], count).take(found[1])
        if not isinstance(index := days.index, slice):
            self.run.setting.days.refuse_outside(index.min() + count, index.max() + count)
            return Rows(days.table, index + count)
        self.run.setting.days.refuse_outside(index.start + count, index.stop - 1 + count)
        return Rows(days.table, slice(index.start + count, index.stop + count))

    def shift(self, date: Value, count: Value, calendar: Calendar | None = None) -> Value:
        if calendar is None and isinstance(count, float) and count.is_integer():
            days = self[DAY]
            if date is days.held.get("date") and abs(count) < functions.LARGEST_WHOLE:
                return self._moved(days, int(count))["date"]
        return functions.shift(date, count, calendar or self.run.setting.days)

    def on(self, date: Value, body: Body, ahead: bool = False) -> Value:
        """What `body` is on other days, under the rules of those days."""
        date = full(date, self.size)
        gaps = gaps_in(date, self.size)
        known = np.arange(self.size) if gaps is None else np.flatnonzero(~gaps)
        dates = functions.whole(date if gaps is None else date[known])
        if not ahead:
            lookups.refuse_future(date, self)
        days, parts = Rows(self.run.days, self.run.setting.days.position(dates)), []
        for period, pick in self.run.days.by_period(days):
            mine, there = (
                (known, days) if len(pick) == len(known) else (known[pick], days.take(pick))
            )
            scope = self.subset(mine).nested(None, {DAY: there})
            scope.period = period
            parts.append((mine, body(scope)))
        return merge(self.size, parts)

    def in_force(self, since: str, *variants: str) -> bool:
        edition = self.run.setting.editions[self.period]
        return edition.since >= since and edition.variant in (variants or [edition.variant])

    def word(self, text: str) -> float:
        return self.run.setting.words.code(text)

    def final_day(self) -> float:
        return np.float64(self.run.setting.span[1])

    def latest(self, formula: "Formula") -> Value:
        return formula.latest(self.run, self[formula.key])

    # Conditions

    cases = branches.cases
    first_of = branches.first_of
    all = branches.all_
    any = branches.any_
    otherwise = branches.otherwise
    has = branches.has

    # Inputs and collections

    row = lookups.row
    rows = lookups.rows
    within = lookups.within
    search = lookups.days_from

    def given(self, source: InputTable, column: str) -> bool:
        return column in source.table.given

    def over(self, source: Value, variable: str = "") -> Query:
        return Query(self, source, variable)

    def listing(self, *items: Value) -> Collection:
        values = np.empty((self.size, len(items)))
        for place, item in enumerate(items):
            values[:, place] = item
        return Items(Groups(np.arange(self.size + 1) * len(items)), values.ravel())

    def interval(self, first: Value, last: Value) -> Collection:
        first = full(first, self.size).astype(float)
        counts = np.floor(last - first + TOLERANCE) + 1
        if (counts > LONGEST_INTERVAL).any():
            raise Failure(LONG_INTERVAL)
        ends = np.fmax(counts, 0).astype(np.int64)
        groups, steps = spread(np.zeros_like(ends), ends)
        return Items(groups, take(first, groups) + steps, gaps_in(counts, self.size))

    def join(self, left: Value, right: Value) -> Value:
        if not isinstance(left, Collection) and not isinstance(right, Collection):
            return left + right  # a definition that is given numbers here and collections there
        left, right = as_collection(left, self.size), as_collection(right, self.size)
        missing = either(left.missing, right.missing)
        single = all(isinstance(piece, Slices) and piece.groups is None for piece in (left, right))
        if single and left.table is right.table:
            return left.followed_by(right, missing)
        return concatenate([left.listed(), right.listed()], missing)

    def contains(self, item: Value, collection: Value) -> Value:
        return segments.contains(item, as_collection(collection, self.size))

    def previous(self, variable: str) -> Value:
        return self._neighbour(variable, -1)

    def next(self, variable: str) -> Value:
        return self._neighbour(variable, 1)

    def _neighbour(self, variable: str, step: int) -> Value:
        places = self[f"{variable}#"]
        if (key := (places.table, variable, step)) not in self._known:
            self._known[key] = self._beside(places, self[variable], step)
        return self._known[key]

    def _beside(self, places: Rows, items: Value, step: int) -> Value:
        table = places.table
        if isinstance(table, Items):
            is_whole = isinstance(places.index, slice) and len(places) == table.total
            groups, find = table.groups if is_whole else None, segments.neighbours
        else:
            groups, find = table.families(places), table.neighbours
        if groups is None:
            return merge(self.size, [find(places, step)])
        return take(items, Beside(groups, step))

    # Messages

    def text(self, template: str, *values: Value) -> Sequence[str]:
        """A message for each row. Each value fills a field that names its kind: "{date}"."""
        spell_out, remaining = self.run.setting.spell, iter(values)
        pieces = []
        for words, kind, _, _ in string.Formatter().parse(template):
            pieces.append([words] * self.size)
            if kind:
                column = full(next(remaining), self.size).tolist()
                pieces.append([spell_out(value, cast(Kind, kind)) for value in column])
        return ["".join(row) for row in zip(*pieces, strict=True)] or [""] * self.size

    def refuse(self, template: str, *values: Value) -> Value:
        first = np.zeros(1, int)
        raise Failure(self.subset(first).text(template, *(take(v, first) for v in values))[0])
