"""The columns of a loop. Each has its values by day, and works out those that it lacks."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np

from rulesengine.runtime.errors import Failure, RulesEngineError, failed
from rulesengine.runtime.formulas import Formula
from rulesengine.runtime.logic import holds
from rulesengine.runtime.rows import Rows, full, rows_of
from rulesengine.runtime.run import Run
from rulesengine.runtime.tables import Event
from rulesengine.runtime.values import MISSING, Array, spell

if TYPE_CHECKING:
    from rulesengine.runtime.loops import Loop

Step = Callable[[int], float]
Withheld = dict[frozenset[Event], list[tuple["Lifted", int, float]]]  # days and values, by events

_BLOCKS = (1 << 20, 256, 16)  # days guessed at once; smaller where a day in the block fails


class _Absent:
    """Stands in a list for a value that is not at hand. Whatever is done with it is an error."""

    def __eq__(self, other: object) -> bool:
        raise TypeError("The value is not at hand.")


_ABSENT: Any = _Absent()


class Column:
    start: Step | None = None

    def __init__(self, run: Run, formula: Formula) -> None:
        self.run, self.formula = run, formula

    def __getitem__(self, day: int) -> float:
        raise NotImplementedError


class Lifted(Column):
    """A value that events touch is withheld until one with those events is used, which is noted."""

    def __init__(self, loop: "Loop", formula: Formula, guard: Formula | None) -> None:
        super().__init__(loop.run, formula)
        self.guard, self.lulls, self.withheld = guard, loop.lulls, loop.withheld
        # With room at the end, where a list looks for days before its first.
        self.values: list[float] = [_ABSENT] * (self.run.days.size + loop.reach)
        self.tainted: dict[int, list[tuple[Lifted, int, float]]] = {}
        self.used: list[int] = []
        self.tried: set[tuple[int, int]] = set()

    def __getitem__(self, day: int) -> float:
        if self.values[day] is _ABSENT and (day in self.tainted or not self._guess(day)):
            if day not in self.tainted:
                value = full(self.formula.read(self.run, self.run.day_rows(day, day)), 1)[0]
                self.tainted[day] = [(self, day, float(value))]
                self.lulls.add_day(day)
            self.used.append(day)
            for column, other_day, value in self.tainted[day]:
                column.values[other_day] = value
        return self.values[day]

    def _guess(self, day: int) -> bool:
        run, rehearsal = self.run, self.run.rehearsal
        run.setting.days.refuse_outside(day, day)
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
            if self.values[day] is not _ABSENT or day in self.tainted:
                break
        return self.values[day] is not _ABSENT

    def _work_out(self, rehearsal: Run, rows: Rows) -> None:
        if self.guard:
            needed = full(holds(self.guard.read(rehearsal, rows)), len(rows))
            rows = rows_of(rows.table, rows.ids[needed])
        if not len(rows):
            return
        values = full(self.formula.read(rehearsal, rows), len(rows)).astype(float, copy=False)
        self._enter(rows, values)
        self.lulls.add_column(rows.ids, values)
        if (tainted := self.formula.tainted(rehearsal, rows)) is None:
            return
        days = rows.ids[tainted]
        causes = self.formula.memo(rehearsal).taint.causes(days) or [None] * len(days)
        for day, events in zip(days.tolist(), causes, strict=True):
            self.tainted[day] = self.withheld.setdefault(events, []) if events else []
            self.tainted[day].append((self, day, self.values[day]))
            self.values[day] = _ABSENT
            self.lulls.add_day(day)

    def _enter(self, rows: Rows, values: Array) -> None:
        """As a span of days, to be quick. Most columns have one value on most days."""
        (first, last), usual = rows.ends, float(values[len(values) // 2])
        span, days = last + 1 - first, rows.ids
        if 4 * (span - len(rows)) < span:
            spread, others = np.full(span, usual), np.ones(span, bool)
            spread[days - first], others[days - first] = values, False
            kept = [(day, self.values[day]) for day in (others.nonzero()[0] + first).tolist()]
            unusual = (spread != usual).nonzero()[0]
            if 4 * len(unusual) < span:
                self.values[first : last + 1] = [usual] * span
                kept += zip((unusual + first).tolist(), spread[unusual].tolist(), strict=True)
            else:
                self.values[first : last + 1] = spread.tolist()
        else:
            kept = list(zip(days.tolist(), values.tolist(), strict=True))
        for day, value in kept:
            self.values[day] = value


class Member(Column):
    def __init__(self, run: Run, formula: Formula, step: Step) -> None:
        super().__init__(run, formula)
        self.step = step
        self.values: dict[int, float] = {}

    def __getitem__(self, day: int) -> float:
        value = self.values.get(day)
        return self.lacking(day) if value is None else value

    def lacking(self, day: int) -> float:
        try:
            self.run.setting.days.refuse_outside(day, day)
            value = self.values[day] = self.step(day)
        except (Failure, ArithmeticError) as error:
            raise self.failure(day, error) from None
        return value

    def failure(self, day: int, error: Exception) -> RulesEngineError:
        return failed(self.formula.name, spell(self.run.days.days[max(day, 0)]), "", error)


class State(Member):
    """It has a value for each day from the base date up to some day."""

    def __init__(self, run: Run, formula: Formula, step: Step, start: Step) -> None:
        super().__init__(run, formula, step)
        self.start: Step = start
        self.base = run.first_day
        self.hurry: Callable[[int], None] = lambda day: None  # may work out some of the days

    @property
    def next_day(self) -> int:
        return self.base + len(self.values)

    def lacking(self, day: int) -> float:
        today = self.next_day
        try:
            if day < self.base:
                self.run.setting.days.refuse_outside(day, day)
                return MISSING
            while (today := self.next_day) <= day:
                self.values[today] = (self.step if today > self.base else self.start)(today)
                if today < day:
                    self.hurry(day)
        except (Failure, ArithmeticError) as error:
            raise self.failure(today, error) from None
        return self.values[day]
