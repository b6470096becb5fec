"""Dates the slow and obvious way, a day at a time."""

import calendar as months
import datetime
import functools
import math
from collections.abc import Callable
from typing import Any

from rulesengine.runtime.calendars import Calendar
from rulesengine.runtime.errors import Failure
from rulesengine.runtime.functions import LARGEST_WHOLE, NOT_WHOLE
from rulesengine.runtime.values import MISSING, TOLERANCE, spell

_EPOCH = datetime.date(1970, 1, 1)


def whole(value: float) -> int:
    nearest = round(value)
    if abs(value - nearest) > TOLERANCE or abs(nearest) > LARGEST_WHOLE:
        raise Failure(NOT_WHOLE)
    return nearest


def _on_whole(function: Callable[..., float]) -> Callable[..., float]:
    @functools.wraps(function)
    def checked(*arguments: Any) -> float:
        if any(math.isnan(a) for a in arguments if not isinstance(a, Calendar)):
            return MISSING
        return float(function(*(a if isinstance(a, Calendar) else whole(a) for a in arguments)))

    return checked


def _date(day: int) -> datetime.date:
    return _EPOCH + datetime.timedelta(day)


def _days_of(month: int) -> range:
    if abs(month) > LARGEST_WHOLE // 31:
        raise Failure(NOT_WHOLE)
    year, number = 1970 + month // 12, month % 12 + 1
    first = (datetime.date(year, number, 1) - _EPOCH).days
    return range(first, first + months.monthrange(year, number)[1])


def _is_open(day: int, calendar: Calendar) -> bool:
    if not calendar.first <= day <= calendar.last:
        raise calendar.outside(spell(day))
    return bool(calendar.open[day - calendar.first])


is_open = _on_whole(_is_open)


def _next_open(day: int, step: int, calendar: Calendar) -> int:
    while not _is_open(day, calendar):
        day += step
    return day


@_on_whole
def shift(day: int, count: int, calendar: Calendar) -> int:
    step = -1 if count < 0 else 1
    _is_open(day, calendar)
    for _ in range(abs(count)):
        day = _next_open(day + step, step, calendar)
    return _next_open(day, step, calendar)


@functools.lru_cache(maxsize=1024)
def _nth_weekday(n: int, weekday: int, month: int) -> float:
    days = [day for day in _days_of(month) if _date(day).weekday() == weekday]
    return days[n - 1 if n > 0 else n] if 0 < abs(n) <= len(days) else MISSING


FUNCTIONS: dict[str, Callable[..., float]] = {
    "is_open": is_open,
    "month": _on_whole(lambda day: (_date(day).year - 1970) * 12 + _date(day).month - 1),
    "month_number": _on_whole(lambda month: month % 12 + 1),
    "year_number": _on_whole(lambda month: 1970 + month // 12),
    "first_day": _on_whole(lambda month: _days_of(month)[0]),
    "last_day": _on_whole(lambda month: _days_of(month)[-1]),
    "weekday": _on_whole(lambda day: _date(day).weekday()),
    "nth_weekday": _on_whole(_nth_weekday),
    "on_or_before": _on_whole(lambda day, calendar: _next_open(day, -1, calendar)),
    "on_or_after": _on_whole(lambda day, calendar: _next_open(day, 1, calendar)),
}
