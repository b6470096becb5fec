import datetime
import functools
from itertools import pairwise

import pytest

from rulesengine.sample import TBILL_BASE_DATE, base_date, make_market, write_market
from tests.reference import msci
from tests.reference.fund import Fund, Option
from tests.reference.market import day, expiry, open_days, read
from tests.reference.vix import vix

SHORT = {"first": "2024-11-01", "last": "2025-02-28"}
QUOTE = "expiry type strike bid ask"
COLUMNS = {
    "etf": "date close",
    "dividends": "date amount",
    "corporate_actions": "date action value",
    "options": f"date {QUOTE}",
    "index_options": f"date {QUOTE}",
    "spx_options": f"date root {QUOTE}",
    "expiry_rates": "date expiry rate",
    "futures": "date contract settle",
    "corra": "date rate",
    "sofr": "date rate",
    "tbill_yields": "date m1 m2 m3",
    "cdor": "date m1 m2 m3",
    "tsx60_tr": "date close",
    "air_trf_spreads": "date expiry spread",
    "msci_closes": "date index close",
    "msci_trf_spreads": "date index contract spread",
    "msci_trf_trades": "id date time index contract order venue lots spread custom_index",
    "tbill_quotes": "date maturity yield",
    "tbill_rolls": "term auction settlement maturity auction_yield sale_yield",
}


@functools.cache
def rows(**switches):
    return {name: table.to_pylist() for name, table in make_market(**SHORT, **switches).items()}


def test_the_files_hold_every_input_and_say_that_it_is_made_up(tmp_path):
    write_market(tmp_path, **SHORT)
    written = read(tmp_path)
    assert {name: " ".join(table[0]) for name, table in written.items()} == COLUMNS
    assert written == rows()
    assert (tmp_path / "README.txt").read_text().startswith("MADE-UP DATA")


def test_the_seed_decides_the_market():
    assert make_market(1, **SHORT) == make_market(1, **SHORT)
    assert make_market(1, **SHORT)["etf"] != make_market(2, **SHORT)["etf"]


def test_the_whole_market_reaches_back_to_each_base_date():
    market = make_market()
    for name, (since, until) in {
        "futures": ("1999-09-30", "2026-06-30"),
        "options": ("2009-03-10", "2026-06-30"),
        "index_options": ("2009-10-01", "2021-04-23"),
        "cdor": ("2009-09-30", "2024-06-28"),
        "sofr": ("2018-04-02", "2026-06-30"),
        "tbill_quotes": (TBILL_BASE_DATE, "2025-07-31"),
        "msci_closes": ("2024-03-11", "2026-06-30"),
        "tsx60_tr": ("2025-09-30", "2026-06-30"),
    }.items():
        dates = market[name]["date"]
        assert str(dates[0]) <= since
        assert str(dates[-1]) == until


def test_a_series_stays_listed_until_it_expires_under_its_adjusted_strike():
    fund = Fund(rows(gaps=False))
    assert sorted(fund.split.values()) == [0.5, 2]
    assert sorted(fund.special.values()) == [0.05, 0.40]
    for before, date in pairwise(fund.days):
        alive = (Option(*key) for key in fund.chain[before] if expiry("tsx", key[0]) >= date)
        assert {fund.adjust(option, date)[:3] for option in alive} <= fund.chain[date].keys()


def test_flaws_and_corporate_actions_can_be_switched_off():
    trading = open_days("tsx", day(SHORT["first"]), day(SHORT["last"]))
    flawed, clean = rows(), rows(gaps=False, corporate_actions=False)
    assert len({row["date"] for row in flawed["options"]}) == len(trading) - 1
    assert {None, -1, 0} <= {row["bid"] for row in flawed["options"]}
    assert len({row["date"] for row in clean["options"]}) == len(trading)
    assert all(0 <= row["bid"] < row["ask"] for row in clean["options"])
    assert clean["corporate_actions"] == []


def test_the_quotes_give_a_plausible_volatility_index():
    levels = [row["level"] for row in vix(rows(gaps=False)) if row["status"] == "calculated"]
    assert len(levels) > 70
    assert 8 < min(levels) < max(levels) < 40


def test_trades_take_every_status_and_none_is_on_the_day_of_mourning():
    trades = msci.trades(rows(), "usa", day(SHORT["first"]))
    assert {trade["status"] for trade in trades} == {"final", "preliminary", "rejected"}
    for name in ("msci_trf_trades", "msci_trf_spreads"):
        assert datetime.date(2025, 1, 9) not in {row["date"] for row in rows()[name]}


def test_the_base_date_avoids_holidays_and_auctions():
    # Bills are auctioned on 17 and 31 December, and the 25th and 26th are holidays.
    assert base_date("2024-12-16") == "2024-12-27"


def test_a_span_that_is_too_short_is_refused():
    with pytest.raises(ValueError, match="two weeks or more"):
        make_market(first="2024-03-01", last="2024-03-05")
