"""The values that formulas have when the data are unknown."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace

from rulesengine.analysis.model import DAILY, Formula
from rulesengine.proofs.knowledge import within
from rulesengine.proofs.steps import NO_STEPS, Steps
from rulesengine.proofs.terms import (
    FALSE,
    TRUE,
    ZERO,
    Label,
    Term,
    as_number,
    as_truth,
    choose,
    named,
)
from rulesengine.runtime.schema import Input

Entry = tuple[Term, "Value"]  # an item, after the condition that it is in its collection


@dataclass(frozen=True, eq=False)
class Items:
    """A collection. Each of its items has a place, which is any number."""

    at: Callable[[Term], Entry]
    # All that a small collection holds. Counterexamples are made of these, so that they add up.
    few: Callable[[], list[Entry]]
    exact: bool = False  # `few` is the very collection, in its order, at the places 0, 1, ...
    short: Term = TRUE  # the condition under which `few` can be all of it
    free: bool = True  # the data decide what is in it, so that it may hold any one item alone


@dataclass(frozen=True)
class Row:
    """A day under one period's rules, or a row of one of the spec's tables."""

    day: Term
    period: int
    table: str = DAILY
    parent: "Row | None" = None
    place: Term = ZERO

    def above(self, table: str) -> "Row":
        return self if self.table == table or self.parent is None else self.parent.above(table)

    @property
    def identity(self) -> tuple[Term, ...]:
        return (*self.parent.identity, self.place) if self.parent else (self.day,)


@dataclass(frozen=True)
class Value:
    term: Term  # a number, date, word's code or 0/1; for all else, what tells it from others
    has: Term = TRUE
    steps: Steps = NO_STEPS
    source: Input | Row | str | None = None  # of an input or its row, a table's row, a calendar
    items: Items | None = None

    @property
    def true(self) -> Term:
        return self.has & as_truth(self.term)

    @property
    def false(self) -> Term:
        return self.has & ~as_truth(self.term)

    def after(self, steps: Steps) -> "Value":
        """The same value with other steps."""
        return Value(self.term, self.has, steps, self.source, self.items)

    def where(self, condition: Term) -> "Value":
        return Value(self.term, condition & self.has, self.steps, self.source, self.items)

    def called(self, label: Label) -> "Value":
        if self.source or self.items:
            return self
        truth = label.kind == "truth"
        term = as_number(named(label, as_truth(self.term))) if truth else named(label, self.term)
        return Value(term, named(label._replace(presence=True), self.has), self.steps)


MISSING = Value(ZERO, FALSE)
NO_ITEMS = Items(lambda _: (FALSE, MISSING), list, exact=True)


def in_range(formula: Formula, value: Value) -> Term:
    return value.has.implies(within(value.term, formula.bounds))


def either(condition: Term, yes: Value, no: Value) -> Value:
    """One of two values, with no steps."""
    if condition is TRUE or condition is FALSE:
        return (yes if condition is TRUE else no).after(NO_STEPS)
    has = choose(condition, yes.has, no.has)
    if FALSE in (yes.has, no.has):
        return replace(no if yes.has is FALSE else yes, has=has, steps=NO_STEPS)
    items = None
    if yes.items or no.items:
        items = _either_items(condition, yes.items or NO_ITEMS, no.items or NO_ITEMS)
    source = yes.source if yes.source == no.source else None
    return Value(choose(condition, yes.term, no.term), has, NO_STEPS, source, items)


def _either_items(condition: Term, yes: Items, no: Items) -> Items:
    def at(place: Term) -> Entry:
        (in_yes, first), (in_no, second) = yes.at(place), no.at(place)
        return choose(condition, in_yes, in_no), either(condition, first, second)

    def few() -> list[Entry]:
        sides = ((condition, yes), (~condition, no))
        return [(side & there, item) for side, items in sides for there, item in items.few()]

    return Items(at, few, short=choose(condition, yes.short, no.short), free=yes.free and no.free)


@dataclass(frozen=True)
class Variable:
    value: Value
    text: str  # what messages call it
    place: tuple[Term, ...] = ()  # its collection and its place in it
    among: Items | None = None


@dataclass(frozen=True)
class Context:
    """Where an expression is being unfolded."""

    row: Row
    formula: str = ""  # the one whose text it is
    variables: Mapping[str, Variable] = field(default_factory=dict)
    day_text: str = ""  # such as [t-1]; empty for today
    row_text: str = ""  # such as first(legs); empty for the row at hand

    def binding(self, name: str, variable: Variable) -> "Context":
        return replace(self, variables={**self.variables, name: variable})
