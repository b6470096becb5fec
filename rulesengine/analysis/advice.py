"""What to tell an author whose natural guess is not how the language says it."""

import re
from collections.abc import Sequence

from rulesengine.analysis import units
from rulesengine.analysis.types import Type
from rulesengine.language import tree
from rulesengine.language.tree import Expr

_UNITS = "Look for a factor or divisor that is missing or too many, or give a number its unit."
_ROUNDING = "takes the step, not a count of decimals: {}(x, 0.01 points) keeps two of a level."
_SPREAD = (
    "Write it out, as texts differ on the divisor: sqrt(mean(r[d]^2 for d in trading[t-19 .. t]))."
)

FOR_FUNCTIONS = {
    "round": f"Write round_to, which {_ROUNDING.format('round_to')}",
    **dict.fromkeys(
        ("roundup", "round_up", "ceil", "ceiling"),
        f"Write round_up_to, which {_ROUNDING.format('round_up_to')}",
    ),
    **dict.fromkeys(
        ("rounddown", "round_down", "floor", "trunc", "int"),
        f"Write round_down_to, which {_ROUNDING.format('round_down_to')}",
    ),
    **dict.fromkeys(
        ("log", "log10"), "The natural logarithm is ln(x); to base 10, ln(x) / ln(10)."
    ),
    **dict.fromkeys(("average", "avg"), "Write mean(...)."),
    **dict.fromkeys(("pow", "power"), "Write x^2."),
    **dict.fromkeys(("stdev", "std", "stddev", "var", "variance"), _SPREAD),
    **dict.fromkeys(
        ("days", "datediff", "act"), "One date less another is a number of days: t - (t-1)."
    ),
    "year": "Write year_number(month(t)).",
    "iferror": "Write: VALUE otherwise FALLBACK.",
}
FOR_NAMES = dict.fromkeys(
    ("business", "working"), "Write 'trading days', or the name of another of the calendars."
)


def for_literal(node: Expr) -> str:
    if re.fullmatch(r"\d+([-/])\d+\1\d+", node.span.text):
        return "Write a date with the year first, as 2024-06-03."
    return "Write it out, such as 102%, 2024-06-03 or 09:30. Sums go under 'formulas'."


def for_units(parts: Sequence[tuple[Expr, Type]]) -> str:
    """For values whose units clash."""
    today, (first, _) = tree.Name("t", "today"), parts[0]
    if first == tree.Binary("-", today, today):
        return "For the days since the previous trading day, add brackets: t - (t-1)."
    dimensions = {found.unit for _, found in parts}
    if dimensions == {units.DAYS, units.PLAIN}:
        return f"To make a share of a year of days, divide by 365 days. {_UNITS}"
    plain = [node for node, found in parts if found.unit == units.PLAIN]
    unit = next((units.spell_dimension(found.unit) for _, found in parts if found.unit), "")
    match plain:
        case [tree.Constant(text=text, unit="")] if unit:
            return f"If {text} is in {unit}, write '{text} {unit}'. {_UNITS}"
        case [tree.Name(name, "parameter")] if unit:
            return f"If {name} is in {unit}, write that after its value. {_UNITS}"
    return _UNITS


def for_equation(name: str, body: Expr) -> str:
    """Where a formula is typed as publishers print it, with its own name and an equals sign."""
    match body:
        case tree.Compare("==", tree.Name(left) | tree.At(tree.Name(left))) if left == name:
            return f"Leave out '{body.left.span.text} =': write only the right side."
    return ""
