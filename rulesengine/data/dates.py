"""A file's date columns together: one order of day and month must fit them all."""

import datetime
import functools
import zoneinfo
from collections.abc import Mapping

import numpy as np

from rulesengine.data.cells import Coded, Unusable, first_row, parse_each, quoted, spread
from rulesengine.data.layout import Layout, setting
from rulesengine.data.stamps import EPOCH, Stamp, read_month, read_stamp, seconds_of
from rulesengine.runtime.schema import Column
from rulesengine.runtime.values import SECONDS_PER_DAY, Array

_FORMATS = {"dmy": "DD/MM/YYYY", "mdy": "MM/DD/YYYY", "ymd": "YY/MM/DD"}
_ENOUGH_WEEKDAYS = 20  # by chance, so many dates all miss the weekend once in 800 times

Stamps = Mapping[Column, list[Stamp | None]]


def read_dates(
    columns: Mapping[Column, Coded], layout: Layout, timed: str | None
) -> tuple[dict[str, Array], Array | None]:
    """The columns of dates and months, and the times of day in column `timed` if it has any."""
    stamps = {
        column: parse_each(
            cells,
            column.name,
            functools.partial(
                read_month if column.kind == "month" else read_stamp, order=layout.date_order
            ),
        )
        for column, cells in columns.items()
    }
    order = _order(columns, stamps, layout.date_order)
    arrays, times = {}, None
    for column, cells in columns.items():
        if not layout.date_order:
            _refuse_half_converted(column, cells, stamps[column])
        values, seconds = _values(column, cells, stamps[column], order, layout.time_zone)
        whole = values if np.isnan(values).any() else values.astype(np.int32)
        arrays[column.name] = spread(whole, cells.codes)
        if column.name == timed and seconds.any():
            times = spread(seconds / SECONDS_PER_DAY, cells.codes)
    return arrays, times


def _order(columns: Mapping[Column, Coded], stamps: Stamps, stated: str) -> str:
    doubtful = [
        (column, code, stamp.dates)
        for column, found in stamps.items()
        for code, stamp in enumerate(found)
        if stamp and "" not in stamp.dates
    ]
    orders = [stated] if stated else list(_FORMATS)
    witness = "the mapping's date_format"
    for column, code, dates in doubtful:
        fitting = [order for order in orders if order in dates]
        if len(fitting) < len(orders):
            cell = quoted(columns[column].values[code])
            if not fitting:
                raise Unusable(
                    f"'{column.name}' is {cell}, whose day and month are not in the order of "
                    f"{witness}. Write all dates alike, best as YYYY-MM-DD.",
                    first_row(columns[column], code),
                )
            orders, witness = fitting, cell
    if len(orders) == 2 and "ymd" in orders:
        orders = _by_weekdays(orders, [dates for _, _, dates in doubtful])
    for column, code, dates in doubtful:
        if len({dates[order] for order in orders}) > 1:
            readings = " or ".join(dict.fromkeys(str(dates[order]) for order in orders))
            first, *others = (f"date_format: {_FORMATS[order]}" for order in orders)
            raise Unusable(
                f"'{column.name}' is {quoted(columns[column].values[code])}, which could be "
                f"{readings}, and no date in the file settles it. Write dates as YYYY-MM-DD, or "
                f"{setting(first)}{''.join(f', or `{other}`' for other in others)}.",
                first_row(columns[column], code),
            )
    return orders[0]


def _by_weekdays(orders: list[str], cells: list[Mapping[str, datetime.date]]) -> list[str]:
    """Which end of 28/06/24 is the year: the wrong one scatters business days over weekends."""
    days = {order: {dates[order] for dates in cells} for order in orders}
    weekends = {order: sum(day.weekday() > 4 for day in days[order]) for order in orders}
    best, worst = sorted(orders, key=weekends.__getitem__)
    clear = len(days[best]) >= _ENOUGH_WEEKDAYS and weekends[worst] * 7 >= len(days[worst])
    return [best] if clear and not weekends[best] else orders


def _refuse_half_converted(column: Column, cells: Coded, stamps: list[Stamp | None]) -> None:
    """A spreadsheet in the wrong locale swaps the dates that it can, and leaves the rest."""
    left = [s.dates for s in stamps if s and "" not in s.dates]
    converted = {code: s.dates[""] for code, s in enumerate(stamps) if s and "" in s.dates}
    swappable = [code for code, date in converted.items() if date.day != date.month]
    if (
        column.kind == "date"
        and swappable
        and left
        and all(date.day <= 12 for date in converted.values())
        and not any("dmy" in dates and "mdy" in dates for dates in left)
    ):
        raise Unusable(
            f"'{column.name}' mixes dates such as {converted[swappable[0]]} with others left as "
            "text, so a spreadsheet may have swapped days and months. Use the original download.",
            first_row(cells, swappable[0]),
        )


def _values(
    column: Column, cells: Coded, stamps: list[Stamp | None], order: str, zone: str
) -> tuple[Array, Array]:
    values, seconds = np.full(len(stamps), np.nan), np.zeros(len(stamps))
    # Midnight throughout is how programs store plain dates, whatever zone they add.
    has_times = any(stamp and stamp.seconds for stamp in stamps)
    for code, stamp in enumerate(stamps):
        if stamp is None:
            continue
        date, seconds[code] = stamp.dates.get("") or stamp.dates[order], stamp.seconds
        problem = ""
        if has_times and stamp.zone and zone:
            moment = datetime.datetime.combine(date, datetime.time(), stamp.zone)
            moment += datetime.timedelta(seconds=stamp.seconds)
            moment = moment.astimezone(zoneinfo.ZoneInfo(zone))
            date, seconds[code] = moment.date(), seconds_of(moment)
        elif stamp.seconds and stamp.zone and stamp.zone.tzname(None) == "UTC":
            problem = (
                "in UTC, so the market's own date and time are unknown. Convert it to local time, "
                f"or {setting('time_zone: America/Toronto')} (with your market's zone)."
            )
        if column.kind == "month" and date.day != 1:
            problem = "which is a day, not a month. Write it as YYYY-MM."
        if problem:
            cell = quoted(cells.values[code])
            raise Unusable(f"'{column.name}' is {cell}, {problem}", first_row(cells, code))
        months = (date.year - 1970) * 12 + date.month - 1
        values[code] = months if column.kind == "month" else (date - EPOCH).days
    return values, seconds
