"""An expression as code that works on all rows of a scope `t` at once."""

from dataclasses import dataclass

from rulesengine.analysis.builtins import BUILTINS
from rulesengine.analysis.model import Rules
from rulesengine.analysis.types import ANY
from rulesengine.compiler import python
from rulesengine.compiler.purity import is_plain
from rulesengine.compiler.python import call, literal
from rulesengine.language import tree
from rulesengine.language.tree import Expr

_CALLABLE = ("formula", "parameter", "table")


@dataclass(frozen=True)
class Vector:
    rules: Rules
    names: python.Names

    def code(self, node: Expr | None) -> str:
        code = self.code
        match node:
            case None:
                return "None"
            case tree.Constant():
                return python.constant(node)
            case tree.Quoted():
                return f"t.word({literal(''.join(map(str, node.parts)))})"
            case tree.Name(role="today"):
                return "t.date"
            case tree.Name(role="variable"):
                return f"t[{literal(node.name)}]"
            case tree.Name():
                return self.names[node.name] + ("" if node.role == "word" else "(t)")
            case tree.Negate():
                return f"-{python.operand(code(node.value), node.value, node)}"
            case tree.Binary():
                return self._binary(node)
            case tree.Compare(operator="==") if self.rules.type_of(node.left).words:
                return call("rt.same", code(node.left), code(node.right))
            case tree.Compare():
                return call(
                    f"rt.{python.COMPARISONS[node.operator]}", code(node.left), code(node.right)
                )
            case tree.Member():
                return call("t.contains", code(node.item), code(node.collection))
            case tree.Not():
                return call("rt.not_", code(node.value))
            case tree.Logic(operands=(first, *rest)):
                method = "t.all" if node.operator == "and" else "t.any"
                return call(method, code(first), *map(self.branch, rest))
            case tree.Cases():
                return self._cases(node)
            case tree.Fallback(value, tree.Constant("truth", value=0)) if self._is_sure(value):
                return self._sure(value)
            case tree.Fallback():
                return call("t.otherwise", self.function(node.value), self.branch(node.alternative))
            case tree.Within(tree.Field(tree.Lookup() as lookup, column)):
                keys = python.sequence([code(key) for key in lookup.keys])
                return call("t.within", code(lookup.table), keys, literal(column), code(node.age))
            case tree.Shift():
                count = code(node.count if node.sign > 0 else tree.Negate(node.count))
                calendar = [code(node.calendar)] if node.calendar else []
                return call("t.shift", code(node.date), count, *calendar)
            case tree.Field():
                return f"{code(node.row)}[{literal(node.name)}]"
            case tree.Interval():
                return call("t.interval", code(node.first), code(node.last))
            case tree.Listing():
                return call("t.listing", *map(code, node.items))
            case tree.At():
                return self._at(node)
            case tree.Lookup():
                return call("t.row", code(node.table), *map(code, node.keys))
            case tree.Window():
                return self._window("t.rows", node)
            case tree.Each():
                return self._query(node, "collect")
            case tree.Call(builtin=True):
                return self._builtin(node)
            case tree.Call():
                return call(self.names[node.name], "t", *map(code, node.arguments))
        raise AssertionError(f"no code for {node}")

    def function(self, node: Expr) -> str:
        """A function of a scope."""
        if isinstance(node, tree.Name) and node.role in _CALLABLE:
            return self.names[node.name]
        return f"lambda t: {self.code(node)}"

    def branch(self, node: Expr) -> str:
        """Something that only some rows need."""
        return self.code(node) if is_plain(node, self.rules) else self.function(node)

    def message(self, node: Expr, method: str = "t.text") -> str:
        assert isinstance(node, tree.Quoted)
        template = "".join(
            part.replace("{", "{{").replace("}", "}}")
            if isinstance(part, str)
            else f"{{{self.rules.type_of(part).shown_as}}}"
            for part in node.parts
        )
        return call(method, literal(template), *map(self.code, tree.children(node)))

    def _is_sure(self, node: Expr) -> bool:
        """Whether `node otherwise false` can ignore missing values, as floats compare false."""
        if isinstance(node, tree.Logic):
            return node.operator == "and" and all(map(self._is_sure, node.operands))
        return (
            isinstance(node, tree.Compare) and node.operator != "!=" and is_plain(node, self.rules)
        )

    def _sure(self, node: Expr) -> str:
        if not isinstance(node, tree.Compare):
            return call("t.all", *map(self._sure, tree.children(node)))
        return call(
            "rt.surely", self.code(node.left), literal(node.operator), self.code(node.right)
        )

    def _binary(self, node: tree.Binary) -> str:
        left, right = self.code(node.left), self.code(node.right)
        if node.operator == "^":
            return call("rt.power", left, right)
        if self.rules.type_of(node).kind == "list":
            return call("t.join", left, right)
        left, right = (
            python.operand(left, node.left, node),
            python.operand(right, node.right, node, True),
        )
        return f"{left} {node.operator} {right}"

    def _cases(self, node: tree.Cases) -> str:
        if node.branches[0].when is None:
            return self.code(node.branches[0].value)
        parts = [
            f"({self.branch(branch.when)}, {self.branch(branch.value)})"
            if branch.when
            else f"otherwise={self.branch(branch.value)}"
            for branch in node.branches
        ]
        method = "t.first_of" if node.ordered and len(parts) > 2 else "t.cases"
        if node.ordered and node.branches[-1].when:
            method = "t.first_of"
        if node.inline:
            return call(method, *parts)
        lines = [
            f"{p},{python.comment(b.ref)}\n" for p, b in zip(parts, node.branches, strict=True)
        ]
        return f"{method}(\n{''.join(lines)})"

    def _at(self, node: tree.At) -> str:
        value, back = node.value, python.days_back(node)
        if back and isinstance(value, tree.Name) and value.role in ("formula", "table"):
            return f"{self.names[value.name]}(t - {back})"
        ahead = not back and self.rules.type_of(node.date).when.latest > 0
        ahead = (ahead or bool(tree.free_variables(node.date))) and self.rules.is_known_ahead(value)
        return call("t.on", self.code(node.date), self.function(value), ahead="True" * ahead)

    def _window(self, method: str, node: tree.Window) -> str:
        dates = node.dates
        ends = [dates.first, dates.last] if isinstance(dates, tree.Interval) else [dates]
        return call(method, self.code(node.table), *map(self.code, ends))

    def _builtin(self, node: tree.Call) -> str:
        name, arguments = node.name, node.arguments
        reduces = "items" in BUILTINS[name].arguments.values()
        if reduces or (name in ("min", "max") and len(arguments) == 1):
            text = (
                name == "distinct" and getattr(self.rules.type_of(node).item, "kind", "") == "text"
            )
            if isinstance(arguments[0], tree.Each):
                return self._query(arguments[0], name, tree.is_search(node), text)
            return call(f"t.over({self.code(arguments[0])}).{name}", text="True" * text)
        match name, arguments:
            case "has", [value]:
                return call("t.has", self.function(value))
            case "latest", [value]:
                return call("t.latest", self.function(value))
            case "previous" | "next", [tree.Name(variable)]:
                return call(f"t.{name}", literal(variable))
            case "given", [tree.Field(source, column)]:
                return call("t.given", self.code(source), literal(column))
            case "refuse", [message]:
                return self.message(message, "t.refuse")
            case "final_day", _:
                return "t.final_day()"
        return call(f"rt.{python.builtin(name)}", *map(self.code, arguments))

    def _of_item(self, node: Expr, variable: str) -> list[str]:
        """The argument for what is taken from an item: none for itself, or a column's name."""
        item = tree.Name(variable, "variable")
        if isinstance(node, tree.Field) and node.row == item:
            return [literal(node.name)]
        return [] if node == item else [self.function(node)]

    def _query(
        self, node: tree.Each, method: str, searches: bool = False, text: bool = False
    ) -> str:
        source = node.source
        rows = (
            self._window("t.search", source)
            if searches and isinstance(source, tree.Window)
            else self.code(source)
        )
        steps = [call("t.over", rows, literal(node.variable))]
        for column, operator, value in map(tree.match_parts, node.matches):
            steps.append(call("matching", literal(column), literal(operator), self.code(value)))
        if node.condition:
            past = (self.rules.type_of(source).item or ANY).when.latest <= 0
            alone = searches and _is_of_item_alone(node.condition, node.variable, past)
            steps.append(call("where", self.function(node.condition), of_item_alone="True" * alone))
        for order in node.order:
            if not order.descending and (distance := _distance(order.key, node.variable)):
                steps.append(call("by_distance", literal(distance[0]), self.function(distance[1])))
                continue
            steps.append(
                call(
                    "by",
                    *self._of_item(order.key, node.variable) or [self.function(order.key)],
                    descending="True" * order.descending,
                )
            )
        if method == "any" and not node.stop and (sought := self._sought(node)):
            return ".".join([*steps, call("any_equal", literal(sought[0]), self.code(sought[1]))])
        if node.stop:
            steps.append(call("until", self.function(node.stop)))
        elif any(map(tree.is_neighbour, tree.walk(node.element))):
            steps.append("with_neighbours()")
        element = self._of_item(node.element, node.variable)
        return ".".join([*steps, call(method, *element, text="True" * text)])

    def _sought(self, node: tree.Each) -> tuple[str, Expr] | None:
        """The column and the value of `item.column == value`, if that is all that is asked."""
        match node.element:
            case tree.Compare("==", left, right) if is_plain(node.element, self.rules):
                return _column_and_other(left, right, node.variable)
        return None


def _distance(key: Expr, variable: str) -> tuple[str, Expr] | None:
    """The column and the target of `abs(item.column - target)`."""
    match key:
        case tree.Call("abs", (tree.Binary("-", left, right),), True):
            return _column_and_other(left, right, variable)
    return None


def _column_and_other(left: Expr, right: Expr, variable: str) -> tuple[str, Expr] | None:
    """Where one is a column of the item, and the other is the same for all items."""
    for own, other in ((left, right), (right, left)):
        is_shared = variable not in tree.free_variables(other)
        if isinstance(own, tree.Field) and own.row == tree.Name(variable, "variable") and is_shared:
            return own.name, other
    return None


def _is_of_item_alone(node: Expr, variable: str, past: bool) -> bool:
    """Whether a condition on a day says the same whichever day asks, as `roll_day[d]` does."""
    if isinstance(node, tree.At):
        own = tree.Name(variable, "variable")
        return past and node.date == own and tree.free_variables(node.value) <= {variable}
    if isinstance(node, tree.Name):
        return node.role in ("parameter", "word", "calendar") or node == tree.Name(
            variable, "variable"
        )
    if isinstance(node, tree.Call) and (not node.builtin or node.name == "refuse"):
        return False
    return not isinstance(node, tree.Window | tree.Lookup) and all(
        _is_of_item_alone(part, variable, past) for part in tree.children(node)
    )
