"""Finds the expressions that are cheap and can neither fail nor warn.

Those are worked out for all rows in scope, which is quicker than picking out the rows that need
them.
"""

from rulesengine.analysis.model import Rules
from rulesengine.language import tree
from rulesengine.language.tree import Expr

_TRANSPARENT = (tree.Constant, tree.Quoted, tree.Negate, tree.Compare, tree.Not, tree.Logic)


def is_plain(node: Expr, rules: Rules) -> bool:
    return _is_plain_itself(node, rules) and all(is_plain(c, rules) for c in tree.children(node))


def _is_plain_itself(node: Expr, rules: Rules) -> bool:
    match node:
        case tree.Name(role="parameter"):
            return rules.edition.parameters[node.name].value is not None
        case tree.Name():
            return node.role in ("variable", "word", "today")
        case tree.Binary(operator="/"):
            return isinstance(node.right, tree.Constant) and bool(node.right.value)
        case tree.Binary():
            return node.operator != "^" and rules.type_of(node).is_scalar
        case tree.Field():
            return not (node.name in rules.formulas and rules.formulas[node.name].table)
        case tree.Cases():
            return node.ordered and node.branches[-1].when is None
        case tree.Call(builtin=True):
            return node.name in ("abs", "has") or (
                node.name in ("min", "max") and len(node.arguments) > 1
            )
        case tree.Call():
            called = rules.formulas[node.name]
            return not (called.notes or called.bounds) and is_plain(called.body, rules)
    return isinstance(node, (*_TRANSPARENT, tree.Branch, tree.Fallback))
