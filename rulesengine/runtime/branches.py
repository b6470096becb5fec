"""Cases, `and`, `or` and fallbacks. These are methods of `Scope`.

An operand is a function of a scope, called for just the rows that reach it; or, where the compiler
knows that it cannot fail or warn, a value that is already worked out for all rows.
"""

from typing import TYPE_CHECKING

import numpy as np

from rulesengine.runtime import logic, scalar
from rulesengine.runtime.columns import Collection, Rows, Value, full, gaps_in, merge, take
from rulesengine.runtime.errors import Failure
from rulesengine.runtime.values import Array

if TYPE_CHECKING:
    from rulesengine.runtime.scope import Scope

Branch = tuple[Value, Value]


def _whole(t: "Scope", operand: Value) -> Value:
    return operand(t) if callable(operand) else operand


def _part(t: "Scope", operand: Value, pick: Array) -> Value:
    if len(pick) == t.size:
        return _whole(t, operand)
    return operand(t.subset(pick)) if callable(operand) else take(operand, pick)


def _choose(t: "Scope", options: list[tuple[Array, Value]]) -> Value:
    picks = [(np.flatnonzero(mask), operand) for mask, operand in options]
    return merge(t.size, [(pick, _part(t, operand, pick)) for pick, operand in picks if pick.size])


def cases(t: "Scope", *branches: Branch, otherwise: Value = None) -> Value:
    """Exactly one condition must hold on each row, or none where there is an `otherwise`."""
    conditions = [full(_whole(t, when), t.size) for when, _ in branches]
    masks = [logic.holds(condition) for condition in conditions]
    if len(masks) > 1 and (np.sum(masks, axis=0) > 1).any():
        raise Failure(scalar.SEVERAL_CASES)
    rest = np.logical_and.reduce([logic.fails(condition) for condition in conditions], axis=0)
    if otherwise is None and rest.any():
        raise Failure(scalar.NO_CASE)
    options = [(mask, value) for mask, (_, value) in zip(masks, branches, strict=True)]
    return _choose(t, [*options, (full(rest, t.size), otherwise)])


def first_of(t: "Scope", *branches: Branch, otherwise: Value = None) -> Value:
    rest = np.ones(t.size, bool)
    options = []
    for when, value in branches:
        condition = _on(t, when, rest)
        options.append((rest & logic.holds(condition), value))
        rest = rest & logic.fails(condition)
    if otherwise is None and rest.any():
        raise Failure(scalar.NO_CASE)
    return _choose(t, [*options, (rest, otherwise)])


def _on(t: "Scope", condition: Value, wanted: Value) -> Value:
    """A condition that is right on the wanted rows, and anything on the others."""
    if not callable(condition) or np.all(wanted):
        return _whole(t, condition)
    pick = np.flatnonzero(wanted)
    if not pick.size:
        return np.False_
    found = condition(t.subset(pick))
    spread = np.zeros(t.size, np.asarray(found).dtype)
    spread[pick] = found
    return spread


def all_(t: "Scope", first: Value, *rest: Value) -> Value:
    result = _whole(t, first)
    for operand in rest:
        undecided = ~logic.fails(result) if callable(operand) else True
        result = logic.both(result, _on(t, operand, undecided))
    return result


def any_(t: "Scope", first: Value, *rest: Value) -> Value:
    denied = logic.not_(_whole(t, first))
    for operand in rest:
        undecided = ~logic.fails(denied) if callable(operand) else True
        denied = logic.both(denied, logic.not_(_on(t, operand, undecided)))
    return logic.not_(denied)


def otherwise(t: "Scope", value: Value, alternative: Value) -> Value:
    mark = t.run.trace.mark()
    found = _whole(t, value)
    gaps = gaps_in(found, t.size)
    if gaps is not None:
        found = _filled(t, found, gaps, alternative)
    t.run.trace.forget(mark, unless_missing=found)
    return found


def _filled(t: "Scope", found: Value, gaps: Array, alternative: Value) -> Value:
    if isinstance(alternative, bool):
        return ~logic.fails(found) if alternative else logic.holds(found)
    if isinstance(found, Rows | Collection) or gaps.all():
        return _choose(t, [(~gaps, found), (gaps, alternative)])
    pick, filled = np.flatnonzero(gaps), found.astype(float)
    filled[pick] = _part(t, alternative, pick)
    return filled


def has(t: "Scope", value: Value) -> Value:
    mark = t.run.trace.mark()
    gaps = gaps_in(_whole(t, value), t.size)
    t.run.trace.forget(mark)
    return np.True_ if gaps is None else ~gaps
