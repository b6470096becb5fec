"""Dates for the sample market, as NumPy days and months."""

import functools

import numpy as np

from rulesengine.runtime.closures import closures
from rulesengine.runtime.values import Array

Day = np.datetime64
Span = tuple[Day, Day]  # first and last, both included


@functools.cache
def calendar(name: str) -> np.busdaycalendar:
    return np.busdaycalendar(holidays=np.array(list(closures(name)), "datetime64[D]"))


def every_day(span: Span) -> Array:
    return np.arange(span[0], span[1] + 1, dtype="datetime64[D]")


def open_days(name: str, span: Span) -> Array:
    days = every_day(span)
    return days[np.is_busday(days, busdaycal=calendar(name))]


def on_or_before(name: str, days: Array) -> Array:
    return np.busday_offset(days, 0, roll="backward", busdaycal=calendar(name))


def month_of(days: Array) -> Array:
    return days.astype("datetime64[M]")


def month_number(days: Array) -> Array:
    """1 for January."""
    return month_of(days).astype(int) % 12 + 1


def day_of_month(days: Array) -> Array:
    return (days - month_of(days)).astype(int) + 1


def expiry(name: str, months: Array) -> Array:
    """The third Friday, or the open day before."""
    starts = months.astype("datetime64[D]")
    return on_or_before(name, np.busday_offset(starts, 2, roll="forward", weekmask="Fri"))


def front_month(name: str, days: Array) -> Array:
    """The first month that has not expired before each day."""
    return month_of(days) + (expiry(name, month_of(days)) < days).astype(int)


def quarter_end(months: Array) -> Array:
    """The first of March, June, September and December from each month on."""
    return months + -month_number(months) % 3


def years_between(start: Array, end: Array) -> Array:
    return (end - start).astype(float) / 365
