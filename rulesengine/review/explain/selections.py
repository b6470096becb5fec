"""The steps of a selection: few items are followed, and of many only what they share."""

from typing import TYPE_CHECKING

from rulesengine.analysis.model import Formula
from rulesengine.interpreter.state import Context, InputRow, Row, is_missing
from rulesengine.language import tree
from rulesengine.language.printer import as_text
from rulesengine.review.explain import listings, showing
from rulesengine.review.explain.steps import Found, Step
from rulesengine.review.explain.watcher import Trace
from rulesengine.review.plain_text import counted
from rulesengine.runtime.tables import Event

if TYPE_CHECKING:
    from rulesengine.review.explain.building import Builder


class Selections:
    """`varying` holds the names whose values differ from item to item."""

    def __init__(self, builder: "Builder") -> None:
        self.builder, self.machine = builder, builder.machine
        self._names: dict[int, frozenset[str]] = {}  # all that a node mentions
        self._followed: set[Trace] = set()

    def step(self, call: Trace, each: tree.Each) -> Step:
        trace = call.part(each) or call
        function = call.node.name if isinstance(call.node, tree.Call) else ""
        step = Step("selection", as_text(call.node), showing.value_of(self.machine, call))
        step.filled = showing.filled_selection(self.machine, call, each)
        step.listing = listings.of_selection(self.machine, trace, each, function)
        elements, source = listings.elements(trace, each), trace.part(each.source)
        if source and isinstance(source.value, list) and not trace.failed:
            count = call.value if function == "count" else len(listings.kept(trace, each))
            if not is_missing(trace.value) or elements:
                filters = each.matches or each.condition or each.stop
                of = counted(len(source.value), "item")
                step.remark = f"{int(count):,} of {of} kept." if filters and source.value else ""
        found: list[Step | Event] = []
        if isinstance(each.source, tree.Window) and not elements and source and not source.value:
            step.remark = "There are no such rows."
        followed = elements if len(elements) <= listings.FEW else []
        if function in ("min", "max") and not followed:
            followed = [part for part in elements if part.value == call.value][:1]
        varying, seen = frozenset([each.variable]), set[int]()
        for part in trace.parts:
            if part.failed or part in followed:
                found += self.builder.read(part)
                if isinstance(row := part.context.variables.get(each.variable), InputRow):
                    found.append(self.builder.input(row, row.table.schema.key[0]))
            else:
                found += self._shared(part, varying, seen)
        return step.add(found)

    def _varies(self, node: tree.Expr, varying: frozenset[str]) -> bool:
        if id(node) not in self._names:
            named = (n for n in tree.walk(node) if isinstance(n, tree.Name | tree.Call))
            self._names[id(node)] = frozenset(part.name for part in named)
        return not varying.isdisjoint(self._names[id(node)])

    def _shared(self, trace: Trace, varying: frozenset[str], seen: set[int]) -> Found:
        """Of what is worked out for each of many items, only that which they have in common."""
        node, context = trace.node, trace.context
        if not self._varies(node, varying):
            if id(node) not in seen:
                seen.add(id(node))
                yield from self.builder.read(trace)
            return
        yield from trace.events
        parts = [(part, varying) for part in trace.parts]
        if each := showing.each_of(node):
            parts = [(part, varying | {each.variable}) for part in trace.parts]
        elif isinstance(node, tree.At) and len(parts) == 2:
            parts[1] = (
                trace.parts[1],
                varying | {"t", *context.rules.formulas, *context.rules.tables},
            )
        elif isinstance(node, tree.Call) and not node.builtin and len(parts) > len(node.arguments):
            formula = context.rules.formulas[node.name]
            yield self._each(formula, context, None)
            body = parts.pop()[0]
            if id(body) not in seen:  # calls with the same arguments share one trace
                seen.add(id(body))
                parts.append((body, varying | {*(formula.arguments or ())}))
        elif isinstance(node, tree.Name) and (named := context.rules.formulas.get(node.name)):
            if node.role == "formula":
                yield from self.on_each_row(node.name, context.row.above(named.table), varying)
        elif isinstance(node, tree.Field) and trace.read and isinstance(trace.read[0], Row):
            yield from self.on_each_row(trace.read[1], trace.read[0])
        for part, its_varying in parts:
            yield from self._shared(part, its_varying, seen)

    def on_each_row(self, name: str, row: Row, varying: frozenset[str] = frozenset()) -> Found:
        """A formula that is worked out on many rows is shown once, with what they all read."""
        if name not in row.known or not self.builder.is_formula_of(row, name):
            return
        context = self.machine.context(row)
        step = self._each(context.rules.formulas[name], context, row)
        yield step
        if (trace := self.machine.traces.get((name, row))) and trace not in self._followed:
            self._followed.add(trace)
            step.add(self._shared(trace, varying | self._own_names(context), set()))

    def _own_names(self, context: Context) -> frozenset[str]:
        rules, table = context.rules, context.row.table
        names = {name for name, formula in rules.formulas.items() if formula.table == table}
        names |= {name for name, below in rules.tables.items() if below.parent == table}
        return frozenset(names | {rules.tables[table].rows.variable} if table else names)

    def _each(self, formula: Formula, context: Context, row: Row | None) -> Step:
        def make() -> Step:
            step = showing.described(Step("each", formula.name), formula)
            step.formula = as_text(formula.body)
            step.tree = formula.body, context.rules, formula.table
            if formula.arguments:
                step.routine = showing.is_routine(formula, context)
                step.name += f"({', '.join(formula.arguments)})"
            elif row:
                step.opened_by = self.builder.opening(formula.name, row)
            return step

        return self.builder.once(("each", id(formula), row and row.parent), make)
