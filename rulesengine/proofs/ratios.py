"""Ratios of SymPy's sparse polynomials. No common divisor is sought, so every step is quick."""

import math
from collections import Counter
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import sympy

_MOST_TERMS = 400
RING, *VARIABLES = sympy.ring([sympy.Symbol(f"x{n}") for n in range(64)], sympy.QQ)


class TooHard(Exception):
    """The algebra has outgrown its limits."""


def _times(*factors: Any) -> Any:
    product = RING.one
    for factor in factors:
        if len(product) * len(factor) > _MOST_TERMS * 4:
            raise TooHard
        product = product * factor
    return product


@dataclass(frozen=True)
class Ratio:
    top: Any
    bottom: Counter[Any]  # its factors, each with its power

    @staticmethod
    def of(value: Any) -> "Ratio":
        if isinstance(value, Fraction):
            value = RING(sympy.QQ(value.numerator, value.denominator))
        return Ratio(value, Counter())

    def combined(self, operator: str, other: "Ratio") -> "Ratio":
        if operator == "/":
            return self.combined("*", other._inverse())
        if operator == "*":
            return Ratio(_times(self.top, other.top), self.bottom + other.bottom)._tidy()
        bottom = self.bottom | other.bottom
        a, b = (_times(side.top, *(bottom - side.bottom).elements()) for side in (self, other))
        return Ratio(a + b if operator == "+" else a - b, bottom)._tidy()

    def _inverse(self) -> "Ratio":
        if not self.top:
            raise TooHard
        powers = self._common_powers()
        rest = self.top.quo_term((powers, self.top.LC))
        bottom = Counter({VARIABLES[at]: power for at, power in enumerate(powers) if power})
        bottom.update([rest] if rest != RING.one else [])
        return Ratio(_times(*self.bottom.elements()).quo_ground(self.top.LC), bottom)

    def _common_powers(self) -> tuple[int, ...]:
        return tuple(map(min, zip(*self.top.keys(), strict=True)))

    def _tidy(self) -> "Ratio":
        if len(self.top) > _MOST_TERMS or self.bottom.total() > _MOST_TERMS:
            raise TooHard
        top, bottom = self.top, Counter(self.bottom if self.top else ())
        for factor in self.bottom:
            while bottom[factor]:
                if len(factor) == 1:
                    if not all(powers[factor.LM.index(1)] for powers in top):
                        break
                    top = top.quo_term(factor.LT)
                elif len(top) <= 40 and not (parts := top.div(factor))[1]:
                    top = parts[0]
                else:
                    break
                bottom[factor] -= 1
        return Ratio(top, +bottom)

    def variables(self) -> dict[int, bool]:
        """The number of each, and whether it is no more than a factor of the whole."""
        found = {at: True for part in self.bottom for at, d in enumerate(part.degrees()) if d}
        for at, powers in enumerate(zip(*self.top.keys(), strict=True)):
            if any(powers):
                found[at] = min(powers) == max(powers)
        return dict(sorted(found.items()))

    @property
    def size(self) -> int:
        return sum(1 + sum(powers) for part in (self.top, *self.bottom) for powers in part)

    def expression(self, values: dict[int, Any]) -> Any:
        def written(polynomial: Any) -> Any:
            return sum(
                sympy.QQ.to_sympy(size)
                * math.prod(values[at] ** n for at, n in enumerate(powers) if n)
                for powers, size in polynomial.terms()
            )

        return sympy.S.One * written(self.top) / math.prod(map(written, self.bottom.elements()))
