"""Takes a loop's days one at a time, with care for events and errors.

What does not depend on the cycle is lifted out and worked out for all days at once, in the run's
rehearsal, as it is not yet known which days will use it. The days that did are then taken into the
run itself, so that only their events count.
"""

from collections.abc import Callable, Collection
from typing import Any

import numpy as np

from rulesengine.runtime.loop_columns import Lifted, Member, State, Step, Withheld
from rulesengine.runtime.loop_lulls import Lulls
from rulesengine.runtime.loops import Loop
from rulesengine.runtime.rows import full
from rulesengine.runtime.run import Run


class Walk(Loop):
    """Each column works only when it is read."""

    def __init__(self, run: Run) -> None:
        super().__init__(run)
        self.columns: dict[str, Any] = {}
        self.lulls = Lulls(run.days.size)
        self.withheld: Withheld = {}
        self.is_tainted = False
        self._settled: dict[str, int] = {}
        self._settling = False

    def lift(self, name: str, when: str = "") -> Any:
        formulas = self.run.formulas
        self.columns[name] = Lifted(self, formulas[name], formulas.get(when))
        return self.columns[name]

    def formula(self, name: str, start: Step | None = None) -> Callable[[Step], Any]:
        def add(step: Step) -> Any:
            run, formula = self.run, self.run.formulas[name]
            self.columns[name] = (
                State(self, formula, step, start) if start else Member(run, formula, step)
            )
            return self.columns[name]

        return add

    def resume(self) -> None:
        """Goes on from the state that the run has taken over from another, if any."""
        run = self.run
        for column in (c for c in self.columns.values() if isinstance(c, State)):
            memo, later = run.memo(column.formula), run.day_rows(column.next_day, run.last_day)
            if len(later) and (count := int(np.append(memo.has(later), False).argmin())):
                days = run.day_rows(column.next_day, column.next_day + count - 1)
                column.values[days.index] = full(memo.get(days), count).astype(float).tolist()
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
        return column.days if any(v.bounds or v.notes for v in column.formula.versions) else ()
