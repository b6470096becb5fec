"""The order in which a loop works out its formulas on a day, and which of them it keeps."""

import math
from collections.abc import Iterator

from rulesengine.analysis import graph
from rulesengine.analysis.model import Model, Rules
from rulesengine.compiler.cycles import stays_in_loop
from rulesengine.compiler.python import days_back
from rulesengine.language import tree
from rulesengine.language.tree import Expr

_MOST_CALLS = 16


def daily_order(model: Model, members: tuple[str, ...]) -> tuple[str, ...]:
    """The formulas with a start. A wrong order, as revisions can bring, costs only time."""
    same_day = {
        name: dict.fromkeys(
            read.name
            for rules in model.rules
            for read in rules.reads.get(name, ())
            if read.when.latest >= 0 and not read.in_start
        )
        for name in members
    }
    started = {n for rules in model.rules for n, formula in rules.formulas.items() if formula.start}
    return tuple(name for part in graph.components(same_day) for name in part if name in started)


def reach(model: Model, members: tuple[str, ...]) -> int:
    """How many days back one day's work can read; 0 where that is not fixed."""

    def back(node: Expr, rules: Rules, known: dict[str, float]) -> float:
        if not stays_in_loop(node, members, rules):
            return 0
        if isinstance(node, tree.At):
            return (days_back(node) or math.inf) + back(node.value, rules, known)
        parts = [back(part, rules, known) for part in tree.children(node)]
        is_call = isinstance(node, tree.Call) and not node.builtin
        if is_call or (isinstance(node, tree.Name) and node.role == "formula"):
            formula = rules.formulas[node.name]  # type: ignore[attr-defined]
            if formula.name not in known:
                known[formula.name] = 0 if formula.start else back(formula.body, rules, known)
            parts.append(known[formula.name])
        return max(parts, default=0)

    formulas = [
        (r, r.formulas[name]) for r in model.rules for name in members if name in r.formulas
    ]
    if (
        any(f.start is None for _, f in formulas)
        and len({r.edition.since for r, _ in formulas}) > 1
    ):
        return 0  # an earlier day's formula may be that of other rules
    found = max(back(formula.body, rules, {}) for rules, formula in formulas)
    return int(found) if math.isfinite(found) else 0


def unkept(model: Model, members: tuple[str, ...]) -> frozenset[str]:
    """The formulas that take so few calls that to keep their values would not pay."""
    versions = {
        name: [(rules, rules.formulas[name]) for rules in model.rules if name in rules.formulas]
        for name in members
    }
    uses = {
        name: [[*_names(formula.body, rules)] for rules, formula in found]
        for name, found in versions.items()
        if not any(f.start or f.bounds or f.notes or f.role == "scenarios" for _, f in found)
    }
    reads = {
        name: dict.fromkeys(n for names in found for n in names) for name, found in uses.items()
    }
    calls: dict[str, int] = {}
    for name, *others in graph.components(reads):
        count = 1 + max(sum(calls.get(used, 0) for used in names) for names in uses[name])
        if count <= _MOST_CALLS and not others:
            calls[name] = count
    return frozenset(calls)


def _names(node: Expr, rules: Rules) -> Iterator[str]:
    for part in tree.walk(node):
        if isinstance(part, tree.Name) and part.role == "formula":
            yield part.name
        elif isinstance(part, tree.Call) and not part.builtin:
            yield from _names(rules.formulas[part.name].body, rules)
