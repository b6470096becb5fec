"""The Canadian and American equity indices, with their futures and options."""

import numpy as np
import pyarrow as pa

from rulesengine.runtime.values import Array
from rulesengine.sample import days as dates
from rulesengine.sample.chains import Listing, make_chain
from rulesengine.sample.days import Span
from rulesengine.sample.economy import DIVIDEND_YIELD, Economy, stream

_TSX60, _TSX60_TOTAL_RETURN, _SP500 = 600.0, 750.0, 1800.0  # on the economy's first day
_INDEX_OPTIONS = Listing(quarterly_life=98, widest_step=0.025, tick=0.05)
_SPX_OPTIONS = Listing("nyse", 45, 45, 45, widest_step=0.005, reach=0.45, tick=0.05)


def _quarters(days: Array, count: int) -> tuple[Array, Array]:
    """Each day beside each of its nearest quarterly months."""
    front = dates.quarter_end(dates.front_month("tsx", days))
    return days.repeat(count), (front[:, None] + 3 * np.arange(count)).ravel()


def futures(seed: int, economy: Economy, span: Span) -> pa.Table:
    days, months = _quarters(dates.open_days("tsx", span), 3)
    years = dates.years_between(days, dates.expiry("tsx", months))
    carry = economy.term_yield(days, years) - DIVIDEND_YIELD
    carry += stream(seed, "futures").normal(0, 0.001, len(days))
    settle = economy.price(days, _TSX60) * np.exp(carry * years)
    return pa.table({"date": days, "contract": months.astype(str), "settle": settle.round(1)})


def total_return_index(economy: Economy, span: Span) -> pa.Table:
    days = dates.open_days("tsx", span)
    closes = economy.total_return(days, _TSX60_TOTAL_RETURN)
    return pa.table({"date": days, "close": closes.round(2)})


def air_spreads(seed: int, span: Span) -> pa.Table:
    trading = dates.open_days("tsx", span)
    days, months = _quarters(trading, 6)
    expiries = dates.expiry("tsx", months)
    level = 35 + stream(seed, "air").normal(0, 1, len(trading)).cumsum().repeat(6)
    spreads = np.round(2 * (level + 12 * dates.years_between(days, expiries))) / 2
    return pa.table({"date": days, "expiry": expiries, "spread": spreads})


def index_options(seed: int, economy: Economy, span: Span, gaps: bool) -> pa.Table:
    days = dates.open_days("tsx", span)
    return make_chain(seed, economy, _INDEX_OPTIONS, days, economy.price(days, _TSX60), gaps=gaps)


def spx_tables(seed: int, economy: Economy, span: Span) -> dict[str, pa.Table]:
    """Whole quotes only: Cboe's rules have no fallback for an absent day."""
    days = dates.open_days("nyse", span)
    chain = make_chain(seed, economy, _SPX_OPTIONS, days, economy.price(days, _SP500), gaps=False)
    date, expiry = chain["date"].to_numpy(), chain["expiry"].to_numpy()
    monthly = expiry == dates.expiry("nyse", dates.month_of(expiry))
    roots = pa.array(["SPXW", "SPX"]).take(monthly.astype(np.int8))
    first = np.r_[True, (date[1:] != date[:-1]) | (expiry[1:] != expiry[:-1])]
    rates = 100 * economy.term_yield(date[first], dates.years_between(date[first], expiry[first]))
    return {
        # The morning-settled series are gone by the close of their expiry day.
        "spx_options": chain.add_column(1, "root", roots).filter(~monthly | (date < expiry)),
        "expiry_rates": pa.table(
            {"date": date[first], "expiry": expiry[first], "rate": rates.round(3)}
        ),
    }
