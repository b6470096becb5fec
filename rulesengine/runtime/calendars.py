"""Open and closed days, and counting in them."""

import functools
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from rulesengine.runtime import closures, values
from rulesengine.runtime.errors import Failure, RulesEngineError
from rulesengine.runtime.schema import CalendarRule
from rulesengine.runtime.values import Array, spell

BASES = (*closures.SHIPPED, "weekdays", "every_day")


@dataclass(frozen=True, eq=False)
class Calendar:
    name: str
    first: int
    open: Array  # for each day from `first` on

    @property
    def last(self) -> int:
        return self.first + len(self.open) - 1

    @functools.cached_property
    def days(self) -> Array:
        """The open days."""
        return (np.flatnonzero(self.open) + self.first).astype(float)

    @functools.cached_property
    def positions(self) -> dict[float, int]:
        return {day: position for position, day in enumerate(self.days.tolist())}

    @functools.cached_property
    def _open_before(self) -> Array:
        return np.concatenate([[0], np.cumsum(self.open)])

    def outside(self, what: str) -> Failure:
        covered = f"{spell(self.first)} to {spell(self.last)}"
        return Failure(f"{what} is outside the calendar '{self.name}', which covers {covered}.")

    def _offsets(self, dates: Array) -> Array:
        if len(dates) and (dates.min() < self.first or dates.max() > self.last):
            raise self.outside(spell(dates[(dates < self.first) | (dates > self.last)][0]))
        return dates - self.first

    def is_open(self, dates: Array) -> Array:
        return self.open[self._offsets(dates)]

    def count_before(self, dates: Array) -> Array:
        """The position in `days` of each date, or of the next open day."""
        return self._open_before[self._offsets(dates)]

    def position(self, dates: Array) -> Array:
        """The position in `days` of each date, which must be open."""
        offsets = self._offsets(dates)
        if not (is_open := self.open.take(offsets)).all():
            day = spell(dates[~is_open][0])
            raise Failure(f"It reads a value for {day}, which is no trading day.")
        return self._open_before.take(offsets)

    def count_through(self, dates: Array) -> Array:
        return self._open_before[self._offsets(dates) + 1]

    def refuse_outside(self, first: int, last: int) -> None:
        """For positions in `days`."""
        if first < 0 or last >= len(self.days):
            raise self.outside("A day that it needs")

    def day(self, positions: Array) -> Array:
        self.refuse_outside(positions.min(initial=0), positions.max(initial=0))
        return self.days[positions]

    def on_or_before(self, dates: Array) -> Array:
        return self.day(self.count_through(dates) - 1)

    def shift(self, dates: Array, counts: Array) -> Array:
        """The n-th open day after or before each date. For 0, the date or the next open day."""
        after = self.count_through(dates) - 1
        return self.day(np.where(counts > 0, after, self.count_before(dates)) + counts)


@functools.cache
def build_calendar(name: str, rule: CalendarRule) -> Calendar:
    shipped = [base for base in rule.like if base in closures.SHIPPED]
    known = values.date(f"{closures.FIRST_YEAR}-01-01"), values.date(f"{closures.LAST_YEAR}-12-31")
    first = int(values.date(rule.first) if rule.first else known[0])
    last = int(values.date(rule.last) if rule.last else known[1])
    if shipped and (first < known[0] or last > known[1]):
        raise RulesEngineError(
            f"The calendar '{name}' reaches beyond '{shipped[0]}', which covers {spell(known[0])} "
            f"to {spell(known[1])}. Narrow it, or build it on 'weekdays' and list its closures."
        )
    days = np.arange(first, last + 1)
    is_open = ((days + 3) % 7 < 5) | (set(rule.like) == {"every_day"})
    closed = [day for base in shipped for day in closures.closures(base)]
    closed += [int(values.date(day)) for day in rule.closed]
    opened = [int(values.date(day)) for day in rule.open]
    for listed, state in ((closed, False), (opened, True)):
        is_open[[day - first for day in listed if first <= day <= last]] = state
    return Calendar(name, first, is_open)


def splice(calendars: Sequence[Calendar], starts: Sequence[float]) -> Calendar:
    """One calendar that follows each of several from its start on."""
    if all(calendar is calendars[0] for calendar in calendars):
        return calendars[0]
    days = np.arange(calendars[0].first, calendars[-1].last + 1)
    is_open = np.zeros(len(days), bool)
    for calendar, start, end in zip(calendars, starts, [*starts[1:], np.inf], strict=True):
        mine = (days >= start) & (days < end)
        try:
            is_open[mine] = calendar.is_open(days[mine])
        except Failure as failure:
            raise RulesEngineError(f"{failure} Let it cover all days under its rules.") from None
    return Calendar(calendars[0].name, calendars[0].first, is_open)
