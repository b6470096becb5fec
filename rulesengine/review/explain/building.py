"""From the traces of a calculation to the steps that a reader follows."""

from collections.abc import Callable, Hashable, Iterable
from dataclasses import replace

from rulesengine.analysis.model import Formula
from rulesengine.interpreter.state import Context, InputRow, Row, is_missing
from rulesengine.language import tree
from rulesengine.language.printer import as_text
from rulesengine.review.explain import listings, showing
from rulesengine.review.explain.question import Question
from rulesengine.review.explain.selections import Selections
from rulesengine.review.explain.steps import Found, Step
from rulesengine.review.explain.watcher import Trace, Watcher
from rulesengine.review.plain_text import counted
from rulesengine.runtime.tables import Event
from rulesengine.runtime.values import spell


class Builder:
    def __init__(self, machine: Watcher, question: Question) -> None:
        self.machine, self.question = machine, question
        self._made: dict[Hashable, Step] = {}
        self._selections = Selections(self)

    def once(self, key: Hashable, make: Callable[[], Step]) -> Step:
        if key not in self._made:
            self._made[key] = make()
        return self._made[key]

    def opening(self, name: str, row: Row) -> Question:
        """An output's column of the same name may be another value, so the formula is marked."""
        outputs = self.machine.context(row).rules.outputs.values()
        shadowed = any(
            column.name == name and column.value != tree.Name(name, "formula")
            for output in outputs
            for column in output.columns
        )
        keys = showing.key_texts(self.machine, row)
        return self.question.about("formulas." * shadowed + name, spell(row.day), keys)

    def on(self, step: Step, row: Row) -> Step:
        step.date, step.keys = spell(row.day), showing.key_texts(self.machine, row)
        return step

    def worked(self, step: Step, trace: Trace, more: Iterable[Step | Event] = ()) -> Step:
        """Adds the cases, the formula that applies, and all that it read."""
        part = showing.applied(trace)
        step.cases = tuple(showing.cases(self.machine, trace))
        step.ref = next((c.ref for c in reversed(step.cases) if c.taken and c.ref), step.ref)
        if not isinstance(part.node, tree.Cases):
            step.formula = as_text(part.node)
            step.tree = part.node, trace.context.rules, trace.context.row.table
            step.filled = showing.filled(self.machine, part)
        step.add([*self.read(trace), *more])
        same = [s for s in step.steps if s.kind == "selection" and s.name == step.formula]
        for inner in same:  # a formula that is one selection needs no step for it
            step.listing, step.remark, step.filled = inner.listing, inner.remark, inner.filled
            step.steps.remove(inner)
            step.add([*inner.steps, *inner.events])
        return step

    # Named things

    def formula(self, name: str, row: Row) -> Step:
        return self.once((name, row), lambda: self.on(self._formula(name, row), row))

    def _formula(self, name: str, row: Row) -> Step:
        machine, rules = self.machine, self.machine.context(row).rules
        if (formula := rules.formulas.get(name)) is None:
            return Step("formula", name, showing.NO_VALUE, remark="That day's rules lack it.")
        step, trace = (
            showing.described(Step("formula", name), formula),
            machine.traces.get((name, row)),
        )
        if name in row.known:
            value = row.known[name]
            step.value = showing.show(
                machine, value, rules.types[name], formula.unit, formula.per_base
            )
        elif trace is None and row.day < machine.setting.span[0]:
            return replace(step, value=showing.NO_VALUE, remark="It starts on the base date.")
        else:
            step.value = showing.FAILED
        if trace is None:
            return replace(step, kind="earlier", opened_by=self.opening(name, row))
        if trace.node is formula.start:
            step.remark = "Its start, as this is the base date."
        return self.worked(step, trace)

    def parameter(self, name: str, context: Context) -> Step:
        setting, declared = self.machine.setting, context.rules.declared[name]
        found = setting.editions[context.period].parameters[name]
        value = showing.FAILED
        if found.value is not None:
            number = setting.parameter(context.period, name)
            value = showing.single(self.machine, number, found.kind, found.unit, found.per_base)
        source = "--set" if name in self.question.parameters else showing.place(declared.span)
        doc = getattr(declared.record, "doc", "")
        return self.once(
            (name, value), lambda: Step("parameter", name, value, doc=doc, source=source)
        )

    def table(self, name: str, parent: Row, whole: bool = False) -> Step:
        return self.once((name, parent), lambda: self._table(name, parent, whole))

    def _table(self, name: str, parent: Row, whole: bool) -> Step:
        machine, trace = self.machine, self.machine.traces[name, parent]
        table, rows = trace.context.rules.tables[name], parent.known.get(name)
        step = Step("table", name, showing.value_of(machine, trace), doc=table.doc, ref=table.ref)
        step.source = showing.place(table.span)
        if isinstance(rows, list):
            step.value = showing.words(counted(len(rows), "row"))
        self.worked(self.on(step, parent), trace)
        step.formula, step.filled = (t.partition(" for ")[2] for t in (step.formula, step.filled))
        step.listing = step.tree = None
        if isinstance(rows, list) and rows:
            step.listing = listings.of_table(machine, rows, whole)
            columns = listings.formulas_of(machine, rows)
            if whole or len(rows) > listings.FEW:
                step.add(
                    s for r in rows for c in columns for s in self._selections.on_each_row(c, r)
                )
        return step

    # What one expression read

    def read(self, trace: Trace) -> Found:
        yield from trace.events
        node, context = trace.node, trace.context
        if each := showing.each_of(node):
            yield self._selections.step(trace, each)
            return
        if isinstance(node, tree.Name):
            yield from self._name(node, context)
        elif isinstance(node, tree.Call) and not node.builtin:
            count = len(node.arguments)
            if len(trace.parts) > count:
                call = self._call(trace, context.rules.formulas[node.name])
                yield from (s for part in trace.parts[:count] for s in self.read(part))
                yield call
                return
        elif isinstance(node, tree.Call) and node.name == "latest":
            yield from self._latest(node, trace)
        taken = showing.branch_taken(trace) if isinstance(node, tree.Cases) else None
        for part in sorted(trace.parts, key=lambda part: part is not taken):  # the value leads
            yield from self.read(part)
        if isinstance(node, tree.Field | tree.Within) and trace.read:
            row, name = trace.read
            if isinstance(row, InputRow):
                yield self.input(row, name)
            elif isinstance(row, Row) and self.is_formula_of(row, name):
                yield self.formula(name, row)
        if isinstance(node, tree.Lookup | tree.Within) and is_missing(trace.value):
            yield from self._absent(trace)

    def is_formula_of(self, row: Row, name: str) -> bool:
        formula = self.machine.context(row).rules.formulas.get(name)
        return formula is not None and formula.table == row.table

    def _name(self, node: tree.Name, context: Context) -> Found:
        rules, row = context.rules, context.row
        if node.role == "parameter" and node.name in rules.edition.parameters:
            yield self.parameter(node.name, context)
        elif node.role == "table":
            yield self.table(node.name, row.above(rules.tables[node.name].parent))
        elif node.role == "formula":
            formula = rules.formulas.get(node.name)
            yield self.formula(node.name, row.above(formula.table if formula else ""))

    def _call(self, trace: Trace, formula: Formula) -> Step:
        *arguments, body = trace.parts
        texts = [
            showing.value_of(self.machine, part).text
            if showing.type_of(part).is_scalar or isinstance(part.node, tree.Call)
            else as_text(part.node)
            for part in arguments
        ]
        given = zip(formula.arguments or (), texts, strict=True)
        name = f"{formula.name}({', '.join(a if a == b else f'{a} = {b}' for a, b in given)})"
        row, value = trace.context.row.above(formula.table), showing.value_of(self.machine, trace)

        def make() -> Step:
            step = showing.described(Step("definition", name, value), formula)
            step.routine = showing.is_routine(formula, trace.context)
            return self.worked(self.on(step, row), body, trace.events)

        values = (showing.value_of(self.machine, part).plain for part in arguments)
        lists = (id(part.value) for part in arguments if isinstance(part.value, list))
        return self.once((name, row, value, *values, *lists), make)

    def _latest(self, node: tree.Call, trace: Trace) -> Found:
        (argument,) = node.arguments
        assert isinstance(argument, tree.Name)
        yield from self._name(argument, trace.context)
        row = trace.context.row.above(trace.context.rules.formulas[argument.name].table)
        step = Step("earlier", as_text(node), showing.value_of(self.machine, trace))
        if origin := self.machine.latest_rows.get((argument.name, row)):
            step.remark, step.opened_by = "The last value.", self.opening(argument.name, origin)
            yield self.on(step, origin)
        elif is_missing(trace.value) and not trace.failed:
            yield replace(step, remark="It has had no value since the first day of the run.")

    def input(self, row: InputRow, name: str) -> Step:
        """One step for a row, with the cells that were read of it."""
        table = row.table
        step = self.once(
            (id(table), row.index),
            lambda: Step(
                "input",
                table.schema.name,
                keys=showing.input_keys(self.machine, row),
                source=table.locate(row.index),
            ),
        )
        if name not in step.keys:
            step.cells[name] = showing.cell(self.machine, row, name)
            if name not in table.given:
                step.remark = f"The file has no column {name}."
        return step

    def _absent(self, trace: Trace) -> Found:
        if trace.failed:
            return
        table, *keys = trace.parts
        texts = [showing.value_of(self.machine, key) for key in keys]
        remark = "There is no such row."
        if isinstance(trace.node, tree.Within):
            remark = f"There is no value on that day, or in the {texts.pop()} before."
        name = f"{table.value.schema.name}[{', '.join(text.text for text in texts)}]"
        yield Step("input", name, showing.NO_VALUE, source=table.value.origin, remark=remark)
