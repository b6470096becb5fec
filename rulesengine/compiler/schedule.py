"""The order in which a loop works out its formulas on a day, and which of them it keeps."""

from collections.abc import Iterator

from rulesengine.analysis import graph
from rulesengine.analysis.model import Model, Rules
from rulesengine.compiler.cycles import stays_in_loop
from rulesengine.compiler.python import days_back
from rulesengine.language import tree
from rulesengine.language.tree import Expr

_MOST_CALLS = 16
_FAR = 100_000  # days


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


def reach(model: Model, members: tuple[str, ...]) -> tuple[int, bool]:
    """The most days that one day's work reads back by counts, and whether it reads by date too."""
    known: dict[str, int] = {}
    jumps = False

    def of_formula(name: str) -> int:
        nonlocal jumps
        if name not in known:
            known[name] = -1
            versions = [(r.formulas[name].body, r) for r in model.rules if name in r.formulas]
            known[name] = max(back(*version) for version in versions)
        jumps |= known[name] < 0  # revisions have formulas read each other both ways
        return known[name] if known[name] >= 0 else _FAR

    def back(node: Expr, rules: Rules) -> int:
        nonlocal jumps
        if not stays_in_loop(node, members, rules):
            return 0
        parts = [back(part, rules) for part in tree.children(node)]
        match node:
            case tree.At():
                jumps |= not days_back(node)
                return (days_back(node) or 0) + max(parts)
            case tree.Call(name, _, False) | tree.Name(name, "formula"):
                parts.append(0 if rules.formulas[name].start else of_formula(name))
        return max(parts, default=0)

    return max(map(of_formula, members)), jumps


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
