"""Types of look-ups in inputs, of rows' columns, and of selections from collections."""

from dataclasses import replace

from rulesengine.analysis import types, units
from rulesengine.analysis.inference import Inference, Place
from rulesengine.analysis.timing import AFTER, UNKNOWN, When
from rulesengine.analysis.types import ANY, Type
from rulesengine.language import tree
from rulesengine.language.diagnostics import suggest
from rulesengine.language.tree import Expr
from rulesengine.runtime.schema import Column


def infer(checker: Inference, node: Expr, place: Place) -> Type:
    match node:
        case tree.Field():
            return _field(checker, node, checker.infer(node.row, place), place, ())
        case tree.Lookup():
            return _lookup(checker, node, place)
        case tree.Window():
            return _window(checker, node, place)
        case tree.Within():
            return _within(checker, node, place)
    assert isinstance(node, tree.Each)
    return _each(checker, node, place)


def _cell(checker: Inference, column: Column) -> Type:
    return Type(column.kind, checker.dimension(column.unit), frozenset(column.values) or None)


def _field(
    checker: Inference, node: tree.Field, row: Type, place: Place, passed: tuple[str, ...]
) -> Type:
    """A table's row has its formulas, its variable, and whatever that variable has."""
    rules, name = checker.rules, node.name
    if row.kind == "any":
        return ANY
    known = list(passed)
    if row.kind == "row" and row.table in rules.tables and len(passed) < 10_000:
        table = rules.tables[row.table]
        own = [n for n, f in rules.formulas.items() if f.table == table.name and not f.arguments]
        if name in own:
            place.read(name, node, row.when)
            return types.seen_from(checker.named(name), row.when)
        item = types.seen_from(checker.named(table.name), row.when)
        if name == table.rows.variable:
            return item
        if table.rows.variable not in passed or item.table != row.table:
            return _field(checker, node, item, place, (*passed, *own, table.rows.variable))
    elif row.kind == "row":
        source = rules.edition.inputs[row.table]
        known += [column.name for column in source.columns]
        if name in known[len(passed) :]:
            when = row.when if name == source.dated_by else UNKNOWN
            return replace(_cell(checker, source.column(name)), when=when)
    if not known:
        advice = "Pick one row first, as in etf[t].close or first(...).strike."
        return checker.fail(
            "E301", f"{row.describe().capitalize()} has no columns", node, place, advice
        )
    advice = suggest(name, known, f"It has: {', '.join(known)}.")
    return checker.fail("E201", f"The row has no column '{name}'", node, place, advice)


def _lookup(checker: Inference, node: tree.Lookup, place: Place) -> Type:
    table = checker.infer(node.table, place).table
    if not table:
        return ANY
    source = checker.rules.edition.inputs[table]
    found = [
        checker.expect(key, place, _cell(checker, source.column(name)))
        for key, name in zip(node.keys, source.lookup_keys, strict=True)
    ]
    if source.dated_by and found[0].when == AFTER:
        checker.ahead.append((node, node.table))
    return Type("row", table=table, when=found[0].when.up_to_today())


def _window(checker: Inference, node: tree.Window, place: Place) -> Type:
    table, dates = checker.infer(node.table, place), node.dates
    ends = (dates.first, dates.last) if isinstance(dates, tree.Interval) else (dates, dates)
    first, last = (checker.expect(end, place, types.DATE).when if end else None for end in ends)
    when = When((first or UNKNOWN).earliest, (last or UNKNOWN).latest)
    if table.kind != "input":
        return types.list_of(Type("date", when=when))
    if last in (None, AFTER):
        checker.ahead.append((node, node.table))
    return types.list_of(Type("row", table=table.table, when=when.up_to_today()))


def _within(checker: Inference, node: tree.Within, place: Place) -> Type:
    checker.expect(node.age, place, Type("number", units.DAYS))
    found, cell = checker.infer(node.cell, place), node.cell
    if isinstance(cell, tree.Field) and isinstance(cell.row, tree.Lookup):
        source = checker.rules.edition.inputs.get(checker.infer(cell.row.table, place).table)
        if source is None or source.dated_by:
            return replace(found, when=UNKNOWN)
    elif found.kind == "any" and isinstance(cell, tree.Field | tree.Name):
        return ANY
    advice = "Write it like this: corra[t].rate within 7 days."
    return checker.fail("E301", "'within' needs a cell of a dated input", cell, place, advice)


def _each(checker: Inference, node: tree.Each, place: Place) -> Type:
    variables = {**place.variables, node.variable: checker.item(node.source, place)}
    choosing = replace(place, variables=variables, ordered=place.ordered - {node.variable})
    for condition in filter(None, (*node.matches, node.condition)):
        checker.expect(condition, choosing, types.TRUTH)
    for order in node.order:
        if (key := checker.infer(order.key, choosing)).kind == "text":
            advice = "Leave it out: ties keep their order, and an input is sorted by its keys."
            checker.fail("E301", "Words have no order", order.key, place, advice)
        else:
            checker.among(order.key, key, choosing, types.ORDERED_KINDS)
    in_order = replace(choosing, ordered=place.ordered | {node.variable})
    if node.stop:
        checker.expect(node.stop, in_order, types.TRUTH)
    found = checker.infer(node.element, in_order)
    if found.kind != "row":
        found = checker.among(node.element, found, place, types.SCALAR_KINDS)
    return types.list_of(found)
