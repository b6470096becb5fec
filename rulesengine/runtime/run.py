"""The state of one calculation: what has been worked out, and what happened on the way."""

import functools
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from rulesengine.runtime.errors import CalledOff
from rulesengine.runtime.inputs import InputTable
from rulesengine.runtime.rows import Rows, rows_of
from rulesengine.runtime.schema import Input
from rulesengine.runtime.setting import Setting
from rulesengine.runtime.sheets import Days, SheetRows
from rulesengine.runtime.tables import Event
from rulesengine.runtime.taint import Causes, Memo
from rulesengine.runtime.tracing import Trace
from rulesengine.runtime.values import Array

if TYPE_CHECKING:
    from rulesengine.runtime.formulas import Formula, Sheet
    from rulesengine.runtime.spreading import Spreader


class NeedsRows(Exception):
    """The main run would touch many rows of an input here, so a formula is to be handed out."""


class Run:
    def __init__(self, setting: Setting, formulas: Mapping[str, "Formula"], end: float) -> None:
        self.setting, self.formulas, self.end = setting, formulas, end
        self.days = Days(self)
        self.trace = Trace(self)
        self.events: list[Event] = []
        # The rows of the formula in hand that events have touched; None for all of them.
        self.tainted: list[tuple[Array, Causes] | None] = []
        self.twin: Run | None = None  # a run's rehearsal, or a rehearsal's run
        self.siblings: Sequence[Run] = ()  # those of another variant that has the same days
        self.guessing = False
        self.on_trial = False
        self.called_off: set[object] = set()  # the branches and formulas not to be tried again
        self.is_rehearsal = False
        self.state: dict[Any, Any] = {}
        self.inputs: dict[Input, InputTable] = {}
        self.spreader: Spreader | None = None
        # Of a side run:
        self.main: Run | None = None
        self.owns: Formula | None = None  # the formula that it was handed
        self.window: tuple[float, float] | None = None
        self.reach = 0
        self.read_events: list[Event] = []

    def release(self) -> None:
        """Frees the run's columns now; they are in reference cycles, which could linger."""
        for held in self.state.values():
            if hasattr(held, "release"):
                held.release()
        self.state.clear()
        self.inputs = {}

    @functools.cached_property
    def rehearsal(self) -> "Run":
        """A twin whose events do not count, in which values can be worked out just in case."""
        if self.is_rehearsal:
            return self
        twin = Run(self.setting, self.formulas, self.end)
        twin.is_rehearsal, twin.inputs = True, self.inputs
        twin.spreader, twin.main, twin.window = self.spreader, self.main, self.window
        twin.siblings, twin.twin, self.twin = self.siblings, self, twin
        return twin

    @functools.cached_property
    def first_day(self) -> int:
        return int(np.searchsorted(self.days.days, self.setting.span[0]))

    @functools.cached_property
    def last_day(self) -> int:
        return int(np.searchsorted(self.days.days, self.end, "right")) - 1

    def day_rows(self, first: int, last: int) -> Rows:
        return Rows(self.days, slice(first, max(first, last + 1)))

    def with_earlier_days(self, rows: Rows) -> Rows:
        """For ascending days: also all that lie between the base date and the last of them."""
        first, last = rows.ends
        if first >= self.first_day:
            return self.day_rows(self.first_day, last)
        early = rows.ids[rows.ids < self.first_day]
        return rows_of(self.days, np.append(early, np.arange(self.first_day, last + 1)))

    def memo(self, formula: "Formula") -> Memo:
        if formula not in self.state:
            self.state[formula] = Memo()
        return self.state[formula]

    def table(self, sheet: "Sheet | None") -> Days | SheetRows:
        if sheet is None:
            return self.days
        if (SheetRows, sheet) not in self.state:
            self.state[SheetRows, sheet] = SheetRows(self, sheet)
        return self.state[SheetRows, sheet]

    def input(self, period: int, name: str) -> InputTable:
        schema = self.setting.editions[period].inputs[name]
        if self.spreader:
            self.spreader.before_input(schema)
        if schema not in self.inputs:
            if self.on_trial:
                raise CalledOff
            setting, since = self.setting, -np.inf
            if self.window and (parts := setting.parts(schema)):
                table = setting.window(schema, *self.window, self.read_events)
                since = (
                    self.window[0] if self.window[0] > min(p.first_date for p in parts) else since
                )
            else:
                table = setting.table(schema)
            self.inputs[schema] = InputTable(table, setting.words, since)
        return self.inputs[schema]

    def ready_to_retrace(self, formula: "Formula", row: int) -> tuple["Run", int]:
        """A run and row where all that the formula reads is known, and leaves no false lead."""
        run = self.main if self.main and formula.is_state else self
        try:
            formula.retrace(run, row)
        except NeedsRows:
            assert run.spreader is not None
            return run.spreader.locally(run, formula, row)
        return run, row

    def leave_trace(self) -> None:
        """Calls a trial off, unless it is in the rehearsal, whose events do not count."""
        if self.on_trial and not self.is_rehearsal:
            raise CalledOff

    def record(self, event: Event) -> None:
        self.leave_trace()
        if self.trace.leads is None:
            self.events.append(event)
