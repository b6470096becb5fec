"""Runs a loop's functions on bare lists, for as many days as nothing needs attention.

A value that is not at hand, an event or an error stops it. `Loop` then does that one day with
care, and only as far as it is asked. So a sprint leaves no trace but right values. The `+`
before a value that is kept stops at one that is absent.
"""

import operator
from collections.abc import Callable, Sequence
from typing import Any

from rulesengine.runtime import scalar
from rulesengine.runtime.errors import Failure
from rulesengine.runtime.loop_columns import Member, Step
from rulesengine.runtime.loops import Loop

Lane = tuple[dict[int, float], Step, Step]  # the values, start and step of a state

_STOPS = (KeyError, TypeError, Failure, ArithmeticError)


class _Kept(dict[int, float]):
    def __init__(self, step: Step) -> None:
        self.step = step

    def __missing__(self, day: int) -> float:
        if day < 0:
            raise KeyError(day)
        value = self[day] = +self.step(day)
        return value


class Sprint(Loop):
    def __init__(self, loop: Loop) -> None:
        super().__init__(loop.run)
        self.loop = loop
        self._lanes: list[Lane] = []
        self._readers: dict[str, Step] = {}
        self._steps: dict[str, tuple[Step, Step]] = {}

    def lift(self, name: str, when: str = "") -> Any:
        return self.loop.columns[name].values

    def formula(self, name: str, start: Step | None = None) -> Callable[[Step], Any]:
        def add(step: Step) -> Any:
            column = self.loop.columns[name]
            if start:
                self._steps[name] = start, step
            else:
                column.values = _Kept(_within_range(column, step))
            self._readers[name] = column.values.__getitem__
            return column.values

        return add

    def step(self, name: str) -> Callable[[Step], Step]:
        return lambda step: self._readers.setdefault(name, step)

    def read(self, asked: Member, days: Sequence[int]) -> list[float]:
        """A formula's values on ascending days."""
        members = [c for c in self.loop.columns.values() if isinstance(c, Member)]
        if any(version.notes for member in members for version in member.formula.versions):
            return [asked[day] for day in days]  # a note is recorded for each day that is kept
        self._lanes = []
        for name in self.order:
            column, (start, step) = self.loop.columns[name], self._steps[name]
            step = step if column is asked else _within_range(column, step)
            self._lanes.append((column.values, _within_range(column, start), step))
            column.hurry = self._advance
        found: list[float] = []
        rest, read = iter(days), self._readers[asked.formula.name]
        try:
            while len(found) < len(days):
                self._advance(days[-1])
                try:
                    found.extend(map(operator.pos, map(read, rest)))
                except _STOPS:
                    found.append(asked[days[len(found)]])
        finally:
            self._lanes = []
        return found

    def _advance(self, last: int) -> None:
        """Takes each state as far towards a day as it goes."""
        lanes = self._lanes
        while lanes:
            try:
                day = _level(lanes, self.run.first_day, last)
                if not self.jumps and lanes is self._lanes:
                    for first, end in self.loop.lulls.between(day, last, self.reach):
                        _run(lanes, day, first)
                        day = end + 1 if _rest(lanes, first, end, self.reach) else first + 1
                return _run(lanes, day, last)
            except _STOPS:
                stuck = min(lanes, key=lambda lane: len(lane[0]))
                lanes = [lane for lane in lanes if lane is not stuck]
        return None


def _level(lanes: Sequence[Lane], base: int, last: int) -> int:
    """Brings all states to the same day, and gives the next."""
    counts = [len(values) for values, _, _ in lanes]
    level = base + max(1, *counts)
    for day in range(base + min(counts), min(level, last + 1)):
        for values, start, step in lanes:
            if day not in values:
                values[day] = +(step if day > base else start)(day)
    return level


def _run(lanes: Sequence[Lane], first: int, last: int) -> None:
    for day in range(first, last + 1):
        for values, _, step in lanes:
            values[day] = +step(day)


def _rest(lanes: Sequence[Lane], day: int, last: int, reach: int) -> bool:
    """If the day left every state as it found it, so will the days of the lull after it."""
    for values, _, _ in lanes:
        for earlier in range(day - reach, day):
            if values.get(earlier) != values[day]:
                return False
    for values, _, _ in lanes:
        values.update(dict.fromkeys(range(day + 1, last + 1), values[day]))
    return True


def _within_range(member: Member, step: Step) -> Step:
    """A value out of range is an error only on a day that is asked for."""
    bounds = {bound for version in member.formula.versions for bound in version.bounds}

    def checked(day: int) -> float:
        if scalar.breached(value := step(day), bounds):
            raise KeyError(day)
        return value

    return checked if bounds else step
