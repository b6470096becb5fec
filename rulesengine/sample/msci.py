"""Five MSCI indices, and the settlement spreads and trades of their total return futures."""

import numpy as np
import pyarrow as pa

from rulesengine.runtime.values import Array
from rulesengine.sample import days as dates
from rulesengine.sample.days import Span
from rulesengine.sample.economy import Economy, stream

_FIRST_LEVELS = {"acwi": 430.0, "eafe": 8400.0, "em": 540.0, "usa": 21000.0, "world": 10400.0}
_NAMES = np.array(list(_FIRST_LEVELS))
_FIRST_SPREADS = np.array([30, 10, -15, 55, 40])
_TRADES = 400
_HOUR = 3600


def msci_tables(seed: int, economy: Economy, span: Span) -> dict[str, pa.Table]:
    random = stream(seed, "msci")
    # MSCI publishes through a day of mourning, but the futures do not trade on one.
    days = dates.open_days("nyse_scheduled", span)
    traded = np.is_busday(days, busdaycal=dates.calendar("nyse"))
    growth = economy.total_return(days, 1)[:, None]
    own_moves = np.exp(random.normal(0, 0.003, (len(days), len(_NAMES))).cumsum(axis=0))
    closes = (growth / growth[0] * own_moves * list(_FIRST_LEVELS.values())).round(3)
    table = {
        "date": days.repeat(len(_NAMES)),
        "index": np.tile(_NAMES, len(days)),
        "close": closes.ravel(),
    }
    return {
        "msci_closes": pa.table(table),
        "msci_trf_spreads": _spreads(random, days[traded]),
        "msci_trf_trades": _trades(random, days[traded], closes[traded], days[-1]),
    }


def _listed(days: Array) -> Array:
    """For each day: three months, eleven quarters and seven Decembers."""
    months = dates.front_month("nyse", days)[:, None] + np.arange(3)
    quarters = dates.quarter_end(months[:, -1:] + 1) + 3 * np.arange(11)
    following = quarters[:, -1:] + 1
    decembers = following + 12 - dates.month_number(following) + 12 * np.arange(7)
    return np.hstack([months, quarters, decembers])


def _spreads(random: np.random.Generator, days: Array) -> pa.Table:
    listed = _listed(days)
    day, index, contract = np.indices((len(days), len(_NAMES), listed.shape[1])).reshape(3, -1)
    levels = random.normal(0, 1, (len(days), len(_NAMES))).cumsum(axis=0) + _FIRST_SPREADS
    spreads = levels[day, index] + 6 * np.sqrt(contract)
    return pa.table(
        {
            "date": days[day],
            "index": _NAMES[index],
            "contract": listed.astype(str)[day, contract],
            "spread": np.round(2 * spreads) / 2,
        }
    )


def _trades(
    random: np.random.Generator, days: Array, closes: Array, last_close: np.datetime64
) -> pa.Table:
    def sometimes(share: float) -> Array:
        return random.random(_TRADES) < share

    # The last few are dated the day after the last close, so their prices are preliminary.
    days = np.append(days, np.busday_offset(last_close, 1, busdaycal=dates.calendar("nyse")))
    day = np.sort(np.where(sometimes(0.06), len(days) - 1, random.integers(1, len(days), _TRADES)))
    index = random.integers(len(_NAMES), size=_TRADES)
    listed = _listed(days[day])
    contract = listed[np.arange(_TRADES), random.integers(listed.shape[1], size=_TRADES)]
    at_market = sometimes(0.3)
    block = np.where(at_market, sometimes(0.9), sometimes(0.4))
    spread = random.normal(35, 30, _TRADES)
    spread = np.where(block | sometimes(0.05), spread.round(2), np.round(2 * spread) / 2)
    seconds = np.where(
        sometimes(0.25),
        random.integers(24 * _HOUR, size=_TRADES),
        random.integers(9 * _HOUR, 17 * _HOUR, _TRADES),
    )
    custom = closes[day - 1, index] * random.normal(1, 0.004, _TRADES)
    return pa.table(
        {
            "id": [f"T{number:04d}" for number in range(1, _TRADES + 1)],
            "date": days[day],
            "time": pa.array(seconds.astype(np.int32), pa.time32("s")),
            "index": _NAMES[index],
            "contract": np.where(sometimes(0.04), listed[:, -1] - 1, contract).astype(str),
            "order": np.where(at_market, "TAM", "TAC"),
            "venue": np.where(block, "block", "screen"),
            "lots": random.choice([2, 5, 10, 20, 25, 50, 100, 250], _TRADES),
            "spread": spread,
            "custom_index": pa.array(custom.round(2), mask=~at_market),
        }
    )
