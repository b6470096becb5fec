"""Treasury bill auctions, every second Tuesday, and the bills' closing yields."""

import numpy as np
import pyarrow as pa

from rulesengine.runtime.values import Array
from rulesengine.sample import days as dates
from rulesengine.sample.days import Day, Span
from rulesengine.sample.economy import Economy, stream

FIRST_ONE_MONTH_AUCTION = Day("2024-05-07")
_NEXT_DAY_SETTLEMENT = Day("2024-06-03")
_TERMS = ("30d", "60d", "91d", "182d", "365d")


def bill_tables(seed: int, economy: Economy, span: Span) -> dict[str, pa.Table]:
    random = stream(seed, "bills")
    # An auction before the span gives each index the bill that it starts with.
    days = dates.every_day((span[0] - 21, span[1]))
    tuesdays = days[(days - FIRST_ONE_MONTH_AUCTION).astype(int) % 14 == 0]
    auctions = dates.on_or_before("cds", tuesdays)
    lag = np.where(auctions < _NEXT_DAY_SETTLEMENT, 2, 1)
    a_day_late = np.busday_offset(auctions, lag + 1, busdaycal=dates.calendar("cds"))
    on_time = random.random(len(auctions)) > 0.05

    def bid_yield(days: Array, maturities: Array) -> Array:
        curve = economy.term_yield(days, dates.years_between(days, maturities))
        return (100 * curve + random.normal(0, 0.006, len(days))).round(3)

    rolls = []
    for term in _TERMS:
        maturities = _maturities(term, tuesdays)
        rolls_down = (term == "60d") | ((term == "30d") & (tuesdays < FIRST_ONE_MONTH_AUCTION))
        sold = _maturities(term, tuesdays - 14)
        roll = {
            "term": [term] * len(auctions),
            "auction": auctions,
            "settlement": pa.array(a_day_late, mask=on_time),
            "maturity": maturities,
            "auction_yield": pa.array(bid_yield(auctions, maturities), mask=rolls_down),
            "sale_yield": pa.array(bid_yield(auctions, sold), mask=rolls_down),
        }
        rolls.append(pa.table(roll))
    table = pa.concat_tables(rolls).sort_by("auction")
    trading, bills = dates.open_days("cds", span), np.unique(table["maturity"].to_numpy())
    remaining = (bills - trading[:, None]).astype(int)
    day, bill = np.nonzero((remaining > 0) & (remaining <= 370))
    date, maturity = trading[day], bills[bill]
    quotes = {"date": date, "maturity": maturity, "yield": bid_yield(date, maturity)}
    return {"tbill_rolls": table, "tbill_quotes": pa.table(quotes)}


def _maturities(term: str, tuesdays: Array) -> Array:
    """Bills mature on Thursdays. Every second auction of the two long terms is a re-opening."""
    reopened = (tuesdays - FIRST_ONE_MONTH_AUCTION).astype(int) % 28
    days = {
        "30d": np.where(tuesdays < FIRST_ONE_MONTH_AUCTION, 42, 28),
        "60d": 70,
        "91d": 98,
        "182d": 182 - reopened,
        "365d": 364 - reopened,
    }[term]
    return dates.on_or_before("cds", tuesdays + 2 + days)
