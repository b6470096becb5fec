"""The made-up prices that come with a new spec."""

import numpy as np

from rulesengine.runtime.calendars import build_calendar
from rulesengine.runtime.schema import CalendarRule
from rulesengine.runtime.values import date, spell


def starter_prices() -> str:
    """A seeded random walk over the Toronto trading days of 2024, as CSV."""
    days = build_calendar("trading", CalendarRule(("tsx",))).days
    days = days[(days >= date("2024-01-01")) & (days <= date("2024-12-31"))]
    returns = np.random.RandomState(1).normal(0.0003, 0.01, len(days))
    closes = 1000 * np.cumprod(1 + returns)
    rows = (f"{spell(day)},{close:.2f}\n" for day, close in zip(days, closes, strict=True))
    return "date,close\n" + "".join(rows)
