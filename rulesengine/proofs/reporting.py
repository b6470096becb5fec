"""Turns what is known of each site into findings, less those that a spec accepts."""

from collections.abc import Collection, Iterator
from dataclasses import replace

from rulesengine.analysis.model import Formula, Model
from rulesengine.language import tree
from rulesengine.language.diagnostics import Diagnostic
from rulesengine.language.printer import as_text
from rulesengine.proofs.findings import CaseProof, Hazard
from rulesengine.proofs.hazards import Standing, Survey
from rulesengine.proofs.steps import Site

_NEEDS = {
    "divisor": ("divides by {}", "zero"),
    "root": ("takes the square root of {}", "negative"),
    "logarithm": ("takes the logarithm of {}", "zero or negative"),
    "power": ("takes a power of {}", "negative or zero, and then has no such power"),
    "step": ("rounds to a step of {}", "zero or negative"),
}
_CODES = {
    "gap": "E601",
    "overlap": "E602",
    "dead_case": "E603",
    "zero_divisor": "W601",
    "out_of_range": "W602",
}
_ADVICE = {
    "gap": "Widen a condition, as from < to <=, or add a case or 'otherwise'.",
    "overlap": "Narrow a condition, as from <= to <, or use 'first_of' to try them in order.",
    "dead_case": "Its condition contradicts itself, a range or another case. Mend or remove it.",
}


def _owner(model: Model, site: Site) -> Formula | None:
    """The version of the formula in whose text a site stands."""
    versions = (r.formulas[site.formula] for r in model.rules if site.formula in r.formulas)
    return next(
        (
            f
            for f in versions
            if any(n.span == site.span for e in f.expressions for n in tree.walk(e))
        ),
        None,
    )


def _is_fault(site: Site, standing: Standing) -> bool:
    return standing.open != (site.kind == "dead_case")


def _message(site: Site, standing: Standing, formula: Formula | None) -> str:
    name = f"'{site.formula}'"
    case = "scenario" if formula and formula.role == "scenarios" else "case"
    if isinstance(site.node, tree.Branch):
        condition = as_text(site.node.when) if site.node.when else "otherwise"
        return f"The {case} '{condition}' of {name} can never apply"
    certain = standing.example is not None
    variant, since = standing.cover
    rules = ", ".join(
        filter(None, [variant and f"variant {variant}", since and f"rules of {since}"])
    )
    example = f" where {standing.example}" * bool(standing.example) + f" ({rules})" * bool(rules)
    if site.kind in ("gap", "overlap"):
        if not certain:
            count = "at least" if site.kind == "gap" else "at most"
            return f"It is undecided whether {count} one {case} of {name} applies"
        return (
            f"{'No' if site.kind == 'gap' else 'More than one'} {case} of {name} applies{example}"
        )
    does, fault = _NEEDS[site.need]
    can = "can be" if certain else "may be"
    obvious = not standing.example or standing.example == f"{as_text(site.node)} = 0"
    shown = "" if obvious else example
    return f"{name} {does.format(as_text(site.node))}, which {can} {fault}{shown}"


def report(model: Model, found: Survey) -> tuple[list[Hazard], list[Diagnostic]]:
    hazards, diagnostics, needed = [], [], set()
    for site, standing in found.sites.items():
        formula = _owner(model, site)
        if not _is_fault(site, standing):
            continue
        accepted = formula.accepted.get(site.kind, "") if formula else ""
        message = _message(site, standing, formula)
        certain = site.kind == "dead_case" or standing.example is not None
        hazards.append(Hazard(site.formula, site.kind, message, certain, accepted))
        if formula and accepted:
            needed.add((formula.span, site.kind))
        else:
            diagnostics.append(_diagnostic(model, site, message, certain))
    for name in found.too_large:
        message = f"'{name}' is too large to check for gaps, overlaps and zero divisors"
        declared = (r.declared[name].span for r in model.rules if name in r.declared)
        span = next(declared, model.bundle.spec.span)
        diagnostics.append(
            Diagnostic("W605", message, span, "Use fewer layers of definitions.", "warning")
        )
    return hazards, [*diagnostics, *(() if found.too_large else _stale(model, needed))]


def _diagnostic(model: Model, site: Site, message: str, certain: bool) -> Diagnostic:
    keep = f"To keep it, write 'accepted: {{{site.kind}: the reason}}'."
    advice = _ADVICE.get(site.kind, "Give what it is made of a 'range', or guard it with a case.")
    found = Diagnostic(_CODES[site.kind], message, site.span, f"{advice} {keep}")
    if isinstance(site.node, tree.Cases):
        conditions = (branch.when for branch in site.node.branches if branch.when)
        found = replace(found, labels=tuple((when.span, "") for when in conditions))
        return found if certain else replace(found, code="W605", severity="warning")
    if site.kind != "dead_case":
        return replace(found, severity="warning")
    # A shared file serves other specs too, in which the case may well apply.
    return (
        found if site.span.file == model.bundle.spec.span.file else replace(found, severity="note")
    )


def _stale(model: Model, needed: Collection[tuple[object, str]]) -> Iterator[Diagnostic]:
    for formula in {f.span: f for rules in model.rules for f in rules.formulas.values()}.values():
        for kind in formula.accepted:
            if kind != "untested_case" and (formula.span, kind) not in needed:
                yield stale_acceptance(model, formula, kind)


def stale_acceptance(model: Model, formula: Formula, kind: str) -> Diagnostic:
    message = f"'{formula.name}' accepts '{kind}', but has no such finding"
    own = formula.span.file == model.bundle.spec.span.file
    advice = "Remove the acceptance." if own else "Remove the acceptance if no other spec needs it."
    return Diagnostic("E606", message, formula.span, advice, "error" if own else "note")


def case_proofs(found: Survey) -> dict[str, CaseProof]:
    proofs: dict[str, CaseProof] = {}
    for site, standing in found.sites.items():
        if site.kind in ("gap", "overlap", "dead_case"):
            proof = proofs.get(site.formula, CaseProof(True, True, True))
            if site.kind == "dead_case" and standing.example is None:
                proof = replace(proof, no_dead_case=False)
            elif site.kind == "gap" and standing.open:
                proof = replace(proof, no_gap=False)
            elif site.kind == "overlap" and standing.open:
                proof = replace(proof, no_overlap=False)
            proofs[site.formula] = (
                replace(proof, scope="values") if standing.scope == "values" else proof
            )
    return {} if found.too_large else proofs
