"""Measures `diff` on mutants and on rewrites: python -m tests.review.diff.measure [COUNT] [SEED]"""

import sys
from collections import Counter

from rulesengine.interpreter.examples import run_examples
from rulesengine.language.diagnostics import SpecError
from rulesengine.review.diff.comparison import compare
from rulesengine.review.diff.sides import Side
from tests.mutation.mutants import mutants
from tests.review.diff.rewrites import rewrites, shipped


def verdict(edit) -> str:
    """The gravest verdict on a mutant or a rewrite, or "invalid" where it is no spec."""
    try:
        model = edit.model()
    except SpecError:
        return "invalid"
    entries = compare(Side("old", shipped(edit.spec)), Side("new", model)).entries
    found = {entry.change.verdict for entry in entries}
    return next(v for v in ("material", "undecided", "equivalent", "editorial") if v in found)


def breaks_an_example(edit) -> bool:
    return any(outcome.diagnostics for outcome in run_examples(edit.model()))


def main(count: int = 500, seed: int = 1) -> None:
    """Lists each mutant that passes as harmless, and each rewrite that does not."""
    for name, edits in (("mutants", mutants(seed, count)), ("rewrites", rewrites(seed, count))):
        counts = Counter()
        for edit in edits:
            counts[found := verdict(edit)] += 1
            harmless = found in ("equivalent", "editorial")
            if found != "invalid" and harmless == (name == "mutants"):
                print(f"{found}, examples {'fail' if breaks_an_example(edit) else 'pass'}: {edit}")
        print(f"{name}: {dict(counts)}", flush=True)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
