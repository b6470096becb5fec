"""Decides how each cycle of formulas is worked out."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from typing import Literal

from rulesengine.analysis import graph
from rulesengine.analysis.model import DAILY, Model, Rules
from rulesengine.compiler.python import days_back
from rulesengine.language import tree
from rulesengine.language.tree import Expr
from rulesengine.runtime import scalar

_ON_FLOATS = (
    tree.Name, tree.Negate, tree.Binary, tree.Compare, tree.Not, tree.Logic, tree.Cases,
    tree.Branch, tree.Fallback, tree.At,
)  # fmt: skip


@dataclass(frozen=True)
class Cycle:
    """`scan`: one array operation. `loop`: a loop over floats. `stepped`: tables, day by day."""

    members: tuple[str, ...]
    method: Literal["scan", "loop", "stepped"]


@dataclass(frozen=True)
class Scan:
    function: Literal["running_sum", "running_product", "running_any", "carried"]
    arguments: tuple[Expr, ...]


def find_cycles(model: Model) -> Iterator[Cycle]:
    """Over all variants and revisions together, as state carries from one into the next."""
    edges: dict[str, dict[str, None]] = {}
    for rules in model.rules:
        for name in (*rules.formulas, *rules.tables):
            edges.setdefault(name, {}).update(
                dict.fromkeys(r.name for r in rules.reads.get(name, ()))
            )
    for members in graph.cycles(edges):
        found = [(r, r.formulas[n]) for r in model.rules for n in members if n in r.formulas]
        if not any(formula.start for _, formula in found):
            continue
        scans = (
            not reads_state(f.body, members, rules) or as_scan(f.name, f.body, rules)
            for rules, f in found
        )
        daily = {f.name for _, f in found} == {*members} and all(
            f.table == DAILY and rules.types[f.name].is_scalar for rules, f in found
        )
        on_floats = (
            _on_floats(part, members, rules)
            for rules, f in found
            for part in (f.body, f.start)
            if part
        )
        method = (
            "scan"
            if len(members) == 1 and all(scans)
            else "loop"
            if daily and all(on_floats)
            else "stepped"
        )
        yield Cycle(tuple(members), method)  # type: ignore[arg-type]


def reads_state(node: Expr, members: Collection[str], rules: Rules) -> bool:
    for part in tree.walk(node):
        if isinstance(part, tree.Name) and part.role == "formula" and part.name in members:
            return True
        if isinstance(part, tree.Call) and not part.builtin:
            called = rules.formulas[part.name]
            if any(reads_state(inner, members, rules) for inner in called.expressions):
                return True
    return False


def stays_in_loop(node: Expr, members: Collection[str], rules: Rules) -> bool:
    """Whether it depends on the cycle, or on an argument that may."""
    return bool(tree.free_variables(node)) or reads_state(node, members, rules)


def _on_floats(node: Expr, members: Collection[str], rules: Rules) -> bool:
    if not rules.type_of(node).is_scalar:
        return False
    if not stays_in_loop(node, members, rules):
        return True
    parts = list(tree.children(node))
    if isinstance(node, tree.Call) and not node.builtin:
        called = rules.formulas[node.name]
        fits = not (called.notes or called.bounds)
        parts.append(called.body)
    elif isinstance(node, tree.Call):
        fits = node.name in (*scalar.FUNCTIONS, "has")
    else:
        fits = isinstance(node, _ON_FLOATS)
    return fits and all(_on_floats(part, members, rules) for part in parts)


def as_scan(name: str, body: Expr, rules: Rules) -> Scan | None:
    """The formula as a running sum, a running product or a carried value, if it is one.

    This goes by its shape and not by algebra, which would not keep where a value is missing or a
    divisor is zero.
    """

    def is_previous(node: Expr) -> bool:
        own = isinstance(node, tree.At) and node.value == tree.Name(name, "formula")
        return own and isinstance(node, tree.At) and days_back(node) == 1

    def is_free(*nodes: Expr | None) -> bool:
        return not any(node and reads_state(node, [name], rules) for node in nodes)

    def step(node: Expr, operators: str) -> Expr | None:
        """What is left of a sum or product without the previous value."""
        if not isinstance(node, tree.Binary) or node.operator not in operators:
            return None
        if is_previous(node.left) and is_free(node.right):
            return tree.Negate(node.right) if node.operator == "-" else node.right
        if is_previous(node.right) and is_free(node.left) and node.operator != "-":
            return node.left
        rest = step(node.left, operators) if is_free(node.right) else None
        return rest and replace(node, left=rest)

    if added := step(body, "+-"):
        return Scan("running_sum", (added,))
    if factor := step(body, "*"):
        return Scan("running_product", (factor,))
    if isinstance(body, tree.Fallback) and is_previous(body.alternative) and is_free(body.value):
        return Scan("carried", (tree.Not(tree.Call("has", (body.value,), True)), body.value))
    match body:
        case tree.Logic("or", (condition, kept)) if is_previous(kept) and is_free(condition):
            return Scan("running_any", (condition,))
    if not isinstance(body, tree.Cases):
        return None
    if not all(
        is_free(b.when) and (is_previous(b.value) or is_free(b.value)) for b in body.branches
    ):
        return None
    keeps, values = [], []
    for branch in body.branches:
        stays = is_previous(branch.value)
        keeps.append(replace(branch, value=tree.Constant("truth", "", float(stays))))
        values.append(replace(branch, value=tree.Constant("none", "", None)) if stays else branch)
    return Scan("carried", (replace(body, branches=(*keeps,)), replace(body, branches=(*values,))))
