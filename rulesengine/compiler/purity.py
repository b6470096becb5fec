"""Finds the expressions that are cheap and can neither fail nor warn.

Those are worked out for all rows in scope, which is quicker than picking out the rows that need
them.
"""

from rulesengine.analysis.model import Formula, Rules
from rulesengine.language import tree
from rulesengine.language.tree import Expr

_TRANSPARENT = (tree.Constant, tree.Quoted, tree.Negate, tree.Compare, tree.Not, tree.Logic)


def is_plain(node: Expr, rules: Rules) -> bool:
    return _is_plain_itself(node, rules) and all(is_plain(c, rules) for c in tree.children(node))


def is_of_row_alone(formula: Formula, rules: Rules) -> bool:
    """Whether a definition makes a number or truth of one row's own columns, and of no more."""
    if len(formula.arguments or ()) != 1 or formula.notes or formula.bounds:
        return False

    def is_own(node: Expr) -> bool:
        match node:
            case tree.Field(tree.Name(variable, "variable")):
                return (variable,) == formula.arguments
            case tree.Call(name, (tree.Name(variable, "variable"),), False):
                is_passed_on = (variable,) == formula.arguments
                return is_passed_on and is_of_row_alone(rules.formulas[name], rules)
            case tree.Name():
                return node.role in ("parameter", "word")
            case tree.Call(builtin=False):
                return False
        return all(map(is_own, tree.children(node)))

    return is_plain(formula.body, rules) and is_own(formula.body)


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
