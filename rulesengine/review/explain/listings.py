"""The rows of a table or a selection, with what was worked out on each."""

from collections.abc import Sequence

from rulesengine.analysis.types import ANY
from rulesengine.interpreter.state import InputRow, Row, Value
from rulesengine.language import tree
from rulesengine.language.printer import as_text
from rulesengine.review.explain import showing
from rulesengine.review.explain.steps import SOURCE, Listing, Shown
from rulesengine.review.explain.watcher import Trace, Watcher

FEW = 3  # so many items are followed one by one, and shown without being asked for
_ADDING_UP = ("sum", "product", "mean")
_LONGEST_HEADING = 24
_MOST_INCIDENTAL = 100

Cells = dict[str, Shown]


def _input_row(item: Value) -> InputRow | None:
    while isinstance(item, Row):
        item = item.item
    return item if isinstance(item, InputRow) else None


def _input_cells(machine: Watcher, items: Sequence[Value]) -> list[Cells]:
    """Without the key columns that all rows share, which tell a reader nothing."""
    rows = [_input_row(item) for item in items]
    found = [
        {
            column.name: showing.cell(machine, row, column.name)
            for column in (row.table.schema.columns if row else ())
            if row and column.name in row.table.given
        }
        for row in rows
    ]
    for name in rows[0].table.schema.key if len(rows) > 1 and rows[0] else ():
        if len({cells.get(name) for cells in found}) == 1:
            found = [{k: v for k, v in cells.items() if k != name} for cells in found]
    return found


def _cells(machine: Watcher, items: Sequence[Value]) -> list[Cells]:
    """What tells the items apart, and the cells and the place of the input rows behind them."""
    found = _input_cells(machine, items)
    for cells, item in zip(found, items, strict=True):
        if row := _input_row(item):
            cells[SOURCE] = showing.words(row.table.locate(row.index))
        elif isinstance(item, Row):
            own = dict(machine.context(item).rules.row_keys(item.table))
            cells |= {k: v for k, v in showing.row_keys(machine, item).items() if k in own}
    return found


def formulas_of(machine: Watcher, rows: list[Row]) -> list[str]:
    """Those with a single value that have been worked out on any of a table's rows."""
    rules = machine.context(rows[0]).rules
    return [
        name
        for name, formula in rules.formulas.items()
        if formula.table == rows[0].table and any(name in row.known for row in rows)
        if rules.types[name].is_scalar
    ]


def _worked_out(machine: Watcher, row: Row, names: list[str]) -> Cells:
    rules = machine.context(row).rules
    return {
        f.name: showing.show(machine, row.known[f.name], rules.types[f.name], f.unit, f.per_base)
        for f in map(rules.formulas.__getitem__, names)
        if f.name in row.known
    }


def of_table(machine: Watcher, rows: list[Row], whole: bool) -> Listing:
    """A table with a formula whose values are words sorts its rows out, so all of them matter."""
    names, types = formulas_of(machine, rows), machine.context(rows[0]).rules.types
    worded = [name for name in names if types[name].kind == "text"]
    if len(rows) <= FEW and not whole:  # their other formulas are steps of their own
        names = worded

    def make() -> list[Cells]:
        given = zip(_cells(machine, rows), rows, strict=True)
        return [cells | _worked_out(machine, row, names) for cells, row in given]

    return Listing(len(rows), len(rows) if whole or worded else 0, make)


def elements(trace: Trace, each: tree.Each) -> list[Trace]:
    """`trace` is that of the selection itself, or of the `first` or the like that picks from it."""
    return [part for part in trace.parts if part.node is each.element]


def kept(trace: Trace, each: tree.Each) -> Sequence[Value]:
    found = elements(trace, each)
    return found[0].context.places[each.variable][0] if found else ()


def of_selection(machine: Watcher, trace: Trace, each: tree.Each, function: str) -> Listing | None:
    """For `first` and `last` the chosen item leads, and those that came closest follow."""
    items = list(kept(trace, each))[:: -1 if function == "last" else 1]
    if not items:
        return None
    ordered = each.order or each.stop
    if len(items) > _MOST_INCIDENTAL and function in ("distinct", "first", "last") and not ordered:
        return None  # a whole day's quotes, looked through for their times or the like
    if trace.node is not each:
        telling = FEW if ordered else 0
    else:
        telling = len(items) if function in _ADDING_UP and len(items) > FEW else 0
    return Listing(len(items), telling, lambda: _selected(machine, trace, each, items))


def _selected(machine: Watcher, trace: Trace, each: tree.Each, items: list[Value]) -> list[Cells]:
    rows = _cells(machine, items)
    names = formulas_of(machine, items) if isinstance(items[0], Row) and len(items) > FEW else []
    for cells, item in zip(rows, items, strict=True):
        if isinstance(item, Row):
            cells |= _worked_out(machine, item, names)
        elif not isinstance(item, InputRow):
            source = trace.context.rules.type_of(each.source).item or ANY
            cells[each.variable] = showing.show(machine, item, source)
    by_item = {id(item): cells for item, cells in zip(items, rows, strict=True)}
    for node in [*(order.key for order in each.order), *[each.element] * (trace.node is each)]:
        heading = (
            as_text(node).removeprefix(f"{each.variable}.")
            if isinstance(node, tree.Field)
            else as_text(node)
        )
        if node is each.element and len(heading) > _LONGEST_HEADING:
            heading = "its part"
        for part in (p for p in trace.parts if p.node is node and showing.type_of(p).is_scalar):
            cells = by_item.get(id(part.context.variables[each.variable]), {})
            cells.setdefault(heading, showing.value_of(machine, part))
    return rows
