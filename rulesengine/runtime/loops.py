"""A cycle of formulas as one plain loop over floats.

Each formula in it is a column indexed by day. What does not depend on the cycle is lifted out and
worked out for all days at once, in the run's rehearsal, as it is not yet known which days will use
it. The days that did are then taken into the run itself, so that only their events count.
"""

from collections.abc import Callable, Collection
from types import SimpleNamespace
from typing import Any

import numpy as np

from rulesengine.runtime import lookups
from rulesengine.runtime.functions import whole
from rulesengine.runtime.loop_columns import Lifted, Member, State, Step, Withheld
from rulesengine.runtime.loop_lulls import Lulls
from rulesengine.runtime.rows import full
from rulesengine.runtime.run import Run
from rulesengine.runtime.values import MISSING


class Loop:
    """What a generated loop function declares its columns on. Each works only when it is read."""

    def __init__(self, run: Run) -> None:
        self.run = run
        self.columns: dict[str, Any] = {}
        self.order: tuple[str, ...] = ()
        self.reach, self.jumps = 0, False
        self.lulls = Lulls(run.days.size)
        self.withheld: Withheld = {}
        self.is_tainted = False
        self._positions = run.setting.days.positions
        self._settled: dict[str, int] = {}
        self._settling = False

    def plan(self, *order: str, reach: int, jumps: bool = False) -> None:
        """The states, each after those that it reads on its day.

        `reach` bounds how many days back they read by a count; `jumps` if also by a date.
        """
        self.order, self.reach, self.jumps = order, reach, jumps

    def lift(self, name: str, when: str = "") -> Any:
        """`when` names a condition outside of which the loop has no use for the formula."""
        formulas = self.run.formulas
        self.columns[name] = Lifted(self, formulas[name], formulas.get(when))
        return self.columns[name]

    def formula(self, name: str, start: Step | None = None) -> Callable[[Step], Any]:
        """A formula whose values are kept, and read as `name[t]`."""

        def add(step: Step) -> Any:
            run, formula = self.run, self.run.formulas[name]
            self.columns[name] = (
                State(run, formula, step, start) if start else Member(run, formula, step)
            )
            return self.columns[name]

        return add

    def step(self, name: str) -> Callable[[Step], Step]:
        """A formula that is quicker to call again, as `name(t)`, than to keep."""
        return lambda step: self.formula(name)(step).__getitem__

    def on(self, date: float, today: int, value: Step, ahead: bool = False) -> float:
        """What `value` is on the day of a date."""
        day = self._positions.get(date)
        if day is not None and (day <= today or ahead):
            return value(day)
        if date != date:
            return MISSING
        calendar = self.run.setting.days
        if not ahead and date > calendar.days[today]:
            raise lookups.from_future(date)
        return value(int(calendar.position(whole(np.array([date])))[0]))

    def at(self, column: Any, date: float, today: int) -> float:
        """As `on`, for a formula that is kept."""
        day = self._positions.get(date)
        if day is not None and day <= today:
            return column[day]
        return self.on(date, today, column.__getitem__)

    def word(self, text: str) -> float:
        return self.run.setting.words.code(text)

    def words(self, **texts: str) -> SimpleNamespace:
        return SimpleNamespace(**{name: self.word(text) for name, text in texts.items()})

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

    def resume(self) -> None:
        """Goes on from the state that the run has taken over from another, if any."""
        run = self.run
        for column in (c for c in self.columns.values() if isinstance(c, State)):
            memo, later = run.memo(column.formula), run.day_rows(column.next_day, run.last_day)
            if len(later) and (count := int(np.append(memo.has(later), False).argmin())):
                days = run.day_rows(column.next_day, column.next_day + count - 1)
                values = full(memo.get(days), count).astype(float, copy=False)
                column.values.update(zip(run.days.numbers(days), values.tolist(), strict=True))
                self.is_tainted |= memo.taint.among(later) is not None

    def settle(self) -> None:
        """Does for the days that the loop has used what it left out: events, ranges and notes."""
        if self._settling:
            return
        self._settling, run = True, self.run
        try:
            while behind := [
                n for n in self.columns if len(self._due(n)) > self._settled.get(n, 0)
            ]:
                for name in behind:
                    formula, due = self.columns[name].formula, self._due(name)
                    days = np.sort(np.fromiter(due, int, len(due)))
                    formula.read_aside(run, rows := formula.rows(run, days))
                    self._settled[name] = len(days)
                    self.is_tainted |= formula.tainted(run, rows) is not None
        finally:
            self._settling = False

    def _due(self, name: str) -> Collection[int]:
        column = self.columns[name]
        if isinstance(column, Lifted):
            return column.used
        return column.values if any(v.bounds or v.notes for v in column.formula.versions) else ()
