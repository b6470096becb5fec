import itertools
import math

import numpy as np
import pytest
import QuantLib as ql

from rulesengine.runtime.options import black_scholes, delta, implied_volatility, vega

SPOT = 30.0
GRID = list(
    itertools.product(
        (1.0, 0.0),
        (3, 15, 24, 29, 30, 30.5, 36, 60, 300),
        (1 / 365, 0.1, 0.27, 2),
        (-0.005, 0.05),
        (0, 0.03),
        (0.02, 0.15, 0.6, 3),
    )
)
IS_CALL, STRIKE, YEARS, RATE, YIELD, VOLATILITY = np.array(GRID).T
MARKET = (SPOT, STRIKE, YEARS, RATE, YIELD)


@pytest.fixture(autouse=True)
def strict_arithmetic():
    with np.errstate(all="raise"):
        yield


def quantlib(is_call, strike, years, rate, dividend_yield, volatility):
    payoff = ql.PlainVanillaPayoff(ql.Option.Call if is_call else ql.Option.Put, strike)
    forward = SPOT * math.exp((rate - dividend_yield) * years)
    model = ql.BlackCalculator(payoff, forward, volatility * years**0.5, math.exp(-rate * years))
    return model.value(), model.delta(SPOT), model.vega(years) / 100


PRICE, DELTA, VEGA = np.array([quantlib(*row) for row in GRID]).T


def test_price_delta_and_vega_equal_quantlib():
    assert black_scholes(IS_CALL, *MARKET, VOLATILITY) == pytest.approx(PRICE, rel=0, abs=1e-12)
    assert delta(IS_CALL, *MARKET, VOLATILITY) == pytest.approx(DELTA, rel=0, abs=1e-13)
    assert vega(*MARKET, VOLATILITY) == pytest.approx(VEGA, rel=0, abs=1e-14)


def test_implied_volatility_recovers_quantlibs():
    implied = implied_volatility(IS_CALL, PRICE, *MARKET)
    telling = VEGA > 1e-7
    assert implied[telling] == pytest.approx(VOLATILITY[telling], rel=1e-8)
    assert black_scholes(IS_CALL, *MARKET, implied) == pytest.approx(PRICE, rel=0, abs=1e-12)


def test_implied_volatility_from_the_smallest_prices_to_the_upper_bound():
    random = np.random.default_rng(0)
    strike = SPOT * np.exp(random.choice([-1, 1], 20000) * 10 ** random.uniform(-6, 0.7, 20000))
    volatility = 10 ** random.uniform(-4, 0.9, 20000)
    price = black_scholes(strike > SPOT, SPOT, strike, 1, 0, 0, volatility)
    implied = implied_volatility(strike > SPOT, price, SPOT, strike, 1, 0, 0)
    np.testing.assert_allclose(implied[price > 1e-280], volatility[price > 1e-280], rtol=1e-9)


def test_a_speck_of_time_value_at_the_money():
    implied = implied_volatility(True, 1e-18, 1, 1, 1, 0, 0)
    assert implied == pytest.approx(1e-18 * math.sqrt(2 * math.pi), rel=1e-12, abs=0)


def test_no_time_value_is_zero_volatility():
    # In binary, 30.2 - 25 is a little less than 5.2.
    assert implied_volatility(True, [5.2, 5, 0], 30.2, 25, 0.5, 0, 0).tolist() == [0, 0, 0]
    assert implied_volatility(False, 0, 30, 25, 0.5, 0.03, 0) == 0


def test_limits_at_zero_volatility():
    strikes, carry = [25, 30, 35], math.exp(-0.01)
    assert delta(True, 30, strikes, 0.5, 0.02, 0.02, 0) == pytest.approx([carry, 0, 0])
    assert delta(False, 30, strikes, 0.5, 0.02, 0.02, 0) == pytest.approx([0, 0, -carry])
    assert vega(30, strikes, 0.5, 0.02, 0.02, 0).tolist() == [0, 0, 0]
    assert black_scholes(False, 30, strikes, 0.5, 0.02, 0.02, 0) == pytest.approx([0, 0, 5 * carry])


def test_rows_outside_the_domain_are_infinite():
    assert np.isposinf(implied_volatility([1, 1, 0], [30, 31, 25], 30, 25, 1, 0, 0)).all()
    spot, strike, years, volatility = np.where(np.eye(4), [0, -1, 0, -0.1], [30, 30, 1, 0.2]).T
    assert np.isposinf(black_scholes(True, spot, strike, years, 0, 0, volatility)).all()
    assert np.isposinf(delta(False, spot, strike, years, 0, 0, volatility)).all()
    assert np.isposinf(vega(spot, strike, years, 0, 0, volatility)).all()
    assert np.isposinf(implied_volatility(True, 0, spot, strike, years, 0, 0)[:3]).all()


@pytest.mark.parametrize(
    ("function", "arguments"),
    [
        (black_scholes, [1, 30, 30, 1, 0, 0, 0]),
        (delta, [0, 30, -30, 1, 0, 0, 0.2]),
        (vega, [30, 30, 1, 0, 0, 0]),
        (implied_volatility, [1, 0, 30, 30, 1, 0, 0]),
    ],
)
def test_any_missing_argument_gives_a_missing_result(function, arguments):
    assert np.isnan(function(*np.where(np.eye(len(arguments)), np.nan, arguments).T)).all()


def test_a_row_does_not_depend_on_its_batch():
    implied = implied_volatility(IS_CALL, PRICE, *MARKET)
    deltas = delta(IS_CALL, *MARKET, VOLATILITY)
    for row in range(0, len(GRID), 7):
        is_call, *market, volatility = GRID[row]
        assert implied_volatility(is_call, PRICE[row], SPOT, *market) == implied[row]
        assert delta(is_call, SPOT, *market, volatility) == deltas[row]


def test_shapes_broadcast():
    assert delta(True, [[30], [31]], [29, 30, 31], 1, 0, 0, 0.2).shape == (2, 3)
    assert implied_volatility(True, [], 30, 30, 1, 0, 0).shape == (0,)
