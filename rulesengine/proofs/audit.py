"""Everything that `rulesengine check` does: analysis, then proofs, then worked examples."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from rulesengine.analysis.model import Model
from rulesengine.analysis.pipeline import load_model
from rulesengine.interpreter.examples import Outcome, run_examples, untaken_cases
from rulesengine.language import tree
from rulesengine.language.diagnostics import Diagnostic, SpecError
from rulesengine.language.source import Span
from rulesengine.proofs.checking import check_model
from rulesengine.proofs.findings import Findings
from rulesengine.proofs.reporting import stale_acceptance


@dataclass(frozen=True)
class Audit:
    """With no model, analysis found errors, and nothing more was tried."""

    name: str
    diagnostics: tuple[Diagnostic, ...]
    model: Model | None = None
    findings: Findings | None = None
    examples: tuple[Outcome, ...] = ()

    def count(self, severity: str) -> int:
        return sum(found.severity == severity for found in self.diagnostics)


def audit_model(model: Model) -> Audit:
    outcomes = run_examples(model)
    findings = check_model(model, outcomes)
    failures = [found for outcome in outcomes for found in outcome.diagnostics]
    dead = {found.span for found in findings.diagnostics if found.code == "E603"}
    # An example that fails stops early, so what it would have taken is not known.
    untaken = [] if failures else untaken_cases(model, outcomes)
    untaken = [found for found in untaken if found.span not in dead]
    stale = _stale(model, outcomes)
    diagnostics = (*model.warnings, *findings.diagnostics, *failures, *untaken, *stale)
    return Audit(model.id, diagnostics, model, findings, tuple(outcomes))


def _stale(model: Model, outcomes: Sequence[Outcome]) -> Iterator[Diagnostic]:
    taken = {span for outcome in outcomes for span in outcome.taken}
    for formula in {f.span: f for rules in model.rules for f in rules.formulas.values()}.values():
        parts = (n for root in (formula.body, formula.start) if root for n in tree.walk(root))
        cases = {node.span for node in parts if isinstance(node, tree.Branch)}
        if "untested_case" in formula.accepted and cases <= taken:
            yield stale_acceptance(model, formula, "untested_case")


def audit_spec(spec: str | Path) -> Audit:
    try:
        return audit_model(load_model(spec))
    except SpecError as refusal:
        return Audit(str(spec), refusal.diagnostics)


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
    if any(note.span in outcome.taken for outcome in audit.examples):
        return True
    if note.code == "W501" or any(
        (d.code, d.span) == (note.code, note.span) for d in audit.diagnostics
    ):
        return False
    return audit.model is not None and note.span in _places(audit.model)


def _places(model: Model) -> set[Span]:
    formulas = [formula for rules in model.rules for formula in rules.formulas.values()]
    nodes = (n for formula in formulas for root in formula.expressions for n in tree.walk(root))
    return {formula.span for formula in formulas} | {node.span for node in nodes}
