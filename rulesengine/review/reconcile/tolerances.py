"""How far two numbers may be apart and still agree."""

import math
import re
from dataclasses import dataclass

import numpy as np

from rulesengine.runtime.errors import RulesEngineError
from rulesengine.runtime.values import Array

NOISE = 1e-12  # relative: what a workbook's 15 digits, or adding in another order, can change
_MOST_DIGITS = 12  # a number with more significant digits than this was not rounded for print
_USUAL = 2  # publishers print at least so many decimals
_SHORT = 6  # a column with no more decimals than this is exact, or rounded by the rules
_STATED = re.compile(r"(\d*\.?\d+(?:e[-+]?\d{1,2})?)\s*(%|bp)?", re.IGNORECASE)


@dataclass(frozen=True)
class Tolerance:
    absolute: float
    relative: float  # to the other side's value
    text: str

    def allows(self, ours: Array, theirs: Array) -> Array:
        binary_noise = 4 * np.spacing(np.abs(theirs))  # 1.01 - 1.00 is a shade over 0.01
        limit = np.maximum(self.absolute, self.relative * np.abs(theirs)) + binary_noise
        return np.abs(ours - theirs) <= limit


SAME = Tolerance(0, 0, "exactly")
UNROUNDED = Tolerance(0, NOISE, "to 12 significant digits")


def at_decimals(decimals: int, why: str = "") -> Tolerance:
    """Half a unit of the last place: their figure must be a rounding of ours."""
    text = f"at {decimals} decimal{'s' * (decimals != 1)}{why}"
    return Tolerance(0.5 * 10.0**-decimals, NOISE, text)


def stated(tolerance: str | None, decimals: int | None) -> Tolerance | None:
    if tolerance is not None and decimals is not None:
        raise RulesEngineError("Give --tolerance or --decimals, not both.")
    if tolerance is None:
        return None if decimals is None else at_decimals(decimals)
    found = _STATED.fullmatch(tolerance.strip())
    if found is None or not math.isfinite(amount := float(found[1])):
        raise RulesEngineError(
            f"--tolerance cannot be '{tolerance}'. Write an amount such as 0.005, "
            "or a share of the value such as 0.01% or 1bp."
        )
    if not found[2]:
        return Tolerance(amount, 0, f"within {found[0]}")
    return Tolerance(0, amount / (100 if found[2] == "%" else 10_000), f"within {found[0]} of it")


def decimals_of(values: Array) -> int | None:
    """The most that any of the numbers has; None where they are not rounded."""
    left = values[np.isfinite(values)]
    for decimals in range(20):
        scaled = left * 10.0**decimals
        left = left[np.abs(scaled - np.rint(scaled)) > 4 * np.spacing(np.abs(scaled))]
        if not left.size:
            return decimals
        if np.abs(left).max() * 10.0 ** (decimals + 1) >= 10**_MOST_DIGITS:
            break
    return None


def as_published(ours: Array, theirs: Array) -> Tolerance:
    """Files drop trailing zeros, so a strike of 44 there must not pass for our 44.25."""
    published, own = decimals_of(theirs), decimals_of(ours)
    if published is None:
        return UNROUNDED
    if own is not None and published < _USUAL and published < own <= _SHORT:
        return at_decimals(own, ", as calculated")
    return at_decimals(published, ", as published")
