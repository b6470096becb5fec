import pytest

from rulesengine.review.diff import wording
from rulesengine.review.diff.commits import Commit
from rulesengine.review.diff.comparison import compare
from rulesengine.review.diff.sides import Side
from tests.review.diff.specs import INDEX, edited, model_of

FEE = "parameters: {fee: 1%}"


def revised(*revisions, text=INDEX):
    lines = (f"  - {{from: {since}, why: Agreed., {change}}}\n" for since, change in revisions)
    return model_of(f"{text}revisions:\n{''.join(lines)}")


def warned(new, old=None):
    found = wording.warnings(compare(old or Side("old", model_of(INDEX)), new))
    return [warning.partition(" starts")[0] for warning in found]


@pytest.mark.parametrize(
    ("since", "committed", "backdated"),
    [
        ("2024-07-01", "2024-07-02", True),
        ("2024-07-01", "2024-07-01", False),
        ("2024-07-01", "2024-06-03", False),
        ("2024-07-01", None, True),
        ("2099-07-01", None, False),
    ],
)
def test_a_revision_is_held_against_its_commit_or_today(since, committed, backdated):
    new = Side("new", revised((since, FEE)), commit=committed and Commit("v2", "abc", committed))
    assert warned(new) == [f"A revision is backdated: that of {since}"] * backdated


def test_only_an_added_revision_that_moves_numbers_is_named():
    kept = ("2024-03-01", "parameters: {exposure: 60%}")
    same = ("2024-08-01", 'formulas: {Return: "(Close - Close[t-1]) / Close[t-1]"}')
    new, old = Side("new", revised(kept, ("2024-07-01", FEE), same)), Side("old", revised(kept))
    assert warned(new, old) == ["A revision is backdated: that of 2024-07-01"]


def test_dated_sides_and_other_specs_restate_nothing():
    model = revised(("2024-07-01", FEE))
    other = revised(("2024-07-01", FEE), text=edited(INDEX, {"id: small": "id: other"}))
    assert warned(Side("new", model, "2024-08-01")) == []
    assert warned(Side("new", model), Side("old", model, "2024-01-02")) == []
    assert warned(Side("new", other)) == []
