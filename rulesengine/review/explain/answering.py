"""Answers a question: the interpreter tells how, and the evaluator vouches for the value."""

import contextlib
import math
from dataclasses import replace

from rulesengine.analysis.model import Model, Rules
from rulesengine.interpreter import outputs as interpreted
from rulesengine.interpreter.state import Row, is_missing
from rulesengine.language import tree
from rulesengine.review.explain import showing
from rulesengine.review.explain.building import Builder
from rulesengine.review.explain.question import Question
from rulesengine.review.explain.steps import Explanation, Step
from rulesengine.review.explain.target import NoSuchRow, Target, pick_row, targets
from rulesengine.review.explain.watcher import Watcher
from rulesengine.runtime import outputs
from rulesengine.runtime.depth import deep_stack
from rulesengine.runtime.errors import CalculationError, RulesEngineError
from rulesengine.runtime.methodology import Methodology
from rulesengine.runtime.overrides import read_date
from rulesengine.runtime.setting import Setting
from rulesengine.runtime.spreading import Spreading
from rulesengine.runtime.tables import Event, Source
from rulesengine.runtime.values import spell

_AGREEMENT = 1e-9  # the two add in different orders, so their last digits may differ


def explain(
    model: Model, evaluator: Methodology, source: Source, question: Question
) -> Explanation:
    """Without a variant, the first that has such a row is explained."""
    chosen = question.variant and evaluator.choose("variant", question.variant, evaluator.variants)
    refusals: list[NoSuchRow] = []
    with deep_stack():
        for variant in [chosen] if chosen else model.variants:
            setting = evaluator.setting(source, variant, question.as_of, question.parameters)
            day = read_date(question.on, "The day to explain") if question.on else setting.span[1]
            rules = model.in_force(variant, setting.editions[setting.period(day)].since)
            for target in targets(model, rules, question):
                machine = Watcher(model, evaluator, setting, day, question.back)
                try:
                    _check_day(setting, rules, target, day)
                    row = pick_row(machine, target, question.keys)
                except NoSuchRow as refusal:
                    refusals.append(refusal)
                    continue
                return _answer(machine, target, row, replace(question, variant=variant or None))
    raise max(refusals, key=lambda refusal: refusal.has_rows)


def _check_day(setting: Setting, rules: Rules, target: Target, day: float) -> None:
    if target.kind == "parameter":
        return
    through = [
        output.through
        for output in rules.outputs.values()
        if output is target.output or (not target.output and output.table == target.table != "")
    ]
    first, last = setting.span[0], max(map(setting.end_of, through or [""]))
    # A formula may be read for a day before the run, as yesterday's rate is on the first day.
    if day > last or (day < first and target.output) or day < setting.days.first:
        raise NoSuchRow(f"The run goes from {spell(first)} to {spell(last)}, not {spell(day)}.")
    days = setting.days.days
    if day not in days:
        near = " or ".join(spell(d) for d in (*days[days < day][-1:], *days[days > day][:1]))
        raise NoSuchRow(f"{spell(day)} is no trading day. Try {near}.")


def _answer(machine: Watcher, target: Target, row: Row, question: Question) -> Explanation:
    question = replace(question, on=spell(row.day))
    builder, refusal, warnings = Builder(machine, question), "", list[Event]()
    value = None
    try:
        value = _work_out(machine, target, row)
    except CalculationError as error:
        refusal = _refusal_of_run(machine, target) or str(error)
    root = _root(builder, target, row)
    if target.kind != "parameter":
        try:
            warnings = _run_checks(machine, target)
            if value is not None:
                _vouch(machine, target, row, value, root)
        except CalculationError as error:
            refusal = str(error)
    rules, bundle = machine.context(row).rules, machine.model.bundle
    events = dict.fromkeys([*warnings, *(event for step in root.walk() for event in step.events)])
    return Explanation(
        replace(question, keys=question.about("", "", root.keys).keys),
        machine.model.id,
        bundle.spec.title or machine.model.id,
        bundle.digest,
        rules.edition.since,
        _rules_in_words(machine.model, rules.edition.since, question.as_of),
        root,
        tuple(events),
        refusal,
    )


def _work_out(machine: Watcher, target: Target, row: Row) -> float | None:
    """The value, where it is a single one that the evaluator can give too."""
    context = machine.context(row)
    if target.kind == "parameter":
        machine.setting.parameter(context.period, target.name)
    elif target.kind == "column":
        with machine.keeping(f"column {target.name}", row):
            return interpreted.cell(machine, target.column, row)
    elif target.kind == "formula":
        value = machine.formula(target.name, row)
        return value if context.rules.types[target.name].is_scalar else None
    elif not is_missing(rows := machine.rows(target.name, row)):
        for name, formula in context.rules.formulas.items():
            for inner in rows if formula.table == target.name and not formula.arguments else ():
                with contextlib.suppress(CalculationError):  # a run may never ask for this one
                    machine.formula(name, inner)
    return None


def _refusal_of_run(machine: Watcher, target: Target) -> str:
    """`run` names the first day without a value, which may lie long before this one."""
    if target.output is None or not machine.model.is_stateful:
        return ""
    output, shown = machine.evaluator.outputs[target.output.name], (-math.inf, machine.today)
    try:
        outputs.calculate(
            machine.setting, machine.evaluator.formulas, output, shown, Spreading(), {}
        )
    except CalculationError as error:
        return str(error)
    return ""


def _root(builder: Builder, target: Target, row: Row) -> Step:
    machine = builder.machine
    if target.kind == "parameter":
        return builder.on(builder.parameter(target.name, machine.context(row)), row)
    if target.kind == "table":
        return builder.table(target.name, row, whole=True)
    if target.kind == "formula":
        return builder.formula(target.name, row)
    column, trace = target.column, machine.traces[f"column {target.name}", row]
    value = showing.FAILED
    if not trace.failed:
        type = showing.type_of(trace)
        value = showing.show(machine, trace.value, type, column.unit, column.per_base)
    if column.value == tree.Name(column.name, "formula"):
        (step,) = builder.worked(Step("column", ""), trace).steps
        return builder.on(replace(step, value=value), row)
    return builder.worked(
        builder.on(Step("column", column.name, value, doc=column.doc), row), trace
    )


def _run_checks(machine: Watcher, target: Target) -> list[Event]:
    """The spec's data checks, so that no value is shown as good where `run` refuses its data."""
    model, evaluator, day = machine.model, machine.evaluator, machine.today

    def applies(check: str, rules: Rules) -> bool:
        have = {*rules.inputs_of(target.reads), rules.edition.main_input}
        return have >= {*rules.inputs_of(f"check {check}")}

    checks = {check.name: check for output in evaluator.outputs.values() for check in output.checks}
    fitting = [c for c in checks.values() if all(applies(c.name, rules) for rules in model.rules)]
    if day < machine.setting.span[0]:
        return []
    through = target.output.through if target.output else ""
    only_checks = outputs.Output("", (), through=through, checks=tuple(fitting))
    result = outputs.calculate(
        machine.setting, evaluator.formulas, only_checks, (day, day), Spreading(), {}
    )
    return [event for event in result.events if event.warning and event.date in ("", spell(day))]


def _vouch(machine: Watcher, target: Target, row: Row, value: float, root: Step) -> None:
    """Gives the root the evaluator's own digits, and refuses if the two disagree."""
    rules, name = machine.context(row).rules, target.name
    if target.output:
        columns = machine.evaluator.outputs[target.output.name].columns
        formula = next(column.value for column in columns if column.name == name)
        name, row = formula.name, row.above(formula.per.name if formula.per else "")
        type, per_base = rules.type_of(target.column.value), target.column.per_base
    else:
        type, per_base = rules.types[name], rules.formulas[name].per_base
    if name not in machine.evaluator.formulas:  # only claims read it, so no run calculates it
        return
    compiled = machine.compiled(name, row)
    if not (math.isnan(compiled) and math.isnan(value)) and not math.isclose(
        compiled, value, rel_tol=_AGREEMENT, abs_tol=_AGREEMENT
    ):
        raise RulesEngineError(
            f"The steps give {value!r} for {target.name}, but the evaluator gives {compiled!r}. "
            "This is a fault in rulesengine. Please report it with the spec and the data."
        )
    shown = showing.show(machine, compiled, type, root.value.unit if root.value else "", per_base)
    whole = repr(shown.plain).removesuffix(".0") if isinstance(shown.plain, float) else shown.text
    root.value = replace(shown, text=whole)


def _rules_in_words(model: Model, since: str, as_of: str | None) -> str:
    revisions = (revision for file in model.bundle.files for revision in file.revisions)
    why = " ".join(revision.why.strip() for revision in revisions if revision.since == since)
    if since:
        text = f"The revision of {since}: {why}"
    elif model.revisions:
        text = f"The first rules, before the revision of {model.revisions[0]}."
    else:
        text = "The only rules; the spec has no revisions."
    return f"{text} (As of {as_of}, for all days.)" if as_of else text
