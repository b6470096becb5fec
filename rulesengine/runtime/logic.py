"""Comparisons and conditions for many rows at once.

A condition is a bool array, or floats where NaN marks the rows on which it has no value.
"""

import numpy as np

from rulesengine.runtime.columns import Value, take
from rulesengine.runtime.values import TOLERANCE

_BOOL = np.dtype(bool)


def _unless_missing(result: Value, difference: Value) -> Value:
    unknown = np.isnan(difference)
    if not difference.ndim:
        return difference if unknown else result
    if not unknown.any():
        return result
    truth = result.astype(np.float32)
    truth[unknown.nonzero()[0]] = np.nan
    return truth


def _gap(a: Value, b: Value) -> Value:
    if isinstance(a, np.ndarray) and a.dtype == float and isinstance(b, float) and b == 0:
        return a
    return np.subtract(a, b, dtype=float)


def lt(a: Value, b: Value) -> Value:
    return _unless_missing((gap := _gap(a, b)) < -TOLERANCE, gap)


def le(a: Value, b: Value) -> Value:
    return _unless_missing((gap := _gap(a, b)) <= TOLERANCE, gap)


def gt(a: Value, b: Value) -> Value:
    return _unless_missing((gap := _gap(a, b)) > TOLERANCE, gap)


def ge(a: Value, b: Value) -> Value:
    return _unless_missing((gap := _gap(a, b)) >= -TOLERANCE, gap)


def eq(a: Value, b: Value) -> Value:
    gap = _gap(a, b)
    return _unless_missing((gap <= TOLERANCE) & (gap >= -TOLERANCE), gap)


def ne(a: Value, b: Value) -> Value:
    return not_(eq(a, b))


COMPARISONS = {"<": lt, "<=": le, ">": gt, ">=": ge, "==": eq, "!=": ne}


def is_plain(condition: Value) -> bool:
    return isinstance(condition, bool) or getattr(condition, "dtype", None) == _BOOL


def holds(condition: Value) -> Value:
    return np.asarray(condition) if is_plain(condition) else np.equal(condition, 1)


def fails(condition: Value) -> Value:
    return np.logical_not(condition) if is_plain(condition) else np.equal(condition, 0)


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
