"""Formulas with a start. Each is worked out for every day from the base date on, in order."""

from collections.abc import Callable
from typing import Any

import numpy as np

from rulesengine.runtime import logic
from rulesengine.runtime.errors import Failure
from rulesengine.runtime.formulas import Formula
from rulesengine.runtime.rows import MISSING, Rows, Value, full
from rulesengine.runtime.run import Run
from rulesengine.runtime.scope import DAY, Scope
from rulesengine.runtime.values import Array, spell


class Started(Formula):
    """Not in a cycle, or a running sum, product or carried value: all days at once."""

    needs_state = is_state = True

    def fill(self, run: Run, rows: Rows) -> None:
        memo, base = self.memo(run), run.first_day
        if run.main:  # a side run goes on from where the main run has got to
            done = run.day_rows(base, run.last_day)
            if len(known := self.rows(run, done.ids[self.memo(run.main).has(done)])):
                memo.put(known, self.memo(run.main).get(known))
        if (early := rows.ids[rows.ids < base]).size:
            memo.put(self.rows(run, early), MISSING)
        if rows.ids[-1] < base:
            return
        if (first := memo.lacking(run.day_rows(base, base))) is not None:
            for part, t in self.scopes(run, first):
                self.keep(run, part, t, self.evaluate(part, t, self.version(t).start or _nothing))
        if (rest := memo.lacking(run.day_rows(base, int(rows.ids[-1])))) is not None:
            self.advance(run, rest)

    def advance(self, run: Run, rows: Rows) -> None:
        super().fill(run, rows)

    def retrace(self, run: Run, row: int) -> None:
        if row < run.first_day:
            before_start(run, self.name)
        for _, t in self.scopes(run, run.day_rows(row, row)) if row >= run.first_day else ():
            version = self.version(t)
            (version.start if row == run.first_day else version.body)(t)  # type: ignore[misc]


def before_start(run: Run, name: str) -> None:
    if run.trace.leads is not None:
        base = spell(run.setting.span[0])
        mend = f"Say what stands for it there: {name} otherwise ANOTHER_VALUE."
        run.trace.leads.append(f"{name} has no value before the base date, {base}. {mend}")


def _nothing(t: Scope) -> Value:
    return MISSING


class Stepped(Started):
    """In a cycle that works on tables, so that each day must wait for the one before."""

    def advance(self, run: Run, rows: Rows) -> None:
        for day in rows.ids.tolist():
            if (lacking := self.memo(run).lacking(run.day_rows(day, day))) is not None:
                super().advance(run, lacking)


def _running(operation: Any) -> Callable[[Scope, Formula, Value], Array]:
    def scan(t: Scope, formula: Formula, steps: Value) -> Array:
        return operation.accumulate(np.append(_before(t, formula), full(steps, t.size)))[1:]

    return scan


def _before(t: Scope, formula: Formula) -> Value:
    """The formula's value on the day before the first of the scope's adjacent days."""
    days = t[DAY].ids
    if days[-1] - days[0] + 1 != len(days):
        raise Failure("A running value was asked for days that are not adjacent.")
    return full(formula(t.subset(np.zeros(1, int)) - 1), 1)


running_sum = _running(np.add)
running_product = _running(np.multiply)


def carried(t: Scope, formula: Formula, keeps: Value, values: Value) -> Array:
    """The previous day's value where `keeps` is true, and the day's own value elsewhere."""
    every = np.append(_before(t, formula), full(values, t.size)).astype(float)
    source = np.where(full(logic.holds(keeps), t.size), 0, np.arange(1, t.size + 1))
    return every[np.maximum.accumulate(source)]


def running_any(t: Scope, formula: Formula, conditions: Value) -> Array:
    """`condition or formula[t-1]`: once true it stays so, and no value outweighs false."""
    every = np.append(_before(t, formula), full(conditions, t.size)).astype(float)
    ranks = np.maximum.accumulate(np.nan_to_num(every, nan=0.5))[1:]
    return np.where(ranks == 0.5, np.nan, ranks)
