"""Changes that publishers have made, and the examples of the guide."""

import numpy as np
import pytest

from rulesengine.data.source import open_source
from rulesengine.engine.loading import Request, load
from rulesengine.language.locations import SHIPPED
from rulesengine.review.diff.report import make_report
from rulesengine.review.diff.sides import read_side
from rulesengine.runtime.values import date

EAFE_REVISION = """\
revisions:
  - from: 2024-07-15
    why: EAFE moves to next-day settlement.
    variants:
      eafe: {X: 1}
"""


def changes(old, new):
    entries = make_report(read_side(old), read_side(new)).comparison.entries
    return {entry.change.name: entry for entry in entries}


def test_cdor_is_replaced_by_bill_yields_and_nothing_else():
    (entry,) = changes("tsx60_vix@2024-01-02", "tsx60_vix@2024-08-30").values()
    assert (entry.change.old, entry.change.new) == ("cdor", "tbill_yields")
    assert (entry.change.verdict, entry.rewrites_history) == ("material", False)


def test_the_settlement_lag_and_nothing_else():
    found = changes("canada_tbill@2024-05-31", "canada_tbill@2024-06-03")
    assert [(n, e.change.old, e.change.new) for n, e in found.items()] == [
        ("settlement_lag", "2", "1")
    ]
    assert len(found["settlement_lag"].reach) == 5


def test_the_table_of_changes_of_the_2018_text():
    found = changes("tsx60_vix@2015-01-02", "tsx60_vix@2018-11-30")
    # K0 is the nearest strike; its price averages call and put; only good quotes count.
    assert found.keys() == {"K0", "Q0", "priced_at_K0", "usable", "eligible"}
    assert (found["K0"].change.old, found["Q0"].change.old) == ("F", "mid(call_at_K0)")
    assert all(e.change.verdict == "material" and e.change.witness for e in found.values())


def test_eafe_moves_to_next_day_settlement(tmp_path, short_market):
    path = tmp_path / "msci_trf.yaml"
    path.write_text((SHIPPED / "msci_trf.yaml").read_text() + EAFE_REVISION)
    assert len(EAFE_REVISION.splitlines()) <= 5
    settings = {"base_date": "2024-05-01"}
    sides = read_side("msci_trf"), read_side(str(path))
    report = make_report(*sides, open_source(short_market, {}), Request(parameters=settings))
    (entry,) = report.comparison.entries
    assert [(reach.variant, reach.since) for reach in entry.reach] == [("eafe", "2024-07-15")]
    assert not entry.rewrites_history
    differing = [effect for effect in report.impact.effects if effect.differs]
    assert {effect.variant for effect in differing} == {"eafe"}
    assert min(effect.difference.first for effect in differing) == "2024-07-15"

    funding = load(path).run(short_market, "eafe", "funding", parameters=settings, end="2024-07-18")
    # Funding runs from Wednesday 1 May's T+2 to Thursday 18 July's T+1, each day once.
    assert funding.funding_days.sum() == date("2024-07-19") - date("2024-05-03")
    # Friday's T+2 and Monday's T+1 are the same Tuesday.
    assert np.array(funding.funding_days[-5:]) == pytest.approx([1, 0, 1, 1, 1])
