"""Comparisons and conditions for many rows at once.

A condition is a bool array, or floats where NaN marks the rows on which it has no value.
"""

import numpy as np

from rulesengine.runtime.rows import Value, take
from rulesengine.runtime.values import TOLERANCE

_BOOL = np.dtype(bool)
_SMALL = 1e4  # below this, adding the tolerance to a float loses next to none of it
_TESTS = {
    "<": (np.less, -TOLERANCE),
    "<=": (np.less_equal, TOLERANCE),
    ">": (np.greater, TOLERANCE),
    ">=": (np.greater_equal, -TOLERANCE),
}


def surely(a: Value, operator: str, b: Value) -> Value:
    """A comparison that is false where a side has no value."""
    if operator == "==" and not isinstance(b, float):
        gap = np.subtract(a, b, dtype=float)
        return (gap <= TOLERANCE) & (gap >= -TOLERANCE)
    if operator == "==":
        return surely(a, "<=", b) & surely(a, ">=", b)
    compare, margin = _TESTS[operator]
    if isinstance(b, float) and abs(b) < _SMALL:  # the margin can go onto the single value
        return compare(a, np.float64(b + margin))
    if isinstance(a, float) and abs(a) < _SMALL:
        return compare(np.float64(a - margin), b)
    return compare(np.subtract(a, b, dtype=float), margin)


def _unless_missing(result: Value, *sides: Value) -> Value:
    for side in sides:
        if isinstance(side, np.ndarray) and side.ndim:
            if side.dtype != _BOOL and (gaps := np.isnan(side).nonzero()[0]).size:
                result = result.astype(np.float32, copy=False)
                result[gaps] = np.nan
        elif side != side:
            return np.float64(np.nan)
    return result


def _compared(a: Value, operator: str, b: Value) -> Value:
    if isinstance(a, float) or isinstance(b, float):
        return _unless_missing(surely(a, operator, b), a, b)
    gap = np.subtract(a, b, dtype=float)
    return _unless_missing(surely(gap, operator, 0.0), gap)


def lt(a: Value, b: Value) -> Value:
    return _compared(a, "<", b)


def le(a: Value, b: Value) -> Value:
    return _compared(a, "<=", b)


def gt(a: Value, b: Value) -> Value:
    return _compared(a, ">", b)


def ge(a: Value, b: Value) -> Value:
    return _compared(a, ">=", b)


def eq(a: Value, b: Value) -> Value:
    return _compared(a, "==", b)


def same(a: Value, b: Value) -> Value:
    """`==` for words, whose codes are exact."""
    return _unless_missing(np.equal(a, b), a, b)


def ne(a: Value, b: Value) -> Value:
    return not_(eq(a, b))


COMPARISONS = {"<": lt, "<=": le, ">": gt, ">=": ge, "==": eq, "!=": ne}


def is_plain(condition: Value) -> bool:
    return isinstance(condition, bool) or getattr(condition, "dtype", None) == _BOOL


def holds(condition: Value) -> Value:
    return np.asarray(condition) if is_plain(condition) else np.equal(condition, 1)


def fails(condition: Value) -> Value:
    return np.logical_not(condition) if is_plain(condition) else np.equal(condition, 0)


def may_hold(condition: Value) -> Value:
    return np.asarray(condition) if is_plain(condition) else np.not_equal(condition, 0)


def not_(a: Value) -> Value:
    return np.logical_not(a) if is_plain(a) else 1 - a


def both(a: Value, b: Value) -> Value:
    """False if one is false, even where the other has no value."""
    if is_plain(a) and is_plain(b):
        return np.logical_and(a, b)
    product = np.multiply(a, b, dtype=np.float32)
    if not product.ndim:
        return np.False_ if fails(a) or fails(b) else product
    unknown = np.isnan(product).nonzero()[0]
    product[unknown[fails(take(a, unknown)) | fails(take(b, unknown))]] = 0
    return product
