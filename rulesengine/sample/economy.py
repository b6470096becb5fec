"""The made-up paths that all prices derive from: equity returns, volatility and a short rate."""

import math
import zlib
from dataclasses import dataclass

import numpy as np

from rulesengine.runtime.values import Array
from rulesengine.sample.days import Day, Span, every_day

DIVIDEND_YIELD = 0.028

_DAY = 1 / 261  # of a year of weekdays
_GROWTH = 0.075
_USUAL_VOLATILITY = 0.145
_LEVERAGE = -0.7  # volatility rises as prices fall


def stream(seed: int, purpose: str) -> np.random.Generator:
    """Random numbers for one purpose, so that leaving a part out changes no other part."""
    return np.random.default_rng([seed, zlib.crc32(purpose.encode())])


@dataclass(frozen=True)
class Economy:
    """One value for each calendar day from `start` on."""

    start: Day
    growth: Array  # of equities with dividends reinvested, from 1
    volatility: Array
    rate: Array

    def at(self, days: Array) -> Array:
        return (days - self.start).astype(int)

    def total_return(self, days: Array, first_level: float) -> Array:
        return first_level * self.growth[self.at(days)]

    def price(self, days: Array, first_level: float) -> Array:
        paid_out = np.exp(-DIVIDEND_YIELD * self.at(days) / 365)
        return self.total_return(days, first_level) * paid_out

    def term_yield(self, days: Array, years: Array | float) -> Array:
        """A curve that slopes from the short rate towards its long-run mean."""
        short = self.rate[self.at(days)]
        return short + (0.035 - short) * 0.15 * years


def make_economy(seed: int, country: str, span: Span) -> Economy:
    random = stream(seed, country)
    days = every_day(span)
    shocks = random.standard_normal((len(days), 3)).tolist()
    stress = gap = 0.0  # the logs of volatility over the usual, and of equities over their trend
    target = random.uniform(0.01, 0.05)
    path = []
    for weekday, (equity, fear, policy) in zip(np.is_busday(days).tolist(), shocks, strict=True):
        if weekday:
            # The pull towards the trend keeps decades of any seed in a plausible range.
            gap += _USUAL_VOLATILITY * math.exp(stress) * math.sqrt(_DAY) * equity - gap * _DAY / 3
            shock = _LEVERAGE * equity + math.sqrt(1 - _LEVERAGE**2) * fear
            stress += 0.85 * math.sqrt(_DAY) * shock - 4 * stress * _DAY
            target += 0.009 * math.sqrt(_DAY) * policy + 0.15 * (0.027 - target) * _DAY
        path.append((gap, stress, target))
    gaps, stresses, targets = np.array(path).T
    # A central bank moves in quarter points, and meets every six weeks.
    decided = np.round(targets[np.arange(len(days)) // 42 * 42] / 0.0025) * 0.0025
    return Economy(
        start=span[0],
        growth=np.exp(gaps + _GROWTH * np.arange(len(days)) / 365),
        volatility=0.04 + _USUAL_VOLATILITY * 0.8 * np.exp(stresses),
        rate=np.maximum(decided, 0.0025) + random.normal(0, 0.0001, len(days)),
    )
