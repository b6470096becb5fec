"""Measures how many slips `check` notices: python -m tests.mutation.measure --help"""

import argparse
import gc
from collections import Counter

from rulesengine.interpreter.examples import run_examples
from rulesengine.language.diagnostics import SpecError
from rulesengine.proofs.audit import audit_model
from rulesengine.proofs.checking import check_model
from tests.mutation.mutants import Mutant, all_mutants, mutants


def first_to_notice(mutant: Mutant, *, examples: bool) -> str:
    """The stage that gives an error or a warning; empty if none does. Quick stages go first."""
    try:
        model = mutant.model()
    except SpecError:
        return "analysis"
    if model.warnings:
        return "analysis"
    if examples and any(outcome.diagnostics for outcome in run_examples(model)):
        return "examples"
    found = audit_model(model).diagnostics if examples else check_model(model).diagnostics
    codes = {diagnostic.code for diagnostic in found if diagnostic.severity != "note"}
    return "examples" if codes == {"W501"} else "proofs" if codes else ""


def main() -> None:
    parser = argparse.ArgumentParser(description="Makes one slip at a time, and checks the spec.")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--count", type=int, default=100, help="the size of the sample")
    parser.add_argument("--no-examples", action="store_true", help="ignores the worked examples")
    given = parser.parse_args()
    gc.set_threshold(100_000)
    stages: Counter[str] = Counter()
    for mutant in mutants(given.seed, given.count):
        stage = first_to_notice(mutant, examples=not given.no_examples) or "MISSED"
        stages[stage] += 1
        print(f"{stage:8} {mutant}", flush=True)
    total, noticed = stages.total(), stages.total() - stages["MISSED"]
    print(f"Noticed {noticed} of {total} ({noticed / total:.1%}), drawn from {len(all_mutants())}.")
    print(", ".join(f"{stage} {count}" for stage, count in sorted(stages.items())))


if __name__ == "__main__":
    main()
