"""The built-in functions of numbers: exact where Z3 can take them, and else through facts."""

import functools
import math
from collections.abc import Callable, Sequence
from fractions import Fraction

from rulesengine.proofs.knowledge import Knowledge, Unknown
from rulesengine.proofs.terms import (
    ONE,
    TRUE,
    Symbol,
    Term,
    apply,
    bare,
    choose,
    every,
    floor,
    number,
)
from rulesengine.runtime import functions, scalar

_LARGEST_EXACT_POWER = 12
_HALF = number(Fraction(1, 2))
OPTION_MODEL = ("black_scholes", "implied_volatility", "delta", "vega")


def absolute(x: Term) -> Term:
    return choose(x < 0, -x, x)


def extreme(name: str, terms: Sequence[Term]) -> Term:
    def better(a: Term, b: Term) -> Term:
        return choose(a <= b if name == "min" else a >= b, a, b)

    return functools.reduce(better, terms)


def _function(
    known: Knowledge,
    name: str,
    args: Sequence[Term],
    meaning: Callable[..., float],
    facts: Callable[[Term], list[Term]],
) -> Term:
    result = apply(Symbol(name), *args)
    return known.learn(result, Unknown(lambda: facts(result), meaning=meaning))


def _rises(a: Term, b: Term) -> Term:
    return (a.args[0] < b.args[0]).implies(a < b)


def square_root(known: Knowledge, x: Term) -> Term:
    def facts(root: Term) -> list[Term]:
        return [root >= 0, (x >= 0).implies((root * root).equals(x))]

    return _function(known, "sqrt", [x], scalar.sqrt, facts)


def exponential(known: Knowledge, x: Term) -> Term:
    def facts(y: Term) -> list[Term]:
        return [y > 0, y >= x + 1, (x < 0).implies(y < 1), x.equals(0).implies(y.equals(1))]

    known.laws[Symbol("exp")] = _rises
    return _function(known, "exp", [x], math.exp, facts)


def logarithm(known: Knowledge, x: Term) -> Term:
    def facts(y: Term) -> list[Term]:
        return [y <= x - 1, (x > 1).implies(y > 0), x.equals(1).implies(y.equals(0))]

    known.laws[Symbol("ln")] = lambda a, b: (a.args[0] > 0).implies(_rises(a, b))
    return _function(known, "ln", [x], scalar.ln, facts)


def power(known: Knowledge, base: Term, exponent: Term) -> Term:
    if exponent.op == "number" and abs(exponent.about) <= _LARGEST_EXACT_POWER:
        if exponent.sort == "Int":
            product = functools.reduce(Term.__mul__, [base] * abs(int(exponent.about)), ONE)
            return product if exponent.about >= 0 else ONE / product
        if exponent is _HALF:
            return square_root(known, base)

    def facts(y: Term) -> list[Term]:
        grows = (base > 1) & (exponent > 0) | (base < 1) & (exponent < 0)
        same = base.equals(1) | exponent.equals(0)
        return [
            (base > 0).implies((y > 0) & choose(same, y.equals(1), choose(grows, y > 1, y < 1))),
            (base < 0).implies(~y.equals(0)),
            (base.equals(0) & (exponent > 0)).implies(y.equals(0)),
            exponent.equals(1).implies(y.equals(base)),
        ]

    def law(a: Term, b: Term) -> Term:
        (x, m), (y, n) = a.args, b.args
        by_base = m.equals(n) & (m > 0) & (x > 0) & (x < y)
        return (by_base | x.equals(y) & (x > 1) & (m < n)).implies(a < b)

    known.laws[Symbol("power")] = law
    return _function(known, "power", [base, exponent], scalar.power, facts)


def _rounded_exactly(name: str, x: Term, step: Term) -> Term:
    if name == "round_to":
        size = floor(absolute(x) / step + _HALF) * step
        return choose(x < 0, -size, size)
    return floor(x / step) * step if name == "round_down_to" else -floor(-x / step) * step


def rounded(known: Knowledge, name: str, x: Term, step: Term) -> Term:
    if name == "mod":
        return x - rounded(known, "round_down_to", x, step)

    def facts(y: Term) -> list[Term]:
        near = {
            "round_to": every(
                [absolute(y - x) <= step / 2, (x >= 0).implies(y >= 0), (x <= 0).implies(y <= 0)]
            ),
            "round_down_to": (y <= x) & (x < y + step) & (x >= 0).implies(y >= 0),
            "round_up_to": (y >= x) & (x > y - step) & (x <= 0).implies(y <= 0),
        }[name]
        # Multiples of an unknown step are beyond Z3, but those of the spec's own step are not.
        own = step if step.op == "number" else known.settings.get(bare(step))
        exact = step.equals(own).implies(y.equals(_rounded_exactly(name, x, own))) if own else TRUE
        return [(step > 0).implies(near & exact)]

    return _function(known, name, [x, step], scalar.FUNCTIONS[name], facts)


def option_model(known: Knowledge, name: str, args: Sequence[Term]) -> Term:
    def facts(y: Term) -> list[Term]:
        return [choose(args[0].equals(1), y >= 0, y <= 0) if name == "delta" else y >= 0]

    return _function(known, name, args, lambda *a: float(getattr(functions, name)(*a)), facts)
