"""Natural guesses: each works, or is met with its mend."""

import contextlib
import re

import pandas as pd
import pytest

from rulesengine.analysis.pipeline import load_model, read_model
from rulesengine.engine.loading import evaluator_of
from rulesengine.language.diagnostics import SpecError
from rulesengine.runtime.errors import RulesEngineError
from tests.small_specs import model_of, text_of, values_of

LAGS = "parameters: {base_date: 2024-06-27, lag: 2, age: 3 days}\n"


def warnings_of(formula):
    model = model_of(f"{LAGS}formulas:\n  x: {formula}")
    return [found.code for found in model.warnings if found.code != "W201"]


@pytest.mark.parametrize(
    ("formula", "codes"),
    [
        ("prices[t - age].close", ["W301"]),
        ("prices[t - 2 days].close", ["W301"]),
        ("count(d for d in trading[t - age + 1 .. t])", ["W301"]),
        ("count(d for d in trading[t - age calendar days .. t])", []),
        ("prices[t - lag].close", []),
        ("prices[t - 2 trading days].close within age", []),
        ("(t - 2 days - t) / 1 day", []),
        ("t - (t - 1 day)", ["W301"]),
        ("{start: 1, is: 'sum(q.bid for q in quotes[t])'}", ["W302"]),
        ("{start: 1, is: 'sum(q.bid for q in quotes[t])', range: x > 0}", []),
        ("{start: 1, is: 'x[t-1] + sum(q.bid for q in quotes[t])'}", []),
    ],
)
def test_what_may_not_be_meant_gets_a_warning(formula, codes):
    assert warnings_of(formula) == codes


@pytest.mark.parametrize("count", ["3", "age", "lag calendar days - 1"])
def test_calendar_days_count_weekends_and_holidays(count):
    expected = ["2024-06-24", "2024-06-25", "2024-06-29"]
    assert values_of(f"{LAGS}formulas:\n  x: t - {count} calendar days") == expected


def test_a_counter_moves_t_by_trading_days():
    assert values_of("formulas:\n  x: sum(prices[t - i].close for i in 0 .. 1)") == [19, 21, 23]


@pytest.mark.parametrize("day", ["first_day(month(t)) - 1", "last_day(month(t) - 1 month) - 3"])
def test_a_level_can_build_on_that_of_the_month_before(day):
    body = f"formulas:\n  x: {{start: 1, is: '2 * x[{day} trading days] otherwise 5'}}"
    assert values_of(body) == [1, 5, 10 if day.endswith("1") else 5]


@pytest.mark.parametrize(
    "day",
    ["first_day(month(t))", "last_day(month(t)) - 1", "last_day(month(t-1))", "last_day(m[t-1])"],
)
def test_a_day_that_may_be_today_is_still_a_cycle(day):
    with pytest.raises(SpecError, match="E401"):
        model_of(f"formulas:\n  m: month(t)\n  x: {{start: 1, is: 'x[{day}]'}}")


@pytest.mark.parametrize(
    ("guess", "mend"),
    [
        ("round(1.234, 2)", "round_to(x, 0.01 points)"),
        ("ROUNDUP(1.234, 2)", "round_up_to(x, 0.01 points)"),
        ("round_to(2 CAD, 0.01)", "write '0.01 CAD'"),
        ("t - t-1", "t - (t-1)"),
        ("y[t - 2 business days]", "'trading days'"),
        ("log(2)", "ln(x)"),
        ("days(t-1, t)", "t - (t-1)"),
        ("mean(y[t-19 .. t])", "mean(y[d] for d in trading["),
        ("month_number(t)", "month(t)"),
        ("5% per year", "/ 365 days"),
        ("1 + (t - (t-1)) / 365", "divide by 365 days"),
        ("first(q.bid for q in quotes[t] by q.side)", "ties keep their order"),
        ("2 trading days", "'lag: 2'"),
    ],
)
def test_a_refused_guess_is_told_its_mend(guess, mend):
    with pytest.raises(SpecError) as raised:
        model_of(f"formulas:\n  y: 1\n  x: {guess}")
    (only,) = raised.value.diagnostics
    assert mend in only.help


@pytest.mark.parametrize(
    ("usual", "given", "value"),
    [("5%", "0.04", 0.04), ("102%", "1.03", 1.03), ("5%", "400%", 4), ("5%", "4", None),
     ("5%", "0.5", None), ("102%", "103", None), ("0%", "2", None)],
)  # fmt: skip
def test_a_bare_number_that_could_be_a_percentage_is_not_taken_for_a_fraction(usual, given, value):
    body = f"parameters: {{fee: {usual}}}\nformulas: {{x: fee * 1}}"
    if value is None:
        with pytest.raises(RulesEngineError, match="Write it with the % sign"):
            values_of(body, parameters={"fee": given})
    else:
        assert values_of(body, parameters={"fee": given})[0] == value


def test_an_imported_evaluator_refuses_rates_that_look_like_fractions():
    run = evaluator_of(load_model("overnight_index")).run
    rates = pd.DataFrame({"date": ["2024-01-02", "2024-01-03"], "rate": [0.05, 0.05]})
    settings = {"variant": "corra", "parameters": {"base_date": "2024-01-02"}}
    with pytest.raises(RulesEngineError, match="looks like a fraction"):
        run({"corra": rates}, **settings)
    level = run({"corra": rates.rename(columns={"rate": "rate (%)"})}, **settings).level
    assert level[1] == pytest.approx(100 * (1 + 0.0005 / 365), abs=1e-8)


@pytest.mark.parametrize(
    ("body", "mend"),
    [
        ("parameters: {L: 2x}\nformulas: {x: L}", "List it under 'units'"),
        ("parameters: {day: 02/01/2024}\nformulas: {x: day}", "the year first"),
        ("parameters: {n: {value: 1,000}}\nformulas: {x: n}", "no comma"),
        ("parameters: {n: 1}\nformulas: {x: n + 1 CAD}", "If n is in CAD"),
        ("formulas: {x: {is: 1, unit: %}}", 'unit: "%"'),
        ("formulas: {x: 1}\nrevisions: [{from: 2025-01-02, why: a, fee: 4%}]", "{fee: VALUE}"),
    ],
)
def test_a_refused_setting_is_told_its_mend_once(body, mend):
    with pytest.raises(SpecError) as raised:
        model_of(body)
    (only,) = raised.value.diagnostics
    assert mend in only.help


def test_a_revision_for_all_must_say_what_becomes_of_a_variants_own_value():
    body = """
        parameters: {fee: 1}
        variants: {retail: {}, large: {fee: 0.5}}
        formulas: {x: fee * 1}
        revisions: [{from: 2024-06-28, why: Cut., parameters: {fee: 0.8}OWN}]
    """
    with pytest.raises(SpecError, match="'large' has its own"):
        model_of(body.replace("OWN", ""))
    mended = body.replace("OWN", ", variants: {large: {fee: 0.5}}")
    assert values_of(mended) == [1, 1, 0.8, 0.8, *[0.5] * 4]


@pytest.mark.parametrize(
    ("change", "is_refused"),
    [
        ("calendars: {other: tsx}", True),
        ("formulas: {y: 3}", True),
        ("calendars: {other: {closed: {2024-07-03: A storm.}}}", False),
        ("parameters: {fee: {doc: The yearly fee.}}", False),
    ],
)
def test_only_a_revision_that_replaces_what_a_variant_has_is_refused(change, is_refused):
    text = f"""
language: 1
id: own
calendars: {{trading: weekdays, other: weekdays}}
main_input: prices
inputs: {{prices: {{columns: {{date: date}}}}}}
parameters: {{fee: 1}}
variants: {{retail: {{}}, large: {{fee: 0.5, y: 2, other: nyse}}}}
formulas: {{y: 1, x: "if is_open(t, other) then fee * y else 0"}}
outputs: {{levels: {{columns: {{x: x}}}}}}
revisions: [{{from: 2024-06-28, why: A change., {change}}}]
"""
    refusal = pytest.raises(SpecError, match="'large' has its own")
    with refusal if is_refused else contextlib.nullcontext():
        model = read_model("own.yaml", text.encode(), lambda name: None)
        revised = model.in_force("large", "2024-06-28").edition
        assert (revised.parameters["fee"].value, revised.calendars["other"].like) == (
            0.5,
            ("nyse",),
        )


@pytest.mark.parametrize(
    ("formula", "codes"),
    [
        ("mean(y^2 for d in trading[t - 19 .. t])", ["W303"]),
        ("mean(y[t] for d in trading[t - 19 .. t])", ["W303"]),
        ("y[last(d for d in trading[.. t-1] if y > 1)]", ["W303"]),
        ("sum(prices[t].close for i in 0 .. 3)", ["W303"]),
        ("mean(y[d] / y for d in trading[t - 19 .. t])", []),
        ("sum(1 for d in trading[t - 19 .. t])", []),
        ("sum(y for q in quotes[t])", []),
    ],
)
def test_a_value_that_ignores_its_day_gets_a_warning(formula, codes):
    assert warnings_of(f"{formula}\n  y: prices[t].close") == codes


@pytest.mark.parametrize(
    ("dates", "stated", "is_warned"),
    [(".. t", "", True), ("t-1 .. t", "", True), ("t", "", False),
     (".. t", "keep", False), (".. t", "ignore", False)],
)  # fmt: skip
def test_a_range_of_dates_does_not_lose_weekend_rows_unnoticed(dates, stated, is_warned):
    text = text_of(f"formulas:\n  x: last(q.bid for q in quotes[{dates}])")
    text = text.replace("  quotes:\n", "  quotes:\n" + f"    off_days: {stated}\n" * bool(stated))
    model = read_model("small.yaml", text.encode(), lambda name: None)
    assert ("W304" in [found.code for found in model.warnings]) == is_warned


def test_a_formula_typed_as_an_equation_is_told_to_drop_its_left_side():
    with pytest.raises(SpecError, match=re.escape("Leave out 'x[t] ='")):
        model_of("formulas:\n  x: x[t] = prices[t].close * 2")


def test_the_advice_on_a_table_in_a_cycle_can_be_followed():
    body = """
        tables: {holding: {rows: n in 1 .. 2, formulas: {units: x / 2}}}
        formulas:
          rebalancing: t == base_date
          x: {start: 1, is: "sum(h.units + 1 for h in READ)"}
    """
    with pytest.raises(SpecError) as raised:
        model_of(body.replace("READ", "holding"))
    advised = re.search(r"holding\[.*\]", str(raised.value))[0]
    assert values_of(body.replace("READ", advised)) == [1, 3, 3]
