"""What is worked out for more rows than asked for leaves no trace of the others."""

import datetime

import pytest

from rulesengine.analysis.pipeline import read_model
from rulesengine.engine.loading import Request, evaluator_of
from rulesengine.interpreter.inline import InlineData
from rulesengine.runtime.formulas import Formula
from tests.compiler.agreement import agreed

HEAD = """
language: 1
id: tried
calendars: {trading: weekdays}
main_input: prices
inputs:
  prices: {columns: {date: date, x: number, odd: number}}
  extra: {columns: {date: date, y: number}}
formulas:
  odd: (prices[t].odd == 1)
  x: prices[t].x within 9 days
"""
DAYS = [datetime.date(2024, 1, 1) + datetime.timedelta(7 * (n // 5) + n % 5) for n in range(20)]
GAPS = (3, 8)  # an odd day and an even one without a price
PRICES = "\n".join(
    ["date,x,odd", *(f"{day},{'' if n in GAPS else n},{n % 2}" for n, day in enumerate(DAYS))]
)


def model_of(formulas, column):
    text = f"{HEAD}{formulas}\noutputs: {{daily: {{columns: {{first: '{column}'}}}}}}"
    return read_model("tried.yaml", text.encode(), lambda name: None)


@pytest.fixture
def fills(monkeypatch, take_shortcuts):
    """The formulas that are worked out, each with its number of rows."""
    take_shortcuts()
    found, fill = [], Formula.fill

    def noting(formula, run, rows):
        found.append((formula.name, len(rows)))
        fill(formula, run, rows)

    monkeypatch.setattr(Formula, "fill", noting)
    return found


def test_two_cases_that_ask_on_half_the_days_each_share_one_pass(fills):
    model = model_of("", "(if odd then x else 0) + (if odd then 0 else 2 * x)")
    _, events = agreed(model, {"prices": PRICES}, "daily")
    assert [size for name, size in fills if name == "x"] == [20]
    assert [event.date for event in events] == [str(DAYS[n]) for n in GAPS]


def test_a_day_that_did_not_ask_has_no_event(fills):
    _, events = agreed(model_of("", "if odd then x else 0"), {"prices": PRICES}, "daily")
    assert ("x", 20) in fills
    assert [event.date for event in events] == [str(DAYS[3])]


def test_a_day_that_did_not_ask_cannot_fail(fills):
    model = model_of("  share: 1 / prices[t].odd", "if odd then share else 0")
    assert agreed(model, {"prices": PRICES}, "daily")[0] == [0, 1] * 10
    assert ("share", 20) in fills


def test_an_input_that_only_other_days_would_need_is_not_read(fills, monkeypatch):
    model = model_of("  y: if odd then 1 else extra[t].y", "if odd then y else 0")
    asked, read = [], InlineData.table
    monkeypatch.setattr(InlineData, "table", lambda s, of: asked.append(of.name) or read(s, of))
    source = InlineData({"prices": PRICES, "extra": "date,y\n2024-01-01,1"}, "")
    evaluator_of(model).calculate(source, Request())
    assert ("y", 20) in fills
    assert asked == ["prices"]


@pytest.mark.parametrize(
    ("value", "column", "is_whole"),
    [
        ("k * k", "sum(s.v for s in step if s.k > 1)", True),
        ("2520 / (k - 1)", "sum(s.v for s in step if s.k > 1)", True),
        ("k * k", "last(s.v for s in step) + sum(s.v for s in step if s.k > 1)", False),
    ],
    ids=["all rows", "one row would fail", "some rows are known"],
)
def test_nearly_all_rows_of_a_table_ask(value, column, is_whole, fills):
    table = f"tables:\n  step: {{rows: k in 1 .. 10, formulas: {{v: '{value}'}}}}"
    agreed(model_of(table, column), {"prices": PRICES}, "daily")
    assert (("v", 200) in fills) == is_whole
