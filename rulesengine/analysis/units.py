"""Units of measure: a dimension, and a scale that is taken out once, on the way in."""

import re
from collections.abc import Collection
from dataclasses import dataclass
from fractions import Fraction

from rulesengine.language.diagnostics import Report, suggest
from rulesengine.language.source import Span

Dimension = tuple[tuple[str, Fraction], ...]

PLAIN: Dimension = ()
DAYS: Dimension = (("day", Fraction(1)),)
MONTHS: Dimension = (("month", Fraction(1)),)
VOL_POINT: Dimension = (("vol_point", Fraction(1)),)


@dataclass(frozen=True)
class Unit:
    dimension: Dimension = PLAIN
    per_base: Fraction = Fraction(1)  # 100 for %: so many of the unit make one of its base


BUILT_IN = {
    "1": Unit(),
    "%": Unit(PLAIN, Fraction(100)),
    "bp": Unit(PLAIN, Fraction(10_000)),
    "week": Unit(DAYS, Fraction(1, 7)),
    "day": Unit(DAYS),
    "hour": Unit(DAYS, Fraction(24)),
    "minute": Unit(DAYS, Fraction(1440)),
    "second": Unit(DAYS, Fraction(86_400)),
    "month": Unit(MONTHS),
    "vol_point": Unit(VOL_POINT),
}


def times(left: Dimension, right: Dimension, exponent: Fraction | int = 1) -> Dimension:
    """`left * right ^ exponent`"""
    powers = dict(left)
    for name, power in right:
        powers[name] = powers.get(name, Fraction(0)) + power * exponent
    return tuple(sorted((name, power) for name, power in powers.items() if power))


def spell_dimension(dimension: Dimension) -> str:
    def factor(name: str, power: Fraction) -> str:
        return name if power == 1 else f"{name}^{power}"

    if dimension in (DAYS, MONTHS):
        return f"{dimension[0][0]}s"
    above = "*".join(factor(name, power) for name, power in dimension if power > 0)
    below = "".join(f"/{factor(name, -power)}" for name, power in dimension if power < 0)
    return f"{above or '1'}{below}" if dimension else ""


def parse_unit(text: str, declared: Collection[str], span: Span, report: Report) -> Unit | None:
    if not text:
        return Unit()
    known = {name: Unit(((str(name), Fraction(1)),)) for name in declared} | BUILT_IN
    unit = Unit()
    parts = re.split(r"\s*([*/])\s*", f"*{text}")[1:]
    for operator, factor in zip(parts[::2], parts[1::2], strict=True):
        name, _, power = factor.partition("^")
        found = known.get(name) or known.get(name.removesuffix("s"))
        if found is None or len(parts) > 16 or not re.fullmatch(r"\d?", power, re.ASCII):
            advice = (
                f"List it under 'units'. If '{name}' is a name, put spaces and * or / before it."
            )
            if name.removesuffix("s") == "year":
                advice = "Years differ in length. Write 365 days, 360 days or 12 months."
            report.error("E303", f"Unknown unit '{factor}'", span, suggest(name, known, advice))
            return None
        exponent = int(power or 1) * (1 if operator == "*" else -1)
        dimension = times(unit.dimension, found.dimension, exponent)
        unit = Unit(dimension, unit.per_base * found.per_base**exponent)
    return unit
