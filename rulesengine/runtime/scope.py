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
from rulesengine.runtime.columns import (
    Collection,
    Items,
    Rows,
    Value,
    as_collection,
    concatenate,
    either,
    full,
    gaps_in,
    merge,
    spread,
    take,
)
from rulesengine.runtime.errors import Failure
from rulesengine.runtime.inputs import InputTable
from rulesengine.runtime.query import Query
from rulesengine.runtime.schema import Kind
from rulesengine.runtime.values import TOLERANCE, Array, spell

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
        pick: Array | None = None,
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
            if parent and same_rows and (self._pick is None or parent._knows(formula, self.size)):
                self._known[formula] = self._inherit(parent.read(formula))
            else:
                self._known[formula] = formula.read(self.run, self[key])
                if (tainted := formula.tainted(self.run, self[key])) is not None:
                    self.taint(tainted)
        self.run.trace.formula_read(formula, lambda: self[formula.key], self._known[formula])
        return self._known[formula]

    def taint(self, which: Array | slice = slice(None)) -> None:
        """Tells the formula in hand that an event has touched these rows."""
        self.run.tainted.append(self[_HOME].ids[which])

    def _knows(self, formula: "Formula", rows: int) -> bool:
        """Whether it is cheaper, and harmless, to read a formula here for a scope of `rows`."""
        if formula in self._known:
            return True
        return self.size <= rows and formula.is_known(self.run, self[formula.key])

    def nested(self, pick: Array | None, bound: dict[str, Value]) -> "Scope":
        size = self.size if pick is None else len(pick)
        return Scope(self.run, size, self.period, dict(bound), self, pick)

    def subset(self, pick: Array) -> "Scope":
        """For ascending rows, each once."""
        return self if len(pick) == self.size else self.nested(pick, {})

    # Days

    @property
    def date(self) -> Array:
        return self[DAY]["date"]

    def __sub__(self, count: int) -> "Scope":
        """The same rows some trading days earlier, to hand to a formula: `Cash(t - 1)`."""
        days = self[DAY].ids - count
        self.run.setting.days.day(days)
        return self.nested(None, {DAY: Rows(self.run.days, days)})

    def shift(self, date: Value, count: Value, calendar: Calendar | None = None) -> Value:
        return functions.shift(date, count, calendar or self.run.setting.days)

    def on(self, date: Value, body: Body, ahead: bool = False) -> Value:
        """What `body` is on other days, under the rules of those days."""
        date = full(date, self.size)
        known = np.flatnonzero(~np.isnan(date))
        calendar, dates = self.run.setting.days, functions.whole(date[known])
        if not ahead:
            lookups.refuse_future(date, self)
        if not (is_open := calendar.is_open(dates)).all():
            raise Failure(
                f"It reads a value for {spell(dates[~is_open][0])}, which is no trading day."
            )
        days = calendar.count_before(dates)
        parts = []
        for period, pick in self.run.days.by_period(Rows(self.run.days, days)):
            scope = self.subset(known[pick]).nested(None, {DAY: Rows(self.run.days, days[pick])})
            scope.period = period
            parts.append((known[pick], body(scope)))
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
        values = np.array([full(item, self.size) for item in items], float).T.ravel()
        return Items(self.size, np.repeat(np.arange(self.size), len(items)), values)

    def interval(self, first: Value, last: Value) -> Collection:
        first = full(first, self.size).astype(float)
        counts = np.floor(last - first + TOLERANCE) + 1
        if (counts > LONGEST_INTERVAL).any():
            raise Failure(LONG_INTERVAL)
        ends = np.fmax(counts, 0).astype(np.int64)
        owner, steps = spread(np.zeros_like(ends), ends)
        return Items(self.size, owner, first.take(owner) + steps, gaps_in(counts, self.size))

    def join(self, left: Value, right: Value) -> Value:
        if not isinstance(left, Collection) and not isinstance(right, Collection):
            return left + right  # a definition that is given numbers here and collections there
        pieces = [as_collection(piece, self.size).listed() for piece in (left, right)]
        return concatenate(pieces, either(pieces[0].missing, pieces[1].missing))

    def contains(self, item: Value, collection: Value) -> Value:
        return segments.contains(item, as_collection(collection, self.size))

    def previous(self, variable: str) -> Value:
        return self._neighbour(variable, -1)

    def next(self, variable: str) -> Value:
        return self._neighbour(variable, 1)

    def _neighbour(self, variable: str, step: int) -> Value:
        places = self[f"{variable}#"]
        if (key := (places.table, variable, step)) not in self._known:
            pick, beside = segments.neighbour(places, step)
            self._known[key] = merge(self.size, [(pick, take(places.table.items, beside))])
        return self._known[key]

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
