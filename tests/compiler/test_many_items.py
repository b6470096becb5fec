"""Formulas over many rows or large numbers, by the compiler and by the interpreter."""

import pytest

from rulesengine import SpecError
from rulesengine.runtime import formulas, groups
from tests.compiler.agreement import agreed
from tests.small_specs import PRICES, QUOTES, model_of


def both_ways(formula):
    model = model_of(f"formulas:\n  x: {formula}")
    return agreed(model, {"prices": PRICES, "quotes": QUOTES}, "levels")


def test_each_carried_row_has_an_event_that_names_it():
    _, events = both_ways("sum(quotes[t, buy, k].bid within 5 days for k in [1, 2])")
    assert [event.cause for event in events if event.date == "2024-06-28"] == [
        f"quotes has no bid for side buy, strike {k} on 2024-06-28; that of 2024-06-27 is used."
        for k in (1, 2)
    ]


@pytest.mark.parametrize("size", [1481.9900110336, 1481990011.0336, 1481990011.0336 * 64])
@pytest.mark.parametrize("direction", ["", "descending"])
def test_binary_noise_breaks_no_tie_among_large_numbers(size, direction):
    assert len({size / k * k for k in range(1, 100)}) > 1
    assert both_ways(f"first(k for k in 1 .. 99 by {size} / k * k {direction})")[0] == [1, 1, 1]


def test_large_whole_numbers_stay_apart():
    assert both_ways("count(distinct(1e14 + k for k in 1 .. 9))")[0] == [9, 9, 9]


def test_a_step_that_is_too_large_for_all_days_is_taken_for_a_few_at_a_time(monkeypatch):
    for module in (groups, formulas):
        monkeypatch.setattr(module, "MOST_ROWS", 150)
    values, _ = both_ways("sum(sum(a * b * prices[t].close for b in 1 .. 10) for a in 1 .. 10)")
    assert values == [55 * 55 * close for close in (10, 11, 12)]


@pytest.mark.parametrize(
    ("test", "sought", "expected"),
    [
        ("q.strike == k for q in quotes[t]", "2", [1, 0, 0]),
        ("k == q.strike for q in quotes[t] if q.side == sell", "2", [0, 0, 0]),
        ("q.strike == k for q in quotes[t] if q.bid > 0.1 otherwise false", "1", [1, 0, 0]),
        ("q.strike == k for q in quotes[t]", "if t > 2000-01-03 then none else 1", [-1, 0, 0]),
        ("q.bid == k for q in quotes[t]", "0.3", [1, 0, 0]),
        ("q.bid == k for q in quotes[t]", "0.4", [-1, 0, 0]),
        ("q.side == sell for q in quotes[t] if k > 0", "1", [1, 0, 0]),
        ("q.side == sell for q in quotes[t] if q.strike <= k", "2", [0, 0, 0]),
    ],
)
def test_any_equal_is_unknown_only_where_an_item_might_match(test, sought, expected):
    formula = f"(if found({sought}) then 1 else 0) otherwise -1\n  found(k): any({test})"
    assert both_ways(formula)[0] == expected


def test_a_loop_under_two_sets_of_rules_can_branch_on_joined_rows():
    step = "if count(quotes[t] + quotes[t-1]) > 0 then x[t-1] * x[t-1] + prices[t].close else 1"
    revision = "revisions: [{from: 2024-07-02, why: A change., formulas: {first: 3}}]"
    formula = f'{{start: first, is: "{step}"}}\n  first: 2\n{revision}'
    assert both_ways(formula)[0] == [2, 2 * 2 + 11, 1]


def test_latest_in_a_revision_reads_earlier_days_under_their_own_rules():
    revision = "{from: 2024-07-02, why: A change., formulas: {x: latest(y), y: HALF}}"
    formula = f"0\n  y: prices[t].close * 2\nrevisions: [{revision}]"
    half = "if prices[t].close < 12 then prices[t].close / 2 else none"
    assert both_ways(formula.replace("HALF", f'"{half}"'))[0] == [0, 0, 11 * 2]


def test_latest_of_what_a_revision_adds_is_refused():
    revision = "{from: 2024-07-02, why: A change., formulas: {x: latest(y), y: 1}}"
    with pytest.raises(SpecError, match="'y' is read for a day before 2024-07-02"):
        model_of(f"formulas: {{x: 0}}\nrevisions: [{revision}]")


def test_a_loop_keeps_its_first_rule_until_the_revision():
    revision = '{from: 2024-07-02, why: A change., formulas: {x: "x[t-1] * x[t-1] + 1"}}'
    formula = f'{{start: 3, is: "x[t-1] * x[t-1]"}}\nrevisions: [{revision}]'
    assert both_ways(formula)[0] == [3, 9, 82]
