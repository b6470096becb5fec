"""Runs a spec's worked examples, and finds the cases that none of them takes."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace

from rulesengine.analysis.model import Model
from rulesengine.analysis.settings import Context
from rulesengine.analysis.types import Type
from rulesengine.interpreter import outputs
from rulesengine.interpreter.inline import InlineData
from rulesengine.interpreter.machine import Interpreter, make_setting
from rulesengine.interpreter.state import Row, is_missing
from rulesengine.language import limits, spec, tree
from rulesengine.language.diagnostics import Diagnostic, Report, suggest
from rulesengine.language.printer import as_text
from rulesengine.language.source import Span, Text, placed
from rulesengine.runtime import scalar
from rulesengine.runtime.depth import deep_stack
from rulesengine.runtime.errors import DataError, RulesEngineError
from rulesengine.runtime.overrides import read_date, read_value
from rulesengine.runtime.values import TOLERANCE, spell


@dataclass(frozen=True)
class Expectation:
    name: str  # a formula, or OUTPUT.column
    row: Row
    expected: str
    value: float
    type: Type
    agrees: bool


@dataclass(frozen=True)
class Outcome:
    name: str
    example: spec.Example  # with what it takes over through `like`
    machine: Interpreter | None
    expectations: tuple[Expectation, ...]
    diagnostics: tuple[Diagnostic, ...]

    @property
    def taken(self) -> set[Span]:
        return self.machine.taken if self.machine else set()


def run_examples(model: Model) -> list[Outcome]:
    earlier: dict[str, spec.Example] = {}
    outcomes = []
    for name, example in model.bundle.spec.examples.items():
        report = Report()
        if example.like and example.like not in earlier:
            advice = suggest(example.like, earlier, "Name an example that stands above this one.")
            report.error("E502", f"There is no example '{example.like}'", example.like.span, advice)
        earlier[name] = example = _inherit(example, earlier.get(example.like or ""))
        machine, found = _run(model, name, example, report)
        outcomes.append(Outcome(str(name), example, machine, tuple(found), report.diagnostics))
    return outcomes


def _inherit(example: spec.Example, base: spec.Example | None) -> spec.Example:
    if base is None:
        return example
    return replace(
        example,
        variant=example.variant or base.variant,
        as_of=example.as_of or base.as_of,
        set={**base.set, **example.set},
        data={**base.data, **example.data},
    )


def _run(
    model: Model, name: Text, example: spec.Example, report: Report
) -> tuple[Interpreter | None, list[Expectation]]:
    inputs = {source for rules in model.rules for source in rules.edition.inputs}
    for unknown in (source for source in example.data if source not in inputs):
        advice = suggest(unknown, inputs, "Name one of the spec's inputs.")
        report.error("E502", f"The spec has no input '{unknown}'", unknown.span, advice)
    if not (any(example.expect.values()) or example.refused):
        report.error("E502", f"'{name}' expects nothing", name.span, "Add 'expect' or 'refused'.")
    machine, found, refusal = None, [], ""
    try:
        with deep_stack():
            variant = str(example.variant or model.variants[0])
            data = InlineData({str(n): text for n, text in example.data.items()}, variant)
            overrides = {str(n): text for n, text in example.set.items()}
            setting = make_setting(model, data, variant, example.as_of, overrides)
            machine = Interpreter(model, setting, limits.EXAMPLE_STEPS)
            for place, expected in example.expect.items():
                found += [_expect(machine, place, n, text, report) for n, text in expected.items()]
            _run_the_rest(machine, example)
    except RulesEngineError as error:
        refusal = str(error)
    if example.refused and " ".join(example.refused.lower().split()) not in refusal.lower():
        happened = f"It stops with: {refusal}" if refusal else "It runs without an error."
        report.error("E501", f"'{name}' is not refused as expected", example.refused.span, happened)
    elif refusal and not example.refused:
        report.error("E502", f"The example '{name}' cannot be worked out", name.span, refusal)
    elif machine and not refusal:
        recorded = {event.rule for event in machine.setting.all_events(machine.events)}
        for rule in (rule for rule in example.events if rule not in recorded):
            advice = f"It records: {', '.join(sorted(recorded)) or 'nothing'}."
            report.error("E501", f"'{name}' records no event '{rule}'", rule.span, advice)
    return machine, [expectation for expectation in found if expectation]


def _run_the_rest(machine: Interpreter, example: spec.Example) -> None:
    """The data checks, and for a refusal the outputs too, where the example has their inputs."""
    rules, setting = machine.periods[-1], machine.setting

    def has_inputs(root: str) -> bool:
        schemas = (rules.edition.inputs[name] for name in rules.inputs_of(root))
        return all(schema.optional or schema.name in example.data for schema in schemas)

    checks = [name for name in rules.checks if has_inputs(f"check {name}")]
    days = machine.days(setting.span[0], setting.span[1])
    outputs.run_checks(machine, checks, days)
    for name in rules.outputs if example.refused else ():
        if len(rules.outputs) == 1 or has_inputs(f"output {name}"):
            outputs.interpret(machine, name)


def find_rows(machine: Interpreter, table: str, date: float, keys: dict[str, str]) -> list[Row]:
    """The rows of a table on a day that have these keys, their own or their parents'."""

    def fits(row: Row, name: str, text: str) -> bool:
        context = machine.context(row)
        for sheet in context.rules.lineage(table):
            kinds = dict(context.rules.row_keys(sheet.name))
            if name in kinds:
                value = machine.field(row.above(sheet.name), name)
                if kinds[name] == "text":
                    return value == machine.setting.words.code(text)
                try:
                    return scalar.eq(value, read_value(text, kinds[name])) == 1
                except ValueError:
                    return False
        return True  # a key of a table further down

    rows = machine.rows_on(table, machine.day(date))
    return [row for row in rows if all(fits(row, name, text) for name, text in keys.items())]


def _expect(
    machine: Interpreter, place: Text, name: Text, text: Text, report: Report
) -> Expectation | None:
    day, *pairs = (part.strip() for part in place.split(","))
    keys = {key.strip(): value.strip() for key, _, value in (pair.partition("=") for pair in pairs)}
    date = read_date(day, "The day of an expectation")
    if date not in machine.setting.days.days:
        raise DataError(f"{day} is no trading day.")
    rules = machine.context(machine.day(date)).rules
    columns = {f"{o.name}.{c.name}": (o, c) for o in rules.outputs.values() for c in o.columns}
    formulas = [
        n for n, f in rules.formulas.items() if not f.arguments and rules.types[n].is_scalar
    ]
    known_keys = {key for table in rules.tables for key, _ in rules.row_keys(table)}
    if name not in (*columns, *formulas) or not keys.keys() <= known_keys:
        wrong = name if keys.keys() <= known_keys else place
        listed = ", ".join(sorted(known_keys)) or "none"
        advice = f"Name a formula or OUTPUT.column. Keys of rows are: {listed}."
        report.error(
            "E502",
            f"'{wrong}' cannot be expected",
            wrong.span,
            suggest(name, {*columns, *formulas} - {name}, advice) if wrong is name else advice,
        )
        return None
    table = columns[name][0].table if name in columns else rules.formulas[name].table
    rows = find_rows(machine, table, date, keys)
    if len(rows) != 1:
        advice = f"Pick one by its keys, as in '{day}, {min(known_keys)} = ...'."
        report.error("E501", f"{len(rows)} rows of {table} fit '{place}'", place.span, advice)
        return None
    if name in columns:
        value, found = (
            outputs.cell(machine, columns[name][1], rows[0]),
            rules.type_of(columns[name][1].value),
        )
    else:
        value, found = machine.formula(name, rows[0]), rules.types[name]
    agrees = _agrees(machine, value, found, text, report)
    if not agrees:
        shown = (
            machine.setting.words.texts[int(value)]
            if found.kind == "text" and not is_missing(value)
            else spell(value, found.shown_as)
        )
        advice = (
            "Either the formulas or the expected value is wrong. Work it out with a calculator."
        )
        report.error("E501", f"{name} is {shown} on {place}, not {text}", text.span, advice)
    return Expectation(str(name), rows[0], str(text), float(value), found, agrees)


def _agrees(machine: Interpreter, value: float, found: Type, text: Text, report: Report) -> bool:
    if text == "none" or is_missing(value):
        return text == "none" and is_missing(value)
    if found.kind == "text":
        return machine.setting.words.texts[int(value)] == text
    context = Context(report, {unit for file in machine.model.bundle.files for unit in file.units})
    written = placed(re.sub(r"^about\s+", "", text), text.span)
    literal = context.literal(context.parse(written), found.kind, None)
    if literal is None or literal.value is None:
        return True  # it has been reported as unreadable
    slack = TOLERANCE
    if written != text and found.kind == "number":
        digits, _, exponent = literal.text.lower().partition("e")
        places = len(digits.partition(".")[2]) - max(-300, min(300, int(exponent or 0)))
        slack = 0.500001 * 10.0**-places / float(context.unit(literal.unit, text.span).per_base)
    return abs(value - literal.value) <= slack


def untaken_cases(model: Model, outcomes: Iterable[Outcome]) -> list[Diagnostic]:
    """A warning for each case in the spec's own file, and a note for each in a shared one."""
    taken = {span for outcome in outcomes for span in outcome.taken}
    report = Report()
    for formula in (f for rules in model.rules for f in rules.formulas.values()):
        if "untested_case" in formula.accepted:
            continue
        parts = (node for root in (formula.body, formula.start) if root for node in tree.walk(root))
        for branch in (n for n in parts if isinstance(n, tree.Branch) and n.span not in taken):
            case = as_text(branch.when) if branch.when else "otherwise"
            message = f"No example takes the case '{case}' of '{formula.name}'"
            own = branch.span.file == model.bundle.spec.span.file
            advice = "Add an example that expects a value on a day when it applies."
            report.add(
                Diagnostic("W501", message, branch.span, advice, "warning" if own else "note")
            )
    return list(report.diagnostics)
