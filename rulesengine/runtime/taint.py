"""Which rows of a formula an event has touched, and where it can be told, which events.

Another run may take over a value along with its events. One whose events cannot be told is
worked out again.
"""

from collections.abc import Sequence

import numpy as np

from rulesengine.runtime.rows import Index, Rows, gather
from rulesengine.runtime.store import Store, grown
from rulesengine.runtime.tables import Event
from rulesengine.runtime.values import Array

Causes = Sequence[frozenset[Event] | None] | None  # for each row; None where they are untold

_TOLD, _UNTOLD = 1, 2


class Taint:
    def __init__(self) -> None:
        self._marks = np.zeros(0, np.int8)
        self._events: dict[int, frozenset[Event]] = {}

    def add(self, index: Index, causes: Causes = None) -> None:
        end = index.stop if isinstance(index, slice) else int(index.max(initial=-1)) + 1
        self._marks = grown(self._marks, end, 0)
        if causes is None or isinstance(index, slice):
            self._marks[index] = _UNTOLD
            return
        self._marks[index] |= _TOLD
        for row, events in zip(index.tolist(), causes, strict=True):
            if events is None:
                self._marks[row] = _UNTOLD
            elif (earlier := self._events.setdefault(row, events)) is not events:
                self._events[row] = earlier | events

    def among(self, rows: Rows, untold: bool = False) -> Array | None:
        """Which of the rows are touched, or touched by untold events. None if none is."""
        if not len(self._marks):
            return None
        self._marks = grown(self._marks, rows.table.size, 0)
        found = gather(self._marks, rows.index) >= (_UNTOLD if untold else _TOLD)
        return found if found.any() else None

    def causes(self, ids: Array) -> Causes:
        if not self._events or _TOLD not in (marks := self._marks[ids]):
            return None
        marked = zip(ids.tolist(), marks.tolist(), strict=True)
        return [self._events[row] if mark == _TOLD else None for row, mark in marked]


class Memo(Store):
    """A formula's values so far."""

    def __init__(self) -> None:
        super().__init__()
        self.taint = Taint()
