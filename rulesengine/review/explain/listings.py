"""The rows of a table or a selection, with what was worked out on each."""

from collections.abc import Sequence

from rulesengine.analysis.types import ANY
from rulesengine.interpreter.state import InputRow, Row, Value
from rulesengine.language import tree
from rulesengine.language.printer import as_text
from rulesengine.review.explain import showing
from rulesengine.review.explain.steps import Listing, Shown
from rulesengine.review.explain.watcher import Trace, Watcher

FEW = 3  # so many items are followed one by one, and shown without being asked for
SOURCE = "source"
_BLANK = Shown(None, "")
_LONGEST_HEADING = 24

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


def _worked_out(machine: Watcher, row: Row) -> Cells:
    rules = machine.context(row).rules
    return {
        name: showing.show(machine, row.known[name], rules.types[name], f.unit, f.per_base)
        for name, f in rules.formulas.items()
        if f.table == row.table and name in row.known and rules.types[name].is_scalar
    }


def _own_keys(machine: Watcher, row: Row) -> Cells:
    own = dict(machine.context(row).rules.row_keys(row.table))
    keys = {name: key for name, key in showing.row_keys(machine, row).items() if name in own}
    return {} if _input_row(row) else keys


def _listing(items: Sequence[Value], rows: list[Cells], telling: int) -> Listing:
    columns = tuple(dict.fromkeys(name for cells in rows for name in cells))
    lines = [tuple(cells.get(name, _BLANK) for name in columns) for cells in rows]
    origins = [_input_row(item) for item in items]
    if any(origins):
        places = [showing.words(o.table.locate(o.index)) if o else _BLANK for o in origins]
        columns, lines = (*columns, SOURCE), [(*a, b) for a, b in zip(lines, places, strict=True)]
    return Listing(columns, tuple(lines), telling)


def of_table(machine: Watcher, rows: list[Row], whole: bool) -> Listing:
    """A table with a formula whose values are words sorts its rows out, so all of them matter."""
    inputs, worked = _input_cells(machine, rows), [_worked_out(machine, row) for row in rows]
    types = machine.context(rows[0]).rules.types
    sorts = any(types[name].kind == "text" for cells in worked for name in cells)
    if len(rows) <= FEW and not whole:  # their formulas are steps of their own
        worked = [{k: v for k, v in cells.items() if types[k].kind == "text"} for cells in worked]
    cells = [_own_keys(machine, r) | a | b for r, a, b in zip(rows, inputs, worked, strict=True)]
    return _listing(rows, cells, len(rows) if whole or sorts or len(rows) <= FEW else 0)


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
    rows = _input_cells(machine, items)
    for cells, item in zip(rows, items, strict=True):
        if isinstance(item, Row):
            cells.update(_own_keys(machine, item))
            if len(items) > FEW:
                cells.update(_worked_out(machine, item))
        elif not isinstance(item, InputRow):
            source = trace.context.rules.type_of(each.source).item or ANY
            cells[each.variable] = showing.show(machine, item, source)
    by_item = {id(item): cells for item, cells in zip(items, rows, strict=True)}
    picks = trace.node is not each
    for node in [*(order.key for order in each.order), *[each.element] * (not picks)]:
        own = isinstance(node, tree.Field) and isinstance(node.row, tree.Name)
        heading = node.name if own else as_text(node)  # type: ignore[attr-defined]
        if node is each.element and len(heading) > _LONGEST_HEADING:
            heading = "term"
        for part in (p for p in trace.parts if p.node is node and showing.type_of(p).is_scalar):
            cells = by_item.get(id(part.context.variables[each.variable]), {})
            cells.setdefault(heading, showing.value_of(machine, part))
    if picks:
        telling = FEW if each.order or each.stop else 0
    else:
        telling = len(items) if function in ("sum", "product", "mean") and len(items) > FEW else 0
    return _listing(items, rows, min(telling, len(items)))
