"""The outcome of a check, for people and for programs."""

from collections import Counter
from collections.abc import Iterator, Sequence

from rulesengine.proofs.audit import Audit
from rulesengine.proofs.claims import details, under
from rulesengine.proofs.findings import Findings, Verdict

FORMAT_VERSION = 1


def _counted(count: int, what: str) -> str:
    return f"{count} {what}{'s' * (count != 1)}"


def _verdict(verdict: Verdict, total: int) -> Iterator[str]:
    status = {"tested": "only tested"}.get(verdict.status, verdict.status)
    if verdict.status == "proved" and verdict.scope == "values":
        status += " at the spec's own settings"
    if verdict.accepted:
        status += " and accepted"
    yield f"  claim {verdict.name}: {status}{under(verdict.covers, total)}"
    if verdict.accepted:
        yield from (f"    {line}" for line in details(verdict))
        yield f"    reason: {' '.join(verdict.accepted.split())}"


def _assurances(audit: Audit, findings: Findings) -> Iterator[str]:
    """What was shown to hold. A count of zero gets no line: each failure has its own message."""
    claims = {verdict.name for verdict in findings.verdicts}
    proved = claims - {verdict.name for verdict in findings.verdicts if verdict.status != "proved"}
    if proved:
        yield f"Proved: {len(proved)} of {_counted(len(claims), 'claim')}."
    if sound := sum(proof.no_gap and proof.no_overlap for proof in findings.cases.values()):
        rules = _counted(len(findings.cases), "rule")
        yield f"Proved: exactly one case always applies in {sound} of {rules} with cases."
    if findings.domains == 1:
        yield "Proved: 1 division, root, logarithm or power cannot fail."
    elif findings.domains:
        yield f"Proved: {findings.domains} divisions, roots, logarithms or powers cannot fail."
    if passed := sum(not outcome.diagnostics for outcome in audit.examples):
        examples = _counted(len(audit.examples), "worked example")
        yield f"The expected values come out in {passed} of {examples}."


def _spec_lines(audit: Audit, brief: bool) -> Iterator[str]:
    for found in audit.diagnostics:
        yield f"{found.render()}\n"
    counts = [(audit.count(severity), severity) for severity in ("error", "warning", "note")]
    outcome = ", ".join(_counted(*count) for count in counts if count[0])
    outcome = outcome if counts[0][0] or counts[1][0] else ", ".join(filter(None, ["ok", outcome]))
    if audit.findings is None:
        yield f"{audit.name}: {outcome}. Proofs and examples wait until these are mended."
        return
    findings = audit.findings
    yield f"{audit.name}: {outcome}."
    yield from (f"  {line}" for line in _assurances(audit, findings))
    for verdict in findings.verdicts:
        if not brief or verdict.status != "proved":
            yield from _verdict(verdict, audit.rule_sets)
    for hazard in (hazard for hazard in findings.hazards if hazard.accepted):
        yield f"  accepted: {hazard.message}"
        yield f"    reason: {' '.join(hazard.accepted.split())}"


def as_text(audits: Sequence[Audit]) -> str:
    """Claims that are proved are named only where one spec is checked."""
    lines = [line for audit in audits for line in _spec_lines(audit, brief=len(audits) > 1)]
    if len(audits) > 1:
        totals = _totals(audits)
        counted = f"{_counted(totals['error'], 'error')}, {_counted(totals['warning'], 'warning')}"
        lines.append(f"\n{len(audits)} specs: {counted}.")
    # A spec may come from anyone, and must not be able to steer a terminal.
    return "".join(c if c.isprintable() or c == "\n" else " " for c in "\n".join(lines))


def _totals(audits: Sequence[Audit]) -> Counter[str]:
    return Counter(found.severity for audit in audits for found in audit.diagnostics)


def as_json(audits: Sequence[Audit]) -> dict[str, object]:
    totals = _totals(audits)
    return {
        "version": FORMAT_VERSION,
        "errors": totals["error"],
        "warnings": totals["warning"],
        "specs": [_spec_json(audit) for audit in audits],
    }


def _spec_json(audit: Audit) -> dict[str, object]:
    findings = audit.findings
    claims = [
        {**vars(v), "covers": [{"variant": variant, "from": since} for variant, since in v.covers]}
        for v in (findings.verdicts if findings else ())
    ]
    return {
        "spec": audit.name,
        "analysed": findings is not None,
        "diagnostics": [found.as_json() for found in audit.diagnostics],
        "claims": claims,
        "cases": [
            {"formula": n, **vars(p)} for n, p in (findings.cases if findings else {}).items()
        ],
        "accepted": [vars(h) for h in (findings.hazards if findings else ()) if h.accepted],
        "examples": [{"name": e.name, "agrees": not e.diagnostics} for e in audit.examples],
    }
