"""Settlement cells, refused base dates and absent yields in the T-bill indices."""

import pandas as pd
import pytest

from rulesengine import RulesEngineError
from tests.specs.markets import run

OLD, NEW = "2024-12-05", "2024-12-19"
DAYS = [f"2024-09-{day:02d}" for day in (9, 10, 11, 12, 13)]  # Monday to Friday


def market(term="91d", settlement=None, auction_yield=5.0, sale_yield=4.0):
    """An auction on Tuesday. The old bill always yields 4% and the new one 5%."""
    rolls = {
        "term": term,
        "auction": ["2024-08-27", DAYS[1]],
        "settlement": [None, settlement],
        "maturity": [OLD, NEW],
        "auction_yield": [auction_yield] * 2,
        "sale_yield": [sale_yield] * 2,
    }
    quotes = [(day, *bill) for day in DAYS for bill in ((OLD, 4.0), (NEW, 5.0))]
    return {
        "tbill_rolls": pd.DataFrame(rolls),
        "tbill_quotes": pd.DataFrame(quotes, columns=["date", "maturity", "yield"]),
    }


def friday_level(days_in_the_old_bill):
    """On Monday the old bill has 87 days left, and on Friday the new one has 97."""
    old = (365 + 0.04 * 87) / (365 + 0.04 * (87 - days_in_the_old_bill))
    new = (365 + 0.05 * (101 - days_in_the_old_bill)) / (365 + 0.05 * 97)
    return 100 * old * new


@pytest.mark.parametrize(("settlement", "days"), [(None, 2), (DAYS[3], 3), (DAYS[4], 4)])
@pytest.mark.parametrize(("term", "yields"), [("91d", (5.0, 4.0)), ("60d", (None, None))])
def test_a_settlement_cell_moves_the_day_that_income_changes_bills(term, yields, settlement, days):
    got = run("canada_tbill", market(term, settlement, *yields), DAYS[0], variant=term)
    assert got.level.iloc[-1] == pytest.approx(friday_level(days), rel=1e-13)


@pytest.mark.parametrize(("settlement", "base"), [(None, DAYS[1]), (DAYS[4], DAYS[3])])
def test_a_base_date_between_auction_and_settlement_is_refused(settlement, base):
    with pytest.raises(RulesEngineError, match=base):
        run("canada_tbill", market(settlement=settlement), base, variant="91d")


def test_a_base_date_on_the_settlement_day_starts_in_the_new_bill():
    got = run("canada_tbill", market(), DAYS[2], variant="91d")
    assert got.level.iloc[-1] == pytest.approx(100 * (365 + 4.95) / (365 + 4.85), rel=1e-13)


def test_a_one_month_roll_without_yields_is_refused():
    with pytest.raises(RulesEngineError, match=DAYS[1]):
        run("canada_tbill", market("30d", None, None, None), DAYS[0], variant="30d")


def test_a_missing_closing_yield_is_refused():
    data = market()
    quotes = data["tbill_quotes"]
    data["tbill_quotes"] = quotes[(quotes.date != DAYS[3]) | (quotes.maturity != NEW)]
    with pytest.raises(RulesEngineError, match=DAYS[3]):
        run("canada_tbill", data, DAYS[0], variant="91d")
