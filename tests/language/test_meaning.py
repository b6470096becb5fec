"""What expressions mean, with values that can be seen by eye. The days are in `small_specs`."""

import pytest

from rulesengine import CalculationError, RulesEngineError
from tests.small_specs import result_of, values_of

FIRST_DAY = {
    "-2^2 + 2^3^2": 508,
    "10 - 2 - 3 + 12 / 2 / 3": 7,
    "102% + 25 bp + 1e-3": 1.0235,
    "16:00 - 09:30 == 390 minutes": True,
    "round_to(2.675, 0.01)": 2.68,
    "round_to(-0.125, 0.01)": -0.13,
    "round_down_to(0.3, 0.1) + round_up_to(0.1 + 0.2, 0.1)": 0.6,
    "mod(-1, 3)": 2,
    "0.1 + 0.2 == 0.3": True,
    "1.02 * 25 > 25.5": False,
    "1 < 2 <= 2": True,
    "none > 0 and false": False,
    "none > 0 or true": True,
    "has(none ^ 0)": False,
    "has(1 ^ none)": False,
    "has(max(none, 1))": False,
    "none otherwise 3": 3,
    "if true then 1 else 1 / 0": 1,
    "2 × 3 − 1 ≥ 5": True,
    "t + 2 trading days": "2024-07-02",
    "2024-06-29 + 1 trading day": "2024-07-02",
    "2024-06-29 - 1 trading day": "2024-06-28",
    "nth_weekday(3, friday, 2025-04)": "2025-04-18",
    "nth_weekday(-1, monday, 2024-05)": "2024-05-27",
    "on_or_before(2025-04-18, trading)": "2025-04-17",
    "last_day(month(t) - 4 months)": "2024-02-29",
    "month(t) + 7 months": "2025-01",
    "year_number(2024-12) + month_number(2024-12)": 2036,
    "09:30 + 15 minutes": "09:45:00",
    "weekday(t)": "thursday",
    "first(d for d in trading[t ..] if weekday(d) == monday)": "2024-07-08",
    "prices[t-1].close": 9,
    "quotes[t, buy, 1].bid": 0.3,
    "sum(n^2 for n in 1 .. 4 if n != 2)": 26,
    "sum(n for n in 1 .. 0) + product(n for n in 1 .. 0)": 1,
    "last(n for n in 1 .. 9 until n > 3 and previous(n) > 3)": 4,
    "sum(next(n) - n otherwise 0 for n in [5, 1, 2] by n)": 4,
    "first(k for k in [0.1, 0.5] by abs(k - 0.3), k descending)": 0.5,
    "count(distinct([1, 2] + [2, 3]))": 3,
    "has(sum(q.bid for q in quotes[t]))": False,
    "has(count(q for q in quotes[t] if q.bid > 0))": False,
    "count(q for q in quotes[t] if has(q.bid) and q.bid > 0)": 1,
}


@pytest.mark.parametrize("formula", FIRST_DAY)
def test_value(formula):
    found = values_of(f"formulas:\n  x: >\n    {formula}", end="2024-06-27")[0]
    assert found == pytest.approx(FIRST_DAY[formula], abs=1e-15)


@pytest.mark.parametrize(
    ("formula", "says"),
    [
        ("1 / (prices[t].close - 11)", "x cannot be calculated on 2024-06-28. It divides by zero"),
        ("1 / (prices[t].close - 11) otherwise 0", "divides by zero"),
        ("sqrt(10.5 - prices[t].close)", "2024-06-28. It takes the square root of a negative"),
        ("exp(100 * prices[t].close)", "too large"),
        ("2040-12-31 + 1 trading day", "outside the calendar 'trading', which covers 1999-01-01"),
        ("is_open(1998-12-31, trading)", "1998-12-31 is outside the calendar"),
        ("prices[2024-06-28].close", "on 2024-06-27. It reads data of 2024-06-28"),
        ("only(q.strike for q in quotes[t])", "several match"),
        ("refuse('No level after {t-1}.')", "No level after 2024-06-26."),
        (
            "quotes[t, buy, 1].bid",
            "No x on 2024-06-28: quotes has no row for date 2024-06-28, side buy, strike 1",
        ),
        ("(none otherwise 1) + quotes[t, sell, 3].bid", "quotes has no bid on 2024-06-27 (row 3)"),
        (
            "quotes[t, buy, 1].bid within 2 days",
            "No x on 2024-07-02: quotes has no bid for date 2024-07-02",
        ),
        ("count(1 .. 1e9)", "more than 100,000 items"),
    ],
)
def test_refusal(formula, says):
    with pytest.raises(CalculationError) as raised:
        values_of(f"formulas:\n  x: >\n    {formula}")
    assert says in str(raised.value)


def test_a_gap_in_a_loop_is_traced_to_its_input():
    body = "formulas:\n  x: {start: 1, is: 'max(x[t-1] / 2, Close)'}\n  Close: prices[t].close"
    with pytest.raises(
        CalculationError, match="No x on 2024-06-28: prices has no row for date 2024-06-28"
    ):
        values_of(body, prices="date,close\n2024-06-27,1\n2024-07-02,1")


REVISED = """
parameters: {base_date: 2024-06-27, step: 1}
formulas:
  x: {start: 0, is: "x[t-1] + step + 100 * (step - step[t-1])"}
revisions:
  - {from: 2024-07-01, why: Larger steps., parameters: {step: 10}}
"""


def test_state_carries_over_a_revision_and_the_previous_day_keeps_its_rules():
    assert values_of(REVISED) == [0, 1, 911]


def test_as_of_applies_one_revision_to_all_days():
    assert values_of(REVISED, as_of="2024-06-30") == [0, 1, 2]
    assert values_of(REVISED, as_of="2024-07-01") == [0, 10, 20]


def test_from_limits_the_rows_but_not_the_state():
    assert values_of(REVISED, start="2024-07-01") == [911]


def test_a_spec_can_close_a_day_or_define_a_calendar():
    days = "formulas: {x: t}\ncalendars:\n  trading: "
    assert values_of(days + "{like: tsx, closed: [2024-06-28]}") == ["2024-06-27", "2024-07-02"]
    assert "2024-07-01" in values_of(days + "{like: weekdays, from: 2024-01-01, to: 2060-12-31}")
    assert len(values_of(days + "every_day")) == 6


def test_a_revised_calendar_applies_from_its_date():
    calendars = "{trading: {like: nyse, closed: [2024-06-28]}}"
    revision = f"revisions: [{{from: 2024-06-29, why: x, calendars: {calendars}}}]"
    assert values_of(f"formulas: {{x: t}}\n{revision}") == [
        "2024-06-27",
        "2024-06-28",
        "2024-07-01",
        "2024-07-02",
    ]


def test_only_a_fallback_that_touches_the_result_is_an_event():
    body = """
    formulas:
      x: {start: 0, is: "if x[t-1] > 0 then x[t-1] / 2 + bid else 1"}
      bid: quotes[t, buy, 1].bid within 7 days
    """
    assert [(e.date, e.rule) for e in result_of(body).events] == [("2024-07-02", "carried value")]


@pytest.mark.parametrize(("text", "value"), [("3%", 0.03), ("0.03", 0.03), ("25 bp", 0.0025)])
def test_an_override_takes_units(text, value):
    body = "parameters: {fee: {value: 1%, range: fee < 50%}}\nformulas: {x: fee}"
    assert values_of(body, parameters={"fee": text})[0] == value


@pytest.mark.parametrize(
    "overrides", [{"fee": "3"}, {"fee": "3 days"}, {"fees": "1%"}, {"trading": "lse"}]
)
def test_a_doubtful_override_is_refused(overrides):
    with pytest.raises(RulesEngineError, match=next(iter(overrides))):
        values_of(
            "parameters: {fee: {value: 1%, range: fee < 50%}}\nformulas: {x: fee}",
            parameters=overrides,
        )
