"""The columns of a loop: dictionaries by day that work out what they lack."""

from collections.abc import Callable

import numpy as np

from rulesengine.runtime.columns import Rows, full
from rulesengine.runtime.errors import Failure, RulesEngineError, failed
from rulesengine.runtime.formulas import Formula
from rulesengine.runtime.logic import holds
from rulesengine.runtime.run import Run
from rulesengine.runtime.values import MISSING, spell

Step = Callable[[int], float]
Column = dict[int, float]

_BLOCKS = (1 << 20, 256, 16)  # days guessed at once; smaller where a day in the block fails


class Lifted(Column):
    """Holds the days that no event touches. The others pass through `__missing__`, to be noted."""

    def __init__(self, run: Run, formula: Formula, guard: Formula | None) -> None:
        self.run, self.formula, self.guard = run, formula, guard
        self.tainted: Column = {}
        self.used: list[int] = []
        self.tried: set[tuple[int, int]] = set()

    def __missing__(self, day: int) -> float:
        run = self.run
        if day not in self.tainted and self._guess(day):
            return self[day]
        if day not in self.tainted:
            self.tainted[day] = float(full(self.formula.read(run, run.day_rows(day, day)), 1)[0])
        self.used.append(day)
        value = self[day] = self.tainted[day]
        return value

    def _guess(self, day: int) -> bool:
        run, rehearsal = self.run, self.run.rehearsal
        run.setting.days.day(np.array([day]))
        period = run.days.under_same_rules(day)
        steps = range(run.first_day + 1, run.last_day + 1)  # the base date has only starts
        for size in _BLOCKS if day in steps else ():
            first = steps.start + (day - steps.start) // size * size
            # What is lifted may have no meaning under other rules than those of this day.
            first, last = max(first, period.start), min(first + size, run.last_day + 1, period.stop)
            if (first, size) in self.tried:
                continue
            self.tried.add((first, size))
            was_guessing, rehearsal.guessing = rehearsal.guessing, True
            try:
                self._work_out(rehearsal, rehearsal.day_rows(first, last - 1))
            except RulesEngineError:
                continue
            finally:
                rehearsal.guessing = was_guessing
            if day in self or day in self.tainted:
                break
        return day in self

    def _work_out(self, rehearsal: Run, rows: Rows) -> None:
        if self.guard:
            rows = rows.take(
                np.flatnonzero(full(holds(self.guard.read(rehearsal, rows)), len(rows)))
            )
        if not len(rows):
            return
        values = full(self.formula.read(rehearsal, rows), len(rows)).astype(float)
        days, tainted = rows.ids, self.formula.tainted(rehearsal, rows)
        if tainted is not None:
            self.tainted.update(zip(days[tainted].tolist(), values[tainted].tolist(), strict=True))
            days, values = days[~tainted], values[~tainted]
        self.update(zip(days.tolist(), values.tolist(), strict=True))


class Member(Column):
    start: Step | None = None

    def __init__(self, run: Run, formula: Formula, step: Step) -> None:
        self.run, self.formula, self.step = run, formula, step

    def __missing__(self, day: int) -> float:
        try:
            if day < 0:
                self.run.setting.days.day(np.array([day]))
            value = self[day] = self.step(day)
        except (Failure, ArithmeticError) as error:
            raise self.failure(day, error) from None
        return value

    def failure(self, day: int, error: Exception) -> RulesEngineError:
        return failed(self.formula.name, spell(self.run.days.days[max(day, 0)]), "", error)


class State(Member):
    def __init__(self, run: Run, formula: Formula, step: Step, start: Step) -> None:
        super().__init__(run, formula, step)
        self.start: Step = start
        self.base = run.first_day

    def __missing__(self, day: int) -> float:
        today, step = self.base + len(self), self.step
        try:
            if day == today and self:
                value = self[day] = step(day)
                return value
            if day < self.base:
                self.run.setting.days.day(np.array([day]))
                return MISSING
            if not self:
                self[today] = self.start(today)
            for today in range(self.base + len(self), day + 1):
                self[today] = step(today)
        except (Failure, ArithmeticError) as error:
            raise self.failure(today, error) from None
        return self[day]
