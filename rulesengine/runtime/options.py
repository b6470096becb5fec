"""Black-Scholes for European options, with a continuous rate and dividend yield.

Arguments broadcast. A row with a missing argument gives NaN, and a row outside the model's domain
gives +inf. No row's result depends on the rest of its batch.
"""

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from rulesengine.runtime.normal import LOG_SQRT_2PI, cdf, density, mills_ratio
from rulesengine.runtime.values import Array

_VOLATILITY_POINT = 0.01
# Two prices that differ by less than this share of spot or strike differ by binary noise alone.
_NOISE = 4 * np.finfo(float).eps
# Each step of the solver quadruples the correct digits, so after one this small none is left.
_LAST_STEP = 1e-4
_MOST_STEPS = 40


def black_scholes(
    is_call: ArrayLike,
    spot: ArrayLike,
    strike: ArrayLike,
    years: ArrayLike,
    rate: ArrayLike,
    dividend_yield: ArrayLike,
    volatility: ArrayLike,
) -> Array:
    return _by_row(_price, is_call, spot, strike, years, rate, dividend_yield, volatility)


def implied_volatility(
    is_call: ArrayLike,
    price: ArrayLike,
    spot: ArrayLike,
    strike: ArrayLike,
    years: ArrayLike,
    rate: ArrayLike,
    dividend_yield: ArrayLike,
) -> Array:
    """Zero for a price at or below the discounted intrinsic value."""
    return _by_row(_implied, is_call, spot, strike, years, rate, dividend_yield, price)


def delta(
    is_call: ArrayLike,
    spot: ArrayLike,
    strike: ArrayLike,
    years: ArrayLike,
    rate: ArrayLike,
    dividend_yield: ArrayLike,
    volatility: ArrayLike,
) -> Array:
    """At zero volatility: plus or minus exp(-yield * years) in the money, and 0 elsewhere."""
    return _by_row(_delta, is_call, spot, strike, years, rate, dividend_yield, volatility)


def vega(
    spot: ArrayLike,
    strike: ArrayLike,
    years: ArrayLike,
    rate: ArrayLike,
    dividend_yield: ArrayLike,
    volatility: ArrayLike,
) -> Array:
    """The change in price for one point (0.01) of volatility; 0 at zero volatility."""
    return _by_row(_vega, True, spot, strike, years, rate, dividend_yield, volatility)


def _by_row(formula: Callable[..., Array], *arguments: ArrayLike) -> Array:
    """Apply a formula of the discounted spot and strike, and mark the rows that have no answer."""
    # Contiguous, because NumPy's exp and log may round otherwise for other memory layouts.
    shaped = np.broadcast_arrays(*arguments)
    rows = [np.ascontiguousarray(argument, dtype=float).ravel() for argument in shaped]
    is_call, spot, strike, years, rate, dividend_yield, given = rows
    with np.errstate(all="ignore"):
        carry = np.exp(-dividend_yield * years)
        sign = 2.0 * (is_call != 0) - 1
        stock, bond = spot * carry, strike * np.exp(-rate * years)
        result = formula(sign, stock, bond, np.sqrt(years), carry, given)
        result += 0.0  # turns a put's -0.0 into 0.0
        finite = np.isfinite(is_call + stock + bond + given + result)
        if not (valid := finite & (stock > 0) & (bond > 0) & (years > 0)).all():
            result[~valid] = np.inf
            result[np.isnan(rows).any(axis=0)] = np.nan
    return result.reshape(shaped[0].shape)


def _d1(sign: Array, stock: Array, bond: Array, deviation: Array) -> Array:
    """d1 for a call and -d1 for a put. With no volatility, infinite on the side of the money."""
    limit = np.where(_intrinsic(sign, stock, bond) > 0, np.inf, -np.inf)
    regular = sign * (np.log(stock / bond) / deviation + deviation / 2)
    return np.where(deviation > 0, regular, np.where(deviation == 0, limit, np.nan))


def _intrinsic(sign: Array, stock: Array, bond: Array) -> Array:
    gain = sign * (stock - bond)
    return gain * (gain > _NOISE * bond)


def _price(
    sign: Array, stock: Array, bond: Array, root_years: Array, _: Array, volatility: Array
) -> Array:
    deviation = volatility * root_years
    d1 = _d1(sign, stock, bond, deviation)
    return np.maximum(sign * (stock * cdf(d1) - bond * cdf(d1 - sign * deviation)), 0)


def _delta(
    sign: Array, stock: Array, bond: Array, root_years: Array, carry: Array, volatility: Array
) -> Array:
    return sign * carry * cdf(_d1(sign, stock, bond, volatility * root_years))


def _vega(
    sign: Array, stock: Array, bond: Array, root_years: Array, _: Array, volatility: Array
) -> Array:
    d1 = _d1(sign, stock, bond, volatility * root_years)
    return stock * density(d1) * root_years * _VOLATILITY_POINT


def _implied(
    sign: Array, stock: Array, bond: Array, root_years: Array, _: Array, price: Array
) -> Array:
    intrinsic = _intrinsic(sign, stock, bond)
    time_value = price - intrinsic
    headroom = np.where(sign > 0, stock, bond) - price
    noise = _NOISE * np.maximum(stock, bond)
    flat = time_value <= noise * (intrinsic > 0)
    deviation = np.where(flat, 0.0, np.inf)
    rows = np.flatnonzero(~flat & (headroom > _NOISE * price))
    stock, bond = stock[rows], bond[rows]
    scale = np.sqrt(stock * bond)
    distance = np.abs(np.log(stock / bond))
    deviation[rows] = _solve(distance, time_value[rows] / scale, headroom[rows] / scale)
    return deviation / root_years


def _solve(distance: Array, time_value: Array, headroom: Array) -> Array:
    """The volatility times root years, for prices in units of sqrt(stock * bond).

    By put-call parity every option is the out-of-the-money one. We match the logarithm of its time
    value, or of its room below the upper bound where that is smaller: both stay well conditioned
    where the price itself is flat in volatility.
    """
    cheap = time_value < headroom
    side = np.where(cheap, 1.0, -1.0)
    target = np.log(np.minimum(time_value, headroom))
    # A first guess from the normal model. It is right in both limits, at the money and far from
    # it, and 10.5 is fitted to join them within a few percent, which saves a step.
    depth = np.log(time_value + distance) - target
    deviations_away = np.sqrt(2 / math.pi + 2 * depth * depth / (depth + 10.5))
    deviation = np.where(
        cheap,
        distance / deviations_away + math.sqrt(2 * math.pi) * time_value,
        2 * np.sqrt(np.sqrt(target * target - distance * distance / 4) - target),
    )
    solved = np.full(len(target), np.inf)
    rows = np.arange(len(target))
    for _ in range(_MOST_STEPS):
        if not len(rows):
            break
        step = _step(distance, side, target, deviation)
        deviation = deviation * (1 + np.clip(step, -0.5, 2))
        going = ~(np.abs(step) < _LAST_STEP)
        if not going.all():
            solved[rows[~going]] = deviation[~going]
            rows, distance, side = rows[going], distance[going], side[going]
            target, deviation = target[going], deviation[going]
    return solved


def _step(distance: Array, side: Array, target: Array, deviation: Array) -> Array:
    """Householder's third-order step, as a share of the deviation."""
    ratio, half = distance / deviation, deviation / 2
    ratio_squared, half_squared = ratio * ratio, half * half
    log_vega = -0.5 * (ratio_squared + half_squared) - LOG_SQRT_2PI
    inner = side * (ratio - half)
    near = mills_ratio(np.abs(inner))
    near = np.where(inner < 0, 1 / density(inner) - near, near)
    over_vega = near - side * mills_ratio(ratio + half)
    # With next to no volatility that difference cancels; its first-order term does not.
    if (tiny := deviation < 1e-7).any():
        over_vega = np.where(tiny, deviation * (1 - ratio * mills_ratio(ratio)), over_vega)
    slope = side * deviation / over_vega
    newton = (target - log_vega - np.log(over_vega)) / slope
    bend = ratio_squared - half_squared
    second = bend - slope
    third = second * (second - slope) - 3 * ratio_squared - half_squared
    correction = (1 + second * newton / 2) / (1 + newton * (second + third * newton / 6))
    # Far from the root the correction can mislead; Newton's own step never does.
    return newton * np.where((correction > 0.25) & (correction < 4), correction, 1)
