"""Figures on data. The closes move by +10%, -10% and 0, so the old levels are 100, 105, 99.75."""

import pytest

from rulesengine.data.source import open_source
from rulesengine.review.diff import wording
from tests.review.diff.specs import INDEX, PRICES, edited, report_on, verdicts


@pytest.fixture
def source(tmp_path):
    (tmp_path / "prices.csv").write_text(PRICES)
    return open_source(tmp_path, {})


def test_first_largest_and_last(source):
    (effect,) = report_on({"value: 50%": "value: 100%"}, source).impact.effects
    (level,) = effect.difference.columns  # the new levels are 100, 110, 99, 99
    assert (level.first, level.days, effect.difference.days) == ("2024-01-03", 3, 4)
    assert (level.largest.date, level.last.date) == ("2024-01-03", "2024-01-05")
    assert (level.largest.difference, level.last.difference) == pytest.approx((5, -0.75))
    assert level.largest.basis_points == pytest.approx(5 / 105 * 10_000)


def test_each_change_alone(source):
    report = report_on({"value: 50%": "value: 100%", "start: 100": "start: 200"}, source)
    last = {
        report.comparison.entries[alone.entry].change.name: alone.effects[0]
        .difference.columns[0]
        .last.new
        for alone in report.impact.alone
    }
    assert last == pytest.approx({"exposure": 99, "Index": 199.5})
    assert report.impact.effects[0].difference.columns[0].last.new == pytest.approx(198)


def test_changes_that_need_each_other(source):
    edits = {
        "close: {unit: points, range: close > 0}": "last: {unit: points, synonyms: close}",
        "].close": "].last",
    }
    report = report_on(edits, source)
    assert [bool(alone.obstacle) for alone in report.impact.alone] == [True, True]
    assert not report.impact.effects[0].differs


def test_rows_that_vanish(source):
    edit = {"trading: tsx": "trading: {like: tsx, closed: {2024-01-04: Storm}}"}
    found = report_on(edit, source).impact.effects[0].difference
    assert (found.vanished, found.appeared, found.first) == (("2024-01-04",), (), "2024-01-04")


def test_a_side_that_stops_is_a_finding(source):
    report = report_on({"< 20%": "< 5%"}, source)
    assert "Check the close" in report.impact.effects[0].new_stops
    assert "one side stops" in wording.numbers_answer(report)


def test_digits_lost_to_rounding_are_not_passed_as_equivalent(source):
    edit = {"Close[t-1] - 1": "Close[t-1] + 1e17 - 1e17 - 1"}
    text = edited(INDEX, {"abs(Return) < 20%": "Close > 0"})
    assert verdicts(report_on(edit, source, text))["results"] == "material"


def test_each_first_variant_is_compared_with_the_old_results(source):
    edit = {"\noutputs:": "\nvariants: {half: {}, whole: {exposure: 100%}}\noutputs:"}
    report = report_on(edit, source)
    assert not any(entry.rewrites_history for entry in report.comparison.entries)
    half, whole = report.impact.effects
    assert (half.variant, half.differs, whole.variant) == ("half", False, "whole")
    assert whole.difference.columns[0].last.difference == pytest.approx(-0.75)
