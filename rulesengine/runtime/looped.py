"""A formula of a loop, as the rest of the evaluator sees it."""

from collections.abc import Callable
from typing import Any

import numpy as np

from rulesengine.runtime.formulas import Formula
from rulesengine.runtime.loop_columns import Column, Step
from rulesengine.runtime.loop_sprint import Sprint
from rulesengine.runtime.loop_walk import Walk
from rulesengine.runtime.loops import Loop
from rulesengine.runtime.rows import Rows
from rulesengine.runtime.run import Run
from rulesengine.runtime.state import before_start


class _Watched(Column):
    def __init__(self, column: Column) -> None:
        super().__init__(column.run, column.formula)
        self.column = column

    def __getitem__(self, day: int) -> float:
        value = self.column[day]
        if value != value and self.run.trace.leads is not None:
            self.run.trace.leads.append((self.formula, day))
        return value


class _Replay(Loop):
    """A solved loop whose columns tell of each missing value that is read from them."""

    def __init__(self, solved: Walk) -> None:
        super().__init__(solved.run)
        self.solved = solved
        self.steps: dict[str, tuple[Step, Step | None]] = {}

    def lift(self, name: str, when: str = "") -> Any:
        return _Watched(self.solved.columns[name])

    def formula(self, name: str, start: Step | None = None) -> Callable[[Step], Any]:
        def add(step: Step) -> Any:
            self.steps[name] = step, start
            return self.lift(name)

        return add


class Looped(Formula):
    """Its body is the loop function."""

    needs_state = is_state = True

    def _sprint(self, run: Run) -> Sprint:
        build = self.versions[0].body
        if build not in run.state:
            build(walk := Walk(run))
            build(sprint := Sprint(walk))
            run.state[build] = sprint
        return run.state[build]

    def fill(self, run: Run, rows: Rows) -> None:
        sprint = self._sprint(run)
        walk, column = sprint.walk, sprint.walk.columns[self.name]
        walk.resume()
        if column.start:  # one pass over all days, which are then all kept
            rows = self.memo(run).lacking(run.with_earlier_days(rows)) or rows
        days = run.days.numbers(rows)
        values = np.fromiter(sprint.read(column, days), float, len(days))
        if (infinite := np.isinf(values)).any():
            raise column.failure(days[int(np.argmax(infinite))], OverflowError())
        done = 0
        for part, t in self.scopes(run, rows):
            self.keep(run, part, t, values[done : done + len(part)])
            done += len(part)
        walk.settle()
        if walk.is_tainted:  # all formulas of a loop share its events
            self.memo(run).taint.add(slice(0, run.days.size))

    def retrace(self, run: Run, row: int) -> None:
        replay = _Replay(self._sprint(run).walk)
        self.versions[0].body(replay)
        step, start = replay.steps[self.name]
        if start is not None and row < run.first_day:
            before_start(run, self.name)
        else:
            (start if start is not None and row == run.first_day else step)(row)
