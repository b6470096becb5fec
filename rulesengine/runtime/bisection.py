"""Searches in many sorted runs of one column at once."""

import itertools
from bisect import bisect_left

import numpy as np

from rulesengine.runtime.fetching import scattered
from rulesengine.runtime.rows import Value, full, take
from rulesengine.runtime.values import TOLERANCE, Array

_A_HANDFUL = 8  # of runs, which Python searches in less time than NumPy takes to start
_FEW_RUNS = 40  # for these, a search each takes fewer calls than steps for all


def bisect(column: Array, low: Array, high: Array, target: Value) -> Array:
    """In each sorted run, the first row that is not below the target."""
    if len(low) <= _A_HANDFUL:
        runs = zip(low.tolist(), high.tolist(), full(target, len(low)).tolist(), strict=True)
        return np.array([bisect_left(column, x, first, end) for first, end, x in runs], np.int64)
    later = (column.take(low, mode="clip") < target) & (high > low)
    if not later.any():
        return low
    inside = (later & (column.take(high - 1, mode="clip") >= target)).nonzero()[0]
    if len(inside) == len(low):
        return _bisect_within(column, low, high, target)
    found = np.where(later, high, low)
    if inside.size:
        target = take(target, inside)
        found[inside] = _bisect_within(column, low.take(inside), high.take(inside), target)
    return found


def _bisect_within(column: Array, low: Array, high: Array, target: Value) -> Array:
    """Where each run's first row is below the target, and its last is not."""
    if column.dtype.kind == "i":  # in the column's own type, or NumPy would convert the column
        target = np.ceil(target).astype(column.dtype)
    others = (low[1:] != low[:-1]) | (high[1:] != high[:-1])
    if np.count_nonzero(others) < _FEW_RUNS:
        found, target = low.copy(), full(target, len(low))
        edges = [0, *(others.nonzero()[0] + 1).tolist(), len(low)]
        for first, end in itertools.pairwise(edges):
            found[first:end] += column[low[first] : high[first]].searchsorted(target[first:end])
        return found
    return _guess(column, low, high, target)


def _guess(column: Array, low: Array, high: Array, target: Value) -> Array:
    """Runs tend to be alike, so each is first tried as far in as two others have their find."""
    samples, targets = (0, len(low) // 2), full(target, len(low))
    one, other = (column[low[at] : high[at]].searchsorted(targets[at]) for at in samples)
    share = one / (high[0] - low[0])
    found = low + (one if one == other else np.rint((high - low) * share).astype(np.int64))
    found = np.minimum(np.maximum(found, low + 1), high - 1)
    early, late = column.take(found) < target, column.take(found - 1) >= target
    if (rest := (early | late).nonzero()[0]).size:
        low, high = np.where(early, found, low), np.where(late, found, high)
        found[rest] = _halve(column, low.take(rest), high.take(rest), take(target, rest))
    return found


def _halve(column: Array, low: Array, high: Array, target: Value) -> Array:
    below, last = low.copy(), high - 1
    for bit in reversed(range(int((last - low).max() - 1).bit_length())):
        probe = np.minimum(below + (1 << bit), last)
        below += (column.take(probe, mode="clip") < target).astype(np.int64) << bit
    return below + 1


def find_unique(column: Array, low: Array, high: Array, value: Value) -> tuple[Array, Array]:
    """The row, if any, that has the value in each run.

    Where many look into the same run, as each call does for the put of its strike, the row is
    first guessed as if the run's values were evenly spaced.
    """
    fresh = low[1:] != low[:-1]
    if 4 * np.count_nonzero(fresh) >= len(fresh):
        found = bisect(column, low, high, value - TOLERANCE)
        hit = (column.take(found, mode="clip") <= value + TOLERANCE) & (found < high)
        return found, found + hit
    edges = np.concatenate([[0], fresh.nonzero()[0] + 1, [len(low)]])
    counts, first, last = np.diff(edges), low.take(edges[:-1]), high.take(edges[:-1]) - 1
    least, most = (column.take(row, mode="clip").astype(float) for row in (first, last))
    with np.errstate(all="ignore"):  # a wild guess is only a miss
        slope = (last - first) / np.maximum(most - least, TOLERANCE)
        guess = slope.repeat(counts)
        guess *= value
        guess += (first + 0.5 - least * slope).repeat(counts)
        found = guess.astype(np.int64)
    hit = (scattered(column, found) == value) & (found < high) & (found >= low)
    if (rest := (~hit).nonzero()[0]).size:
        ends, wanted = high.take(rest), take(value, rest)
        found[rest] = at = bisect(column, low.take(rest), ends, wanted - TOLERANCE)
        hit[rest] = (column.take(at, mode="clip") <= wanted + TOLERANCE) & (at < ends)
    return found, found + hit
