"""Inputs as lists of plain rows, and calendars one day at a time.

This folder calculates the methodologies day by day in plain Python, as a yardstick for the specs.
It shares nothing with the engine but the lists of holidays.
"""

import datetime
from decimal import ROUND_HALF_UP, Decimal
from pathlib import Path

import pyarrow.csv
import pyarrow.parquet

from rulesengine.runtime.closures import closures

DAY = datetime.timedelta(1)
day = datetime.date.fromisoformat


def read(folder: Path, *names: str) -> dict[str, list[dict]]:
    """Rows of the named files in a folder, or of all of them."""
    readers = {".csv": pyarrow.csv.read_csv, ".parquet": pyarrow.parquet.read_table}
    found = {}
    for path in folder.iterdir():
        name, suffix = path.name.partition(".")[0], "".join(path.suffixes[:1])
        if suffix in readers and (name in names or not names):
            found[name] = readers[suffix](path).to_pylist()
    return found


def exact(number) -> Decimal:
    """The decimal that a float was written as."""
    return Decimal(str(number))


def cents(number) -> Decimal:
    return exact(number).quantize(Decimal("0.01"), ROUND_HALF_UP)


def is_open(calendar, date):
    return date.weekday() < 5 and (date - day("1970-01-01")).days not in closures(calendar)


def shift(calendar, date, count):
    step = DAY if count > 0 else -DAY
    for _ in range(abs(count)):
        date += step
        while not is_open(calendar, date):
            date += step
    return date


def open_days(calendar, first, last):
    days = (first + n * DAY for n in range((last - first).days + 1))
    return [date for date in days if is_open(calendar, date)]


def month_of(date):
    """Months are counted from January of the year 0, so March is 2 modulo 3."""
    return date.year * 12 + date.month - 1


def month_text(month):
    return f"{month // 12}-{month % 12 + 1:02d}"


def third_friday(month):
    fifteenth = datetime.date(month // 12, month % 12 + 1, 15)
    return fifteenth + (4 - fifteenth.weekday()) % 7 * DAY


def expiry(calendar, month):
    friday = third_friday(month)
    return friday if is_open(calendar, friday) else shift(calendar, friday, -1)


def rates(rows, column="rate"):
    """A function from a day to its rate as a fraction: None where the last is over a week old."""
    known = {row["date"]: row[column] / 100 for row in rows if row[column] is not None}
    return lambda date: next((known[d] for n in range(8) if (d := date - n * DAY) in known), None)


def snapshots(rows, calendar):
    """{(date, time or None): {(month, type, strike): (bid, ask)}}, of monthly expiries only."""
    found, months = {}, {}
    for row in rows:
        expires = row["expiry"]
        if expires not in months:
            month = month_of(expires)
            monthly = expires in (expiry(calendar, month), third_friday(month) + DAY)
            months[expires] = month if monthly else None
        snapshot = found.setdefault((row["date"], row.get("time")), {})
        if months[expires]:
            quote = (None if x is None or x < 0 else x for x in (row["bid"], row["ask"]))
            snapshot[months[expires], row["type"], exact(row["strike"])] = tuple(quote)
    return {key: snapshot for key, snapshot in found.items() if is_open(calendar, key[0])}
