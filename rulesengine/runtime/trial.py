"""Tries a branch or formula on all rows where many need it, as picking those out costs more.

The other rows must leave no trace. So the trial is called off at an event that would count, an
error or an input that has not been read, and the work is then done for its own rows alone.
"""

import contextlib
from collections.abc import Iterator
from typing import TYPE_CHECKING

from rulesengine.runtime.errors import CalledOff, Failure, RulesEngineError
from rulesengine.runtime.rows import Rows, Value

if TYPE_CHECKING:
    from rulesengine.runtime.formulas import Formula
    from rulesengine.runtime.run import Run
    from rulesengine.runtime.scope import Scope

LEAST_ROWS, LEAST_DAYS = 8000, 1000
_LEAST_SHARE, _NEARLY_ALL = 0.35, 0.75


def for_all_rows(t: "Scope", operand: Value, count: int) -> Value:
    """The operand's value, where `count` rows need it; or the operand, if that is not to be."""
    run = t.run
    if t.size < LEAST_ROWS or count < _LEAST_SHARE * t.size or not hasattr(operand, "__code__"):
        return operand
    # A day's events are told apart from the next one's, so it must not hear of any in vain.
    if t.is_daily or not _may_try(run, operand.__code__):
        return operand
    with _trying(run):
        return operand(t)
    run.called_off.add(operand.__code__)
    return operand


def for_all_days(run: "Run", formula: "Formula", count: int) -> None:
    """Where many days ask for a formula, another case is apt to ask on the rest.

    The rehearsal works it out for all of them, and the run takes over what it needs.
    """
    days = run.last_day + 1 - run.first_day
    if days < LEAST_DAYS or run.is_rehearsal or run.main or not _may_try(run, formula):
        return
    if _LEAST_SHARE * days <= count <= (1 - _LEAST_SHARE) * days:
        run.called_off.add(formula)  # one try is enough
        with _trying(twin := run.rehearsal):
            formula.ensure(twin, twin.day_rows(twin.first_day, twin.last_day))


def for_whole_block(run: "Run", formula: "Formula", rows: Rows) -> bool:
    """Whether a formula was worked out for all the rows of which these are nearly all."""
    if len(rows) < LEAST_ROWS or not rows.picked or not _may_try(run, formula):
        return False
    block = rows.picked[0]
    if block.picked or block.gaps or not _NEARLY_ALL * len(block) <= len(rows) < len(block):
        return False
    if formula.memo(run).lacking(block) is not block:
        return False
    with _trying(run):
        formula.ensure(run, block)
        return True
    run.called_off.add(formula)
    return False


def _may_try(run: "Run", what: object) -> bool:
    return what not in run.called_off and run.trace.leads is None


@contextlib.contextmanager
def _trying(run: "Run") -> Iterator[None]:
    before = run.on_trial, run.guessing
    run.on_trial = run.guessing = True
    try:
        with contextlib.suppress(CalledOff, Failure, ArithmeticError, RulesEngineError):
            yield
    finally:
        run.on_trial, run.guessing = before
