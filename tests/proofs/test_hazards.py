import pytest

from rulesengine.proofs.checking import check_model
from tests.proofs.toys import codes, toy

GUARDED = "r: a / b\nx: if b != 0 then r else 0"
FORMULAS = [
    ("x: {cases: {a < b: 1, a >= b: 2}}", []),
    ("x: {cases: {a < b: 1, a > b: 2}}", ["E601"]),
    ("x: {cases: {a <= b: 1, a >= b: 2}}", ["E602"]),
    ("x: {first_of: {a <= b: 1, a >= b: 2}}", []),
    ("x: {first_of: {a < 2: 1, a < 1: 2, otherwise: 3}}", ["E603"]),
    ("x: {cases: {p > 0: 1, otherwise: 2}}", ["E603"]),
    ("f(v): {cases: {v < 0: 1, v > 0: 2}}\nx: f(a)", ["E601"]),
    ("x: a / p", []),
    ("x: a / b", ["W601"]),
    ("x: a / (p - 1)", ["W601"]),
    ("x: p / b + a / b", ["W601", "W601"]),
    ("x: a / (b^2 + 1)", []),
    ("x: if b != 0 then a / b else 0", []),
    (GUARDED, []),
    (f"{GUARDED} + r", ["W601"]),
    ("r: a / b\nx: if b != 0 then r[t-1] else 0", ["W601"]),
    ("x: sum(1 / g.n for g in legs[t])", ["W601"]),
    ("x: sum(1 / g.n for g in legs[t] if g.n > 0)", []),
    ("x: 1 / sum(g.w for g in legs[t])", ["W601"]),
    ("x: sqrt(a)", ["W602"]),
    ("x: ln(p) + sqrt(p) + p ^ a", []),
    ("x: ln(a^2)", ["W602"]),
    ("x: a ^ b", ["W602"]),
    ("x: {is: a / b, accepted: {zero_divisor: As printed}}", []),
    ("x: {is: a / p, accepted: {zero_divisor: As printed}}", ["E606"]),
    ("x: {cases: {a < b: 1, a > b: 2}, accepted: {gap: As printed}}", []),
    ("x: {cases: {a < b: 1, a > b: 2}, accepted: {overlap: As printed}}", ["E601", "E606"]),
]


@pytest.mark.parametrize(("formulas", "expected"), FORMULAS)
def test_findings(formulas, expected):
    assert sorted(codes(check_model(toy(formulas)))) == expected


def test_a_gap_is_shown_in_the_specs_names():
    findings = check_model(toy("x: {cases: {p < 7: 1, p > 7: 2}}"))
    assert findings.diagnostics[0].message == "No case of 'x' applies where p = 7"
    assert (findings.cases["x"].no_gap, findings.cases["x"].no_overlap) == (False, True)


def test_a_case_is_dead_only_if_it_is_dead_in_every_variant():
    formulas = "k: {doc: Set by each variant}\nx: {cases: {k > 0: 1, otherwise: 2}}"
    for second, expected in (("-p", []), ("2 * p", ["E603"])):
        more = f"variants: {{one: {{k: p}}, two: {{k: {second}}}}}\n"
        assert codes(check_model(toy(formulas, more))) == expected


def test_a_case_that_a_run_can_switch_on_is_not_dead():
    assert codes(check_model(toy("x: if on then a else b", "parameters: {on: false}\n"))) == []


def test_cases_that_fit_only_at_the_specs_values_say_so():
    formulas = "x: {cases: {a < low: 1, low <= a <= high: 2, a > high: 3}}"
    findings = check_model(toy(formulas, "parameters: {low: 1, high: 2}\n"))
    assert (findings.cases["x"].proved, findings.cases["x"].scope) == (True, "values")
