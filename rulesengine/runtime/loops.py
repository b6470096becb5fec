"""A cycle of formulas as one plain loop over floats.

Each formula in it is a column indexed by day. What does not depend on the cycle is lifted out and
worked out for all days at once, in the run's rehearsal, as it is not yet known which days will use
it. The days that did are then worked out for the run itself, so that only their events count.
"""

import functools
from collections.abc import Callable, Collection
from types import SimpleNamespace
from typing import Any

import numpy as np

from rulesengine.runtime import lookups
from rulesengine.runtime.columns import Rows, full
from rulesengine.runtime.errors import Failure
from rulesengine.runtime.formulas import Formula
from rulesengine.runtime.functions import whole
from rulesengine.runtime.loop_columns import Column, Lifted, Member, State, Step
from rulesengine.runtime.run import Run
from rulesengine.runtime.state import before_start
from rulesengine.runtime.values import MISSING, spell


class Loop:
    """What a generated loop function declares its columns on."""

    def __init__(self, run: Run) -> None:
        self.run = run
        self.columns: dict[str, Any] = {}
        self._settled: dict[str, int] = {}
        self._settling = False
        self.is_tainted = False

    def lift(self, name: str, when: str = "") -> Column:
        """`when` names a condition outside of which the loop has no use for the formula."""
        formulas = self.run.formulas
        self.columns[name] = Lifted(self.run, formulas[name], formulas.get(when))
        return self.columns[name]

    def formula(self, name: str, start: Step | None = None) -> Callable[[Step], Column]:
        def add(step: Step) -> Column:
            run, formula = self.run, self.run.formulas[name]
            self.columns[name] = (
                State(run, formula, step, start) if start else Member(run, formula, step)
            )
            return self.columns[name]

        return add

    def on(self, date: float, today: int, value: Step, ahead: bool = False) -> float:
        """What `value` is on the day of a date."""
        calendar = self.run.setting.days
        if date != date:
            return MISSING
        day = self._positions.get(date)
        if not ahead and (date > calendar.days[today] if day is None else day > today):
            raise lookups.from_future(date)
        if day is None:
            calendar.is_open(whole(np.array([date])))
            raise Failure(f"It reads a value for {spell(date)}, which is no trading day.")
        return value(day)

    @functools.cached_property
    def _positions(self) -> dict[float, int]:
        return dict(zip(self.run.days.days.tolist(), range(self.run.days.size), strict=True))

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
            memo, later = (
                run.memo(column.formula),
                run.day_rows(column.base + len(column), run.last_day),
            )
            if len(later) and (count := int(np.append(memo.has(later), False).argmin())):
                days = later.ids[:count]
                column.update(zip(days.tolist(), full(memo.get(days), count).tolist(), strict=True))
                self.is_tainted |= memo.tainted(later) is not None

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
                    formula, days = self.columns[name].formula, np.array(sorted(self._due(name)))
                    formula.read_aside(run, formula.rows(run, days))
                    self._settled[name] = len(days)
                    self.is_tainted |= formula.tainted(run, formula.rows(run, days)) is not None
        finally:
            self._settling = False

    def _due(self, name: str) -> Collection[int]:
        column = self.columns[name]
        if isinstance(column, Lifted):
            return column.used
        return column if any(v.bounds or v.notes for v in column.formula.versions) else ()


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

    def lift(self, name: str, when: str = "") -> Column:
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
        loop.resume()
        column = loop.columns[self.name]
        if column.start and rows.ids[-1] >= run.first_day:
            column[int(rows.ids[-1])]  # one pass over all days, which are then all kept
            since = np.arange(run.first_day, rows.ids[-1] + 1)
            rows = self.memo(run).lacking(Rows(run.days, np.union1d(rows.ids, since))) or rows
        days = rows.ids.tolist()
        values = np.fromiter(map(column.__getitem__, days), float, len(days))
        if (infinite := np.isinf(values)).any():
            raise column.failure(days[np.argmax(infinite)], OverflowError())
        for part, t in self.scopes(run, rows):
            self.keep(run, part, t, values[np.searchsorted(rows.ids, part.ids)])
        loop.settle()
        if loop.is_tainted:  # all formulas of a loop share its events
            self.memo(run).taint(slice(0, run.days.size))

    def retrace(self, run: Run, row: int) -> None:
        replay = _Replay(self._loop(run))
        self.versions[0].body(replay)
        step, start = replay.steps[self.name]
        if start is not None and row < run.first_day:
            before_start(run, self.name)
        else:
            (start if start is not None and row == run.first_day else step)(row)
