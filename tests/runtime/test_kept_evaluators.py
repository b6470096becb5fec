"""Evaluators that users have committed keep running. Never regenerate the kept ones."""

import runpy
from pathlib import Path

import pandas as pd
import pytest

KEPT = Path(__file__).parents[1] / "fixtures" / "evaluators_1"


def kept(name):
    return runpy.run_path(str(KEPT / f"{name}.py"))["run"]


def test_one_with_tables_variants_and_revisions():
    rows = [
        ("2024-06-27", 2, 3.5, 4.5),
        ("2024-06-27", 1, 0, 1),
        ("2024-06-28", 3, 1, 9),
        ("2024-06-28", 2, 5, 5),
        ("2024-07-02", 2, 2, 2),
    ]
    data = {
        "quotes": pd.DataFrame(rows, columns=["day", "strike", "bid", "ask"]),
        "rates": pd.DataFrame({"date": ["2024-06-28"], "class": ["low"], "rate": [10]}),
    }
    levels = kept("every_key")(data, "low", parameters={"base_date": "2024-06-27"}).level
    assert levels.tolist() == pytest.approx([100, 123.75, 123.75 * 1.001])


def test_one_with_a_loop():
    days = pd.bdate_range("2024-01-02", "2024-03-06")
    prices = pd.DataFrame({"date": days, "close": 1000 + 20 * (days > "2024-03-01")})
    levels = kept("volatility_target")({"prices": prices})
    assert levels.level.tolist() == pytest.approx([100, 103, 103, 103])
    assert levels.exposure.iloc[-1] == pytest.approx(0.1 / 0.077002, rel=1e-4)
