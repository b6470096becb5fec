"""Trading hours, reporting deadlines, ticks and fees of the MSCI total return futures."""

import pandas as pd
import pytest

from tests.reference.compare import rows_of
from tests.specs.markets import run

DAYS = ["2024-06-10", "2024-06-11"]
TRADE = {
    "id": "T1",
    "date": DAYS[1],
    "time": "12:00:00",
    "index": "usa",
    "contract": "2024-06",
    "order": "TAC",
    "venue": "block",
    "lots": 10,
    "spread": 0.0,
    "custom_index": None,
}
AT_MARKET = {"order": "TAM", "custom_index": 1001.0}


def outcome(**changes):
    """A day's funding is 1000 * 3.6% / 360 = 0.10."""
    data = {
        "msci_closes": pd.DataFrame({"date": DAYS, "index": "usa", "close": 1000.0}),
        "sofr": pd.DataFrame({"date": DAYS, "rate": 3.6}),
        "msci_trf_trades": pd.DataFrame([TRADE | changes]),
    }
    (row,) = rows_of(run("msci_trf", data, DAYS[0], variant="usa", table="trades"))
    return row


@pytest.mark.parametrize(
    ("trade", "price", "report_by"),
    [
        ({"time": "08:29:59"}, 999.9, "08:35:00"),
        ({"time": "08:30:00"}, 999.9, "08:45:00"),
        ({"time": "18:00:00"}, 999.9, "18:15:00"),
        ({"time": "20:00:00"}, 999.9, "08:35:00"),
        ({"time": "23:59:59"}, 999.9, "08:35:00"),
        ({"time": "03:00:00", "venue": "screen"}, 999.9, None),
        ({"time": "08:30:00", **AT_MARKET}, 1000.9, "08:45:00"),
        ({"time": "18:00:00", **AT_MARKET}, 1000.9, "18:15:00"),
        ({"time": None, **AT_MARKET}, 1000.9, None),
        ({"lots": 5, "spread": 0.07}, 999.9, "12:15:00"),  # 0.07 / 0.01 is not 7 in binary
        ({"spread": 18.0}, 999.96, "12:15:00"),  # 12 days: 999.90 + 0.06
        ({"spread": 1.5}, 999.91, "12:15:00"),  # 999.905 goes away from zero
    ],
)
def test_accepted_trades(trade, price, report_by):
    row = outcome(**trade)
    assert (row["status"], row["price"], row["report_by"]) == ("final", price, report_by)


@pytest.mark.parametrize(
    "trade",
    [
        {"time": "18:00:01"},
        {"time": "19:59:59", "venue": "screen"},
        {"time": "08:29:59", **AT_MARKET},
        {"time": "20:00:00", **AT_MARKET},
        {"venue": "screen", **AT_MARKET},
        {"lots": 4},
        {"spread": 0.005},
        {"spread": 0.25, "venue": "screen"},
        {"contract": "2024-10"},
        {"contract": "2024-05"},
    ],
)
def test_rejected_trades(trade):
    row = outcome(**trade)
    assert (row["status"], row["price"], row["fee"]) == ("rejected", None, None)
    assert row["reason"]


@pytest.mark.parametrize(
    ("contract", "fee"), [("2026-03", 21), ("2026-06", 42), ("2028-12", 42), ("2029-12", 84)]
)
def test_the_fee_steps_up_with_the_months_to_expiration(contract, fee):
    assert outcome(contract=contract)["fee"] == pytest.approx(fee)
