"""Tells the `+` that adds from the `+` that joins two collections, where order counts."""

from rulesengine.analysis.model import Rules
from rulesengine.language import tree

_GIVE_COLLECTIONS = ("distinct", "first", "last", "only", "latest")


def joins(rules: Rules) -> set[int]:
    """The id() of each `+` that may join. A definition's types are those of just one call."""
    found = {node for node, kind in rules.node_types.items() if kind.kind == "list"}
    roots = [root for formula in rules.formulas.values() for root in formula.expressions]
    roots += [table.rows for table in rules.tables.values()]
    roots += [root for output in rules.outputs.values() for root in output.expressions]
    roots += [root for check in rules.checks.values() for root in (check.require, check.says)]
    roots += [root for claim in rules.claims.values() for root in (claim.holds, *claim.given)]
    calls = (n for r in roots for n in tree.walk(r) if isinstance(n, tree.Call) and not n.builtin)
    passed = any(_may_collect(given, rules, False) for call in calls for given in call.arguments)
    inside = (r for f in rules.formulas.values() if f.arguments for r in f.expressions)
    sums = (n for root in inside for n in tree.walk(root) if isinstance(n, tree.Binary))
    return found | {id(node) for node in sums if _may_collect(node, rules, passed)}


def _may_collect(node: tree.Expr, rules: Rules, variables_may: bool) -> bool:
    def may(part: tree.Expr) -> bool:
        return _may_collect(part, rules, variables_may)

    if rules.type_of(node).kind == "list":
        return True
    match node:
        case tree.Name(role="variable"):
            return variables_may
        case tree.Field(name=name):
            return name in rules.formulas and rules.types[name].kind == "list"
        case tree.Binary(operator="+"):
            return may(node.left) and may(node.right)
        case tree.Call(builtin=False):
            return node.name in rules.formulas and may(rules.formulas[node.name].body)
        case tree.Call():
            return node.name in _GIVE_COLLECTIONS and variables_may
        case tree.Cases():
            return any(may(branch.value) for branch in node.branches)
        case tree.Fallback() | tree.At():
            return any(map(may, tree.children(node)))
    return False
