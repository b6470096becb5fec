"""Turns one namespace into `Rules` whose expressions are parsed and resolved."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace
from typing import TypeVar

from rulesengine.analysis import model, settings
from rulesengine.analysis.declarations import NAME, Namespace, check_name
from rulesengine.analysis.model import DAILY, Declared
from rulesengine.analysis.names import Resolver
from rulesengine.language import spec, tree
from rulesengine.language.diagnostics import Report, suggest
from rulesengine.language.imports import Bundle
from rulesengine.language.parser import BROKEN
from rulesengine.language.source import Text
from rulesengine.language.tree import Expr
from rulesengine.runtime.schema import Edition

R = TypeVar("R")


class Assembler:
    def __init__(
        self, bundle: Bundle, names: Namespace, words: Collection[str], context: settings.Context
    ) -> None:
        self.bundle, self.names, self.context = bundle, names, context
        self.report: Report = context.report
        variants = tuple(map(str, bundle.spec.variants))
        self.parameters = {n: settings.parameter(n, r, context) for n, r in self.of(spec.Parameter)}
        self.inputs = {
            n: settings.input_schema(n, r, variants, context) for n, r in self.of(spec.Input)
        }
        self.daily = Resolver(context, names, words, self.parameters, self.inputs)
        self.tables: dict[str, model.Table] = {}

    def of(self, kind: type[R]) -> Iterator[tuple[str, R]]:
        return ((n, d.record) for n, d in self.names.items() if isinstance(d.record, kind))

    def rules(self, variant: str, since: str) -> model.Rules:
        for name, _ in self.of(spec.Table):
            self._table(name, ())
        calendars = {
            n: settings.calendar_rule(n, r, self.context) for n, r in self.of(spec.Calendar)
        }
        main = next((f.main_input for f in reversed(self.bundle.files) if f.main_input), None)
        edition = Edition(
            variant, since, self.parameters, calendars, self.inputs, self._dated(main)
        )
        formulas = {
            name: self._formula(name, declared)
            for name, declared in self.names.items()
            if isinstance(declared.record, spec.Formula | spec.Scenarios | spec.Scenario)
        }
        files = self.bundle.files
        return model.Rules(
            edition,
            self.names,
            formulas,
            self.tables,
            {str(n): self._output(n, r) for n, r in self._joined([f.outputs for f in files])},
            {str(n): self._check(n, r) for n, r in self._joined([f.checks for f in files])},
            {str(n): self._claim(n, r) for n, r in self._joined([f.claims for f in files])},
        )

    def _joined(self, sections: list[Mapping[Text, R]]) -> Iterator[tuple[Text, R]]:
        seen = set()
        for name, record in (entry for section in sections for entry in section.items()):
            if name in seen:
                self.report.error("E202", f"'{name}' is defined twice", name.span, "Rename one.")
            elif check_name(name, name.span, self.report):
                seen.add(name)
                yield name, record

    def _dated(self, name: Text | None) -> str:
        source = self.daily.input_behind(name) if name else None
        if name and not (source and source.dated_by):
            advice = suggest(name, self.inputs, "Name an input that has dates.")
            self.report.error("E201", f"'{name}' is no dated input", name.span, advice)
        return source.name if source else ""

    def _per(self, name: Text | None) -> str:
        if name and name not in self.tables:
            advice = suggest(
                name, self.tables, "Name one of the spec's tables, or leave 'per' out."
            )
            self.report.error("E201", f"Unknown table '{name}'", name.span, advice)
        return str(name) if name in self.tables else DAILY

    def _inside(self, table: str) -> Resolver:
        variables = set()
        while table in self.tables:
            variables.add(self.tables[table].rows.variable)
            table = self.tables[table].parent
        return replace(self.daily, row_variables=frozenset(variables))

    def _read(self, text: Text | None, resolver: Resolver, start: str = "formula") -> Expr:
        return BROKEN if text is None else resolver.resolve_all(self.context.parse(text, start))

    def _table(self, name: str, above: tuple[str, ...]) -> None:
        record = self.names[name].record if name in self.names else None
        if name in (*self.tables, *above) or not isinstance(record, spec.Table):
            return
        self._table(record.per or DAILY, (*above, name))
        parent = self._per(record.per)
        if record.rows is None:
            advice = "Add 'rows', such as: o in options[t]."
            self.report.error("E105", f"The table '{name}' has no rows", record.span, advice)
        rows = self._read(record.rows, self._inside(parent), "rows")
        if not isinstance(rows, tree.Each):
            rows = tree.Each(BROKEN, (NAME.findall(record.rows or "") or ["?"])[0], BROKEN)
        self.tables[name] = model.Table(name, parent, rows, record.span, record.ref, record.doc)

    def _formula(self, name: str, declared: Declared) -> model.Formula:
        record, span = declared.record, declared.span
        if isinstance(record, spec.Scenario):
            group = tree.Name(declared.owner, "formula", span=span)
            body = tree.Compare("==", group, tree.Quoted((name,), span=span), span=span)
            return model.Formula(
                name, DAILY, body, span, role="scenario", ref=record.ref, doc=record.doc
            )
        if isinstance(record, spec.Scenarios):
            branches = [
                self._branch(case.when, tree.Quoted((str(n),), span=n.span), case, self.daily)
                for n, case in record.cases.items()
            ]
            formula = model.Formula(
                name, DAILY, self._cases(branches, False), span, role="scenarios"
            )
            return replace(formula, accepted=record.accepted, ref=record.ref, doc=record.doc)
        assert isinstance(record, spec.Formula)
        arguments = tuple(NAME.findall(declared.key)[1:]) or None
        resolver = self._inside(declared.owner).binding(*arguments or ())
        if resolver.variables & resolver.row_variables:
            message = "An argument has the name of this table's row"
            self.report.error("E202", message, span, "Choose another name for it.")
        if record.start is not None and (arguments or declared.owner):
            advice = "Only a daily formula without arguments carries state. Move it to 'formulas'."
            self.report.error("E403", f"'{name}' cannot have a start", record.start.span, advice)
        noting = resolver.binding(name) if arguments else resolver
        notes = tuple(
            model.Note(self._read(n.when, noting), n.rule, self._read(n.says, noting, "message"))
            for n in record.note
        )
        unit = str(record.unit or "")
        return model.Formula(
            name,
            declared.owner,
            self._body(name, record, resolver),
            span,
            arguments,
            None if record.start is None else self._read(record.start, resolver),
            unit,
            float(self.context.unit(record.unit).per_base),
            self.context.bounds(name, record.range, "number", unit),
            notes,
            accepted=record.accepted,
            ref=record.ref,
            doc=record.doc,
        )

    def _body(self, name: str, record: spec.Formula, resolver: Resolver) -> Expr:
        if sum(map(bool, (record.value, record.cases, record.first_of))) != 1:
            advice = (
                "Give it exactly one of 'is', 'cases' and 'first_of', or set it in each variant."
            )
            self.report.error("E105", f"'{name}' needs one definition", record.span, advice)
            return BROKEN
        if record.value:
            return self._read(record.value, resolver)
        branches = [
            self._branch(when, self._read(case.value, resolver), case, resolver)
            for when, case in (record.cases or record.first_of).items()
        ]
        return self._cases(branches, bool(record.first_of))

    def _branch(
        self, when: Text | None, value: Expr, about: spec.Case | spec.Scenario, resolver: Resolver
    ) -> tree.Branch:
        condition = None if when == "otherwise" else self._read(when, resolver)
        return tree.Branch(condition, value, about.ref, about.doc, span=about.span)

    def _cases(self, branches: list[tree.Branch], ordered: bool) -> Expr:
        for early in (branch for branch in branches[:-1] if branch.when is None):
            self.report.error("E104", "'otherwise' must come last", early.span, "Move it down.")
        return tree.Cases(tuple(branches), ordered, span=branches[0].span) if branches else BROKEN

    def _output(self, name: Text, record: spec.Output) -> model.Output:
        table = self._per(record.per)
        columns = tuple(self._column(n, column, table) for n, column in record.columns.items())
        for key in record.key:
            if key not in ("date", *record.columns):
                advice = suggest(key, record.columns, "Name columns of this output.")
                self.report.error("E201", f"{name} has no column '{key}'", key.span, advice)
        keys = tuple(map(str, record.key)) or ("date",)
        marks = self._read(record.marks, self.daily) if record.marks else None
        through = self._dated(record.through)
        return model.Output(str(name), table, columns, keys, through, marks, name.span, record.doc)

    def _column(self, name: Text, record: spec.OutputColumn, table: str) -> model.OutputColumn:
        if check_name(name, name.span, self.report) and name in ("date", "variant"):
            advice = "Every output has that column already."
            self.report.error("E202", f"A column cannot be called '{name}'", name.span, advice)
        resolver = self._inside(table)
        value = self._read(record.value, resolver)
        shown = self.names.get(value.name) if isinstance(value, tree.Name | tree.Call) else None
        unit = record.unit or getattr(shown and shown.record, "unit", None)
        empty = self._read(record.may_be_empty, resolver) if record.may_be_empty else None
        per_base = float(self.context.unit(unit).per_base)
        return model.OutputColumn(str(name), value, empty, str(unit or ""), per_base, record.doc)

    def _check(self, name: Text, record: spec.Check) -> model.Check:
        table = self._per(record.per)
        require = self._read(record.require, self._inside(table))
        says = self._read(record.says, self._inside(table), "message")
        return model.Check(str(name), table, require, says, record.level, name.span, record.doc)

    def _claim(self, name: Text, record: spec.Claim) -> model.Claim:
        table = self._per(record.per)
        holds, *given = (
            self._read(text, self._inside(table)) for text in (record.holds, *record.given)
        )
        return model.Claim(
            str(name), table, holds, (*given,), record.accepted, name.span, record.doc
        )
