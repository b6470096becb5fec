"""All the proofs about one spec."""

from collections.abc import Callable, Sequence

from rulesengine.analysis.model import Model
from rulesengine.interpreter.examples import Outcome, run_examples
from rulesengine.language.diagnostics import Diagnostic, Report
from rulesengine.proofs import claims, hazards, reporting
from rulesengine.proofs.findings import Findings, Verdict
from rulesengine.proofs.history import History
from rulesengine.proofs.prover import Prover, is_invariant
from rulesengine.proofs.solver import Limits
from rulesengine.runtime.depth import deep_stack

Claimed = list[tuple[list[Verdict], list[Diagnostic]]]


def check_claims(model: Model) -> Claimed:
    limits = Limits()
    provers = [Prover(History(model, variant), limits) for variant in model.variants]
    with deep_stack():
        return [claims.check_claim(name, provers) for name in model.rules[0].claims]


def check_model(
    model: Model,
    examples: Callable[[], Sequence[Outcome]] | None = None,
    limits: Limits | None = None,
    claimed: Callable[[], Claimed] | None = None,
) -> Findings:
    """Claims, cases and domains, for every variant under every revision.

    The outcomes of the examples serve only to show that the cases which they take are not dead.
    `claimed` gives the result of `check_claims`, where another process is working on that.
    """
    limits = limits or Limits()
    provers = [Prover(History(model, variant), limits) for variant in model.variants]
    with deep_stack():
        # Claims come first: those that hold at every close help with all that follows.
        wanted = model.rules[0].claims.items()
        names = [n for n, c in wanted if not claimed or (model.is_stateful and is_invariant(c))]
        checked = [claims.check_claim(name, provers) for name in names]
        outcomes = run_examples(model) if examples is None else examples()
        survey = hazards.survey(provers, {span for outcome in outcomes for span in outcome.taken})
    checked = claimed() if claimed else checked
    found, diagnostics = reporting.report(model, survey)
    report = Report()
    for diagnostic in (*(d for _, some in checked for d in some), *diagnostics):
        report.add(diagnostic)
    safe = [site for site, standing in survey.sites.items() if site.need and not standing.open]
    return Findings(
        report.diagnostics,
        tuple(verdict for verdicts, _ in checked for verdict in verdicts),
        reporting.case_proofs(survey),
        tuple(found),
        len(safe),
    )
