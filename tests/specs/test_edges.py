"""Rules of the option strategies that ordinary markets never reach, on markets of a few rows.

Rates are zero. At a close of 25, an index of 100 holds 4 shares and writes the 26 call on them.
"""

import pandas as pd
import pytest

from rulesengine import RulesEngineError
from tests.specs.markets import run

DAYS = ("2024-01-18", "2024-01-19", "2024-01-22", "2024-01-23")  # the second is a roll day
CALL = (26, 0.40, 0.60)  # selling it brings 1.60, and it is then worth 2.00
CALL_WRITERS = ("tsx60_covered_call", "tsx60_dynamic_income")


def market(closes, quotes, actions=(), side="call", expiry="2024-02-16", days=DAYS):
    """A close and one (strike, bid, ask) or None for each day; actions as (day, action, value)."""
    days = list(days[: len(closes)])
    rows = [(day, *quote) for day, quote in zip(days, quotes, strict=True) if quote]
    options = pd.DataFrame(rows, columns=["date", "strike", "bid", "ask"])
    actions = [(days[day], action, value) for day, action, value in actions]
    return {
        "etf": pd.DataFrame({"date": days, "close": closes}),
        "options": options.assign(expiry=expiry, type=side),
        "corporate_actions": pd.DataFrame(actions, columns=["date", "action", "value"]),
        "corra": pd.DataFrame({"date": days, "rate": 0.0}),
        "tbill_yields": pd.DataFrame({"date": days, "m1": 0.0, "m2": 0.0, "m3": 0.0}),
    }


def monthly(spec, data):
    return run(spec, data, data["etf"].date[0], variant="monthly")


@pytest.mark.parametrize("spec", CALL_WRITERS)
def test_a_call_writer_is_floored_at_zero_and_keeps_its_holdings(spec):
    got = monthly(spec, market([25] * 4, [CALL, CALL, (26, 30, 30), CALL]))
    assert got.level.tolist() == pytest.approx([100, 99.6, 0, 99.6])


def test_the_put_write_is_floored_at_zero():
    # 100 covers 100 / (25 - 5) = 5 shares, so the bills come to 125.
    quotes = [(25, 5, 5), (25, 5, 5), (25, 26, 26), (25, 24, 24)]
    got = monthly("tsx60_put_write", market([25] * 4, quotes, side="put"))
    assert got.level.tolist() == pytest.approx([100, 100, 0, 5])


def straddle_market(quotes):
    days = ("2024-03-04", "2024-03-05", "2024-03-06", "2024-03-07")  # the third is a roll day
    calls = market([25] * 4, quotes, expiry="2024-06-21", days=days)
    both = pd.concat([calls["options"], calls["options"].assign(type="put")], ignore_index=True)
    futures = pd.DataFrame({"date": days, "contract": "2024-06", "settle": 1000.0})
    return calls | {"options": both, "futures": futures}


@pytest.mark.parametrize(
    ("roll_day", "day_after", "levels"),
    [((25, 1, 1), (25, 20, 20), [100, 100, 0]), ((25, 0, 40), (25, 20, 20), [100, 0, 0])],
)
def test_the_straddle_is_floored_at_zero(roll_day, day_after, levels):
    # A vega of 1 is about 9 shares of each leg, so a loss of 19 or 20 on each is far beyond 100.
    data = straddle_market([(25, 1, 1), (25, 1, 1), roll_day, day_after])
    if levels[1] == 0:  # the return since a roll at zero has no value, so stop at the roll
        data["etf"], levels = data["etf"][:3], levels[:2]
    got = run("tsx60_straddle", data, "2024-03-05", variant="vega_10")
    assert got.excess_return.tolist() == pytest.approx(levels)
    assert got.total_return.tolist() == pytest.approx(levels)


def test_a_mid_above_the_models_upper_bound_stops_the_straddle():
    data = straddle_market([(25, 1, 1), (25, 26, 26), (25, 1, 1), (25, 1, 1)])
    with pytest.raises(RulesEngineError, match=r"2024-03-0[56]"):
        run("tsx60_straddle", data, "2024-03-05", variant="vega_10")


@pytest.mark.parametrize(
    ("ratio", "amount", "strike"),
    [
        (2, 0.0625, 12.9375),  # 12.50 on 200 shares, but 6.25 on 100
        (2, 0.0624, 13),
        (0.5, 0.24, 52),  # 12.00 on 50 shares, but 24.00 on 100
        (0.5, 0.25, 51.75),
    ],
)
@pytest.mark.parametrize("spec", CALL_WRITERS)
def test_a_special_dividend_is_tested_at_the_adjusted_size(spec, ratio, amount, strike):
    closes, mid = [25, 25, 25 / ratio, 25 / ratio - amount], 0.25 / ratio
    quotes = [CALL, CALL, (26 / ratio, mid, mid), (strike, 2 * mid, 2 * mid)]
    actions = [(2, "split", ratio), (3, "special_dividend", amount)]
    got = monthly(spec, market(closes, quotes, actions))
    assert got.strike.iloc[-1] == pytest.approx(strike)
    assert got.level.tolist() == pytest.approx([100, 99.6, 100.6, 99.6])


@pytest.mark.parametrize(
    ("listed", "ratio", "adjusted"), [(26, 3, 8.67), (26.25, 2, 13.13), (26, 0.2, 130)]
)
@pytest.mark.parametrize("spec", CALL_WRITERS)
def test_a_quote_carried_over_a_split_is_divided_by_its_ratio(spec, listed, ratio, adjusted):
    call, closes = (listed, 0.40, 0.60), [25, 25, 25 / ratio, 25 / ratio]
    quotes = [call, call, None, (adjusted, -1, None)]
    got = monthly(spec, market(closes, quotes, [(2, "split", ratio)]))
    assert got.strike.tolist()[1:] == pytest.approx([listed, adjusted, adjusted])
    assert got.level.tolist() == pytest.approx([100, 99.6, 99.6, 99.6])


def test_a_call_written_on_the_day_of_a_split_is_sold_at_the_carried_bid():
    got = monthly("tsx60_covered_call", market([25, 12.5], [CALL, None], [(1, "split", 2)]))
    assert (got.strike.iloc[1], got.level.iloc[1]) == pytest.approx((13, 99.6))


def test_a_bid_from_before_a_split_sizes_a_put_chosen_after_it():
    # The 50 put was last bid at 10. As the 25 put that is 5, so 100 covers 5 shares.
    days = ("2024-01-17", *DAYS)
    quotes = [(50, 10, 10), (25, None, None), (25, 4, 6)]
    data = market([50, 25, 25], quotes, [(1, "split", 2)], side="put", days=days)
    assert monthly("tsx60_put_write", data).level.iloc[-1] == pytest.approx(100 + 5 * (4 - 5))


def test_the_saturday_after_good_friday_belongs_to_thursdays_expiry():
    days = ("2025-03-20", "2025-03-21")
    data = market([25, 25], [CALL, CALL], expiry="2025-04-19", days=days)
    assert monthly("tsx60_covered_call", data).level.tolist() == pytest.approx([100, 99.6])


def test_a_quote_that_is_not_in_the_last_snapshot_is_carried_from_the_day_before():
    data = market([25] * 3, [CALL, CALL, (27, 0.1, 0.1)])
    closing = data["options"].assign(time="16:00:00")
    morning = closing[2:].assign(time="10:00:00", strike=26)
    data["options"] = pd.concat([closing, morning], ignore_index=True)
    assert monthly("tsx60_covered_call", data).level.iloc[-1] == pytest.approx(99.6)


def test_binary_noise_does_not_choose_the_strike():
    # 1.02 * 28 is 28.56, but a little more in binary.
    data = market([28, 28], [(28.56, 1, 1)] * 2)
    data["options"] = pd.concat([data["options"], data["options"].assign(strike=29)])
    assert monthly("tsx60_covered_call", data).strike.iloc[1] == 28.56


def test_a_roll_with_no_strike_to_choose_from_is_refused():
    with pytest.raises(RulesEngineError, match=r"2024-01-1[89]"):
        monthly("tsx60_covered_call", market([25, 25], [None, CALL]))


def test_a_base_date_without_trading_is_refused():
    with pytest.raises(RulesEngineError, match="2024-01-20"):
        run("tsx60_covered_call", market([25] * 4, [CALL] * 4), "2024-01-20")
