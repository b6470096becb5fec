"""The columns of a loop. Each has its values by day, and works out those that it lacks."""

import bisect
from collections.abc import Callable, Collection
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
    from rulesengine.runtime.loop_walk import Walk

Step = Callable[[int], float]
Withheld = dict[frozenset[Event], list[tuple["Lifted", int, float]]]  # days and values, by events

_BLOCKS = (1 << 20, 256, 16)  # days guessed at once; smaller where a day in the block fails


class _Absent:
    """Stands in a list for a value that is not at hand. Whatever is done with it is an error."""

    # Every other operation is an error already.
    def __bool__(self) -> bool:
        raise TypeError("The value is not at hand.")

    def __eq__(self, other: object) -> bool:
        return bool(self)


_ABSENT: Any = _Absent()


def _blank(loop: "Walk") -> list[float]:
    """With room at the end, where a list looks for days before its first."""
    return [_ABSENT] * (loop.run.days.size + loop.reach + 1)


def is_steady(values: list[float], first: int, last: int) -> bool:
    """Whether a state is worked out, and the same, on all days from one through another."""
    if first < 0 or values[first] is _ABSENT or values[last] is _ABSENT:
        return False
    return values[first : last + 1].count(values[last]) == last + 1 - first


class Column:
    start: Step | None = None

    def __init__(self, run: Run, formula: Formula) -> None:
        self.run, self.formula = run, formula

    def __getitem__(self, day: int) -> float:
        raise NotImplementedError


class Lifted(Column):
    """A value that events touch is withheld until one with those events is used, which is noted."""

    def __init__(self, loop: "Walk", formula: Formula, guard: Formula | None) -> None:
        super().__init__(loop.run, formula)
        self.guard, self.lulls, self.withheld = guard, loop.lulls, loop.withheld
        self.values = _blank(loop)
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


class _Stepped(Column):
    def __init__(self, run: Run, formula: Formula, step: Step) -> None:
        super().__init__(run, formula)
        self.step = step

    def failure(self, day: int, error: Exception) -> RulesEngineError:
        return failed(self.formula.name, spell(self.run.days.days[max(day, 0)]), "", error)


class Member(_Stepped):
    """It has values for the days that have asked for one."""

    def __init__(self, run: Run, formula: Formula, step: Step) -> None:
        super().__init__(run, formula, step)
        self.values: dict[int, float] = {}

    @property
    def days(self) -> Collection[int]:
        return self.values

    def __getitem__(self, day: int) -> float:
        if (value := self.values.get(day)) is None:
            try:
                self.run.setting.days.refuse_outside(day, day)
                value = self.values[day] = self.step(day)
            except (Failure, ArithmeticError) as error:
                raise self.failure(day, error) from None
        return value


class State(_Stepped):
    """It has a value for each day from the base date up to some day."""

    def __init__(self, loop: "Walk", formula: Formula, step: Step, start: Step) -> None:
        super().__init__(loop.run, formula, step)
        self.start: Step = start
        self.values = _blank(loop)
        self.base = self._next = self.run.first_day
        self.hurry: Callable[[int], None] = lambda day: None  # may work out some of the days

    @property
    def next_day(self) -> int:
        if self.values[self._next] is not _ABSENT:  # a sprint writes straight into the list
            self._next = bisect.bisect(self.values, False, self._next, key=lambda v: v is _ABSENT)
        return self._next

    @property
    def days(self) -> Collection[int]:
        return range(self.base, self.next_day)

    def __getitem__(self, day: int) -> float:
        today = self.next_day
        try:
            if day < self.base:
                self.run.setting.days.refuse_outside(day, day)
                return MISSING
            while (today := self.next_day) <= day:
                self.values[today] = (self.step if today > self.base else self.start)(today)
                self._next = today + 1
                if today < day:
                    self.hurry(day)
        except (Failure, ArithmeticError) as error:
            raise self.failure(today, error) from None
        return self.values[day]
