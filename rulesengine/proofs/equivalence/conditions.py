"""Normal forms of comparisons, and of all that works out one thing only if another holds."""

from collections.abc import Hashable, Iterator
from typing import TYPE_CHECKING, Any

from rulesengine.language import tree
from rulesengine.proofs.equivalence import meanings
from rulesengine.proofs.equivalence.meanings import (
    NEVER,
    Meaning,
    Scope,
    absent_of,
    denied,
    effects_of,
)

if TYPE_CHECKING:
    from rulesengine.proofs.equivalence.reading import Reader


def compare(reader: "Reader", node: tree.Compare, scope: Scope) -> Meaning:
    """The difference is never scaled, since numbers within the tolerance count as equal."""
    left, right = reader.read(node.left, scope), reader.read(node.right, scope)
    if node.operator in ("<", ">="):
        left, right = right, left
    gap = meanings.arithmetic("-", left, right)
    equality = node.operator in ("==", "!=")
    identity = ("zero", meanings.without_sign(gap).result) if equality else ("above", gap.result)
    holds = reader.atoms.make(identity, gap.effects, gap.absent, acts=False)
    return denied(holds) if node.operator in ("<=", ">=", "!=") else holds


def _conjuncts(reader: "Reader", node: tree.Expr, scope: Scope, deny: bool) -> Iterator[Meaning]:
    if isinstance(node, tree.Not):
        yield from _conjuncts(reader, node.value, scope, not deny)
    elif isinstance(node, tree.Logic) and (node.operator == "or") == deny:
        for operand in node.operands:
            yield from _conjuncts(reader, operand, scope, deny)
    elif (
        isinstance(node, tree.Name)
        and node.role == "formula"
        and (formula := reader.opened(node.name, scope))
    ):
        yield from _conjuncts(reader, formula.body, reader.inside(formula, scope), deny)
    else:
        yield denied(reader.read(node, scope)) if deny else reader.read(node, scope)


def logic(reader: "Reader", node: tree.Logic, scope: Scope) -> Meaning:
    """It stops at the first that settles it, so only operands that do nothing new commute."""
    parts = list(_conjuncts(reader, node, scope, node.operator == "or"))
    runs: list[tuple[frozenset[Any], set[Hashable]]] = [(NEVER, set())]
    done = parts[0].effects
    for part in parts:
        if further := part.further(done):
            runs.append((further, set()))
        runs[-1][1].add(part.result)
        done |= part.effects
    identity = "and", tuple((effects, frozenset(results)) for effects, results in runs)
    absent = None if absent_of(parts) else NEVER
    every = reader.atoms.make(identity, parts[0].effects, absent, acts=len(runs) > 1)
    return denied(every) if node.operator == "or" else every


def _either(reader: "Reader", condition: Meaning, then: Meaning, other: Meaning) -> Meaning:
    if meanings.is_denial(condition):
        condition, then, other = denied(condition), other, then
    done = condition.effects
    identity = "if", condition.result, then.key(done), other.key(done)
    absent = None if then.absent or other.absent else condition.absent
    return reader.atoms.make(identity, done, absent, bool(then.further(done) | other.further(done)))


def cases(reader: "Reader", node: tree.Cases, scope: Scope) -> Meaning:
    guarded = [
        (reader.read(branch.when, scope), reader.read(branch.value, scope))
        for branch in node.branches
        if branch.when
    ]
    last = node.branches[-1]
    rest = reader.atoms.make("no case") if last.when else reader.read(last.value, scope)
    if node.ordered or len(guarded) < 2:
        for condition, value in reversed(guarded):
            rest = _either(reader, condition, value, rest)
        return rest
    done = effects_of(condition for condition, _ in guarded)
    (condition, then), (opposite, other), *more = guarded
    if not more and denied(condition).result == opposite.result:
        return _either(reader, condition.after(done), then, other)
    keys = [(condition.result, value.key(done)) for condition, value in guarded]
    counted = frozenset((key, keys.count(key)) for key in keys)  # twice the same is an overlap
    return reader.atoms.make(("cases", counted, rest.key(done)), done)


def fallback(reader: "Reader", node: tree.Fallback, scope: Scope) -> Meaning:
    if isinstance(inner := node.value, tree.Fallback):
        rest = tree.Fallback(inner.alternative, node.alternative)
        return fallback(reader, tree.Fallback(inner.value, rest), scope)
    value, other = reader.read(node.value, scope), reader.read(node.alternative, scope)
    done = value.effects
    identity = "otherwise", value.result, other.key(done)
    absent = None if other.absent else NEVER
    return reader.atoms.make(identity, done, absent, bool(other.further(done)))
