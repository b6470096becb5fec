"""A cycle of formulas as one plain loop over floats.

Each formula in it is a column indexed by day. What does not depend on the cycle is lifted out and
worked out for all days at once, in the run's rehearsal, as it is not yet known which days will use
it. The days that did are then worked out for the run itself, so that only their events count.
"""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from rulesengine.runtime import lookups
from rulesengine.runtime.columns import Rows, full
from rulesengine.runtime.errors import Failure, RulesEngineError, failed
from rulesengine.runtime.formulas import Formula
from rulesengine.runtime.functions import whole
from rulesengine.runtime.run import Run
from rulesengine.runtime.state import before_start
from rulesengine.runtime.values import MISSING, spell

Step = Callable[[int], float]
Column = dict[int, float]

_BLOCKS = (1 << 20, 256, 16)  # days guessed at once; smaller where a day in the block fails


class _Lifted(Column):
    def __init__(self, run: Run, formula: Formula) -> None:
        self.run, self.formula = run, formula
        self.guesses: Column = {}
        self.spoiled: set[tuple[int, int]] = set()

    def __missing__(self, day: int) -> float:
        if day not in self.guesses:
            self._guess(day)
        value = self[day] = self.guesses[day]
        return value

    def _guess(self, day: int) -> None:
        run, rehearsal = self.run, self.run.rehearsal
        run.setting.days.day(np.array([day]))
        period = run.days.under_same_rules(day)
        for size in _BLOCKS if run.first_day <= day <= run.last_day else ():
            first = run.first_day + (day - run.first_day) // size * size
            last = min(first + size - 1, run.last_day)
            # What is lifted may have no meaning under other rules than those of this day.
            first, last = max(first, period.start), min(last, period.stop - 1)
            if (first, size) in self.spoiled:
                continue
            was_guessing, rehearsal.guessing = rehearsal.guessing, True
            try:
                return self._work_out(rehearsal, first, last)
            except RulesEngineError:
                self.spoiled.add((first, size))
            finally:
                rehearsal.guessing = was_guessing
        return self._work_out(run, day, day)

    def _work_out(self, run: Run, first: int, last: int) -> None:
        rows = run.day_rows(first, last)
        values = full(self.formula.read(run, rows), len(rows)).astype(float)
        self.guesses.update(zip(range(first, last + 1), values.tolist(), strict=True))


class _Member(Column):
    def __init__(self, run: Run, formula: Formula, step: Step, start: Step | None) -> None:
        self.run, self.formula, self.step, self.start = run, formula, step, start
        self.base = self.next_day = run.first_day

    def __missing__(self, day: int) -> float:
        today = day
        try:
            if self.start is None:
                if day < 0:
                    self.run.setting.days.day(np.array([day]))
                value = self[day] = self.step(day)
            elif day < self.base:
                self.run.setting.days.day(np.array([day]))
                value = MISSING
            else:
                for today in range(self.next_day, day + 1):
                    value = self[today] = (self.step if today > self.base else self.start)(today)
                    self.next_day = today + 1
            if value in (math.inf, -math.inf):
                raise OverflowError
        except (Failure, ArithmeticError) as error:
            date = spell(self.run.days.days[max(today, 0)])
            raise failed(self.formula.name, date, "", error) from None
        return value


class Loop:
    """What a generated loop function declares its columns on."""

    def __init__(self, run: Run) -> None:
        self.run = run
        self.columns: dict[str, Any] = {}
        self._settled: dict[str, int] = {}
        self._settling = False

    def lift(self, name: str) -> Column:
        self.columns[name] = _Lifted(self.run, self.run.formulas[name])
        return self.columns[name]

    def formula(self, name: str, start: Step | None = None) -> Callable[[Step], Column]:
        def add(step: Step) -> Column:
            self.columns[name] = _Member(self.run, self.run.formulas[name], step, start)
            return self.columns[name]

        return add

    def on(self, date: float, today: int, value: Step, ahead: bool = False) -> float:
        """What `value` is on the day of a date."""
        calendar = self.run.setting.days
        if date != date:
            return MISSING
        day = self._positions.get(date)
        if not ahead and date > calendar.days[today]:
            raise lookups.from_future(date)
        if day is None:
            calendar.is_open(whole(np.array([date])))
            raise Failure(f"It reads a value for {spell(date)}, which is no trading day.")
        return value(day)

    @property
    def _positions(self) -> dict[float, int]:
        if Loop not in self.run.state:
            self.run.state[Loop] = {
                date: day for day, date in enumerate(self.run.days.days.tolist())
            }
        return self.run.state[Loop]

    def word(self, text: str) -> float:
        return self.run.setting.words.code(text)

    def otherwise(self, value: Callable[[], float], alternative: Callable[[], float]) -> float:
        mark = self.run.trace.mark()
        found = value()
        found = found if found == found else alternative()
        self.run.trace.forget(mark, unless_missing=found)
        return found

    def has(self, value: Callable[[], float]) -> bool:
        mark = self.run.trace.mark()
        found = value()
        self.run.trace.forget(mark)
        return found == found

    def settle(self) -> None:
        """Does for the days that the loop has used what it left out: events, ranges and notes."""
        if self._settling:
            return
        self._settling, run = True, self.run
        try:
            while behind := [
                n for n, c in self.columns.items() if len(c) > self._settled.get(n, 0)
            ]:
                for name in behind:
                    column = self.columns[name]
                    self._settled[name] = len(column)
                    formula = column.formula
                    if isinstance(column, _Lifted):
                        due = run.rehearsal.memo(formula).noisy or run.memo(formula).noisy
                    else:
                        due = any(version.bounds or version.notes for version in formula.versions)
                    if due:
                        formula.ensure(run, formula.rows(run, np.array(sorted(column))))
        finally:
            self._settling = False


class _Watched(Column):
    def __init__(self, run: Run, column: Any) -> None:
        self.run, self.column = run, column

    def __missing__(self, day: int) -> float:
        value = self.column[day]
        if value != value and self.run.trace.leads is not None:
            self.run.trace.leads.append((self.column.formula, day))
        return value


class _Replay(Loop):
    """A solved loop whose columns tell of each missing value that is read from them."""

    def __init__(self, solved: Loop) -> None:
        super().__init__(solved.run)
        self.solved = solved
        self.steps: dict[str, tuple[Step, Step | None]] = {}

    def lift(self, name: str) -> Column:
        return _Watched(self.run, self.solved.columns[name])

    def formula(self, name: str, start: Step | None = None) -> Callable[[Step], Column]:
        def add(step: Step) -> Column:
            self.steps[name] = step, start
            return self.lift(name)

        return add


class Looped(Formula):
    """A formula of a loop, as the rest of the evaluator sees it. Its body is the loop function."""

    needs_state = is_state = True

    def _loop(self, run: Run) -> Loop:
        build = self.versions[0].body
        if build not in run.state:
            run.state[build] = Loop(run)
            build(run.state[build])
        return run.state[build]

    def fill(self, run: Run, rows: Rows) -> None:
        loop = self._loop(run)
        column, noise = loop.columns[self.name], run.noise
        values = np.array([column[day] for day in rows.ids.tolist()], float)
        for part, t in self.scopes(run, rows):
            self.keep(run, part, t, values[np.searchsorted(rows.ids, part.ids)])
        loop.settle()
        # All formulas of a loop share its events.
        run.state[loop] = run.state.get(loop, False) or run.noise > noise
        run.noise += run.state[loop]

    def retrace(self, run: Run, row: int) -> None:
        replay = _Replay(self._loop(run))
        self.versions[0].body(replay)
        step, start = replay.steps[self.name]
        if start is not None and row < run.first_day:
            before_start(run, self.name)
        else:
            (start if start is not None and row == run.first_day else step)(row)
