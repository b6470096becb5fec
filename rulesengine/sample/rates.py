"""Overnight rates and money market yields, in percent."""

import pyarrow as pa

from rulesengine.sample.days import Span, open_days
from rulesengine.sample.economy import Economy


def overnight(economy: Economy, calendar: str, span: Span, decimals: int) -> pa.Table:
    days = open_days(calendar, span)
    return pa.table({"date": days, "rate": (100 * economy.rate[economy.at(days)]).round(decimals)})


def money_market(economy: Economy, span: Span, credit_spread: float = 0) -> pa.Table:
    days = open_days("cds", span)
    yields = {
        f"m{months}": (100 * (economy.term_yield(days, months / 12) + credit_spread)).round(3)
        for months in (1, 2, 3)
    }
    return pa.table({"date": days, **yields})
