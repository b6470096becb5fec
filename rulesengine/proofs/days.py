"""Dates and calendars. A proof holds for any holidays; a counterexample uses the real ones."""

from dataclasses import dataclass

import numpy as np

from rulesengine.interpreter import dates
from rulesengine.proofs.knowledge import Knowledge, Unknown
from rulesengine.proofs.terms import TRUE, Symbol, Term, apply, bare, choose, floor, number, unknown
from rulesengine.runtime.calendars import Calendar

TODAY = unknown("t", sort="Int")
TRADING = "trading"


def _remainder(x: Term, size: int) -> Term:
    return x - floor(x / size) * size


def weekday(day: Term) -> Term:
    return _remainder(day + 3, 7)


def days_from_today(day: Term) -> int | None:
    """The n of `t+n`, for a day of just that form."""
    if day is TODAY:
        return 0
    if day.op == "apply" and day.about == Symbol("shift", "Int", TRADING):
        start, count = day.args
        return int(count.about) if start is TODAY and count.op == "number" else None
    return None


@dataclass(frozen=True)
class Days:
    """All arguments are whole numbers."""

    known: Knowledge
    calendars: dict[str, Calendar]

    def _as_declared(self, calendar: str) -> Term:
        """A run may name another calendar, so that it has not is one of the spec's own settings."""
        term = unknown("as declared", sort="Bool", about=calendar)
        self.known.settings[term] = TRUE
        return term

    def is_open(self, day: Term, calendar: str) -> Term:
        real = self.calendars[calendar]
        result = unknown("is_open", day, sort="Bool", about=calendar)

        def facts() -> list[Term]:
            if ((real.days + 3) % 7 >= 5).any():
                return []
            return [(self._as_declared(calendar) & result).implies(weekday(bare(day)) < 5)]

        return self.known.learn(result, Unknown(facts, meaning=lambda d: dates.is_open(d, real)))

    def shift(self, day: Term, count: Term, calendar: str = TRADING) -> Term:
        day, count, real = bare(day), bare(count), self.calendars[calendar]
        offset = days_from_today(day)
        if calendar == TRADING and count.op == "number" and offset is not None:
            if offset + count.about == 0:
                return TODAY
            day, count = TODAY, count + offset
        result = apply(Symbol("shift", "Int", calendar), day, count)

        def facts() -> list[Term]:
            stays = choose(self.is_open(day, calendar), result.equals(day), result > day)
            moves = choose(count > 0, result >= day + count, result <= day + count)
            found = [self.is_open(result, calendar), choose(count.equals(0), stays, moves)]
            if count.op == "number" and len(real.days):
                gaps = np.diff(real.days, prepend=real.first - 1, append=real.last + 1)
                reach = int(gaps.max()) * max(1, abs(int(count.about)))
                near = (result <= day + reach) & (result >= day - reach)
                found.append(self._as_declared(calendar).implies(near))
            return found

        def law(a: Term, b: Term) -> Term:
            (x, m), (y, n) = a.args, b.args
            opens = self.is_open(x, calendar) & self.is_open(y, calendar)
            in_order = ((x <= y) & (m <= n)).implies(a <= b)
            apart = (opens & (x < y) & (m <= n) | opens & (x <= y) & (m < n)).implies(a < b)
            return in_order & apart

        self.known.laws[result.about] = law
        meaning = Unknown(facts, meaning=lambda d, n: dates.shift(d, n, real))
        return self.known.learn(result, meaning)

    def on_or(self, name: str, day: Term, calendar: str) -> Term:
        if name == "on_or_after":
            return self.shift(day, number(0), calendar)
        return self.shift(day + 1, number(-1), calendar)

    def none_skipped(self, day: Term) -> Term:
        """That a trading day before today is t-1 at the latest."""
        return (day < TODAY).implies(day <= self.shift(TODAY, number(-1)))

    def first_day(self, month: Term) -> Term:
        def law(a: Term, b: Term) -> Term:
            months = b.args[0] - a.args[0]
            return (months > 0).implies((b - a >= months * 28) & (b - a <= months * 31))

        result = unknown("first_day", month, sort="Int")
        self.known.laws[result.about] = law
        return self.known.learn(result, Unknown(meaning=dates.FUNCTIONS["first_day"]))

    def month(self, day: Term) -> Term:
        result = unknown("month", day, sort="Int")

        def facts() -> list[Term]:
            return [self.first_day(result) <= day, day < self.first_day(result + 1)]

        return self.known.learn(result, Unknown(facts, meaning=dates.FUNCTIONS["month"]))

    def nth_weekday(self, n: Term, wanted: Term, month: Term) -> tuple[Term, Term]:
        """The day, and whether the month has it."""
        first = self.first_day(month)
        forward = first + _remainder(wanted - weekday(first), 7) + (n - 1) * 7
        if n.op == "number" and 1 <= n.about <= 4:
            return forward, TRUE
        last = self.first_day(month + 1) - 1
        day = choose(n > 0, forward, last - _remainder(weekday(last) - wanted, 7) + (n + 1) * 7)
        return day, (first <= day) & (day <= last)

    def simple(self, name: str, x: Term) -> Term:
        match name:
            case "month":
                return self.month(x)
            case "first_day":
                return self.first_day(x)
            case "last_day":
                return self.first_day(x + 1) - 1
            case "month_number":
                return _remainder(x, 12) + 1
            case "year_number":
                return floor(x / 12) + 1970
        assert name == "weekday", name
        return weekday(x)
