"""The exchange-traded fund: its closes, dividends and corporate actions."""

from dataclasses import dataclass

import numpy as np
import pyarrow as pa

from rulesengine.runtime.values import Array
from rulesengine.sample.days import Span, day_of_month, expiry, month_number, month_of, open_days
from rulesengine.sample.economy import DIVIDEND_YIELD, Economy, stream

_FIRST_CLOSE = 30.0
# Whether a contract holds 50, 100 or 200 shares, 0.40 a share reaches the 12.50 that moves its
# strike and 0.05 does not. So one list of strikes serves series of every size.
_LARGE_SPECIAL, _SMALL_SPECIAL = 0.40, 0.05
_ACTIONS = (
    ("special_dividend", _LARGE_SPECIAL),
    ("split", 2.0),
    ("special_dividend", _SMALL_SPECIAL),
    ("split", 0.5),
)


@dataclass(frozen=True)
class Action:
    day: int  # a position in the fund's days
    action: str
    value: float

    def adjust(self, cents: Array) -> Array:
        """The strikes that listed series have from the ex-date on."""
        if self.action == "split":
            return np.floor(cents / self.value + 0.5).astype(int)
        return cents - round(100 * self.value) if self.value == _LARGE_SPECIAL else cents


@dataclass(frozen=True)
class Fund:
    days: Array
    closes: Array
    dividends: Array  # for each day; mostly zero
    actions: tuple[Action, ...]

    def tables(self) -> dict[str, pa.Table]:
        paid = self.dividends > 0
        actions = {
            "date": self.days[[action.day for action in self.actions]],
            "action": pa.array([action.action for action in self.actions], pa.string()),
            "value": np.array([action.value for action in self.actions]),
        }
        return {
            "etf": pa.table({"date": self.days, "close": self.closes}),
            "dividends": pa.table({"date": self.days[paid], "amount": self.dividends[paid]}),
            "corporate_actions": pa.table(actions),
        }


def make_fund(seed: int, economy: Economy, span: Span, corporate_actions: bool) -> Fund:
    random = stream(seed, "fund")
    days = open_days("tsx", span)
    late = (month_number(days) % 3 == 2) & (day_of_month(days) >= 20)
    ex_dates = late & ~np.roll(late, 1)
    shares_paid = ex_dates * random.uniform(0.9, 1.1, len(days)) * DIVIDEND_YIELD / 4
    actions = _place_actions(random, days) if corporate_actions else ()
    action_on = {action.day: action for action in actions}
    growth = economy.total_return(days, 1)
    closes, dividends = np.full(len(days), _FIRST_CLOSE), np.zeros(len(days))
    for day in range(1, len(days)):
        close = closes[day - 1] * growth[day] / growth[day - 1]
        if action := action_on.get(day):
            close = close / action.value if action.action == "split" else close - action.value
        if ex_dates[day]:
            dividends[day] = round(close * shares_paid[day], 4)
        closes[day] = close - dividends[day]
    return Fund(days, closes.round(2), dividends, actions)


def _place_actions(random: np.random.Generator, days: Array) -> tuple[Action, ...]:
    """One action in each quarter of the span, often on an expiry, where it is hardest to handle."""
    is_expiry = days == expiry("tsx", month_of(days))
    parts = np.array_split(np.arange(1, len(days)), len(_ACTIONS))
    actions = []
    for part, (action, value) in zip(parts, _ACTIONS, strict=True):
        expiries = part[is_expiry[part]]
        choices = expiries if len(expiries) and random.random() < 0.4 else part
        if len(choices):
            actions.append(Action(int(random.choice(choices)), action, value))
    return tuple(actions)
