"""Every value is a 64-bit float, and NaN is "missing". This is how each kind is spelled.

A date counts days from 1970-01-01, a month counts months from 1970-01, and a time of day is a
fraction of a day. So differences of dates and of times are both in days.
"""

import datetime
import math
from typing import Any

import numpy as np

from rulesengine.runtime.schema import Kind

Array = np.ndarray[Any, np.dtype[Any]]

MISSING = math.nan
SECONDS_PER_DAY = 86400
# Numbers that agree to nine decimals are equal, so binary noise never decides a comparison.
TOLERANCE = 5e-10
ORDER_GRID = 1e9
# Large numbers have no nine decimals. They are ordered by 40 bits, and always to a thousandth.
ORDER_LARGE, ORDER_BITS, ORDER_COARSEST = 2.0**12, 40, -10

_EPOCH = datetime.date(1970, 1, 1).toordinal()
_LAST_DATE = datetime.date.max.toordinal() - _EPOCH


def date(text: str) -> float:
    return float(datetime.date.fromisoformat(text).toordinal() - _EPOCH)


def month(text: str) -> float:
    first = datetime.date.fromisoformat(f"{text}-01")
    return float((first.year - 1970) * 12 + first.month - 1)


def time(text: str) -> float:
    hours, minutes, seconds = (*map(int, text.split(":")), 0)[:3]
    total = hours * 3600 + minutes * 60 + seconds
    if not (0 <= minutes < 60 and 0 <= seconds < 60 and 0 <= total <= SECONDS_PER_DAY):
        raise ValueError(f"{text} is no time of day")
    return total / SECONDS_PER_DAY


def spell(value: float, kind: Kind = "date") -> str:
    """A value as messages and text outputs write it."""
    value = float(value)
    if math.isnan(value):
        return "no value"
    if kind == "date" and -_EPOCH < value <= _LAST_DATE:
        return datetime.date.fromordinal(math.floor(value) + _EPOCH).isoformat()
    if kind == "month" and math.isfinite(value):
        years, months = divmod(math.floor(value), 12)
        return f"{1970 + years:04d}-{months + 1:02d}"
    if kind == "time" and math.isfinite(value):
        minutes, seconds = divmod(round(value * SECONDS_PER_DAY), 60)
        return f"{minutes // 60:02d}:{minutes % 60:02d}:{seconds:02d}"
    if kind == "truth":
        return "true" if value else "false"
    return f"{value:.12g}"
