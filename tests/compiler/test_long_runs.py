"""What only many days or rows bring out, held to the interpreter or to plain Python."""

import datetime
import random

import numpy as np
import pytest

from rulesengine.analysis.pipeline import read_model
from rulesengine.runtime import loop_sprint
from rulesengine.runtime.bisection import bisect, find_unique
from rulesengine.runtime.groups import Groups
from rulesengine.runtime.keys import Index
from tests.compiler.agreement import agreed

RESTING = """
language: 1
id: resting
calendars: {trading: weekdays}
main_input: prices
parameters: {base_date: 2024-01-08}
inputs:
  prices: {columns: {date: date, x: number, y: number, reset: number}}
formulas:
  x: prices[t].x within 9 days
  y: prices[t].y within 9 days
  reset: (prices[t].reset == 1)
  half: {is: "round_to((A[t-LAG] otherwise 0) / 2, 1) + x"}
  A: {start: 1, is: "if reset then y + B[t-1] else min(half[t-1] otherwise 0, 9)"}
  B: {start: 2, is: "if reset and A[t-1] > y then mod(A[t-1], 3) else max(B[t-1] - 1, x)"}
outputs:
  daily: {columns: {first: FIRST}}
"""


def steady_prices(seed):
    draw, x, rows = random.Random(seed), 1, ["date,x,y,reset"]
    for day in (datetime.date(2024, 1, 1) + datetime.timedelta(n) for n in range(300)):
        x = draw.choice([0, 1, 2, 3]) if draw.random() < 0.03 else x
        cells = [value if draw.random() > 0.02 or len(rows) < 9 else "" for value in (x, day.day)]
        rows += [f"{day},{cells[0]},{cells[1]},{int(draw.random() < 0.04)}"] * (day.weekday() < 5)
    return {"prices": "\n".join(rows)}


def both_ways(text, seed):
    model = read_model("resting.yaml", text.encode(), lambda name: None)
    return agreed(model, steady_prices(seed), "daily")


def test_days_passed_over_in_a_lull_have_the_values_and_events_of_all_days(monkeypatch):
    rests, rest = [], loop_sprint._rest
    monkeypatch.setattr(loop_sprint, "_rest", lambda *a: rests.append(rest(*a)) or rests[-1])
    for seed in range(24):
        text = RESTING.replace("LAG", "123"[seed % 3]).replace("FIRST", "AB"[seed % 2])
        both_ways(text, seed)
    assert {*rests} == {True, False}


@pytest.mark.parametrize(
    "step",
    ["second(x, A[t-1])", "(nothing * A[t-1] < x) otherwise true", "nothing * A[t-1] / x",
     "(nothing * A[t-1])^x", "round_to(nothing * A[t-1], 1 + x)", "if A[t-1] > 0 then x else 1"],
)  # fmt: skip
def test_a_value_that_a_loop_reads_in_vain_still_has_its_events(step):
    step = f"if {step} then 1 else 2" if step.endswith("true") else f"({step}) otherwise 1"
    head = RESTING.partition("  y: ")[0]
    text = f"""{head}  nothing: prices[t].reset * (if true then none else 1)
  second(a, b): b
  A: {{start: 1, is: "{step}"}}
outputs: {{daily: {{columns: {{first: A}}}}}}"""
    assert both_ways(text, 1)[1] != ()


def test_a_scenario_is_read_in_a_lull_as_on_all_days():
    head = RESTING.partition("  half: ")[0]
    text = f"""{head}  A:
    start: 1
    cases: {{high: "A[t-1] - 1", low: "if reset then 6 else A[t-1]"}}
scenarios:
  mood: {{cases: {{high: "(A[t-1] otherwise 0) > x + 1", low: otherwise}}}}
outputs: {{daily: {{columns: {{first: "if high then y else 0"}}}}}}"""
    for seed in range(8):
        assert len({*both_ways(text, seed)[0]}) > 2


def ladders(draw, count, even):
    """Sorted runs, some of them empty, and their ends."""
    runs = [
        np.arange(size) * 0.5 + 3 if even else np.sort(draw.choice(60, size, replace=False)) * 0.5
        for size in draw.integers(0, 40, count)
    ]
    offsets = np.cumsum([0, *map(len, runs)])
    return np.concatenate(runs), offsets[:-1], offsets[1:]


@pytest.mark.parametrize("count", [5, 300])
@pytest.mark.parametrize("kind", [float, np.int32])
def test_bisection_finds_what_a_search_of_each_run_does(count, kind):
    draw = np.random.default_rng(count)
    column, low, high = ladders(draw, count, even=False)
    column, targets = column.astype(kind), draw.integers(-4, 130, count) / 4
    runs = zip(low, high, targets, strict=True)
    expected = [first + np.count_nonzero(column[first:end] < x) for first, end, x in runs]
    assert bisect(column, low, high, targets).tolist() == expected


def test_a_search_among_breaks_finds_what_one_among_rows_does():
    draw = np.random.default_rng(3)
    column = np.concatenate([np.sort(draw.integers(0, 30, 9000)) * 0.5 for _ in range(4)])
    low = draw.integers(0, 4, 200) * 9000 + draw.integers(0, 900, 200)
    high = np.where(draw.random(200) < 0.1, low, low + draw.integers(7000, 8100, 200))
    targets, index = draw.integers(-4, 70, 200) / 4, Index(("key", "last"), {"key": column})
    runs = zip(low, high, targets, strict=True)
    expected = [first + np.count_nonzero(column[first:end] < x) for first, end, x in runs]
    assert index.narrowed(0, low, high, targets, None)[0].tolist() == expected


@pytest.mark.parametrize("even", [True, False])
def test_a_guessed_row_is_the_one_with_the_value_in_its_own_run(even):
    draw = np.random.default_rng(1)
    column, low, high = ladders(draw, 80, even)
    low, high = low.repeat(30), high.repeat(30)
    values = draw.integers(-20, 90, len(low)) / 2
    found = [
        list(range(*ends)) for ends in zip(*find_unique(column, low, high, values), strict=True)
    ]
    runs = zip(low, high, values, strict=True)
    assert found == [[row for row in range(a, b) if column[row] == x] for a, b, x in runs]


@pytest.mark.parametrize("longest", [30, 700])
def test_kept_items_are_counted_for_their_owners(longest):
    draw = np.random.default_rng(2)
    groups = Groups.of_counts(draw.integers(0, longest, 50) * (draw.random(50) < 0.8))
    wanted = draw.random(groups.total) < 0.9
    expected = np.bincount(np.arange(50).repeat(groups.counts)[wanted], minlength=50).tolist()
    assert groups.where(wanted).counts.tolist() == expected
    assert groups.keep(wanted.nonzero()[0]).counts.tolist() == expected
