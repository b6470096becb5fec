"""Changes to data checks and claims. They move no number, but may let a wrong one through."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from rulesengine.analysis.model import Check, Claim
from rulesengine.language import tree
from rulesengine.language.printer import as_text
from rulesengine.proofs.equivalence.pairing import Pairing
from rulesengine.proofs.equivalence.proving import Written, prove_same
from rulesengine.review.diff.change import Change, gravest
from rulesengine.review.diff.subject import Subject


def safeguard_changes(pairing: Pairing) -> Iterator[Change | None]:
    old, new = pairing.old, pairing.new
    yield from _section(pairing, "check", dict(old.checks), dict(new.checks))
    yield from _section(pairing, "claim", dict(old.claims), dict(new.claims))


def _section(
    pairing: Pairing, what: str, old: dict[str, Check | Claim], new: dict[str, Check | Claim]
) -> Iterator[Change | None]:
    gone = [name for name in old if name not in new]
    for name, after in new.items():
        subject = Subject(pairing, name, what)
        alike = (n for n in gone if prove_same(pairing, _condition(old[n]), _condition(after)))
        former = name if name in old else next(alike, None)
        if former is None:
            yield _added_or_removed(subject, after, added=True)
            continue
        aspects = [*_aspects(subject, old[former], after)]
        if former != name:
            gone.remove(former)
            aspects.append(subject.change("equivalent", "It is renamed.", former, name))
        change = gravest(aspects)
        yield change and replace(change, calculates=False, doc=after.doc)
    for name in gone:
        yield _added_or_removed(Subject(pairing, name, what), old[name], added=False)


def _condition(found: Check | Claim) -> Written:
    return Written(found.require if isinstance(found, Check) else found.holds, found.table)


def _added_or_removed(subject: Subject, found: Check | Claim, added: bool) -> Change:
    node = _condition(found).node
    change = subject.change("material", "", calculates=False, doc=found.doc)
    if not added:
        summary = f"The {subject.what} is removed."
        return replace(change, summary=summary, old=as_text(node), old_node=node, weakens=True)
    change = replace(change, new=as_text(node), new_node=node)
    if isinstance(found, Claim):
        return replace(change, verdict="editorial", summary="The claim is added.")
    effect = "stop a run" if found.level == "error" else "warn"
    return replace(change, summary=f"The check is added. It may {effect} on data that passed.")


def _aspects(subject: Subject, old: Check | Claim, new: Check | Claim) -> Iterator[Change | None]:
    pairing = subject.pairing
    if old.table != pairing.former(new.table):
        yield subject.differs("The table that it applies to", old.table, new.table, weakens=True)
    change = subject.expression("The condition", _condition(old), _condition(new))
    if change and change.is_material:
        demands = (_conjuncts(_condition(found).node) for found in (old, new))
        if _covers(pairing, old.table, new.table, *demands):
            summary = "It demands more than it did."
            verdict = "editorial" if isinstance(new, Claim) else "material"
            change = replace(change, verdict=verdict, summary=summary, witness=None)  # type: ignore[arg-type]
        else:
            summary = "The condition changes, and may demand less than it did."
            change = replace(change, summary=summary, weakens=True)
    yield change
    if isinstance(old, Check) and isinstance(new, Check):
        yield subject.differs("Its level", old.level, new.level, weakens=old.level == "error")
        before, after = (Written(found.says, found.table, is_message=True) for found in (old, new))
        yield subject.expression("The message", before, after)
    elif isinstance(old, Claim) and isinstance(new, Claim):
        yield from _claim_aspects(subject, old, new)
    yield subject.prose([old.doc], [new.doc])


def _claim_aspects(subject: Subject, old: Claim, new: Claim) -> Iterator[Change | None]:
    texts = [" and ".join(map(as_text, claim.given)) or "always" for claim in (old, new)]
    before, after = (
        [c for given in claim.given for c in _conjuncts(given)] for claim in (old, new)
    )
    for condition in after:
        written = Written(condition, new.table)
        if not any(prove_same(subject.pairing, Written(c, old.table), written) for c in before):
            summary = "It is claimed under a further condition."
            yield subject.change("material", summary, *texts, weakens=True)
            break
    else:
        if len(after) < len(before):
            yield subject.change("editorial", "It is claimed under fewer conditions.", *texts)
    if new.accepted and not old.accepted:
        summary = "It is now kept even where it is refuted."
        yield subject.change("material", summary, "", new.accepted, weakens=True)
    else:
        yield subject.prose([old.accepted], [new.accepted])


def _conjuncts(node: tree.Expr) -> list[tree.Expr]:
    if isinstance(node, tree.Logic) and node.operator == "and":
        return [part for operand in node.operands for part in _conjuncts(operand)]
    return [node]


def _covers(
    pairing: Pairing, was: str, table: str, old: Sequence[tree.Expr], new: Sequence[tree.Expr]
) -> bool:
    """Whether every old demand is among the new, which are more."""
    return len(new) > len(old) and all(
        any(prove_same(pairing, Written(before, was), Written(after, table)) for after in new)
        for before in old
    )
