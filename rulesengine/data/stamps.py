"""One cell as a date, a month or a time of day, with every reading that it allows."""

import contextlib
import datetime
import functools
import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from rulesengine.data.words import is_missing, tidy
from rulesengine.runtime.values import SECONDS_PER_DAY

EPOCH = datetime.date(1970, 1, 1)
_YEARS = range(1900, 2201)
_SERIAL_OF_1970 = 25_569
_MONTH_NAMES = (
    "january february march april may june july august september october november december",
    "janvier fevrier mars avril mai juin juillet aout septembre octobre novembre decembre",
)
_WEEKDAY = re.compile(
    r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*|lundi|mardi|mercredi|jeudi|vendredi|samedi|dimanche)"
    r"[.,]? +"
)
_CLOCK = r"(\d{1,2}) ?[:h] ?(\d\d)(?::(\d\d(?:[.,]\d+)?))? ?(?:([ap])\.?m\.?)?"
_WITH_TIME = re.compile(rf"(.+?)(?:,? +(?:at )?|t)({_CLOCK}) ?(z|utc|gmt|[+-]\d\d(?::?\d\d)?)?")
_NO_DATE = "which is no date. Write it as YYYY-MM-DD."
_NO_MONTH = "which is no month. Write it as YYYY-MM."
_NO_TIME = "which is no time of day. Write it as HH:MM:SS."


@dataclass(frozen=True)
class Stamp:
    """The dates that a cell may stand for: by the order of its parts, or under "" if certain."""

    dates: Mapping[str, datetime.date]
    seconds: float = 0.0
    zone: datetime.tzinfo | None = None


def read_stamp(cell: Any, order: str = "") -> Stamp | None:
    if isinstance(cell, datetime.date):
        if cell.year not in _YEARS:
            raise ValueError("which is not between 1900 and 2200. Correct it.")
        if isinstance(cell, datetime.datetime):
            return Stamp({"": cell.date()}, seconds_of(cell), cell.tzinfo)
        return Stamp({"": cell})
    return None if is_missing(cell) else _text_stamp(tidy(cell)[:100], order)


def is_date(cell: Any, order: str = "") -> bool:
    try:
        return read_stamp(cell, order) is not None
    except ValueError:
        return False


def read_month(cell: Any, order: str = "") -> Stamp | None:
    """A month as its first day, which is also what a spreadsheet makes of one."""
    text = _plain(tidy(cell)[:100])
    if found := re.fullmatch(r"(\d{4})[-/m ](\d\d?)|(\d{4})(\d\d)", text):
        year, month = found[1] or found[3], found[2] or found[4]
    elif found := re.fullmatch(r"(\d\d?|[a-z]{3,})\.?[-/ ]?(\d{4})", text):
        if text.isdigit():  # a spreadsheet's serial number
            return read_stamp(cell, order)
        month, year = found.groups()
    elif found := re.fullmatch(r"([a-z]{3,})\.?[-/ ']?(\d\d)", text):
        month, year = found.groups()
    else:
        try:
            return read_stamp(cell, order)
        except ValueError:
            raise ValueError(_NO_MONTH) from None
    if first := _date(year, month, "1"):
        return Stamp({"": first})
    raise ValueError(_NO_MONTH)


def read_time(cell: Any) -> float | None:
    """Seconds since midnight."""
    if isinstance(cell, datetime.time) and cell.tzinfo is None:
        return seconds_of(cell)
    if isinstance(cell, datetime.timedelta) and 0 <= cell.total_seconds() <= SECONDS_PER_DAY:
        return cell.total_seconds()
    if is_missing(cell):
        return None
    text = tidy(cell).lower()[:100]
    if re.fullmatch(r"0([.,]\d+)?", text):  # a spreadsheet's fraction of a day
        return float(round(float(text.replace(",", ".")) * SECONDS_PER_DAY))
    text = re.sub(r"^(\d\d?) ?(?:h$|(?=[ap]\.?m))", r"\1:00", text)
    if found := re.fullmatch(_CLOCK, text):
        hours, minutes, half = int(found[1]), int(found[2]), found[4]
        seconds = float((found[3] or "0").replace(",", "."))
        if minutes < 60 and seconds < 60 and (not half or 1 <= hours <= 12):
            hours = hours % 12 + 12 * (half == "p") if half else hours
            if (total := hours * 3600 + minutes * 60 + seconds) <= SECONDS_PER_DAY:
                return total
    raise ValueError(_NO_TIME)


def seconds_of(moment: datetime.datetime | datetime.time) -> float:
    return moment.hour * 3600 + moment.minute * 60 + moment.second + moment.microsecond / 1e6


def _plain(text: str) -> str:
    return re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFD", text.lower()))


@functools.lru_cache(1 << 15)
def _text_stamp(text: str, order: str) -> Stamp:
    if len(text) == 10 and text[4] == text[7] == "-" and (iso := _date(*text.split("-", 2))):
        return Stamp({"": iso})
    text = _plain(text)
    if re.fullmatch(r"\d{5}([.,]\d+)?", text) and 10_000 <= int(text[:5]) < 80_000:
        days, seconds = divmod(round(float(text.replace(",", ".")) * SECONDS_PER_DAY), 86_400)
        return Stamp({"": EPOCH + datetime.timedelta(days - _SERIAL_OF_1970)}, seconds)
    if weekday := _WEEKDAY.match(text):
        text = text[weekday.end() :]
    clock, zone = 0.0, None
    if found := _WITH_TIME.fullmatch(text):
        text, clock, zone = found[1], read_time(found[2]) or 0.0, _zone(found[7])
    dates = {
        name: date for name, parts in _readings(text, order).items() if (date := _date(*parts))
    }
    if not dates:
        raise ValueError(_NO_DATE)
    return Stamp(dates, clock, zone)


def _zone(offset: str | None) -> datetime.tzinfo | None:
    if not offset or offset.isalpha():
        return datetime.UTC if offset else None
    digits = offset[1:].replace(":", "")
    span = datetime.timedelta(hours=int(digits[:2]), minutes=int(digits[2:] or 0))
    if span.days:
        raise ValueError(_NO_DATE)
    return datetime.timezone(-span if offset[0] == "-" else span)


def _readings(text: str, order: str) -> dict[str, tuple[str, str, str]]:
    """Year, month and day, under each order that the text could be in."""
    if text.isdigit() and (len(text) == 8 or (len(text) == 6 and order)):
        if order in ("dmy", "mdy"):
            return {order: _arranged(order, text[:2], text[2:4], text[4:])}
        return {"": (text[:-4], text[-4:-2], text[-2:])}
    text = re.sub(r"(?<=\d)(st|nd|rd|th|er)\b", "", text)
    found = re.fullmatch(r"(\d+|[a-z]+)([-/., ]*)(\d+|[a-z]+)([-/., ]*)(\d+)", text)
    if not found:
        return {}
    first, gap, second, last_gap, third = found.groups()
    if first.isalpha():
        return {"": (third, first, second)} if last_gap and second.isdigit() else {}
    if second.isalpha():
        year_first = len(first) == 4 or (order == "ymd" and len(third) < 4)
        return {"": (first, second, third) if year_first else (third, second, first)}
    if not gap or gap != last_gap:
        return {}
    if len(first) == 4:
        return {"": (first, second, third)}
    # Nobody puts the month first between dots.
    orders = ("dmy", "ymd") if gap == "." and order != "mdy" else ("dmy", "mdy", "ymd")
    return {name: _arranged(name, first, second, third) for name in orders}


def _arranged(order: str, *parts: str) -> tuple[str, str, str]:
    return parts[order.index("y")], parts[order.index("m")], parts[order.index("d")]


def _date(year: str, month: str, day: str) -> datetime.date | None:
    if month.isalpha():
        matches = {
            number
            for names in _MONTH_NAMES
            for number, name in enumerate(names.split(), 1)
            if len(month) >= 3 and name.startswith(month)
        }
        month = str(matches.pop()) if len(matches) == 1 else ""
    if len(year) in (2, 4) and len(month) <= 2 and len(day) <= 2 and (year + month + day).isdigit():
        with contextlib.suppress(ValueError):
            full = int(year) + (0 if len(year) == 4 else 2000 if int(year) < 69 else 1900)
            return datetime.date(full, int(month), int(day)) if full in _YEARS else None
    return None
