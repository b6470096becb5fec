"""The normal form of an expression: its value, when it has none, and what else it does.

Values are ratios of polynomials over atoms, with exact coefficients. An atom stands for anything
that is not arithmetic, and is told from others by what it is made of.
"""

from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from typing import Any

import sympy

from rulesengine.runtime.values import SECONDS_PER_DAY

NEVER = frozenset[Any]()
_MOST_TERMS = 3000


class TooLarge(Exception):
    """Multiplying out would take too long. Nothing is proved."""


@dataclass(frozen=True)
class ZeroDivisor:
    """The run stops where the factor is zero, unless one of those atoms has no value."""

    factor: Any
    unless: frozenset[Any]


@dataclass(frozen=True, eq=False)
class Meaning:
    value: Any  # holds where no effect stops the run and no atom of `absent` is missing
    absent: frozenset[Any] = frozenset()  # it is missing exactly where one of these is
    effects: frozenset[Any] = frozenset()  # all that it works out that may fail or record an event
    terms: tuple[int, int] = (1, 1)  # at most so many above and below the line, multiplied out

    @cached_property
    def result(self) -> Hashable:
        return self.value if self.value.is_Atom else sympy.cancel(self.value), self.absent

    def key(self, done: frozenset[Any] = frozenset()) -> Hashable:
        """Equal keys prove equal behaviour, once the effects in `done` have taken place."""
        return self.result, self.further(done)

    def further(self, done: frozenset[Any]) -> frozenset[Any]:
        zeros = [e for e in self.effects | done if isinstance(e, ZeroDivisor)]
        implied = {a for a in zeros for b in zeros if a.factor == b.factor and b.unless < a.unless}
        return self.effects - done - implied

    def after(self, effects: frozenset[Any]) -> "Meaning":
        return replace(self, effects=self.effects | effects)


@dataclass(frozen=True)
class Scope:
    variables: Mapping[str, Meaning] = field(default_factory=dict)
    places: Mapping[str, Meaning] = field(default_factory=dict)  # for `previous` and `next`
    loops: int = 0  # numbers a loop's variable, so that its name does not count
    days: int = 0  # how many `[day]` lie around it: there, a name is another value
    typed: bool = True  # false in a definition, whose types are those of just one call


def effects_of(parts: Iterable[Meaning]) -> frozenset[Any]:
    return frozenset().union(*(part.effects for part in parts))


def absent_of(parts: Iterable[Meaning]) -> frozenset[Any]:
    return frozenset().union(*(part.absent for part in parts))


def number(value: float) -> Meaning:
    """The fraction that the author meant. No two floats give the same one."""
    in_seconds = (
        Fraction(round(value * SECONDS_PER_DAY), SECONDS_PER_DAY) if abs(value) < 1e6 else 0
    )
    exact = Fraction(in_seconds if float(in_seconds) == value else repr(float(value)))
    return Meaning(sympy.Rational(exact.numerator, exact.denominator))


def negated(operand: Meaning) -> Meaning:
    return replace(operand, value=-operand.value)


def denied(condition: Meaning) -> Meaning:
    return replace(condition, value=1 - condition.value)


def is_denial(condition: Meaning) -> bool:
    return bool((1 - condition.value).is_Symbol)


def without_sign(operand: Meaning) -> Meaning:
    """The same one of x and -x, whichever is given."""
    return negated(operand) if sympy.cancel(operand.value).could_extract_minus_sign() else operand


def arithmetic(operator: str, left: Meaning, right: Meaning) -> Meaning:
    """Both operands are always worked out, and a missing one comes before a zero divisor."""
    absent, effects = left.absent | right.absent, left.effects | right.effects
    (a, b), (c, d) = left.terms, right.terms
    if operator == "*":
        value, terms = left.value * right.value, (a * c, b * d)
    elif operator == "/":
        divisor = sympy.numer(sympy.cancel(right.value))
        factors = [f for f, _ in sympy.factor_list(divisor)[1]] if divisor != 0 else [divisor]
        effects |= {ZeroDivisor(f, absent) for f in factors if not f.is_nonzero}
        value, terms = left.value / right.value if divisor != 0 else divisor, (a * d, b * c)
    else:
        value = left.value + right.value if operator == "+" else left.value - right.value
        terms = (a * d + c * b, b * d)
    if max(terms) > _MOST_TERMS:
        raise TooLarge
    return Meaning(value, absent, effects, terms)


def whole_power(base: Meaning, exponent: int) -> Meaning:
    product = replace(base, value=sympy.Integer(1), terms=(1, 1))
    for _ in range(abs(exponent)):
        product = arithmetic("*", product, base)
    if sympy.count_ops(product.value) > _MOST_TERMS or any(
        abs(power.exp) > 64 for power in product.value.atoms(sympy.Pow)
    ):
        raise TooLarge
    if product.value.is_Rational and max(abs(product.value.p), product.value.q) > 10**300:
        raise TooLarge
    return product if exponent >= 0 else arithmetic("/", number(1), product)


class Atoms:
    """Gives the same symbol to the same thing, on either side."""

    def __init__(self) -> None:
        self._symbols: dict[Hashable, Any] = {}

    def make(
        self,
        identity: Hashable,
        effects: frozenset[Any] = frozenset(),
        absent: frozenset[Any] | None = None,
        acts: bool = True,
        positive: bool = False,
    ) -> Meaning:
        """By default it may be missing for reasons of its own, and may fail or record an event."""
        key = identity, positive
        if key not in self._symbols:
            facts = {"positive": True} if positive else {"real": True}
            self._symbols[key] = sympy.Symbol(f"a{len(self._symbols):05}", **facts)
        symbol = self._symbols[key]
        own = frozenset([symbol])
        return Meaning(
            symbol, own if absent is None else absent, effects | own if acts else effects
        )
