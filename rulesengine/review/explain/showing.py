"""Values and formulas as a reader sees them."""

import os
from collections.abc import Iterator

from rulesengine.analysis.model import Formula
from rulesengine.analysis.types import Type
from rulesengine.analysis.units import spell_dimension
from rulesengine.interpreter.state import Context, InputRow, Row, Value, is_missing
from rulesengine.language import tree
from rulesengine.language.locations import SHIPPED
from rulesengine.language.printer import ATOM, as_text, binding
from rulesengine.language.source import Span
from rulesengine.review.explain.steps import Case, Shown, Step
from rulesengine.review.explain.watcher import Trace, Watcher
from rulesengine.review.plain_text import counted
from rulesengine.runtime.calendars import Calendar
from rulesengine.runtime.schema import Kind
from rulesengine.runtime.tables import Table
from rulesengine.runtime.values import spell

NO_VALUE = Shown(None, "no value")
FAILED = Shown(None, "cannot be calculated")
_FEW = 6  # so many single values are written out in place of their count


def words(text: str) -> Shown:
    return Shown(text, text)


def place(span: Span) -> str:
    path = span.file.path.replace(f"{SHIPPED}{os.sep}", "the shipped ")
    return f"{path}, line {span.line}" if path else ""


def single(
    machine: Watcher, value: float, kind: Kind, unit: str = "", per_base: float = 1.0
) -> Shown:
    if is_missing(value):
        return NO_VALUE
    if kind == "text":
        word = machine.setting.words.texts[int(value)]
        meaning = machine.setting.meanings.get(word, "")
        return Shown(word, word, meaning=meaning if meaning != word else "")
    if kind == "number":
        number = float(value) * per_base + 0.0
        if number == 1 and unit in ("days", "months"):
            unit = unit.removesuffix("s")
        return Shown(number, spell(number, kind), unit)
    return Shown(bool(value) if kind == "truth" else spell(value, kind), spell(value, kind))


def show(machine: Watcher, value: Value, type: Type, unit: str = "", per_base: float = 1) -> Shown:
    """Any value: a single one, a row or a collection."""
    if isinstance(value, InputRow):
        keys = input_keys(machine, value)
        return words(f"{value.table.schema.name}[{', '.join(keys.values())}]")
    if isinstance(value, Row):
        return words(f"{value.table}[{machine.describe(value)}]")
    if isinstance(value, Table):
        return words(f"the input {value.schema.name}")
    if isinstance(value, Calendar):
        return words("a calendar")
    if isinstance(value, list):
        if not value or isinstance(value[0], Row | InputRow):
            return words(counted(len(value), "row"))
        if len(value) > _FEW or type.item is None:
            return words(counted(len(value), "value"))
        return words(f"[{', '.join(show(machine, item, type.item).text for item in value)}]")
    return single(machine, value, type.shown_as, unit or spell_dimension(type.unit or ()), per_base)


def value_of(machine: Watcher, trace: Trace) -> Shown:
    return FAILED if trace.failed else show(machine, trace.value, type_of(trace))


def type_of(trace: Trace) -> Type:
    return trace.context.rules.type_of(trace.node)


def cell(machine: Watcher, row: InputRow, name: str) -> Shown:
    """In the unit of the file, so that it can be found there."""
    column = row.table.schema.column(name)
    unit = column.unit if column.per_base != 1 else ""
    return single(machine, machine.field(row, name), column.kind, unit, column.per_base)


def input_keys(machine: Watcher, row: InputRow) -> dict[str, str]:
    names = (name for name in row.table.schema.order if name in row.table.given)
    return {name: cell(machine, row, name).text for name in names}


def row_keys(machine: Watcher, row: Row) -> dict[str, Shown]:
    """What `--key` takes to pick the row."""
    if row.parent is None:
        return {}
    own = machine.context(row).rules.row_keys(row.table)
    shown = {name: single(machine, machine.field(row, name), kind) for name, kind in own}
    return row_keys(machine, row.parent) | shown


def key_texts(machine: Watcher, row: Row) -> dict[str, str]:
    return {name: shown.text for name, shown in row_keys(machine, row).items()}


def each_of(node: tree.Expr) -> tree.Each | None:
    """The selection that a node is, or that a built-in function is applied to."""
    if isinstance(node, tree.Call) and node.builtin and len(node.arguments) == 1:
        node = node.arguments[0]
    return node if isinstance(node, tree.Each) else None


def _is_atom(node: tree.Expr) -> bool:
    """Whether a node's value stands for it in a filled formula."""
    if isinstance(node, tree.Call):
        whole = ("latest", "count", "first", "last", "only", "given", "final_day")
        return not node.builtin or node.name in whole or each_of(node) is not None
    return isinstance(node, tree.Name | tree.Field | tree.At | tree.Within | tree.Shift)


def _outline(trace: Trace) -> Iterator[Trace]:
    """The traces of what is written in one formula, but not inside its selections."""
    yield trace
    if not (_is_atom(trace.node) or each_of(trace.node)) or trace.failed:
        written = {id(node) for node in tree.walk(trace.node)}
        for part in trace.parts if not each_of(trace.node) else ():
            if id(part.node) in written:
                yield from _outline(part)


def filled(machine: Watcher, trace: Trace) -> str:
    """The formula with values for names. They are in base scale, so a calculator agrees."""
    traces = {id(part.node): part for part in _outline(trace)}

    def substitute(node: tree.Expr) -> str | None:
        found = traces.get(id(node))
        if found is None or found.failed:
            return None
        if isinstance(node, tree.Cases) and (taken := branch_taken(found)):
            text = as_text(taken.node, substitute)
            return text if binding(taken.node) == ATOM else f"({text})"
        if is_missing(found.value) and (_is_atom(node) or isinstance(node, tree.Lookup)):
            return "none"
        if _is_atom(node) and type_of(found).is_scalar:
            return value_of(machine, found).text
        return None

    return as_text(trace.node, substitute)


def filled_selection(machine: Watcher, call: Trace, each: tree.Each) -> str:
    """A selection with the values that are the same for all its items."""
    written = {id(node) for node in tree.walk(each)}
    bound = {node.variable for node in tree.walk(each) if isinstance(node, tree.Each)}
    texts: dict[int, str] = {}
    pending, tried = [*(call.part(each) or call).parts], set()
    while pending:
        trace = pending.pop()
        node = trace.node
        if id(node) not in written or (id(node), len(trace.parts)) in tried:
            continue
        tried.add((id(node), len(trace.parts)))
        whole = _is_atom(node) or type_of(trace).kind == "date"
        if whole and type_of(trace).is_scalar and not tree.free_variables(node) & bound:
            if not (trace.failed or is_missing(trace.value)):
                texts[id(node)] = value_of(machine, trace).text
        else:
            pending += trace.parts[:1] if isinstance(node, tree.At) else trace.parts
    return as_text(call.node, lambda node: texts.get(id(node)))


def branch_taken(trace: Trace) -> Trace | None:
    assert isinstance(trace.node, tree.Cases)
    last = trace.parts[-1] if trace.parts else None
    return last if last and any(last.node is b.value for b in trace.node.branches) else None


def applied(trace: Trace) -> Trace:
    """The part of a formula that applies: the value of the case that was taken."""
    while isinstance(trace.node, tree.Cases) and (taken := branch_taken(trace)):
        trace = taken
    return trace


def cases(machine: Watcher, trace: Trace) -> Iterator[Case]:
    """Each condition that was tested, in order, and the case that was taken."""
    for found in _outline(trace):
        if not isinstance(found.node, tree.Cases):
            continue
        chosen = branch_taken(found)
        for branch in found.node.branches:
            taken = chosen is not None and chosen.node is branch.value
            if test := found.part(branch.when):
                holds = None if test.failed or is_missing(test.value) else bool(test.value)
                texts = as_text(test.node), filled(machine, test)
                yield Case(*texts, holds, taken, branch.ref, branch.doc)
            elif taken:
                yield Case("otherwise", "", True, True, branch.ref, branch.doc)


def described(step: Step, formula: Formula) -> Step:
    step.doc, step.ref, step.source = formula.doc, formula.ref, place(formula.span)
    return step


def is_routine(formula: Formula, context: Context) -> bool:
    """A definition that only counts on a calendar."""
    found = context.rules.type_of(formula.body)
    counts_days = (found.item or found).kind in ("date", "month")
    return counts_days and formula.name not in context.rules.needs_data
