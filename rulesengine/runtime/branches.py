"""Cases, `and`, `or` and fallbacks. These are methods of `Scope`.

An operand is a function of a scope, called for the rows that reach it; or, where the compiler
knows that it cannot fail or warn, a value that is already worked out for all rows.
"""

from typing import TYPE_CHECKING

import numpy as np

from rulesengine.runtime import logic, scalar
from rulesengine.runtime.collection import Collection, gaps_in
from rulesengine.runtime.errors import Failure
from rulesengine.runtime.merging import merge
from rulesengine.runtime.rows import Rows, Value, full, take
from rulesengine.runtime.trial import for_all_rows
from rulesengine.runtime.values import Array

if TYPE_CHECKING:
    from rulesengine.runtime.scope import Scope

Branch = tuple[Value, Value]


def _whole(t: "Scope", operand: Value) -> Value:
    return operand(t) if callable(operand) else operand


def _part(t: "Scope", operand: Value, pick: Array) -> Value:
    return operand(t.subset(pick)) if callable(operand) else take(operand, pick)


def _choose(t: "Scope", options: list[tuple[Array, Value]]) -> Value:
    """Each operand's value on the rows of its mask. Other rows are missing."""
    parts, wholes, covered = [], [], 0
    for mask, operand in options:
        if (count := int(np.count_nonzero(mask))) == t.size:
            return _whole(t, operand)
        covered += count
        operand = for_all_rows(t, operand, count)
        if count and (callable(operand) or isinstance(operand, Rows | Collection)):
            parts.append((pick := mask.nonzero()[0], _part(t, operand, pick)))
        elif count:
            wholes.append((count, mask, operand))
    if not wholes or any(isinstance(value, Rows | Collection) for _, value in parts):
        return merge(t.size, parts)  # beside rows, any other value is a missing one
    values = [value for *_, value in (*wholes, *parts)]
    if covered == t.size and all(map(logic.is_plain, values)):
        result = np.logical_or.reduce([mask & value for _, mask, value in wholes])
    else:
        wholes.sort(key=lambda whole: whole[0])
        result = np.empty(t.size)
        result[:] = wholes.pop()[2]
        for _, mask, value in wholes:
            parts.append((pick := mask.nonzero()[0], take(value, pick)))
        if covered < t.size:
            result[~np.logical_or.reduce([mask for mask, _ in options])] = np.nan
    for pick, value in parts:
        result[pick] = value
    return result


def cases(t: "Scope", *branches: Branch, otherwise: Value = None) -> Value:
    """Exactly one condition must hold on each row, or none where there is an `otherwise`."""
    conditions = [full(_whole(t, when), t.size) for when, _ in branches]
    masks = [logic.holds(condition) for condition in conditions]
    taken, rest = masks[0], logic.fails(conditions[0])
    for mask, condition in zip(masks[1:], conditions[1:], strict=True):
        if (taken & mask).any():
            raise Failure(scalar.SEVERAL_CASES)
        taken, rest = taken | mask, rest & logic.fails(condition)
    if otherwise is None and rest.any():
        raise Failure(scalar.NO_CASE)
    options = [(mask, value) for mask, (_, value) in zip(masks, branches, strict=True)]
    return _choose(t, [*options, (rest, otherwise)])


def first_of(t: "Scope", *branches: Branch, otherwise: Value = None) -> Value:
    rest = np.ones(t.size, bool)
    options = []
    for when, value in branches:
        condition = full(_on(t, when, rest), t.size)
        options.append((rest & logic.holds(condition), value))
        rest = rest & logic.fails(condition)
    if otherwise is None and rest.any():
        raise Failure(scalar.NO_CASE)
    return _choose(t, [*options, (rest, otherwise)])


def _on(t: "Scope", condition: Value, wanted: Value) -> Value:
    """A condition that is right on the wanted rows, and anything on the others."""
    if not callable(condition):
        return condition
    count = int(np.count_nonzero(full(wanted, t.size)))
    if count in (0, t.size):
        return condition(t) if count else np.False_
    if not callable(condition := for_all_rows(t, condition, count)):
        return condition
    pick = wanted.nonzero()[0]
    found = condition(t.subset(pick))
    spread = np.zeros(t.size, np.asarray(found).dtype)
    spread[pick] = found
    return spread


def all_(t: "Scope", first: Value, *rest: Value) -> Value:
    result = _whole(t, first)
    for operand in rest:
        if callable(operand):
            operand = _on(t, operand, logic.may_hold(result))
        result = logic.both(result, operand)
    return result


def any_(t: "Scope", first: Value, *rest: Value) -> Value:
    denied = logic.not_(_whole(t, first))
    for operand in rest:
        if callable(operand):
            operand = _on(t, operand, logic.may_hold(denied))
        denied = logic.both(denied, logic.not_(operand))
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
        return logic.may_hold(found) if alternative else logic.holds(found)
    if isinstance(found, Rows | Collection) or gaps.all():
        return _choose(t, [(~gaps, found), (gaps, alternative)])
    pick, filled = gaps.nonzero()[0], found.astype(float)
    filled[pick] = _part(t, alternative, pick)
    return filled


def has(t: "Scope", value: Value) -> Value:
    mark = t.run.trace.mark()
    gaps = gaps_in(_whole(t, value), t.size)
    t.run.trace.forget(mark)
    return np.True_ if gaps is None else ~gaps
