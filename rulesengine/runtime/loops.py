"""A cycle of formulas as one plain loop over floats. Each formula is a column indexed by day."""

from collections.abc import Callable
from types import SimpleNamespace
from typing import Any

import numpy as np

from rulesengine.runtime import lookups
from rulesengine.runtime.functions import whole
from rulesengine.runtime.loop_columns import Step
from rulesengine.runtime.run import Run
from rulesengine.runtime.values import MISSING


class Loop:
    """What a generated loop function declares its columns on."""

    def __init__(self, run: Run) -> None:
        self.run = run
        self.order: tuple[str, ...] = ()
        self.reach, self.jumps = 0, False
        self._positions = run.setting.days.positions

    def plan(self, *order: str, reach: int, jumps: bool = False) -> None:
        """The states, each after those that it reads on its day.

        `reach` bounds how many days back they read by a count; `jumps` if also by a date.
        """
        self.order, self.reach, self.jumps = order, reach, jumps

    def lift(self, name: str, when: str = "") -> Any:
        """`when` names a condition outside of which the loop has no use for the formula."""
        raise NotImplementedError

    def formula(self, name: str, start: Step | None = None) -> Callable[[Step], Any]:
        """A formula whose values are kept, and read as `name[t]`."""
        raise NotImplementedError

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
