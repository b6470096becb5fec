"""Warns of what is well formed, but gives a wrong number that looks right when it is not meant."""

from collections.abc import Iterator, Mapping

from rulesengine.analysis.model import Rules
from rulesengine.language import tree
from rulesengine.language.diagnostics import Diagnostic, Report
from rulesengine.language.tree import Expr
from rulesengine.runtime.schema import Parameter


def check_kind_of_days(date: Expr, parameters: Mapping[str, Parameter], report: Report) -> None:
    """For a date in brackets as it is written, where `t-2` and `t - 2 days` differ."""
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


def check_empty_sums(rules: Rules, report: Report) -> None:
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
