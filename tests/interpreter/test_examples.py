import pytest

from rulesengine.interpreter.examples import run_examples, untaken_cases
from tests.small_specs import model_of

SPEC = """
formulas:
  x: if prices[t].close > 10 then prices[t].close / 3 else 0
examples:
  one:
    data:
      prices: |
        date, close
        2024-06-27 .. 2024-06-28, 11
    EXPECT
"""


def codes(expect):
    outcomes = run_examples(model_of(SPEC.replace("EXPECT", expect)))
    return [found.code for outcome in outcomes for found in outcome.diagnostics]


@pytest.mark.parametrize("value", ["about 3.67", "about 366.667%", "3.6666666667"])
def test_a_right_value_passes(value):
    assert codes(f"expect: {{2024-06-28: {{x: {value}, levels.x: {value}}}}}") == []


@pytest.mark.parametrize("value", ["about 3.66", "3.6667", "none", "about 3.7e-1"])
def test_a_wrong_value_fails(value):
    assert codes(f"expect: {{2024-06-28: {{x: {value}}}}}") == ["E501"]


@pytest.mark.parametrize(
    ("expect", "code"),
    [
        ("refused: no value", "E501"),
        ("doc: It expects nothing.", "E502"),
        ("expect: {2024-06-28: {y: 1}}", "E502"),
        ("expect: {2024-06-29: {x: 1}}", "E502"),
        ("expect: {2024-06-28: {x: about 3.67}}\n    events: [flatline]", "E501"),
    ],
)
def test_an_example_that_shows_nothing_fails(expect, code):
    assert codes(expect) == [code]


def test_the_case_that_no_example_takes_is_named():
    model = model_of(SPEC.replace("EXPECT", "expect: {2024-06-28: {x: about 3.67}}"))
    found = untaken_cases(model, run_examples(model))
    assert [d.message for d in found] == ["No example takes the case 'otherwise' of 'x'"]
