"""The language's operations on single floats, for loops over days and for the interpreter.

A condition is true, false or NaN. Whatever is given NaN gives NaN, unless it says otherwise. Each
operation uses all its numbers even then, which is how a loop notices one that is not at hand.
"""

import functools
import math
from collections.abc import Callable, Iterable

from rulesengine.runtime.errors import Failure
from rulesengine.runtime.schema import Bound
from rulesengine.runtime.values import MISSING, TOLERANCE

Lazy = Callable[[], float]

OTHERWISE = 0.0
NO_CASE = "None of its cases applies."
SEVERAL_CASES = "More than one of its cases applies."
NEGATIVE_ROOT = "It takes the square root of a negative number."
BAD_LOGARITHM = "It takes the logarithm of a number that is not above zero."
BAD_POWER = "It raises a negative number to a fractional power, or zero to a negative one."
BAD_STEP = "It rounds to a step that is not above zero."


def lt(a: float, b: float) -> float:
    return gap < -TOLERANCE if (gap := a - b) == gap else MISSING


def le(a: float, b: float) -> float:
    return gap <= TOLERANCE if (gap := a - b) == gap else MISSING


def gt(a: float, b: float) -> float:
    return gap > TOLERANCE if (gap := a - b) == gap else MISSING


def ge(a: float, b: float) -> float:
    return gap >= -TOLERANCE if (gap := a - b) == gap else MISSING


def eq(a: float, b: float) -> float:
    return abs(gap) <= TOLERANCE if (gap := a - b) == gap else MISSING


def ne(a: float, b: float) -> float:
    return not_(eq(a, b))


COMPARISONS = {"<": lt, "<=": le, ">": gt, ">=": ge, "==": eq, "!=": ne}


def breached(value: float, bounds: Iterable[Bound]) -> Bound | None:
    return next((b for b in bounds if COMPARISONS[b.operator](value, b.limit) == 0), None)


def out_of_range(value: float, bound: Bound) -> Failure:
    return Failure(f"It comes to {value:.12g}, but must be {bound.operator} {bound.limit:.12g}.")


def not_(a: float) -> float:
    return not a if a == a else MISSING


def all_(*conditions: Lazy) -> float:
    """False if one is false, even where another has no value. It stops at the first false one."""
    result: float = True
    for condition in conditions:
        if (value := condition()) == 0:
            return False
        result = result if value == value else MISSING
    return result


def any_(*conditions: Lazy) -> float:
    result: float = False
    for condition in conditions:
        if (value := condition()) == 1:
            return True
        result = result if value == value else MISSING
    return result


def which(*conditions: float, otherwise: bool = False) -> float:
    """The number, from 1, of the one true condition; else NaN if one is unknown, or OTHERWISE."""
    held = conditions.count(1)
    if held == 1:
        return conditions.index(1) + 1
    if held:
        raise Failure(SEVERAL_CASES)
    if conditions.count(0) < len(conditions):
        return MISSING
    if not otherwise:
        raise Failure(NO_CASE)
    return OTHERWISE


def cases(*branches: tuple[Lazy, Lazy], otherwise: Lazy | None = None) -> float:
    taken = which(*(when() for when, _ in branches), otherwise=otherwise is not None)
    if taken == OTHERWISE and otherwise:
        return otherwise()
    return branches[int(taken) - 1][1]() if taken == taken else MISSING


def first_of(*branches: tuple[Lazy, Lazy], otherwise: Lazy | None = None) -> float:
    for when, value in branches:
        if (holds := when()) != 0:
            return value() if holds == 1 else MISSING
    if otherwise is None:
        raise Failure(NO_CASE)
    return otherwise()


def divide(a: float, b: float) -> float:
    return a / b if a == a else a + b


def power(base: float, exponent: float) -> float:
    if base != base or exponent != exponent:
        return base + exponent
    try:
        return math.pow(base, exponent)
    except ValueError:
        raise Failure(BAD_POWER) from None


def abs_(x: float) -> float:
    return abs(x)


def min_(a: float, b: float) -> float:
    return a if a <= b else b if b < a else MISSING


def max_(a: float, b: float) -> float:
    return a if a >= b else b if b > a else MISSING


def sqrt(x: float) -> float:
    if x < 0:
        raise Failure(NEGATIVE_ROOT)
    return math.sqrt(x)


def exp(x: float) -> float:
    return math.exp(x)


def ln(x: float) -> float:
    if x <= 0:
        raise Failure(BAD_LOGARITHM)
    return math.log(x)


def _steps(x: float, step: float, offset: float) -> float:
    if x != x or step != step:
        return x + step
    if step <= 0:
        raise Failure(BAD_STEP)
    count = math.floor(x / step + offset + min(TOLERANCE / step, 1e-6))
    per_one = round(1 / step)
    # Dividing by 100 gives the float nearest to the decimal; multiplying by 0.01 may not.
    return count / per_one if abs(per_one * step - 1) < 1e-12 else count * step


def round_to(x: float, step: float) -> float:
    return math.copysign(_steps(abs(x), step, 0.5), x) + 0.0


def round_down_to(x: float, step: float) -> float:
    return _steps(x, step, 0)


def round_up_to(x: float, step: float) -> float:
    return 0.0 - _steps(-x, step, 0)


def mod(x: float, step: float) -> float:
    return x - round_down_to(x, step)


# The built-ins that a loop over floats can hold.
FUNCTIONS: dict[str, Callable[..., float]] = {
    function.__name__.rstrip("_"): function
    for function in (abs_, sqrt, exp, ln, round_to, round_down_to, round_up_to, mod)
} | {
    "min": lambda *values: functools.reduce(min_, values),
    "max": lambda *values: functools.reduce(max_, values),
}
