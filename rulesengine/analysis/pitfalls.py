"""Warns of what is well formed, but gives a wrong number that looks right when it is not meant."""

from collections.abc import Iterator, Mapping

from rulesengine.analysis.model import Rules
from rulesengine.language import spec, tree
from rulesengine.language.diagnostics import Diagnostic, Report
from rulesengine.language.tree import Expr
from rulesengine.runtime.schema import Parameter


def check_kind_of_days(date: Expr, parameters: Mapping[str, Parameter], report: Report) -> None:
    """For a date as it is written, where `t-2` and `t - 2 days` differ."""
    for step in _steps_from_t(date):
        parameter = parameters.get(step.name) if isinstance(step, tree.Name) else None
        unit = parameter.unit if parameter else getattr(step, "unit", "")
        if unit.removesuffix("s") == "day" and getattr(step, "value", 1):
            count = parameter.name if parameter else getattr(step, "text", "")
            plain = f"give {count} no unit" if parameter else f"write {count} alone"
            advice = f"For trading days, {plain}. If it is meant, write '{count} calendar days'."
            message = "This counts calendar days, weekends and holidays included"
            report.add(Diagnostic("W301", message, step.span, advice, "warning"))


def _steps_from_t(date: Expr | None) -> Iterator[Expr]:
    if isinstance(date, tree.Interval):
        yield from (step for end in (date.first, date.last) for step in _steps_from_t(end))
    steps = []
    while isinstance(date, tree.Binary) and date.operator in "+-":
        steps.append(date.right)
        date = date.left
    if date == tree.Name("t"):
        yield from steps


def check_rules(rules: Rules, report: Report) -> None:
    _check_empty_sums(rules, report)
    roots = (
        *(root for formula in rules.formulas.values() for root in formula.expressions),
        *(root for output in rules.outputs.values() for root in output.expressions),
        *(table.rows for table in rules.tables.values()),
        *(check.require for check in rules.checks.values()),
    )
    for node in (node for root in roots for node in tree.walk(root)):
        if isinstance(node, tree.Each):
            _check_same_each_time(node, report)
        elif isinstance(node, tree.Window) and isinstance(node.dates, tree.Interval):
            _check_lost_rows(node, rules, report)


def _check_same_each_time(each: tree.Each, report: Report) -> None:
    """`r` for `r[d]` turns a mean over days into today's value."""
    match each.source:
        case tree.Window(tree.Name(role="calendar")) | tree.Interval():
            parts = filter(None, (each.element, each.condition))
        case _:
            return
    for part in (part for part in parts if each.variable not in tree.free_variables(part)):
        names = (node for node in tree.walk(part) if isinstance(node, tree.Name))
        if read := next((n.name for n in names if n.role in ("formula", "input")), ""):
            message = f"This does not use '{each.variable}', so it is the same each time"
            day = each.variable if isinstance(each.source, tree.Window) else f"t - {each.variable}"
            advice = f"For each day's own value, write {read}[{day}]. If it is meant, move it out."
            report.add(Diagnostic("W303", message, part.span, advice, "warning"))


def _check_lost_rows(window: tree.Window, rules: Rules, report: Report) -> None:
    """A range of dates takes in weekends, and seems to take in their rows."""
    name = rules.type_of(window.table).table
    record = rules.declared[name].record if name in rules.declared else None
    if isinstance(record, spec.Input) and not record.off_days and name != rules.edition.main_input:
        message = f"This leaves out the rows of {name} that are dated on a weekend or holiday"
        advice = f"Give {name} 'off_days: keep' to read them, 'error' to refuse them, or 'ignore'."
        report.add(Diagnostic("W304", message, window.span, advice, "warning"))


def _check_empty_sums(rules: Rules, report: Report) -> None:
    """A level that is a sum over rows is zero on a day whose rows are absent."""
    for formula in rules.formulas.values():
        body = formula.body
        options = (
            [branch.value for branch in body.branches] if isinstance(body, tree.Cases) else [body]
        )
        for option in options if formula.start and not formula.bounds else ():
            if isinstance(option, tree.Call) and option.builtin and option.name == "sum":
                message = f"Where there are no rows, this makes '{formula.name}' zero"
                advice = (
                    f"Add 'range: {formula.name} > 0', so that a run stops there; "
                    "or a wider range if zero is right."
                )
                report.add(Diagnostic("W302", message, option.span, advice, "warning"))
