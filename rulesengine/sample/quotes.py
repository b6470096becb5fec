"""Bids and asks around Black-Scholes prices with a smile, and the flaws of a real feed."""

import numpy as np
import pyarrow as pa

from rulesengine.runtime.options import black_scholes
from rulesengine.runtime.values import Array
from rulesengine.sample.economy import DIVIDEND_YIELD

_BLOCK = 16384  # rows priced at a time: few enough to stay in the processor's cache
_LONG_RUN_VOLATILITY = 0.18
_FLAWED = 0.006  # the share of rows


def bid_and_ask(
    random: np.random.Generator,
    is_call: Array,
    spot: Array,
    strike: Array,
    years: Array,
    rate: Array,
    volatility: Array,
    tick: float,
) -> tuple[Array, Array]:
    columns = np.broadcast_arrays(is_call, spot, strike, years, rate, volatility)
    fair = np.empty(len(strike))
    for start in range(0, len(fair), _BLOCK):
        block = slice(start, start + _BLOCK)
        fair[block] = _fair_price(*(column[block] for column in columns))
    half_spread = (0.2 * tick + 0.015 * fair) * random.uniform(0.5, 1.5, len(fair))
    bid = np.maximum(np.floor((fair - half_spread) / tick), 0) * tick
    ask = np.ceil((fair + half_spread) / tick) * tick
    return bid.round(2), ask.round(2)


def _fair_price(
    is_call: Array, spot: Array, strike: Array, years: Array, rate: Array, volatility: Array
) -> Array:
    years = np.maximum(years, 1e-5)  # the last quotes of a series are taken just before it expires
    level = _LONG_RUN_VOLATILITY + (1.1 * volatility - _LONG_RUN_VOLATILITY) / (1 + 2 * years)
    distance = np.log(strike / spot) / (level * np.sqrt(years))
    smile = np.sqrt(0.8 - 0.2 * distance + 0.2 * np.sqrt(1 + 1.6 * distance * distance))
    return black_scholes(is_call, spot, strike, years, rate, DIVIDEND_YIELD, level * smile)


def spoil(random: np.random.Generator, bid: Array, ask: Array, allowed: Array) -> None:
    """Empty some of the allowed rows' cells, or mark them with -1, as vendors do."""
    rows = np.flatnonzero(allowed & (random.random(len(bid)) < _FLAWED))
    marks = random.choice([np.nan, -1.0], len(rows))
    sides = random.choice(["bid", "ask", "both"], len(rows))
    bid[rows[sides != "ask"]] = marks[sides != "ask"]
    ask[rows[sides != "bid"]] = marks[sides != "bid"]


def quote_columns(is_call: Array, strike: Array, bid: Array, ask: Array) -> dict[str, pa.Array]:
    return {
        "type": pa.array(["put", "call"]).take(is_call.astype(np.int8)),
        "strike": pa.array(strike),
        "bid": pa.array(bid, mask=np.isnan(bid)),
        "ask": pa.array(ask, mask=np.isnan(ask)),
    }
