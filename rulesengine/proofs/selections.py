"""Rows and collections, as terms. What a selection keeps is known, but not how many."""

import functools
from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING

from rulesengine.language import tree
from rulesengine.proofs import inputs, reductions
from rulesengine.proofs.knowledge import Unknown
from rulesengine.proofs.steps import NO_STEPS, Steps, in_turn, of_formula, only_if, possibly
from rulesengine.proofs.terms import FALSE, TRUE, ZERO, Term, choose, every, number, some, unknown
from rulesengine.proofs.values import (
    MISSING,
    NO_ITEMS,
    Context,
    Entry,
    Items,
    Row,
    Value,
    Variable,
    either,
)
from rulesengine.runtime.schema import Input

if TYPE_CHECKING:
    from rulesengine.proofs.unfolding import Unfolder

_FEW_ROWS, _FEW_DAYS = 2, 4


def unfold(unfolder: "Unfolder", node: tree.Expr, context: Context) -> Value:
    def value(part: tree.Expr) -> Value:
        return unfolder.value(part, context)

    match node:
        case tree.Field():
            row = value(node.row)
            found = _field(unfolder, row, node, context)
            return found.where(row.has).after(in_turn(row.steps, only_if(row.has, found.steps)))
        case tree.Lookup():
            source, keys = value(node.table).source, [value(key) for key in node.keys]
            found = inputs.look_up(unfolder, source, keys) if isinstance(source, Input) else MISSING
            return found.after(in_turn(*(key.steps for key in keys)))
        case tree.Within(cell=tree.Field(row=tree.Lookup() as lookup, name=name)):
            table, *keys, age = map(value, (lookup.table, *lookup.keys, node.age))
            if not isinstance(table.source, Input):
                return MISSING
            found = inputs.carried(unfolder, table.source, name, keys, age)
            found = found.after(in_turn(*(part.steps for part in (*keys, age))))
            return found.called(unfolder.label(node.cell, context))
        case tree.Member():
            return reductions.contains(unfolder, value(node.item), value(node.collection))
        case tree.Listing():
            return _listing([value(item) for item in node.items])
        case tree.Interval(first=tree.Expr() as first, last=tree.Expr() as last):
            return _interval(value(first), value(last))
        case tree.Window(dates=tree.Interval(first=start, last=end)):
            ends = [value(day) if day else None for day in (start, end)]
            return _window(unfolder, value(node.table), ends[0], ends[1])
        case tree.Window():
            return _window(unfolder, value(node.table), day := value(node.dates), day)
    assert isinstance(node, tree.Each), node
    return with_elements(select(unfolder, node, context))


def _field(unfolder: "Unfolder", row: Value, node: tree.Field, context: Context) -> Value:
    source, name = row.source, node.name
    if row.has is FALSE:
        return MISSING
    if isinstance(source, Input):
        label, column = unfolder.label(node, context), source.column(name)
        label = label._replace(kind=column.kind, unit=column.unit, per_base=column.per_base)
        return inputs.cell(unfolder, source, name, row.term).called(label)
    if not isinstance(source, Row):  # one of several rows, whose rules may differ
        has = unknown("has field", row.term, sort="Bool", about=name)
        unfolder.known.learn(has, Unknown(loose=True))
        found = Value(unknown("field", row.term, about=name), has, items=None)
        if unfolder.rules(context.row).type_of(node).kind == "list":
            found = replace(found, items=_anything(found.term))
        found = found.after(of_formula(name, NO_STEPS, hidden=True))
        return found.called(unfolder.label(node, context))
    rules = unfolder.rules(source)
    there = replace(context, row=source, row_text=unfolder.text(node.row, context))
    if name in rules.formulas and rules.formulas[name].table == source.table:
        return unfolder.formula(name, source, there)
    variable = rules.tables[source.table].rows.variable
    item = unfolder.context(source, context.formula, there).variables[variable].value
    return item if name == variable else _field(unfolder, item, node, context).where(item.has)


def _anything(identity: Term) -> Items:
    def at(place: Term) -> Entry:
        has = unknown("has item", identity, place, sort="Bool")
        return TRUE, Value(unknown("item", identity, place), has)

    return _sampled(identity, at, _FEW_ROWS)


def _sampled(identity: Term, at: Callable[[Term], Entry], count: int) -> Items:
    def few() -> list[Entry]:
        places = [unknown("sample", identity, about=n) for n in range(count)]
        found = []
        for n, place in enumerate(places):
            belongs, item = at(place)
            new = every(place > earlier for earlier in places[:n])
            found.append((unknown("sampled", identity, sort="Bool", about=n) & new & belongs, item))
        return found

    return Items(functools.cache(at), few)


def _listing(items: list[Value]) -> Value:
    plain = [item.after(NO_STEPS) for item in items]

    def at(place: Term) -> Entry:
        found = plain[0] if plain else MISSING
        for n, item in enumerate(plain):
            found = either(place.equals(n), item, found)
        return some(place.equals(n) for n in range(len(plain))), found

    parts = [part for item in items for part in (item.term, choose(item.has, ZERO, ZERO + 1))]
    listed = Items(at, lambda: [(TRUE, item) for item in plain], exact=True, free=False)
    identity = unknown("listing", *parts, about=len(parts))
    return Value(identity, TRUE, in_turn(*(item.steps for item in items)), items=listed)


def _interval(first: Value, last: Value) -> Value:
    def at(place: Term) -> Entry:
        step = unknown("step", place, sort="Int")
        return (step >= 0) & (first.term + step <= last.term), Value(first.term + step)

    def few() -> list[Entry]:
        return [(first.term + n <= last.term, Value(first.term + n)) for n in range(_FEW_DAYS)]

    identity, steps = unknown("interval", first.term, last.term), in_turn(first.steps, last.steps)
    short = last.term < first.term + _FEW_DAYS
    return Value(
        identity, first.has & last.has, steps, items=Items(at, few, short=short, free=False)
    )


def whole_input(unfolder: "Unfolder", source: Input) -> Value:
    identity = unknown("input", about=source)
    items = _sampled(identity, lambda row: (TRUE, Value(row, source=source)), _FEW_ROWS)
    return Value(identity, source=source, items=items)


def _window(unfolder: "Unfolder", table: Value, first: Value | None, last: Value | None) -> Value:
    source, ends = table.source, [end for end in (first, last) if end]
    if not isinstance(source, Input | str):
        return MISSING

    def between(day: Term) -> Term:
        return (day >= first.term if first else TRUE) & (day <= last.term if last else TRUE)

    def at(place: Term) -> Entry:
        if isinstance(source, str):
            day = unknown("day", place, sort="Int")
            return between(day) & unfolder.days.is_open(day, source), Value(day)
        date = inputs.cell(unfolder, source, str(source.dated_by), place).term
        return between(date) & inputs.on_file(unfolder, source, place), Value(place, source=source)

    identity = unknown("window", *(end.term for end in ends), about=(source, not first, not last))
    items = _sampled(identity, at, _FEW_ROWS)
    if isinstance(source, str):  # a calendar's days are not ours to choose
        items = replace(items, short=FALSE, free=False)
        if first and last:
            days = [first.term + n for n in range(_FEW_DAYS)]
            few = [(between(d) & unfolder.days.is_open(d, source), Value(d)) for d in days]
            items = replace(items, few=lambda: few, short=last.term < first.term + _FEW_DAYS)
    steps = in_turn(*(end.steps for end in ends))
    return Value(identity, every(end.has for end in ends), steps, items=items)


def joined(left: Value, right: Value) -> Value:
    a, b = left.items or NO_ITEMS, right.items or NO_ITEMS

    def at(place: Term) -> Entry:
        on_left, inner = unknown("on left", place, sort="Bool"), unknown("inner place", place)
        (in_a, x), (in_b, y) = a.at(inner), b.at(inner)
        return choose(on_left, in_a, in_b), either(on_left, x, y)

    items = Items(at, lambda: a.few() + b.few(), short=a.short & b.short, free=a.free and b.free)
    steps = in_turn(left.steps, right.steps)
    return Value(unknown("joined", left.term, right.term), left.has & right.has, steps, None, items)


def with_elements(selection: Value) -> Value:
    """A selection of which every element is worked out."""
    belongs, element = (selection.items or NO_ITEMS).at(unknown("some place", selection.term))
    each = possibly(only_if(selection.has & belongs, element.steps))
    return selection.after(in_turn(selection.steps, each))


def identify(unfolder: "Unfolder", what: str, node: tree.Expr, context: Context) -> Term:
    """An unknown that depends on just what an expression depends on."""
    parts = list(context.row.identity)
    for name in sorted(tree.free_variables(node)):
        variable = context.variables[name]
        parts += [variable.value.term, choose(variable.value.has, ZERO, ZERO + 1)]
        parts += variable.place if any(map(tree.is_neighbour, tree.walk(node))) else ()
    period = context.row.period if unfolder.history.varies(node) else None
    return unknown(what, *parts, about=(node, context.row.table, period, len(parts)))


def select(unfolder: "Unfolder", node: tree.Each, context: Context) -> Value:
    """The steps of each item are those of its element, which are not among the selection's."""
    source, identity = (
        unfolder.value(node.source, context),
        identify(unfolder, "each", node, context),
    )
    items = source.items or NO_ITEMS
    wanted = [unfolder.value(tree.match_parts(match)[2], context) for match in node.matches]

    def inner(item: Value, place: Term, stage: str) -> Context:
        where = (unknown(stage, identity), place)
        variable = Variable(item.after(NO_STEPS), node.variable, where, items)
        return context.binding(node.variable, variable)

    def tested(entry: Entry, place: Term) -> tuple[Term, Term, Steps]:
        """Whether an item is kept, whether it leaves the selection without a value, its steps."""
        (kept, item), lacks, steps = entry, FALSE, []
        for condition in filter(None, (*node.matches, node.condition)):
            test = unfolder.value(condition, inner(item, place, "filtered"))
            steps.append(only_if(kept, test.steps))
            kept, lacks = kept & test.true, lacks | kept & ~test.has
        for order in node.order:
            key = unfolder.value(order.key, inner(item, place, "ordered"))
            steps.append(only_if(kept, key.steps))
            lacks |= kept & ~key.has
        if node.stop:
            stop = unfolder.value(node.stop, inner(item, place, "stopped"))
            steps.append(only_if(kept, stop.steps))
            kept, lacks = kept & stop.false, lacks | kept & ~stop.has
        return kept, lacks, in_turn(*steps)

    def taken(entry: Entry, place: Term) -> Entry:
        element = unfolder.value(node.element, inner(entry[1], place, "kept"))
        return tested(entry, place)[0], element

    def few() -> list[Entry]:
        return [taken(entry, number(n)) for n, entry in enumerate(items.few())]

    _, lacks, steps = tested(items.at(place := unknown("some place", identity)), place)
    complete = TRUE
    if items.exact:
        complete = ~some(tested(entry, number(n))[1] for n, entry in enumerate(items.few()))
    elif lacks is not FALSE:
        complete, culprit = unknown("complete", identity, sort="Bool"), unknown("gap", identity)
        facts = Unknown(
            lambda: [complete | tested(items.at(culprit), culprit)[1]], simplest=1, cost=2
        )
        unfolder.known.learn(complete, facts)
    has = every([source.has, *map(functools.partial(reductions.all_there, unfolder), wanted)])
    # What comes first, and so what `until` keeps, is not worked out.
    short = FALSE if node.stop else items.short
    exact = items.exact and not (node.order or node.stop)
    kept = Items(functools.cache(lambda p: taken(items.at(p), p)), few, exact, short, items.free)
    steps = in_turn(source.steps, *(w.steps for w in wanted), possibly(only_if(has, steps)))
    return Value(identity, has & complete, steps, items=kept)


def table_items(
    unfolder: "Unfolder", table: str, parent: Row, seen_from: Context | None = None
) -> Value:
    """The items from which a table's rows are made."""

    def work() -> Value:
        context = unfolder.context(parent, table, seen_from)
        found = unfolder.value(unfolder.rules(parent).tables[table].rows, context)
        return replace(found, steps=of_formula(table, found.steps), items=found.items or NO_ITEMS)

    return unfolder.once((table, parent), work)


def table_rows(unfolder: "Unfolder", table: str, parent: Row, context: Context) -> Value:
    made = table_items(unfolder, table, parent, context)
    items = made.items or NO_ITEMS

    def at(place: Term) -> Entry:
        row = Row(parent.day, parent.period, table, parent, place)
        return items.at(place)[0], Value(unknown("row", *row.identity, about=table), source=row)

    identity = unknown("rows", *parent.identity, about=table)
    if items.exact:
        rows = replace(items, at=at, few=lambda: [at(number(n)) for n in range(len(items.few()))])
    else:
        rows = _sampled(identity, at, _FEW_ROWS)
        rows = replace(rows, short=items.short if items.free else FALSE, free=items.free)
    return Value(identity, made.has, made.steps, items=rows)
