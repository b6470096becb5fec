"""Runs a loop's functions on bare lists, for as many days as nothing needs attention.

A value that is not at hand, an event or an error stops it. `Walk` then does that one day with
care, and only as far as it is asked. So a sprint leaves no trace but right values. The `+`
before a value that is kept stops at one that is absent.
"""

import bisect
import itertools
import operator
from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple

from rulesengine.runtime import scalar
from rulesengine.runtime.errors import Failure
from rulesengine.runtime.loop_columns import Column, Member, State, Step, is_steady
from rulesengine.runtime.loop_walk import Walk
from rulesengine.runtime.loops import Loop

Steps = Sequence[tuple[list[float], Step]]  # the values of some states, and what gives the next

_STOPS = (KeyError, TypeError, Failure, ArithmeticError)


class _Kept(dict[int, float]):
    def __init__(self, step: Step) -> None:
        self.step = step

    def __missing__(self, day: int) -> float:
        if day < 0:
            raise KeyError(day)
        value = self[day] = +self.step(day)
        return value


class _Lane(NamedTuple):
    state: State
    start: Step
    step: Step


class Sprint(Loop):
    def __init__(self, walk: Walk) -> None:
        super().__init__(walk.run)
        self.walk = walk
        self._lanes: list[_Lane] = []
        self._readers: dict[str, Step] = {}
        self._steps: dict[str, tuple[Step, Step]] = {}

    def lift(self, name: str, when: str = "") -> Any:
        return self.walk.columns[name].values

    def formula(self, name: str, start: Step | None = None) -> Callable[[Step], Any]:
        def add(step: Step) -> Any:
            column = self.walk.columns[name]
            if start:
                self._steps[name] = start, step
            else:
                column.values = _Kept(_within_range(column, step))
                self._readers[name] = column.values.__getitem__
            return column.values

        return add

    def step(self, name: str) -> Callable[[Step], Step]:
        return lambda step: self._readers.setdefault(name, step)

    def release(self) -> None:
        for column in self.walk.columns.values():
            column.values.clear()

    def read(self, asked: Member | State, days: Sequence[int]) -> list[float]:
        """A formula's values on ascending days."""
        members = [c for c in self.walk.columns.values() if isinstance(c, Member | State)]
        if any(version.notes for member in members for version in member.formula.versions):
            return [asked[day] for day in days]  # a note is recorded for each day that is kept
        self._lanes = []
        for name in self.order:
            state, (start, step) = self.walk.columns[name], self._steps[name]
            step = step if state is asked else _within_range(state, step)
            self._lanes.append(_Lane(state, _within_range(state, start), step))
            state.hurry = self._advance
        try:
            if isinstance(asked, State):
                return self._read_state(asked, days)
            return self._read_member(asked, days)
        finally:
            self._lanes = []

    def _read_state(self, state: State, days: Sequence[int]) -> list[float]:
        found = [state[day] for day in days[: bisect.bisect_left(days, state.base)]]
        if rest := days[len(found) :]:
            self._advance(rest[-1])
            state[rest[-1]]  # walks the days that the sprint could not take
            every = state.values[rest[0] : rest[-1] + 1]
            found += every if len(every) == len(rest) else [state.values[day] for day in rest]
        return found

    def _read_member(self, member: Member, days: Sequence[int]) -> list[float]:
        found: list[float] = []
        read, adjacent = self._readers[member.formula.name], days[-1] - days[0] + 1 == len(days)
        states = [lane.state.values for lane in self._lanes]
        while len(found) < len(days):
            self._advance(days[-1])
            try:
                for first, end in self._lulls(days[len(found)], days[-1]) if adjacent else ():
                    found.extend(map(operator.pos, map(read, range(days[len(found)], first + 1))))
                    if all(is_steady(values, first - self.reach, end) for values in states):
                        found += found[-1:] * (end - first)
                found.extend(map(operator.pos, map(read, days[len(found) :])))
            except _STOPS:
                found.append(member[days[len(found)]])
        return found

    def _lulls(self, first: int, last: int) -> Iterable[tuple[int, int]]:
        return () if self.jumps else self.walk.lulls.between(first, last, self.reach)

    def _advance(self, last: int) -> None:
        """Takes each state as far towards a day as it goes."""
        lanes = self._lanes
        while any(lane.state.next_day <= last for lane in lanes):
            try:
                day = _level(lanes, last)
                steps = [(state.values, step) for state, _, step in lanes]
                for first, end in self._lulls(day, last) if lanes is self._lanes else ():
                    _run(steps, day, first)
                    day = end + 1 if _rest(steps, first, end, self.reach) else first + 1
                return _run(steps, day, last)
            except _STOPS:
                stuck = min(lanes, key=lambda lane: lane.state.next_day)
                lanes = [lane for lane in lanes if lane is not stuck]
        return None


def _level(lanes: Sequence[_Lane], last: int) -> int:
    """Brings all states to the same day, and gives the next."""
    for state, start, _ in lanes:
        if state.next_day == state.base:
            state.values[state.base] = +start(state.base)
    marks = sorted({lane.state.next_day for lane in lanes})
    for first, end in itertools.pairwise(marks):
        behind = [(state.values, step) for state, _, step in lanes if state.next_day == first]
        _run(behind, first, min(end - 1, last))
    return marks[-1]


def _run(steps: Steps, first: int, last: int) -> None:
    for day in range(first, last + 1):
        for values, step in steps:
            values[day] = +step(day)


def _rest(steps: Steps, day: int, last: int, reach: int) -> bool:
    """If the day left every state as it found it, so will the days of the lull after it."""
    for values, _ in steps:
        if not is_steady(values, day - reach, day):
            return False
    for values, _ in steps:
        values[day + 1 : last + 1] = [values[day]] * (last - day)
    return True


def _within_range(column: Column, step: Step) -> Step:
    """A value out of range is an error only on a day that is asked for."""
    bounds = {bound for version in column.formula.versions for bound in version.bounds}

    def checked(day: int) -> float:
        if scalar.breached(value := step(day), bounds):
            raise KeyError(day)
        return value

    return checked if bounds else step
