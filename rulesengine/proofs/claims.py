"""Proves, refutes or tests an author's claims."""

import contextlib
import functools
from collections.abc import Sequence
from dataclasses import dataclass, replace

from rulesengine.analysis.model import Claim
from rulesengine.language import tree
from rulesengine.language.diagnostics import Diagnostic
from rulesengine.proofs import wording
from rulesengine.proofs.findings import Cover, Scope, Verdict
from rulesengine.proofs.prover import Outcome, Prover, is_invariant, statement
from rulesengine.proofs.solver import choices
from rulesengine.proofs.terms import FALSE, TRUE, Label, Term, bare, below, every
from rulesengine.proofs.unfolding import TooLarge, Unfolder
from rulesengine.proofs.witness import Witness

TRIALS = 20
_MOST_PATHS = 12


@dataclass(frozen=True)
class _Result:
    verdict: Verdict
    idle: bool = False  # it holds only because its conditions are never met


def check_claim(name: str, provers: Sequence[Prover]) -> tuple[list[Verdict], list[Diagnostic]]:
    claim = provers[0].history.periods[0].claims[name]
    found_for: dict[Prover, list[_Result]] = {}
    for prover in provers:
        found_for[prover] = _taken_over(prover, name, found_for) or _under_each_revision(
            prover, name
        )
    results = [result for some in found_for.values() for result in some]
    if all(result.idle for result in results):
        covers = tuple(cover for result in results for cover in result.verdict.covers)
        return [Verdict(name, "undecided", covers)], [_never_applies(claim)]
    merged: dict[tuple[str, Scope], Verdict] = {}
    for verdict in (result.verdict for result in results):
        if first := merged.get(key := (verdict.status, verdict.scope)):
            trials = first.trials + verdict.trials
            verdict = replace(first, covers=first.covers + verdict.covers, trials=trials)
        merged[key] = verdict
    verdicts = list(merged.values())
    found = [_diagnostic(claim, verdict, len(results)) for verdict in verdicts]
    if claim.accepted and all(verdict.status == "proved" for verdict in verdicts):
        message = f"The claim '{name}' is accepted as false, but it is proved"
        found.append(Diagnostic("E606", message, claim.span, "Remove 'accepted'."))
    return verdicts, [diagnostic for diagnostic in found if diagnostic]


def _taken_over(prover: Prover, name: str, earlier: dict[Prover, list[_Result]]) -> list[_Result]:
    """A proof for all values of the parameters serves each variant that differs only in those."""
    for other, results in earlier.items():
        proved = all((r.verdict.status, r.verdict.scope) == ("proved", "ranges") for r in results)
        if proved and other.history.includes(prover.history):
            if name in other.invariants:
                prover.invariants[name] = "ranges"
            return [
                replace(result, verdict=replace(result.verdict, covers=(prover.history.cover(at),)))
                for at, result in enumerate(results)
            ]
    return []


def _under_each_revision(prover: Prover, name: str) -> list[_Result]:
    """An invariant is proved by induction over the days, which must succeed under all the rules."""
    periods = range(len(prover.history.periods))
    if not (
        prover.history.model.is_stateful and is_invariant(prover.history.periods[0].claims[name])
    ):
        return [_check(prover, period, name) for period in periods]
    prover.invariants[name] = "ranges"
    results = [_check(prover, period, name) for period in periods]
    if all(result.verdict.status == "proved" for result in results):
        if all(result.verdict.scope == "ranges" for result in results):
            return results
        prover.invariants[name] = "values"
        return [replace(r, verdict=replace(r.verdict, scope="values")) for r in results]
    del prover.invariants[name]
    return [
        _check(prover, p, name) if r.verdict.status == "proved" else r
        for p, r in enumerate(results)
    ]


def _check(prover: Prover, period: int, name: str) -> _Result:
    claim = prover.history.periods[period].claims[name]
    verdict = Verdict(name, "undecided", (prover.history.cover(period),))
    with contextlib.suppress(TooLarge, RecursionError):
        outcome = _settle(prover, period, claim)
        if outcome.unfolder is None:
            return _Result(verdict)
        if outcome.scope:
            premises = statement(outcome.unfolder, claim).premises
            idle = prover.contradicts(outcome.unfolder, premises, outcome.scope)
            return _Result(replace(verdict, status="proved", scope=outcome.scope), idle)
        witness, trials = (
            (outcome.witness, 0) if outcome.witness else _try(prover, outcome.unfolder, claim)
        )
        if witness:
            residual, example = _refutation(prover, outcome.unfolder, claim, witness)
            verdict = replace(verdict, residual=residual, counterexample=example)
            return _Result(replace(verdict, status="refuted", accepted=claim.accepted))
        if trials:
            return _Result(replace(verdict, status="tested", trials=trials))
    return _Result(verdict)


def _settle(prover: Prover, period: int, claim: Claim) -> Outcome:
    unfolder = prover.unfolder(period)
    if claim.accepted and (
        found := prover.finder(unfolder, statement(unfolder, claim).fails).any(expected=True)
    ):
        return Outcome(None, found, unfolder)
    learnt = _by_algebra(prover, unfolder, claim)
    return prover.ask(period, lambda there: statement(there, claim).fails & learnt)


def _equations(condition: Term) -> list[Term]:
    """Those that a condition states itself, and not through a name."""
    parts = below([condition], lambda t: t.args if t.sort == "Bool" and t.op != "named" else ())
    return [term for term in parts if term.op == "=" and term.args[1].op != "floor"]


def _by_algebra(prover: Prover, unfolder: Unfolder, claim: Claim) -> Term:
    """Z3 finds paths through the cases, and SymPy proves the equations on each.

    Gives what has been learnt; or FALSE once no path is left on which the claim can fail.
    """
    said = statement(unfolder, claim)
    if not (wanted := _equations(said.holds.term.args[0]) if said.holds.term.args else []):
        return TRUE
    known, goal = unfolder.known, prover.setting(unfolder, said.fails, "ranges")
    given = _equations(prover.setting(unfolder, said.premises, "ranges"))
    parts = below(
        [*wanted, *given],
        lambda t: () if t.op == "apply" and not known.about(t).meaning else t.args,
    )
    conditions = [*wanted, *given]
    for term in parts:
        if term.op == "ite":
            conditions.append(term.args[0])
        elif term.op == "apply" and term.sort != "Bool":
            conditions.append(term > 0)
    terms = [goal, *known.around(goal, 0, flat=True)]
    learnt: list[Term] = []
    for _ in range(_MOST_PATHS):
        way = choices([*terms, *learnt], [*dict.fromkeys(map(bare, conditions))], prover.limits)
        if not isinstance(way, dict):
            return FALSE if way == "impossible" else every(learnt)
        from rulesengine.proofs import algebra  # SymPy takes long to load

        truth = functools.partial(_goes, way)
        found = {e: algebra.identity(e, truth, given) for e in wanted if not truth(e)}
        lemmas = [where.implies(equation) for equation, where in found.items() if where]
        if not {*lemmas} - {*learnt}:
            break
        learnt += lemmas
    return every(learnt)


def _goes(way: dict[Term, bool], condition: Term) -> bool:
    return way.get(bare(condition), False)


def _try(prover: Prover, unfolder: Unfolder, claim: Claim) -> tuple[Witness | None, int]:
    """A counterexample among random values, or else the number of them for which it holds."""
    said, trials = statement(unfolder, claim), 0
    finder = prover.finder(unfolder, said.premises, also=said.holds.false)
    for seed in range(1, TRIALS + 1):
        if (witness := finder.find(seed)) is None:
            if seed - trials > 3:
                break
        elif witness[said.holds.false]:
            return witness, trials
        else:
            trials += 1
    return None, trials


def _refutation(
    prover: Prover, unfolder: Unfolder, claim: Claim, witness: Witness
) -> tuple[str, str]:
    from rulesengine.proofs import algebra

    said, context = (
        statement(unfolder, claim),
        unfolder.context(unfolder.any_row(claim.table)[0], ""),
    )
    node = claim.holds
    while isinstance(node, tree.Logic) and node.operator == "and":
        node = next(n for n in node.operands if witness[unfolder.value(n, context).false])
    shown = wording.names_in(unfolder.value(node, context).false)
    residual = sides = ""
    if isinstance(node, tree.Compare):
        left, right = (unfolder.value(side, context).term for side in (node.left, node.right))
        label = Label("", unfolder.rules(unfolder.today).type_of(node.left).shown_as)
        a, b = (wording.spelled(side, label, witness) for side in (left, right))
        sides = f"the left side is {a} and the right side {b}"
        if label.kind == "number":
            given = _equations(prover.setting(unfolder, said.premises, "values"))
            residual, names = algebra.residual(
                left - right, lambda term: bool(witness[term]), given
            )
            shown = names or shown
    where = wording.situation(shown, witness)
    return residual, ", ".join(filter(None, [where and f"where {where}", sides])) or "on any day"


def _never_applies(claim: Claim) -> Diagnostic:
    message = f"The claim '{claim.name}' never applies, so it says nothing"
    advice = "Its conditions contradict each other or the ranges, or it never has a value."
    labels = tuple((node.span, "") for node in claim.given)
    return Diagnostic("E605", message, claim.span, advice, labels=labels)


def under(covers: Sequence[Cover], total: int) -> str:
    """Names the variants and revisions, unless they are all that there are."""
    named = [
        f"{variant} {since and f'from {since}'}".strip() or "the first rules"
        for variant, since in covers
    ]
    return f" for {wording.listed(named)}" if len(covers) < total else ""


def _diagnostic(claim: Claim, verdict: Verdict, total: int) -> Diagnostic | None:
    subject, where = f"The claim '{claim.name}'", under(verdict.covers, total)
    if verdict.status == "proved" or verdict.accepted:
        return None
    if verdict.status == "refuted":
        lines = [f"{subject} is false{where}", *details(verdict)]
        advice = "Correct the formulas, add a condition to 'given', or give a reason in 'accepted'."
        return Diagnostic("E604", "\n  ".join(lines), claim.holds.span, advice)
    advice = "Split it into simpler claims, or state what it needs under 'given' or as a range."
    if verdict.status == "tested":
        message = (
            f"{subject} is only tested{where}: it held for {verdict.trials} sets of random values"
        )
        return Diagnostic("W603", message, claim.span, advice, "warning")
    return Diagnostic("W604", f"{subject} is undecided{where}", claim.span, advice, "warning")


def details(verdict: Verdict) -> list[str]:
    residual = [f"left side less right side: {verdict.residual}"] if verdict.residual else []
    return [*residual, f"counterexample: {verdict.counterexample}"]
