"""Everything that `rulesengine check` does: analysis, then proofs, then worked examples."""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from dataclasses import dataclass, replace
from pathlib import Path

from rulesengine.analysis.model import Model
from rulesengine.analysis.pipeline import load_model
from rulesengine.interpreter.examples import Outcome, run_examples, untaken_cases
from rulesengine.language import tree
from rulesengine.language.diagnostics import Diagnostic, SpecError
from rulesengine.language.source import Span
from rulesengine.proofs import processes
from rulesengine.proofs.checking import Claimed, check_model
from rulesengine.proofs.findings import Findings
from rulesengine.proofs.reporting import stale_acceptance
from rulesengine.proofs.solver import start_solver
from rulesengine.runtime.threads import threads

_MOST_WORKERS = 4
_LARGE_BYTES = 8_000  # below this, a second process costs more than it saves


@dataclass(frozen=True)
class Audit:
    """With no findings, analysis found errors, and nothing more was tried."""

    name: str
    diagnostics: tuple[Diagnostic, ...]
    model: Model | None = None
    findings: Findings | None = None
    examples: tuple[Outcome, ...] = ()
    rule_sets: int = 0  # variants times revisions
    taken: frozenset[Span] = frozenset()  # the cases that its examples take
    places: frozenset[Span] = frozenset()  # its formulas and their cases

    def count(self, severity: str) -> int:
        return sum(found.severity == severity for found in self.diagnostics)


def audit_model(model: Model, claimed: Callable[[], Claimed] | None = None) -> Audit:
    with ThreadPoolExecutor(1) as pool:  # the examples run while the prover waits for Z3
        examples = pool.submit(run_examples, model)
        findings = check_model(model, examples.result, claimed=claimed)
    outcomes = examples.result()
    failures = [found for outcome in outcomes for found in outcome.diagnostics]
    dead = {found.span for found in findings.diagnostics if found.code == "E603"}
    # An example that fails stops early, so what it would have taken is not known.
    untaken = [] if failures else untaken_cases(model, outcomes)
    untaken = [found for found in untaken if found.span not in dead]
    taken = frozenset(span for outcome in outcomes for span in outcome.taken)
    stale = _stale(model, taken)
    diagnostics = (*model.warnings, *findings.diagnostics, *failures, *untaken, *stale)
    counts = len(model.rules), taken, _places(model)
    return Audit(model.id, diagnostics, model, findings, tuple(outcomes), *counts)


def _stale(model: Model, taken: frozenset[Span]) -> Iterator[Diagnostic]:
    for formula in {f.span: f for rules in model.rules for f in rules.formulas.values()}.values():
        parts = (n for root in (formula.body, formula.start) if root for n in tree.walk(root))
        cases = {node.span for node in parts if isinstance(node, tree.Branch)}
        if "untested_case" in formula.accepted and cases <= taken:
            yield stale_acceptance(model, formula, "untested_case")


def audit_spec(spec: str | Path, *, in_two: bool = False) -> Audit:
    """`in_two` leaves the claims to a second process."""
    start_solver()
    try:
        model = load_model(spec)
        if not (in_two and model.rules[0].claims):
            return audit_model(model)
        with processes.claims_aside(spec, model) as claimed:
            return audit_model(model, claimed)
    except SpecError as refusal:
        return Audit(str(spec), refusal.diagnostics)


def _portable(spec: Path, *, in_two: bool = False) -> Audit:
    """Without the model and the interpreters, which cannot leave their process."""
    processes.hurry()
    found = audit_spec(spec, in_two=in_two)
    examples = tuple(replace(e, machine=None, expectations=()) for e in found.examples)
    return replace(found, model=None, examples=examples)


def audit_all(specs: Sequence[Path]) -> list[Audit]:
    """Several specs are checked side by side, and so are the claims and the rest of a large one."""
    cores = threads(_MOST_WORKERS)
    workers = min(len(specs) // 2, cores)
    if len(specs) == 1 and cores > 1 and specs[0].stat().st_size > _LARGE_BYTES:
        return together([_portable(specs[0], in_two=True)])
    if workers < 2:
        return together([*map(_portable, specs)])
    with ProcessPoolExecutor(workers, processes.starter()) as pool:
        return together([*pool.map(_portable, specs)])


def together(audits: Sequence[Audit]) -> list[Audit]:
    """A note on a shared file stands once, and only if it is true for all the specs that use it."""
    kept, shown = [], set()
    for audit in audits:
        diagnostics = []
        for found in audit.diagnostics:
            if found.severity == "note":
                if (found.code, found.span) in shown or any(_clears(a, found) for a in audits):
                    continue
                shown.add((found.code, found.span))
            diagnostics.append(found)
        kept.append(replace(audit, diagnostics=tuple(diagnostics)))
    return kept


def _clears(audit: Audit, note: Diagnostic) -> bool:
    if note.span in audit.taken:
        return True
    if note.code == "W501" or any(
        (d.code, d.span) == (note.code, note.span) for d in audit.diagnostics
    ):
        return False
    return note.span in audit.places


def _places(model: Model) -> frozenset[Span]:
    formulas = [formula for rules in model.rules for formula in rules.formulas.values()]
    nodes = (n for formula in formulas for root in formula.expressions for n in tree.walk(root))
    cases = (node for node in nodes if isinstance(node, tree.Branch))
    return frozenset([*(formula.span for formula in formulas), *(case.span for case in cases)])
