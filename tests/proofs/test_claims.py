import re

import pytest

from rulesengine.proofs.checking import check_model
from rulesengine.proofs.solver import Limits
from tests.proofs.toys import claim, codes, toy, verdict

BASE = "parameters: {base_date: 2024-01-02}\n"
TRUE = [
    ["(a + b)^2 == a^2 + 2 * a * b + b^2"],
    ["a^2 + b^2 >= 2 * a * b"],
    ["0.1 + 0.2 == 0.3"],
    ["max(a, b) + min(a, b) == a + b"],
    ["a / p < b / p", "a < b"],
    ["exp(a) * exp(b) == exp(a + b)"],
    ["ln(p * p) == 2 * ln(p)"],
    ["sqrt(a^2) == abs(a)"],
    ["abs(round_to(a, 0.01) - a) <= 0.005"],
    ["t - (t-1) >= 1 day"],
    ["weekday(nth_weekday(3, friday, month(t))) == friday"],
    ["sum(g.w for g in legs[t]) >= 0"],
    ["first(g.n for g in legs[t] if g.n > a) > a"],
    ["(a otherwise b) == b", "not has(a)"],
    ["sum([a, b, 1]) == a + b + 1"],
]
FALSE = [
    ["(a + b)^2 == a^2 + b^2"],
    ["sqrt(a^2) == a"],
    ["(a^2)^0.5 == a"],
    ["a / b > 0", "a > 0"],
    ["exp(a) > 2 * a + 1"],
    ["round_to(a, 1) >= a"],
    ["a == a[t-1]"],
    ["has(a)"],
    ["(a otherwise 0) == 0 or has(b)"],
    ["t - (t-1) == 1 day"],
    ["sum(g.n for g in legs[t]) >= 0"],
    ["count(legs[t]) <= 1"],
    ["sum(g.w for g in legs[t]) > 0"],
]
# True, but only by facts about functions, holidays or collections that the prover may lack.
NEVER_REFUTED = [
    ["exp(a) >= 1 + a + a^2 / 2", "a >= 0"],
    ["t - (t-1) <= 10 days"],
    ["min(g.w for g in legs[t]) <= max(g.w for g in legs[t])"],
    ["sum(2 * g.w for g in legs[t]) == 2 * sum(g.w for g in legs[t])"],
    ["first(g.w for g in legs[t] by g.w) <= last(g.w for g in legs[t] by g.w)"],
]


@pytest.mark.parametrize("said", TRUE, ids=" | ".join)
def test_a_true_claim_is_proved(said):
    assert verdict(*said).status == "proved"


@pytest.mark.parametrize("said", FALSE, ids=" | ".join)
def test_a_false_claim_is_refuted(said):
    assert verdict(*said).status == "refuted"


@pytest.mark.parametrize("said", NEVER_REFUTED, ids=" | ".join)
def test_no_counterexample_rests_on_made_up_behaviour(said):
    assert verdict(*said).status in ("proved", "tested")


def test_a_refutation_gives_the_residual_and_values_that_bear_it_out():
    found = verdict("(a + b)^2 == a^2 + b^2")
    assert found.residual == "2 * a * b"
    a, b, left, right = map(float, re.findall(r"-?[\d.]+", found.counterexample))
    assert (left, right) == ((a + b) ** 2, a**2 + b**2)


def test_what_is_only_tested_is_a_warning():
    findings = check_model(toy(more="claims:\n" + claim(*NEVER_REFUTED[0])))
    assert [v.status for v in findings.verdicts] == ["tested"]
    assert codes(findings) == ["W603"]


@pytest.mark.parametrize("limits", [Limits(deadline=0), Limits(steps=1)])
def test_a_proof_that_meets_a_limit_is_undecided(limits):
    model = toy(more="claims:\n" + claim("a^2 + b^2 >= 2 * a * b"))
    findings = check_model(model, limits=limits)
    assert [v.status for v in findings.verdicts] == ["undecided"]
    assert codes(findings) == ["W604"]


@pytest.mark.parametrize("given", [["a > 1", "a < 0"], ["p < 0"], ["a * a < 0"], ["not has(a)"]])
def test_conditions_that_are_never_met_are_an_error(given):
    findings = check_model(toy(more="claims:\n" + claim("a == 7", *given)))
    assert codes(findings) == ["E605"]
    assert findings.verdicts[0].status != "proved"


def test_a_range_counts_only_where_its_formula_is_worked_out():
    formulas = "gap: {is: a - b, range: gap > 0}\nx: if a > b then gap else 0"
    assert verdict("x > 0", formulas=formulas).status == "refuted"
    assert verdict("gap > 0", formulas=formulas).status == "proved"


def test_a_proof_says_whether_it_covers_the_whole_range():
    more = "parameters: {k: {value: 2, range: 0 < k <= 3}}\n"
    assert verdict("k * p > 0", more=more).scope == "ranges"
    narrow = verdict("k * p > p", more=more)
    assert (narrow.status, narrow.scope) == ("proved", "values")


def test_each_variant_and_revision_has_its_verdict():
    more = (
        "parameters: {k: 1}\nvariants: {one: {title: One}, two: {title: Two}}\n"
        "revisions: [{from: 2024-06-03, why: Test, variants: {two: {k: -1}}}]\n"
    )
    findings = check_model(toy("x: k * p", f"{more}claims:\n{claim('x > 0')}"))
    assert {v.status: v.covers for v in findings.verdicts} == {
        "proved": (("one", ""), ("one", "2024-06-03"), ("two", "")),
        "refuted": (("two", "2024-06-03"),),
    }


def test_the_previous_day_is_under_its_own_rules():
    more = "revisions: [{from: 2024-06-03, why: Test, formulas: {x: '2'}}]\n"
    findings = check_model(toy("x: '1'", f"{more}claims:\n{claim('x == x[t-1]')}"))
    [revised] = [v for v in findings.verdicts if ("", "2024-06-03") in v.covers]
    assert revised.status == "refuted"


@pytest.mark.parametrize(("start", "status"), [(1, "proved"), (-1, "refuted")])
def test_induction_needs_its_start(start, status):
    formulas = f"x: {{start: {start}, is: 'x[t-1] * p'}}"
    assert verdict("x > 0", formulas=formulas, more=BASE).status == status


def test_induction_needs_its_step_under_every_revision():
    more = (
        f"{BASE}revisions:\n"
        "  - {from: 2024-06-03, why: Test, formulas: {x: {start: 1, is: 'x[t-1] * p'}}}\n"
        f"claims:\n{claim('x > 0')}"
    )
    findings = check_model(toy("x: {start: 1, is: 'x[t-1] + a'}", more))
    assert "proved" not in {v.status for v in findings.verdicts}


def test_only_a_proved_claim_helps_with_later_ones():
    later = claim("x > x[t-1] * p / 2", name="later")
    for start, status in ((1, "proved"), (-1, "refuted")):
        formulas = f"x: {{start: {start}, is: 'x[t-1] * p'}}"
        findings = check_model(toy(formulas, f"{BASE}claims:\n{claim('x > 0')}{later}"))
        assert [v.status for v in findings.verdicts] == [status, status]


def test_an_accepted_claim_stays_visible_and_must_stay_false():
    kept = check_model(toy(more="claims:\n" + claim("a == b", also="accepted: As printed")))
    assert (codes(kept), kept.verdicts[0].accepted) == ([], "As printed")
    stale = check_model(toy(more="claims:\n" + claim("a == a", also="accepted: As printed")))
    assert codes(stale) == ["E606"]
