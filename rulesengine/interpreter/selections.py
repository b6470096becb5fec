"""Look-ups, and selections from collections, by going through the rows one by one."""

import bisect
import math
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from rulesengine.interpreter import dates
from rulesengine.interpreter.state import Context, InputRow, Value, is_missing
from rulesengine.language import tree
from rulesengine.runtime import lookups, scalar
from rulesengine.runtime.calendars import Calendar
from rulesengine.runtime.errors import Failure
from rulesengine.runtime.scope import LONG_INTERVAL, LONGEST_INTERVAL
from rulesengine.runtime.tables import Table
from rulesengine.runtime.values import (
    MISSING,
    ORDER_BITS,
    ORDER_COARSEST,
    ORDER_GRID,
    ORDER_LARGE,
    TOLERANCE,
)

if TYPE_CHECKING:
    from rulesengine.interpreter.machine import Interpreter

Match = tuple[str, str, Value]


def evaluate(machine: "Interpreter", node: tree.Expr, context: Context) -> Value:
    def value(part: tree.Expr | None) -> Value:
        return None if part is None else machine.evaluate(part, context)

    match node:
        case tree.Listing():
            return [value(item) for item in node.items]
        case tree.Interval():
            first, last = value(node.first), value(node.last)
            if is_missing(last - first):
                return MISSING
            count = math.floor(last - first + TOLERANCE) + 1
            if count > LONGEST_INTERVAL:
                raise Failure(LONG_INTERVAL)
            machine.spend(max(count, 0))
            return [first + step for step in range(count)]
        case tree.Window():
            return dated(machine, value(node.table), *_ends(machine, node, context), context)
        case tree.Lookup():
            table, keys = value(node.table), [value(key) for key in node.keys]
            found = _keyed(machine, table, keys, 0, context)
            return found[0] if found else MISSING
        case tree.Within():
            return machine.field(row_within(machine, node, context), node.cell.name)  # type: ignore[attr-defined]
    assert isinstance(node, tree.Each)
    items = sequence(machine, node, context)
    if is_missing(items):
        return MISSING
    return [element(machine, node, items, at, context) for at in range(len(items))]


def element(
    machine: "Interpreter", node: tree.Each, items: Value, at: int, context: Context
) -> Value:
    return machine.evaluate(node.element, context.binding(node.variable, items, at))


def contains(item: float, collection: Value) -> float:
    if is_missing(item) or is_missing(collection) or any(map(is_missing, collection)):
        return MISSING
    return any(scalar.eq(item, other) for other in collection)


def as_list(source: Value) -> Value:
    return (
        [InputRow(source, row) for row in range(source.size)]
        if isinstance(source, Table)
        else source
    )


def _ends(machine: "Interpreter", node: tree.Window, context: Context) -> tuple[Value, Value]:
    if not isinstance(node.dates, tree.Interval):
        return (day := machine.evaluate(node.dates, context)), day
    first, last = node.dates.first, node.dates.last
    return first and machine.evaluate(first, context), last and machine.evaluate(last, context)


def dated(
    machine: "Interpreter", source: Table | Calendar, first: Value, last: Value, context: Context
) -> Value:
    """The rows or open days between two dates, of which one may be None."""
    if isinstance(source, Table) and last > context.row.day + TOLERANCE:
        raise lookups.from_future(last)
    if is_missing(first) or is_missing(last):
        return MISSING
    if isinstance(source, Calendar):
        first = source.first if first is None else dates.whole(first)
        last = source.last if last is None else dates.whole(last)
        machine.spend(max(0, min(last - first, len(source.open))))
        dates.is_open(first, source), dates.is_open(last, source)
        return [float(day) for day in range(first, last + 1) if dates.is_open(day, source)]
    column = source.columns[str(source.schema.dated_by)]
    low = 0 if first is None else bisect.bisect_left(column, first - TOLERANCE)
    rows = range(low, bisect.bisect_right(column, last + TOLERANCE))
    machine.spend(len(rows))
    return [InputRow(source, row) for row in rows]


def _keyed(
    machine: "Interpreter", table: Table, keys: list[float], age: float, context: Context
) -> Value:
    """The rows with these keys, dated on the first of them or up to `age` days before."""
    pairs = list(zip(table.schema.lookup_keys, keys, strict=True))
    if table.schema.dated_by:
        rows, pairs = dated(machine, table, keys[0] - age, keys[0], context), pairs[1:]
    else:
        rows = as_list(table)
    if is_missing(rows):
        return []
    return [
        r for r in rows if all(scalar.eq(machine.field(r, name), key) == 1 for name, key in pairs)
    ]


def row_within(machine: "Interpreter", node: tree.Within, context: Context) -> Value:
    """The row whose cell `within` gives."""
    cell = node.cell
    assert isinstance(cell, tree.Field) and isinstance(cell.row, tree.Lookup)
    table, *keys, age = (
        machine.evaluate(n, context) for n in (cell.row.table, *cell.row.keys, node.age)
    )
    for reach in (0, age):
        rows = _keyed(machine, table, keys, reach, context)
        if filled := [row for row in rows if not is_missing(machine.field(row, cell.name))]:
            if reach:
                used = machine.field(filled[-1], table.schema.dated_by)
                machine.events.append(
                    lookups.carried(machine.setting, table.schema, cell.name, keys, used)
                )
            return filled[-1]
    return MISSING


def _matches(machine: "Interpreter", node: tree.Each, context: Context) -> list[Match] | None:
    """None where a value to match is missing."""
    parts = map(tree.match_parts, node.matches)
    found = [
        (column, operator, machine.evaluate(value, context)) for column, operator, value in parts
    ]
    wanted = [item for _, _, v in found for item in (v if isinstance(v, list) else [v])]
    return None if any(map(is_missing, wanted)) else found


def _kept(items: Sequence[Value], conditions: Sequence[float]) -> Value:
    if any(map(is_missing, conditions)):
        return MISSING
    return [item for item, holds in zip(items, conditions, strict=True) if holds]


def _filtered(
    machine: "Interpreter", node: tree.Each, items: Value, matches: list[Match], context: Context
) -> Value:
    for column, operator, value in matches:
        compare = contains if operator == "in" else scalar.COMPARISONS[operator]
        if not is_missing(items):
            items = _kept(items, [compare(machine.field(row, column), value) for row in items])
    if node.condition and not is_missing(items):
        each = _contexts(node, items, context)
        items = _kept(items, [machine.evaluate(node.condition, inner) for inner in each])
    return items


def _contexts(node: tree.Each, items: Sequence[Value], context: Context) -> Iterator[Context]:
    return (context.binding(node.variable, items, at) for at in range(len(items)))


def grid(value: float) -> float:
    if is_missing(value):
        return MISSING
    if abs(value) >= ORDER_LARGE:
        step = 2.0 ** min(math.frexp(value)[1] - ORDER_BITS, ORDER_COARSEST)
        value = round(value / step) * step
    return round(value * ORDER_GRID)


def sequence(machine: "Interpreter", node: tree.Each, context: Context) -> Value:
    """The items that a selection keeps, in its order, before its element is taken from them."""
    items: Value = as_list(machine.evaluate(node.source, context))
    matches = _matches(machine, node, context)
    items = MISSING if matches is None else _filtered(machine, node, items, matches, context)
    if node.order and not is_missing(items):
        keys = [
            [grid(machine.evaluate(o.key, inner)) * (-1 if o.descending else 1) for o in node.order]
            for inner in _contexts(node, items, context)
        ]
        if any(is_missing(part) for key in keys for part in key):
            return MISSING
        items = [items[at] for at in sorted(range(len(items)), key=keys.__getitem__)]
    if node.stop and not is_missing(items):
        stops = [machine.evaluate(node.stop, inner) for inner in _contexts(node, items, context)]
        end = next((at for at, stop in enumerate(stops) if stop != 0), len(items))
        items = MISSING if end < len(items) and is_missing(stops[end]) else items[:end]
    return items


def search(machine: "Interpreter", node: tree.Each, backward: bool, context: Context) -> Value:
    """The items of the nearest day that has any, along a range with an open end."""
    assert isinstance(node.source, tree.Window)
    source = machine.evaluate(node.source.table, context)
    start = _ends(machine, node.source, context)[backward]
    if isinstance(source, Table):
        dated(machine, source, start, start, context)  # refuses a later day
    matches = _matches(machine, node, context)
    if is_missing(start) or matches is None:
        return MISSING
    for day in _days_along(source, start, backward):
        items = _filtered(
            machine, node, dated(machine, source, day, day, context), matches, context
        )
        if is_missing(items) or items:
            return items
    return []


def _days_along(source: Table | Calendar, start: float, backward: bool) -> Iterator[float]:
    if isinstance(source, Calendar):
        step, beyond = (-1, source.first - 1) if backward else (1, source.last + 1)
        if dates.whole(start) != beyond:
            dates.is_open(start, source)
        yield from map(float, range(dates.whole(start), beyond, step))
        return
    column = source.columns[str(source.schema.dated_by)]
    row = bisect.bisect_right(column, start + TOLERANCE)
    while row:
        yield (day := float(column[row - 1]))
        row = bisect.bisect_left(column, day)
