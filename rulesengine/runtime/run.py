"""The state of one calculation: what has been worked out, and what happened on the way."""

import functools
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from rulesengine.runtime.columns import Rows
from rulesengine.runtime.inputs import InputTable
from rulesengine.runtime.schema import Input
from rulesengine.runtime.setting import Setting
from rulesengine.runtime.sheets import Days, SheetRows
from rulesengine.runtime.store import Memo
from rulesengine.runtime.tables import Event
from rulesengine.runtime.tracing import Trace

if TYPE_CHECKING:
    from rulesengine.runtime.formulas import Formula, Sheet


class Run:
    def __init__(self, setting: Setting, formulas: Mapping[str, "Formula"], end: float) -> None:
        self.setting, self.formulas, self.end = setting, formulas, end
        self.days = Days(self)
        self.trace = Trace(self)
        self.events: list[Event] = []
        self.noise = 0  # grows with each event, and with each read of a value that caused one
        self.guessing = False
        self.is_rehearsal = False
        self.state: dict[Any, Any] = {}
        self.inputs: dict[Input, InputTable] = {}

    @functools.cached_property
    def rehearsal(self) -> "Run":
        """A twin whose events do not count, in which values can be worked out just in case."""
        if self.is_rehearsal:
            return self
        twin = Run(self.setting, self.formulas, self.end)
        twin.is_rehearsal, twin.inputs = True, self.inputs
        return twin

    @functools.cached_property
    def first_day(self) -> int:
        return int(np.searchsorted(self.days.days, self.setting.span[0]))

    @functools.cached_property
    def last_day(self) -> int:
        return int(np.searchsorted(self.days.days, self.end, "right")) - 1

    def day_rows(self, first: int, last: int) -> Rows:
        return Rows(self.days, slice(first, max(first, last + 1)))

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
        if schema not in self.inputs:
            self.inputs[schema] = InputTable(self.setting.table(schema), self.setting.words)
        return self.inputs[schema]

    def record(self, event: Event) -> None:
        if self.trace.leads is None:
            self.noise += 1
            self.events.append(event)
