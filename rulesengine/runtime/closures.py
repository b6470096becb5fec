"""The weekdays on which each shipped calendar is closed."""

import datetime
import functools
from collections.abc import Mapping
from types import MappingProxyType

FIRST_YEAR = 1999
LAST_YEAR = 2040

SHIPPED: dict[str, str] = {
    "tsx": "Toronto Stock Exchange trading days",
    "cds": "Canadian settlement days (CDS), which are also the days that have a CORRA",
    "nyse": "New York Stock Exchange trading days",
    "nyse_scheduled": "New York Stock Exchange trading days, without its unscheduled closures",
    "dtcc": "United States settlement days (DTCC)",
    "sofr": "The days that have a Secured Overnight Financing Rate",
}

_Holidays = dict[datetime.date, str]

_YEARS = range(FIRST_YEAR, LAST_YEAR + 1)
_EPOCH = datetime.date(1970, 1, 1).toordinal()
_SATURDAY, _SUNDAY = 5, 6

# Listed here, not taken from `holidays`: a new release of it must not change a settlement day or
# a scheduled day unseen, and it lacks the TSX's closure of 2001.
_TSX_UNSCHEDULED = {
    datetime.date(2001, 9, 12): "Unscheduled: September 11 attacks",
    datetime.date(2008, 12, 17): "Unscheduled: data feed failure",
}
_NYSE_UNSCHEDULED = {
    **{datetime.date(2001, 9, day): "Unscheduled: September 11 attacks" for day in range(11, 15)},
    datetime.date(2004, 6, 11): "Unscheduled: day of mourning (Reagan)",
    datetime.date(2007, 1, 2): "Unscheduled: day of mourning (Ford)",
    datetime.date(2012, 10, 29): "Unscheduled: Hurricane Sandy",
    datetime.date(2012, 10, 30): "Unscheduled: Hurricane Sandy",
    datetime.date(2018, 12, 5): "Unscheduled: day of mourning (G. H. W. Bush)",
    datetime.date(2025, 1, 9): "Unscheduled: day of mourning (Carter)",
}


@functools.cache
def closures(name: str) -> Mapping[int, str]:
    """A shipped calendar's closed weekdays, as days since 1970-01-01, with their names."""
    days = sorted(_holidays(name).items())
    return MappingProxyType(
        {day.toordinal() - _EPOCH: why for day, why in days if day.weekday() < _SATURDAY}
    )


def _holidays(name: str) -> _Holidays:
    match name:
        case "tsx":
            return _tsx_scheduled() | _TSX_UNSCHEDULED
        case "cds":
            return _tsx_scheduled() | _canadian_bank_holidays()
        case "nyse":
            return _nyse_scheduled() | _NYSE_UNSCHEDULED
        case "nyse_scheduled":
            return _nyse_scheduled()
        case "dtcc":
            return _nyse_scheduled() | _american_bank_holidays()
        case "sofr":
            mourning = datetime.date(2018, 12, 5)
            return _holidays("dtcc") | {mourning: _NYSE_UNSCHEDULED[mourning]}
    raise KeyError(name)


@functools.cache
def _tsx_scheduled() -> _Holidays:
    from holidays.financial.toronto_stock_exchange import TorontoStockExchange

    class Scheduled(TorontoStockExchange):
        start_year = FIRST_YEAR  # the package gives nothing before 2002; the same rules held

        def _add_special_holidays(self, *_: object, **__: object) -> None:
            """Leave out the one-off closures."""

    # Without a language, the names would follow the user's locale.
    return dict(Scheduled(years=_YEARS, language="en_CA").items())


@functools.cache
def _nyse_scheduled() -> _Holidays:
    from holidays.financial.ny_stock_exchange import NewYorkStockExchange

    class Scheduled(NewYorkStockExchange):
        def _add_special_holidays(self, *_: object, **__: object) -> None:
            """Leave out the one-off closures."""

    return dict(Scheduled(years=_YEARS, language="en_US").items())


def _canadian_bank_holidays() -> _Holidays:
    days = {datetime.date(year, 11, 11): "Remembrance Day" for year in _YEARS}
    for year in range(2021, LAST_YEAR + 1):
        days[datetime.date(year, 9, 30)] = "National Day for Truth and Reconciliation"
    return {_monday_from(day) if day.weekday() >= _SATURDAY else day: days[day] for day in days}


def _american_bank_holidays() -> _Holidays:
    days = {_monday_from(datetime.date(year, 10, 8)): "Columbus Day" for year in _YEARS}
    for year in _YEARS:
        day = datetime.date(year, 11, 11)
        days[_monday_from(day) if day.weekday() == _SUNDAY else day] = "Veterans Day"
    return days


def _monday_from(day: datetime.date) -> datetime.date:
    """The first Monday on or after a day."""
    return day + datetime.timedelta(-day.weekday() % 7)
