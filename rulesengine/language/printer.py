"""An expression tree as the text that an author would write."""

import itertools
from collections.abc import Callable

from rulesengine.language import tree
from rulesengine.language.tree import Expr

Substitute = Callable[[Expr], str | None]

# How tightly each form binds, as in the grammar.
EACH, IF, FALLBACK, OR, AND, NOT, COMPARE, INTERVAL, SUM, PRODUCT, SIGN, POWER, ATOM = range(13)
_LEVELS: dict[type, int] = {
    tree.Each: EACH,
    tree.Cases: IF,
    tree.Fallback: FALLBACK,
    tree.Not: NOT,
    tree.Compare: COMPARE,
    tree.Member: COMPARE,
    tree.Interval: INTERVAL,
    tree.Within: INTERVAL,
    tree.Shift: SUM,
    tree.Negate: SIGN,
}


def binding(node: Expr) -> int:
    if isinstance(node, tree.Binary):
        return {"+": SUM, "-": SUM, "^": POWER}.get(node.operator, PRODUCT)
    if isinstance(node, tree.Logic) and _is_chain(node):
        return COMPARE
    if isinstance(node, tree.Logic):
        return AND if node.operator == "and" else OR
    return _LEVELS.get(type(node), ATOM)


def as_text(node: Expr, substitute: Substitute | None = None) -> str:
    """`substitute` may give other text for any part, such as its value.

    All but `cases`, which has no form on one line, can be parsed again.
    """
    return _Printer(substitute or (lambda _: None)).text(node, EACH)


def _is_chain(node: tree.Logic) -> bool:
    """Whether it was written as a < b < c, and still is that."""
    links = [part for part in node.operands if isinstance(part, tree.Compare)]
    joined = all(a.right == b.left for a, b in itertools.pairwise(links))
    return node.chained and len(links) == len(node.operands) and joined


class _Printer:
    def __init__(self, substitute: Substitute) -> None:
        self.substitute = substitute

    def text(self, node: Expr | None, least: int = IF) -> str:
        if node is None:
            return ""
        if (given := self.substitute(node)) is not None:
            return f"({given})" if given.startswith("-") and least > SUM else given
        return self._form(node) if binding(node) >= least else f"({self._form(node)})"

    def _list(self, nodes: tuple[Expr, ...]) -> str:
        return ", ".join(self.text(node) for node in nodes)

    def _date(self, node: Expr) -> str:
        if isinstance(node, tree.Shift) and node.calendar is None and not self.substitute(node):
            return self._form(node).replace(" - ", "-").replace(" + ", "+")
        return self.text(node)

    def _form(self, node: Expr) -> str:
        text, level = self.text, binding(node)
        match node:
            case tree.Constant():
                return node.text + (" " if node.unit[:1] not in "%" else "") + node.unit
            case tree.Quoted():
                parts = (
                    p.replace("{", "{{").replace("}", "}}")
                    if isinstance(p, str)
                    else f"{{{text(p)}}}"
                    for p in node.parts
                )
                joined = "".join(parts)
                return f"'{joined}'" if '"' in joined else f'"{joined}"'
            case tree.Name():
                return node.name
            case tree.Negate():
                return f"-{text(node.value, SIGN)}"
            case tree.Binary(operator="^"):
                return f"{text(node.left, ATOM)}^{text(node.right, SIGN)}"
            case tree.Binary() | tree.Compare():
                left = text(node.left, level + isinstance(node, tree.Compare))
                return f"{left} {node.operator} {text(node.right, level + 1)}"
            case tree.Member():
                return f"{text(node.item, INTERVAL)} in {text(node.collection, INTERVAL)}"
            case tree.Not():
                return f"not {text(node.value, NOT)}"
            case tree.Logic(operands=(first, *rest)) if _is_chain(node):
                links = (f" {link.operator} {text(link.right, INTERVAL)}" for link in rest)  # type: ignore[attr-defined]
                return text(first) + "".join(links)
            case tree.Logic():
                return f" {node.operator} ".join(text(part, level + 1) for part in node.operands)
            case tree.Cases():
                return self._cases(node)
            case tree.Fallback():
                return f"{text(node.value, OR)} otherwise {text(node.alternative)}"
            case tree.Within():
                return f"{text(node.cell, SUM)} within {text(node.age, SUM)}"
            case tree.Shift():
                count = text(node.count, ATOM)
                days = f" {text(node.calendar)} day{'s' * (count != '1')}" if node.calendar else ""
                return f"{text(node.date, SUM)} {'+' if node.sign > 0 else '-'} {count}{days}"
            case tree.Field():
                return f"{text(node.row, ATOM)}.{node.name}"
            case tree.Interval():
                return f"{text(node.first, SUM)} .. {text(node.last, SUM)}".strip()
            case tree.Listing():
                return f"[{self._list(node.items)}]"
            case tree.At() | tree.Lookup() | tree.Window() | tree.Index():
                target, date, *keys = tree.children(node)
                return f"{text(target, ATOM)}[{', '.join([self._date(date), *map(text, keys)])}]"
            case tree.Call(arguments=(tree.Each() as each,)):
                return f"{node.name}({text(each, EACH)})"
            case tree.Call():
                return f"{node.name}({self._list(node.arguments)})"
            case tree.Order():
                return text(node.key) + " descending" * node.descending
            case tree.Each():
                return self._each(node)
        raise AssertionError(f"no text for {node}")

    def _cases(self, node: tree.Cases) -> str:
        text = self.text
        if node.ordered and node.branches[-1].when is None:
            *guarded, last = node.branches
            steps = [
                f"if {text(b.when, FALLBACK)} then {text(b.value, FALLBACK)} else " for b in guarded
            ]
            return "".join(steps) + text(last.value)
        return "; ".join(f"{text(b.when) or 'otherwise'}: {text(b.value)}" for b in node.branches)

    def _each(self, node: tree.Each) -> str:
        text = self.text
        conditions = [*node.matches, *filter(None, [node.condition])]
        least = AND if len(conditions) > 1 else FALLBACK
        clauses = {
            "for": f"{node.variable} in {text(node.source, INTERVAL)}",
            "if": " and ".join(text(condition, least) for condition in conditions),
            "by": self._list(node.order),
            "until": text(node.stop),
        }
        return " ".join([text(node.element), *(f"{k} {v}" for k, v in clauses.items() if v)])
