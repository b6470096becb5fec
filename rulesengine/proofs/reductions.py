"""Sums, counts and picks from collections.

Of a collection of unknown length a proof knows what its items force: a negative sum has a negative
item, and the first item passes the filter. In a counterexample it is short, and all adds up.
"""

import functools
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from typing import TYPE_CHECKING

from rulesengine.language import tree
from rulesengine.proofs import functions, selections
from rulesengine.proofs.knowledge import Unknown, usual_numbers
from rulesengine.proofs.steps import NO_STEPS, in_turn, only_if
from rulesengine.proofs.terms import (
    FALSE,
    ONE,
    TRUE,
    ZERO,
    Sort,
    Term,
    as_number,
    as_truth,
    choose,
    every,
    some,
    unknown,
)
from rulesengine.proofs.values import MISSING, NO_ITEMS, Context, Entry, Items, Value, either

if TYPE_CHECKING:
    from rulesengine.proofs.unfolding import Unfolder

_PICKS = ("first", "last", "only")
_USUAL = {"sum": [Fraction(1)], "product": [Fraction(1)]}
NAMES = (*_PICKS, "sum", "product", "mean", "count", "any", "all", "min", "max", "distinct")


def reduce(unfolder: "Unfolder", node: tree.Call, argument: tree.Expr, context: Context) -> Value:
    lazy = node.name in (*_PICKS, "count") and isinstance(argument, tree.Each)
    if lazy and isinstance(argument, tree.Each):
        collection = selections.select(unfolder, argument, context)
    else:
        collection = unfolder.value(argument, context)
    items = collection.items or NO_ITEMS
    if node.name == "distinct":
        return _distinct(unfolder, collection, items)
    if node.name in _PICKS:
        found = _pick(unfolder, node.name, collection.term, items)
    elif items.exact:
        found = _of_entries(node.name, items.few())
    else:
        found = _total(unfolder, node.name, collection.term, items)
    steps = in_turn(collection.steps, only_if(collection.has, found.steps) if lazy else NO_STEPS)
    found = found.where(collection.has).after(steps)
    return found if items.exact else _on_real_days(unfolder, node, found, context)


def _on_real_days(unfolder: "Unfolder", node: tree.Call, found: Value, context: Context) -> Value:
    """Where no data come into it, a counterexample takes the interpreter's value."""
    rules, row = unfolder.rules(context.row), context.row
    kind = rules.type_of(node).kind
    names = sorted(tree.free_variables(node))
    given = [context.variables[name].value for name in names]
    simple = all(value.has is TRUE and not (value.items or value.source) for value in given)
    if row.parent or not simple or not rules.is_known_ahead(node):
        return found
    if kind not in ("number", "date", "month") or any(map(tree.is_neighbour, tree.walk(node))):
        return found

    @functools.cache
    def meaning(day: float, *arguments: float) -> float:
        machine = unfolder.history.without_data()
        there = machine.context(machine.day(day))
        return machine.evaluate(
            node, replace(there, variables=dict(zip(names, arguments, strict=True)))
        )

    about = (node, row.period if unfolder.history.varies(node) else None)
    args = (row.day, *(value.term for value in given))
    term = unknown("by calendar", *args, sort=found.term.sort, about=about)
    has = unknown("has by calendar", *args, sort="Bool", about=about)
    same = [choose(found.has, has & term.equals(found.term), ~has)]
    unfolder.known.learn(
        term, Unknown(lambda: same, cost=2, meaning=lambda *a: _or_zero(meaning(*a)))
    )
    unfolder.known.learn(
        has, Unknown(lambda: same, cost=2, meaning=lambda *a: (v := meaning(*a)) == v)
    )
    return Value(term, has, found.steps)


def _or_zero(value: float) -> float:
    return value if value == value else 0


def _one_that(identity: Term, items: Items, why: str, test: Callable[[Value], Term]) -> Term:
    """That some item passes a test. It may stand only where the fact needs it to be true."""
    belongs, item = items.at(unknown("one that", identity, about=why))
    return belongs & test(item)


def _filled(unfolder: "Unfolder", identity: Term, items: Items) -> Term:
    """Whether a collection has an item."""
    if items.exact:
        return some(there for there, _ in items.few())
    filled = unknown("has items", identity, sort="Bool")

    def facts() -> list[Term]:
        return [filled.implies(_one_that(identity, items, "exists", lambda _: TRUE))]

    return unfolder.known.learn(filled, Unknown(facts, simplest=0, cost=2))


def _pick(unfolder: "Unfolder", name: str, identity: Term, items: Items) -> Value:
    if items.exact:
        found = MISSING
        for there, item in items.few() if name == "last" else items.few()[::-1]:
            steps = in_turn(only_if(there, item.steps), only_if(~there, found.steps))
            found = either(there, item, found).after(steps)
        return found
    filled, place = _filled(unfolder, identity, items), unknown(name, identity)
    belongs, item = items.at(place)
    picked = unknown("has pick", identity, sort="Bool", about=name)

    def facts() -> list[Term]:
        return [choose(filled, picked & belongs, ~picked)]

    def plausible() -> list[Term]:
        # The order is not worked out, so only a collection of one item is sure to be real.
        return [place.equals(unknown("first", identity))]

    unfolder.known.learn(picked, Unknown(facts, plausible, cost=2, loose=not items.free))
    return item.where(picked).after(only_if(picked, item.steps))


def _of_entries(name: str, entries: list[Entry]) -> Value:
    complete = every(there.implies(item.has) for there, item in entries)
    filled = some(there for there, _ in entries)
    count = sum((as_number(there) for there, _ in entries), ZERO)
    total = sum((choose(there, item.term, ZERO) for there, item in entries), ZERO)
    match name:
        case "count":
            return Value(count)
        case "sum":
            return Value(total, complete)
        case "mean":
            return Value(total / count, complete & filled)
        case "product":
            factors = (choose(there, item.term, ONE) for there, item in entries)
            return Value(functools.reduce(Term.__mul__, factors, ONE), complete)
        case "any":
            settled = some(there & item.true for there, item in entries)
            return Value(as_number(settled), settled | complete)
        case "all":
            settled = some(there & item.false for there, item in entries)
            return Value(as_number(~settled), settled | complete)
    best, seen = ZERO, FALSE
    for there, item in entries:
        better = choose(seen, functions.extreme(name, [best, item.term]), item.term)
        best, seen = choose(there, better, best), seen | there
    return Value(best, complete & filled)


def _total(unfolder: "Unfolder", name: str, identity: Term, items: Items) -> Value:
    sort: Sort = "Int" if name == "count" else "Bool" if name in ("any", "all") else "Real"
    result, filled = unknown(name, identity, sort=sort), _filled(unfolder, identity, items)
    term = as_number(result) if sort == "Bool" else result
    has = TRUE if name == "count" else unknown("has total", identity, sort="Bool", about=name)
    needs_items = name in ("mean", "min", "max")

    def one_that(why: str, test: Callable[[Value], Term]) -> Term:
        return filled & _one_that(identity, items, f"{name}: {why}", test)

    def forced() -> Term:
        match name:
            case "count":
                return choose(filled, result >= 1, result.equals(0))
            case "any":
                return result.implies(one_that("true", lambda item: item.true))
            case "all":
                return result | one_that("false", lambda item: item.false)
            case "min" | "max":
                return one_that("is it", lambda item: item.has & item.term.equals(result))
            case "mean":
                low = one_that("low", lambda item: item.has & (item.term <= result))
                return low & one_that("high", lambda item: item.has & (item.term >= result))
            case "sum":
                low = (result < 0).implies(one_that("low", lambda item: item.has & (item.term < 0)))
                high = (result > 0).implies(
                    one_that("high", lambda item: item.has & (item.term > 0))
                )
                zero = (filled & result.equals(0)).implies(
                    one_that("zero", lambda item: item.has & (item.term <= 0))
                )
                return low & high & zero
        low = (result <= 0).implies(one_that("sign", lambda item: item.has & (item.term <= 0)))
        small = (result < 1).implies(one_that("small", lambda item: item.has & (item.term < 1)))
        return low & small & (filled | result.equals(1))

    def lacking() -> list[Term]:
        return [
            has | one_that("lacks", lambda item: ~item.has) | (~filled if needs_items else FALSE)
        ]

    def plausible() -> list[Term]:
        entries = items.few()
        real = _of_entries(name, entries)
        first = items.at(unknown("first", identity))[1]
        among = some(there & item.term.equals(first.term) for there, item in entries)
        same = choose(real.has, has & term.equals(real.term), ~has)
        return [items.short, same, choose(filled, among, ~some(there for there, _ in entries))]

    usual = _USUAL.get(name, usual_numbers(())) if sort == "Real" else []
    of_none = int(name in ("product", "all"))
    unfolder.known.learn(
        result,
        Unknown(lambda: [has.implies(forced())], plausible, usual=usual, simplest=of_none, cost=1),
    )
    if has is not TRUE:
        unfolder.known.learn(
            has, Unknown(lacking, plausible, simplest=int(not needs_items), cost=2)
        )
    return Value(term, has)


def all_there(unfolder: "Unfolder", value: Value) -> Term:
    """That a value is not missing, nor any of its items."""
    if value.items is None:
        return value.has
    if value.items.exact:
        return value.has & _of_entries("sum", value.items.few()).has
    return value.has & _total(unfolder, "sum", value.term, value.items).has


def _distinct(unfolder: "Unfolder", collection: Value, items: Items) -> Value:
    def few() -> list[Entry]:
        entries = items.few()
        return [
            (there & ~some(was & other.term.equals(item.term) for was, other in entries[:at]), item)
            for at, (there, item) in enumerate(entries)
        ]

    identity, has = unknown("distinct", collection.term), all_there(unfolder, collection)
    return Value(identity, has, collection.steps, items=replace(items, few=few, exact=False))


def contains(unfolder: "Unfolder", item: Value, collection: Value) -> Value:
    items = collection.items or NO_ITEMS

    def matched(entry: Entry) -> Entry:
        return entry[0], Value(as_number(entry[1].term.equals(item.term)))

    tests = replace(
        items, at=lambda p: matched(items.at(p)), few=lambda: [*map(matched, items.few())]
    )
    if items.exact:
        found = _of_entries("any", tests.few())
    else:
        found = _total(unfolder, "any", unknown("equal to", item.term, collection.term), tests)
    has = item.has & all_there(unfolder, collection)
    return Value(
        as_number(as_truth(found.term) & found.has), has, in_turn(item.steps, collection.steps)
    )
