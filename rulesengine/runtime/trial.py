"""Tries a branch on all rows where most of them take it, as picking those out costs more.

The rows that do not take it must leave no trace. So the trial is called off at an event, an error
or an input that has not been read, and the branch is then worked out for its own rows alone.
"""

from typing import TYPE_CHECKING

from rulesengine.runtime.errors import CalledOff, Failure, RulesEngineError
from rulesengine.runtime.rows import Value

if TYPE_CHECKING:
    from rulesengine.runtime.scope import Scope

LEAST_ROWS = 8000
_LEAST_SHARE = 0.35


def for_all_rows(t: "Scope", operand: Value, count: int) -> Value:
    """The operand's value, where `count` rows need it; or the operand, if that is not to be."""
    run = t.run
    if t.size < LEAST_ROWS or count < _LEAST_SHARE * t.size or not hasattr(operand, "__code__"):
        return operand
    # A day's events are told apart from the next one's, so it must not hear of any in vain.
    if t.is_daily or operand.__code__ in run.called_off or run.trace.leads is not None:
        return operand
    before = run.on_trial, run.guessing
    run.on_trial = run.guessing = True
    try:
        return operand(t)
    except (CalledOff, Failure, ArithmeticError, RulesEngineError):
        run.called_off.add(operand.__code__)
        return operand
    finally:
        run.on_trial, run.guessing = before
