"""A quick sample of what `measure.py` does at length."""

from tests.mutation.mutants import mutants
from tests.review.diff.measure import verdict
from tests.review.diff.rewrites import rewrites


def test_no_mutant_passes_as_harmless():
    found = {str(mutant): verdict(mutant) for mutant in mutants(seed=5, count=8)}
    assert {"material"} <= {*found.values()} <= {"material", "undecided", "invalid"}, found


def test_rewrites_are_proved():
    sample = rewrites(seed=5, count=20, specs=["tsx60_futures", "tsx60_air_trf"])
    found = {str(rewrite): verdict(rewrite) for rewrite in sample}
    assert {"equivalent"} <= {*found.values()} <= {"equivalent", "editorial", "invalid"}, found
