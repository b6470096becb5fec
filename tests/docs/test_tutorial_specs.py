"""The tutorial's three specs against the same indices calculated directly with pandas."""

import io

import numpy as np
import pandas as pd
import pytest

import rulesengine
from rulesengine.sample.starter import starter_prices
from tests.conftest import ROOT

PRICES = pd.read_csv(io.StringIO(starter_prices()), parse_dates=["date"])
CLOSE = PRICES.set_index("date").close


def levels(name, **data):
    return rulesengine.load(ROOT / f"docs/examples/{name}.yaml").run(data).level.to_numpy()


def test_decrement():
    factors = CLOSE / CLOSE.shift() - 0.05 * CLOSE.index.to_series().diff().dt.days / 365
    assert levels("decrement", prices=PRICES) == pytest.approx(
        100 * factors.fillna(1).cumprod(), rel=1e-12
    )


def test_volatility_target():
    squares = np.log(CLOSE / CLOSE.shift()) ** 2
    rolling, seeded = squares.rolling(20).mean(), squares["2024-03-01":].copy()
    seeded.iloc[0] = rolling["2024-03-01"]
    variance = np.fmax(rolling, seeded.ewm(alpha=0.06, adjust=False).mean().reindex(CLOSE.index))
    exposure = (0.1 / np.sqrt(252 * variance)).clip(upper=1.5).shift(2)
    factors = (1 + exposure * CLOSE.pct_change())["2024-03-04":]
    assert levels("volatility_target", prices=PRICES) == pytest.approx(
        [100, *100 * factors.cumprod()], rel=1e-12
    )


def test_basket():
    chance = np.random.RandomState(2)
    wide = pd.DataFrame(
        50 * np.cumprod(1 + chance.normal(0, 0.02, (len(CLOSE), 7)), axis=0),
        CLOSE.index,
        list("ABCDEFG"),
    )
    lists = {"2024-01-01": {"A": 50, "B": 30, "C": 20}, "2024-06-01": dict.fromkeys("BDEFG", 20)}
    expected, units = [], None
    for day, closes in wide.iterrows():
        expected.append(100 if units is None else (units * closes).sum())
        if units is None or f"{day:%m-%d}" in ("03-15", "06-21", "09-20", "12-20"):
            units = (
                pd.Series(lists["2024-06-01" if day.month >= 6 else "2024-01-01"])
                / 100
                * expected[-1]
                / closes
            )
    weights = pd.DataFrame(
        [(d, n, w) for d, named in lists.items() for n, w in named.items()],
        columns=["date", "name", "weight"],
    )
    closes = wide.melt(var_name="name", value_name="close", ignore_index=False).reset_index()
    assert levels("basket", closes=closes, weights=weights) == pytest.approx(expected, rel=1e-12)
