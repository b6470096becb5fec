"""Small random loops over many days, most of them revised, against the interpreter.

Their formulas read few values, so that no other value hides one that is mishandled.
"""

import os
import random

import numpy as np
import pytest

from rulesengine.analysis.pipeline import read_model
from rulesengine.engine.loading import Request, evaluator_of
from rulesengine.interpreter.inline import InlineData
from rulesengine.interpreter.machine import Interpreter, make_setting
from rulesengine.interpreter.outputs import interpret
from rulesengine.runtime.outputs import stack
from tests.compiler.test_long_runs import steady_prices

SEEDS = range(*map(int, os.environ.get("RULESENGINE_SEEDS", "0:80").split(":")))
SPEC = """
language: 1
id: revised
calendars: {{trading: weekdays}}
main_input: prices
parameters: {{base_date: 2024-01-08, p: 2}}
variants: {{a: {{}}, b: {{p: 1}}}}
inputs:
  prices: {{columns: {{date: date, x: number, y: number, reset: number}}}}
scenarios:
  mood: {{cases: {{high: "{high}", low: otherwise}}}}
formulas:
  x: prices[t].x within 9 days
  y: prices[t].y within 9 days
  reset: (prices[t].reset == 1)
  since: last(d for d in trading[.. t-1] if d <= base_date or reset[d])
  g(u): "{g}"
  m: {{is: "{m}"{note}}}
  A: {{start: "{start}", is: "{A}"}}
  B: {{start: 2, is: "{B}"}}
outputs:
  daily: {{columns: {{first: {{is: "{first}", may_be_empty: true}}}}}}
revisions: [{revisions}]
"""
FREE = ("1", "3", "p", "x", "y", "x[t-1]")
BEFORE = ("A[t-1]", "A[t-1]", "B[t-1]", "(A[t-2] otherwise 0)", "B[since]")
FORMS = (
    "{0}",
    "mod({0} + {1}, 7)",
    "mod({0} * {1} + 1, 5)",
    "min({0}, {1})",
    "max({0} - 1, 0)",
    "({0} otherwise {1})",
    "if reset then {0} else {1}",
    "if {0} > {1} then {2} else {0}",
    "if reset and {0} >= {1} then {2} else {1}",
    "if t > 2024-03-01 then {0} else {1}",
    "if has({0}) or {1} == 1 then {1} else none",
)


def random_spec(seed):
    draw = random.Random(seed)

    def body(*leaves):
        return draw.choice(FORMS).format(*(draw.choice(leaves) for _ in range(3)))

    def rule(name):
        today = {"m": (), "A": ("m", "g(m)"), "B": ("m", "A", "(if high then A else 1)")}[name]
        return body(*BEFORE, *today, *draw.sample(FREE, draw.choice([0, 1, 3])))

    def change(is_last):
        name = draw.choice(["A", "A", "B", "m"])
        for_all = [f'formulas: {{{name}: "{rule(name)}"}}'] * 3
        for_all += [f'formulas: {{? "g(u)" : "{body("u", "1", "p")}"}}', "variants: {a: {p: 3}}"]
        return draw.choice(for_all + [f'variants: {{b: {{{name}: "{rule(name)}"}}}}'] * 2 * is_last)

    dates = sorted(draw.sample(["01-09", "01-10", "02-05", "02-06", "03-16"], draw.choice([1, 2])))
    return SPEC.format(
        **{name: rule(name) for name in "mAB"},
        g=body("u", "u", "1", "x"),
        high=f"({draw.choice(BEFORE)} otherwise 0) > {draw.choice(FREE)}",
        note=draw.choice(["", "", "", ", note: {when: m > 2, rule: noted, says: It is high.}"]),
        start=draw.choice(["1", "p", "x"]),
        first=draw.choice(["A", "B", "A + B", "if reset then B else 0", "if high then m else A"]),
        revisions=", ".join(
            f"{{from: 2024-{date}, why: A change., {change(date == dates[-1])}}}" for date in dates
        ),
    )


@pytest.mark.parametrize("seed", SEEDS)
def test_values_and_events_are_those_of_the_interpreter(seed):
    model = read_model("revised.yaml", random_spec(seed).encode(), lambda name: None)
    data = InlineData({"prices": "\n".join(steady_prices(seed)["prices"].split("\n")[:90])}, "")
    machines = (Interpreter(model, make_setting(model, data, variant)) for variant in "ab")
    expected = stack([interpret(machine, "daily", np.inf) for machine in machines], ["a", "b"])
    found = evaluator_of(model).calculate(data, Request())
    np.testing.assert_array_equal(found.columns[-1].values, expected.columns[-1].values)
    assert found.events == expected.events
