"""ICE's MSCI total return futures: funding, listings, settlements and trades."""

import datetime
from itertools import pairwise

from tests.reference.market import (
    cents,
    day,
    exact,
    expiry,
    is_open,
    month_of,
    month_text,
    open_days,
    rates,
    shift,
)

LAG = {"acwi": 2, "eafe": 2, "em": 2, "usa": 1, "world": 1}
MORNING, EVENING, REOPENING = datetime.time(8, 30), datetime.time(18), datetime.time(20)


def closes_of(market, index):
    """Closes by trading day. A day of mourning repeats the one before."""
    rows = (row for row in market["msci_closes"] if row["index"] == index)
    given = {row["date"]: row["close"] for row in rows if is_open("nyse_scheduled", row["date"])}
    days = open_days("nyse_scheduled", min(given), max(given))
    return {date: given.get(last_session(date)) for date in days}


def last_session(date):
    return date if is_open("nyse", date) else shift("nyse", date, -1)


def days_between(index, start, end):
    return (shift("dtcc", end, LAG[index]) - shift("dtcc", start, LAG[index])).days


def funding(market, index, base, days_ahead=0):
    closes, sofr, accrued = closes_of(market, index), rates(market["sofr"]), 0
    yield {"date": base, "funding_days": 0, "daily_funding": 0, "accrued_funding": 0}
    last = shift("nyse_scheduled", max(closes), days_ahead)
    for before, date in pairwise(open_days("nyse_scheduled", base, last)):
        days = days_between(index, before, date)
        daily = closes[before] * sofr(before) * days / 360
        accrued += daily
        yield {
            "date": date,
            "funding_days": days,
            "daily_funding": daily,
            "accrued_funding": accrued,
        }


def listed(date):
    first = month_of(date) + (expiry("nyse", month_of(date)) < date)
    months = [first, first + 1, first + 2]
    months += [m for m in range(first + 3, first + 50) if m % 3 == 2][:11]
    return months + [m for m in range(months[-1] + 1, first + 150) if m % 12 == 11][:7]


def listings(market, index, base):
    for date in open_days("nyse_scheduled", base, max(closes_of(market, index))):
        for month in listed(date):
            expires = expiry("nyse", month)
            dates = {"expiry": expires, "cash_settlement": shift("nyse", expires, 2)}
            yield {"date": date, "contract": month_text(month), **dates}


def valuation(index, row, date, level, accrued):
    days = days_between(index, date, expiry("nyse", month_of(day(row["contract"] + "-01"))))
    basis = exact(level) * exact(row["spread"]) * days / 3_600_000
    price = cents(exact(level) - exact(accrued) + basis)
    return {"days_to_maturity": days, "basis": float(basis), "price": float(price)}


def settlements(market, index, base):
    closes, spreads = closes_of(market, index), {}
    for row in market["msci_trf_spreads"]:
        if row["index"] == index:
            spreads.setdefault(row["date"], []).append(row)
    for today in funding(market, index, base):
        date = today["date"]
        for row in spreads.get(last_session(date), []):
            values = valuation(index, row, date, closes[date], today["accrued_funding"])
            yield {"date": date, "contract": row["contract"], **values}


def is_rejected(trade):
    block, at_market, time = trade["venue"] == "block", trade["order"] == "TAM", trade.get("time")
    if time is not None and (
        not MORNING <= time <= EVENING if at_market else EVENING < time < REOPENING
    ):
        return True
    return (
        trade["contract"] not in map(month_text, listed(trade["date"]))
        or (at_market and not block)
        or (block and trade["lots"] < 5)
        or exact(trade["spread"]) % exact(0.01 if block else 0.5) != 0
    )


def deadline(trade):
    if trade["venue"] != "block" or trade.get("time") is None:
        return None
    if not MORNING <= trade["time"] <= EVENING:
        return datetime.time(8, 35)
    executed = datetime.datetime.combine(trade["date"], trade["time"])
    return (executed + datetime.timedelta(minutes=15)).time()


def trades(market, index, base):
    closes = closes_of(market, index)
    accrued = {row["date"]: row["accrued_funding"] for row in funding(market, index, base, 1)}
    for trade in market["msci_trf_trades"]:
        date = trade["date"]
        if trade["index"] != index or date < base:
            continue
        result = {"status": "rejected", "price": None, "fee": None, "report_by": None}
        if not is_rejected(trade):
            at_close = trade["order"] == "TAC"
            level = closes[min(date, max(closes))] if at_close else trade["custom_index"]
            months = month_of(day(trade["contract"] + "-01")) - month_of(date)
            result = {
                "status": "preliminary" if at_close and date not in closes else "final",
                "price": valuation(index, trade, date, level, accrued[date])["price"],
                "fee": trade["lots"] * (2.10 if months < 24 else 4.20 if months < 60 else 8.40),
                "report_by": deadline(trade),
            }
        yield {"id": trade["id"], **result}
