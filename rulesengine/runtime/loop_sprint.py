"""Runs a loop's functions on bare dictionaries, for as many days as nothing needs attention.

A value that is not at hand, an event or an error stops it. `Loop` then does that one day with
care, and only as far as it is asked. So a sprint leaves no trace but right values.
"""

from collections.abc import Callable, Sequence
from typing import Any

from rulesengine.runtime import scalar
from rulesengine.runtime.errors import Failure
from rulesengine.runtime.loop_columns import Member, Step
from rulesengine.runtime.loops import Loop

_STOPS = (KeyError, Failure, ArithmeticError)


class _Kept(dict[int, float]):
    def __init__(self, step: Step) -> None:
        self.step = step

    def __missing__(self, day: int) -> float:
        if day < 0:
            raise KeyError(day)
        value = self[day] = self.step(day)
        return value


class Sprint(Loop):
    def __init__(self, loop: Loop) -> None:
        super().__init__(loop.run)
        self.loop = loop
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
        columns = self.loop.columns
        members = (column for column in columns.values() if isinstance(column, Member))
        if any(version.notes for member in members for version in member.formula.versions):
            return [asked[day] for day in days]  # a note is recorded for each day that is kept
        starts, steps = [], []
        for name in self.order:
            column, (start, step) = columns[name], self._steps[name]
            starts.append((column.values, _within_range(column, start)))
            steps.append((column.values, step if column is asked else _within_range(column, step)))
        found: list[float] = []
        rest, read = iter(days), self._readers[asked.formula.name]
        while len(found) < len(days):
            try:  # noqa: SIM105 (this runs for each day that needs attention)
                _advance(starts, steps, self.run.first_day, days[-1])
            except _STOPS:
                pass
            try:
                found.extend(map(read, rest))
            except _STOPS:
                found.append(asked[days[len(found)]])
        return found


Steps = Sequence[tuple[dict[int, float], Step]]


def _advance(starts: Steps, steps: Steps, base: int, last: int) -> None:
    counts = [len(values) for values, _ in steps]
    level = base + max(1, *counts)
    for day in range(base + min(counts), min(level, last + 1)):
        for values, step in steps if day > base else starts:
            if day not in values:
                values[day] = step(day)
    for day in range(level, last + 1):
        for values, step in steps:
            values[day] = step(day)


def _within_range(member: Member, step: Step) -> Step:
    """A value out of range is an error only on a day that is asked for."""
    bounds = {bound for version in member.formula.versions for bound in version.bounds}

    def checked(day: int) -> float:
        if scalar.breached(value := step(day), bounds):
            raise KeyError(day)
        return value

    return checked if bounds else step
