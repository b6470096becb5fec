"""The columns of a loop. Each has its values by day, and works out those that it lacks."""

from collections.abc import Callable

from rulesengine.runtime.errors import Failure, RulesEngineError, failed
from rulesengine.runtime.formulas import Formula
from rulesengine.runtime.logic import holds
from rulesengine.runtime.loop_lulls import Lulls
from rulesengine.runtime.rows import Rows, full, rows_of
from rulesengine.runtime.run import Run
from rulesengine.runtime.tables import Event
from rulesengine.runtime.values import MISSING, spell

Step = Callable[[int], float]
Withheld = dict[frozenset[Event], list[tuple["Column", int, float]]]  # days and values, by events

_BLOCKS = (1 << 20, 256, 16)  # days guessed at once; smaller where a day in the block fails


class Column:
    start: Step | None = None

    def __init__(self, run: Run, formula: Formula) -> None:
        self.run, self.formula = run, formula
        self.values: dict[int, float] = {}

    def __getitem__(self, day: int) -> float:
        value = self.values.get(day)
        return self.lacking(day) if value is None else value

    def lacking(self, day: int) -> float:
        raise NotImplementedError


class Lifted(Column):
    """A value that events touch is withheld until one with those events is used, which is noted."""

    def __init__(
        self, run: Run, formula: Formula, guard: Formula | None, lulls: Lulls, withheld: Withheld
    ) -> None:
        super().__init__(run, formula)
        self.guard, self.lulls, self.withheld = guard, lulls, withheld
        self.tainted: dict[int, list[tuple[Column, int, float]]] = {}
        self.used: list[int] = []
        self.tried: set[tuple[int, int]] = set()

    def lacking(self, day: int) -> float:
        run = self.run
        if day not in self.tainted and self._guess(day):
            return self.values[day]
        if day not in self.tainted:
            value = full(self.formula.read(run, run.day_rows(day, day)), 1)[0]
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
            if day in self.values or day in self.tainted:
                break
        return day in self.values

    def _work_out(self, rehearsal: Run, rows: Rows) -> None:
        if self.guard:
            needed = full(holds(self.guard.read(rehearsal, rows)), len(rows))
            rows = rows_of(rows.table, rows.ids[needed])
        if not len(rows):
            return
        values = full(self.formula.read(rehearsal, rows), len(rows)).astype(float, copy=False)
        rehearsal.days.enter(self.values, rows, values)
        self.lulls.add_column(rows.ids, values)
        if (tainted := self.formula.tainted(rehearsal, rows)) is None:
            return
        days = rows.ids[tainted]
        causes = self.formula.memo(rehearsal).taint.causes(days) or [None] * len(days)
        for day, events in zip(days.tolist(), causes, strict=True):
            self.tainted[day] = self.withheld.setdefault(events, []) if events else []
            self.tainted[day].append((self, day, self.values.pop(day)))
            self.lulls.add_day(day)


class Member(Column):
    def __init__(self, run: Run, formula: Formula, step: Step) -> None:
        super().__init__(run, formula)
        self.step = step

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
