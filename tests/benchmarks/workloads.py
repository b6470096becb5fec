"""The seeded, made-up option quotes that the benchmark runs on.

Write them with `python -m tests.benchmarks.workloads FOLDER [history|intraday|intraday_10x]...`.
"""

import sys
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from rulesengine.sample import days as dates
from rulesengine.sample import indices, rates
from rulesengine.sample.chains import Listing, make_chain
from rulesengine.sample.days import Day
from rulesengine.sample.economy import Economy, make_economy, stream
from rulesengine.sample.fund import make_fund
from rulesengine.sample.market import write_tables
from rulesengine.sample.quotes import bid_and_ask, quote_columns, spoil

# The rules of this day read `options` and T-bill yields, so they let the VIX run on all history.
VIX_RULES = "2024-08-30"
INTRADAY_DAYS = 20

_DEEP_CHAIN = Listing(
    weekly_life=29, monthly_life=125, quarterly_life=370, widest_step=0.0128, reach=0.243
)
_FIRST_INTRADAY = Day("2025-02-03")
_STRIKES = 40  # for calls and puts of two months: 160 quotes


def write_history(folder: Path, seed: int = 0, last: str = "2026-06-30") -> None:
    """About 5 million closing quotes from March 2009, with all that the strategies need."""
    span, with_rates = (Day("2009-03-02"), Day(last)), (Day("2009-02-02"), Day(last))
    economy = make_economy(seed, "ca", with_rates)
    fund = make_fund(seed, economy, span, corporate_actions=True)
    tables = {
        "options": make_chain(seed, economy, _DEEP_CHAIN, fund.days, fund.closes, fund.actions),
        "futures": indices.futures(seed, economy, span),
    }
    write_tables(folder, fund.tables() | tables | _rates(economy, with_rates))


def write_intraday(folder: Path, seed: int = 0, days: int = INTRADAY_DAYS, every: int = 15) -> None:
    """About 5 million quotes in one file: a snapshot of 160 every 15 seconds, for 20 days."""
    small, chains = _intraday(seed, days, every)
    write_tables(folder, small | {"options": pa.concat_tables(chains)})


def write_intraday_10x(
    folder: Path, seed: int = 0, days: int = 10 * INTRADAY_DAYS, every: int = 15
) -> None:
    """Ten times as many days, a file for each, and never more than one of them in memory."""
    small, chains = _intraday(seed, days, every)
    write_tables(folder, small)
    (folder / "options").mkdir(exist_ok=True)
    for chain in chains:
        pq.write_table(chain, folder / "options" / f"{chain['date'][0]}.parquet")


def _rates(economy: Economy, span: dates.Span) -> dict[str, pa.Table]:
    corra = rates.overnight(economy, "cds", span, decimals=4)
    return {"corra": corra, "tbill_yields": rates.money_market(economy, span)}


def _intraday(seed: int, count: int, every: int) -> tuple[dict[str, pa.Table], Iterator[pa.Table]]:
    days = np.busday_offset(_FIRST_INTRADAY, np.arange(-1, count), busdaycal=dates.calendar("tsx"))
    span = days[0] - 10, days[-1]
    economy = make_economy(seed, "ca", span)
    seconds = np.arange(9 * 3600 + 30 * 60, 16 * 3600 + 5 * 60 + 1, every, dtype=np.int32)
    chains = (_one_day(seed, economy, days[day : day + 2], seconds) for day in range(count))
    return _rates(economy, span), chains


def _one_day(seed: int, economy: Economy, days: np.ndarray, seconds: np.ndarray) -> pa.Table:
    """Snapshots on a random walk from the first day's close to the second's.

    Only the two months that the VIX reads are quoted, so an evaluator can skip no row.
    """
    today = days[1:]
    random = stream(seed, f"intraday {today[0]}")
    elapsed = np.linspace(0, 1, len(seconds))
    walk = random.normal(0, 0.008 / len(seconds) ** 0.5, len(seconds)).cumsum()
    closes = economy.price(days, 30)
    spots = np.interp(elapsed, [0, 1], closes) * np.exp(walk - elapsed * walk[-1])
    volatilities = np.interp(elapsed, [0, 1], economy.volatility[economy.at(days)])
    rolled_through = np.busday_offset(today, 6, busdaycal=dates.calendar("tsx"))
    expiries = dates.expiry("tsx", dates.front_month("tsx", rolled_through) + np.arange(2))
    strikes = (round(4 * closes[0]) + np.arange(_STRIKES) - _STRIKES * 3 // 5) / 4

    snapshot, term, side, rung = np.indices((len(seconds), 2, 2, _STRIKES)).reshape(4, -1)
    is_call, strike, time = side == 0, strikes[rung], seconds[snapshot]
    years = dates.years_between(today, expiries)[term] + (16 * 3600 - time) / (365 * 86400)
    rate = economy.term_yield(today, years)
    bid, ask = bid_and_ask(
        random, is_call, spots[snapshot], strike, years, rate, volatilities[snapshot], tick=0.01
    )
    spoil(random, bid, ask, np.ones(len(bid), bool))
    keys = {
        "date": today.repeat(len(bid)),
        "time": pa.array(time, pa.time32("s")),
        "expiry": expiries[term],
    }
    return pa.table(keys | quote_columns(is_call, strike, bid, ask))


WORKLOADS = {
    "history": write_history,
    "intraday": write_intraday,
    "intraday_10x": write_intraday_10x,
}

if __name__ == "__main__":
    for name in sys.argv[2:] or WORKLOADS:
        WORKLOADS[name](Path(sys.argv[1]) / name)
