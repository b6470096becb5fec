from rulesengine.analysis.pipeline import load_model
from tests.mutation.measure import first_to_notice
from tests.mutation.mutants import all_mutants, mutants


def test_a_seed_gives_the_same_sample():
    assert mutants(3, 20) == mutants(3, 20) != mutants(4, 20)


def test_every_kind_of_slip_is_made():
    assert {mutant.kind for mutant in all_mutants()} == {
        "operator", "sign", "t for t-1", "comparison", "constant", "dropped term", "bid for ask",
    }  # fmt: skip


def test_each_slip_in_a_small_spec_is_noticed_without_its_examples():
    own = [m for m in all_mutants() if (m.spec, m.formula) == ("overnight_index", "Index")]
    assert {first_to_notice(mutant, examples=False) for mutant in own} == {"analysis", "proofs"}


def test_a_mutant_differs_in_its_own_formula_only():
    mutant = next(m for m in all_mutants() if (m.spec, m.kind) == ("overnight_index", "sign"))
    old, new = load_model(mutant.spec).rules[0].formulas, mutant.model().rules[0].formulas
    assert [name for name in old if old[name] != new[name]] == [mutant.formula]
