"""Gives each name its role, and each pair of square brackets its meaning."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace

from rulesengine.analysis.advice import FOR_FUNCTIONS, FOR_NAMES
from rulesengine.analysis.builtins import BUILTINS
from rulesengine.analysis.declarations import Namespace, check_name
from rulesengine.analysis.pitfalls import check_kind_of_days
from rulesengine.analysis.settings import Context, flipped
from rulesengine.language import spec, tree
from rulesengine.language.diagnostics import suggest
from rulesengine.language.parser import BROKEN
from rulesengine.language.tree import Expr
from rulesengine.runtime import schema

_SHORT = (tree.Listing, tree.Call, tree.Name)  # what `key in ...` may be looked up by
_ROLES: dict[type, tree.Role] = {
    spec.Parameter: "parameter",
    spec.Calendar: "calendar",
    spec.Input: "input",
    spec.Table: "table",
}


@dataclass(frozen=True)
class Resolver:
    context: Context
    names: Namespace
    words: Collection[str]
    parameters: Mapping[str, schema.Parameter]
    inputs: Mapping[str, schema.Input]
    row_variables: frozenset[str] = frozenset()
    variables: frozenset[str] = frozenset()
    counters: frozenset[str] = frozenset()  # the variables that run over plain numbers
    whole: Expr = BROKEN  # the text that is being resolved, for advice

    def binding(self, *variables: str) -> "Resolver":
        return replace(
            self, variables=self.variables | {*variables}, counters=self.counters - {*variables}
        )

    def input_behind(self, name: str) -> schema.Input | None:
        """The input that a name stands for, directly or through formulas that only rename it."""
        for _ in self.names:
            record = self.names[name].record if name in self.names else None
            if not isinstance(record, spec.Formula) or record.value is None:
                break
            name = record.value
        return self.inputs.get(name)

    def resolve_all(self, whole: Expr) -> Expr:
        return replace(self, whole=whole).resolve(whole)

    def resolve(self, node: Expr) -> Expr:
        match node:
            case tree.Constant():
                self.context.unit(node.unit, node.span)
                return self.context.scaled(node)
            case tree.Name():
                return self._name(node)
            case tree.Call():
                return self._call(node)
            case tree.Index():
                return self._index(node)
            case tree.Each():
                return self._each(node)
            case tree.Shift(calendar=tree.Name("calendar")) if "calendar" not in self.names:
                return self._calendar_days(node)
            case tree.Binary(left=tree.Name("t")):
                check_kind_of_days(node.right, self.parameters, self.context.report)
                return self._date(node)
        return tree.map_children(node, self.resolve)

    def _fail(self, code: str, message: str, node: Expr, advice: str) -> Expr:
        self.context.report.error(code, message, node.span, advice)
        return replace(BROKEN, span=node.span)

    def _name(self, node: tree.Name) -> Expr:
        name, local = node.name, self.variables | self.row_variables
        if node == BROKEN:
            return node
        if name == "t" or name in local:
            return replace(node, role="today" if name == "t" else "variable")
        if name in self.names:
            declared = self.names[name]
            if "(" in declared.key:
                return self._fail(
                    "E204", f"'{name}' needs arguments", node, f"Write {declared.key}."
                )
            return replace(node, role=_ROLES.get(type(declared.record), "formula"))
        if name in self.words:
            return replace(node, role="word")
        advice = "Define it under 'formulas' or 'parameters', or add the file that does to 'use'."
        advice = FOR_NAMES.get(name, advice)
        advice = _outside_brackets(node, self.whole) or suggest(
            name, [*self.names, *self.words, *local], advice
        )
        return self._fail("E201", f"Unknown name '{name}'", node, advice)

    def _call(self, node: tree.Call) -> Expr:
        arguments = tuple(map(self.resolve, node.arguments))
        own = {name: declared.key for name, declared in self.names.items() if "(" in declared.key}
        if node.name in own:
            if own[node.name].count(",") + 1 != len(arguments):
                message = f"'{node.name}' is given the wrong number of arguments"
                return self._fail("E204", message, node, f"It is defined as {own[node.name]}.")
            return replace(node, arguments=arguments)
        if node.name in BUILTINS:
            return replace(node, arguments=arguments, builtin=True)
        advice = suggest(node.name, [*own, *BUILTINS], f"Define it as a formula: {node.name}(x).")
        advice = FOR_FUNCTIONS.get(node.name.lower(), advice)
        if node.name in self.names:
            advice = f"To multiply, write {node.name} * (...). For another day, {node.name}[t-1]."
        return self._fail("E201", f"Unknown function '{node.name}'", node, advice)

    def _date(self, node: Expr) -> Expr:
        """A date, in which a plain count such as the 1 of `t-1` means trading days."""
        if isinstance(node, tree.Interval):
            return tree.map_children(node, self._date)
        if not isinstance(node, tree.Binary):
            return self.resolve(node)
        right = self.resolve(node.right)
        if self._is_count(right) and node.operator in "+-":
            sign = 1 if node.operator == "+" else -1
            return tree.Shift(self._date(node.left), sign, right, None, span=node.span)
        return replace(node, left=self._date(node.left), right=right)

    def _is_count(self, node: Expr | None) -> bool:
        if isinstance(node, tree.Name) and node.role == "parameter":
            parameter = self.parameters[node.name]
            return parameter.kind == "number" and not parameter.unit
        if isinstance(node, tree.Name):
            return node.role == "variable" and node.name in self.counters
        return isinstance(node, tree.Constant) and node.kind == "number" and not node.unit

    def _calendar_days(self, node: tree.Shift) -> Expr:
        """`d - 30 calendar days` is `d - 30 days`, with no doubt left."""
        days = self.resolve(node.count)
        if isinstance(days, tree.Constant) and self._is_count(days):
            days = replace(days, unit="days")
        elif self._is_count(days):
            one = tree.Constant("number", "1", 1.0, "day", span=days.span)
            days = tree.Binary("*", days, one, span=days.span)
        return tree.Binary(
            "+" if node.sign > 0 else "-", self._date(node.date), days, span=node.span
        )

    def _index(self, node: tree.Index, *, as_rows: bool = False) -> Expr:
        target = self.resolve(node.target)
        named = isinstance(target, tree.Name) and target.role in ("input", "formula")
        source = self.input_behind(target.name) if named and isinstance(target, tree.Name) else None
        first = self.resolve if source and not source.dated_by else self._date
        date, *rest = first(node.subscripts[0]), *map(self.resolve, node.subscripts[1:])
        check_kind_of_days(node.subscripts[0], self.parameters, self.context.report)
        if source:
            keys = source.lookup_keys
            many = as_rows or len(keys) > 1 or isinstance(date, tree.Interval)
            if source.dated_by and not rest and many:
                return tree.Window(target, date, span=node.span)
            if len(keys) == len(node.subscripts):
                return tree.Lookup(target, (date, *rest), span=node.span)
            advice = f"One row is {source.name}[{', '.join(keys)}]."
            return self._fail("E204", f"{source.name} has {len(keys)} keys", node, advice)
        if rest:
            advice = "Write one date, such as x[t-1]. Only an input has further keys."
            return self._fail("E204", "Too much stands between the brackets", node, advice)
        if isinstance(target, tree.Name) and target.role == "calendar":
            return tree.Window(target, date, span=node.span)
        if isinstance(date, tree.Interval):
            name = getattr(target, "name", "x")
            advice = f"Go through the days, as in mean({name}[d] for d in trading[t-19 .. t])."
            return self._fail("E204", "A formula is read for one day at a time", node, advice)
        return tree.At(target, date, span=node.span)

    def _each(self, node: tree.Each) -> Expr:
        check_name(node.variable, node.span, self.context.report)
        if node.variable in self.row_variables:
            message = f"'{node.variable}' already names this table's row"
            return self._fail("E202", message, node, "Choose another name after 'for'.")
        if isinstance(node.source, tree.Index):
            source = self._index(node.source, as_rows=True)
        else:
            source = self.resolve(node.source)
        within = self.binding(node.variable)
        if isinstance(source, tree.Interval) and self._is_count(source.first):
            within = replace(within, counters=within.counters | {node.variable})
        inner = within.resolve
        parts = _conjuncts(node.condition and inner(node.condition))
        matches = []
        while parts and (match := self._match(parts[0], node.variable)):
            matches.append(match)
            parts.pop(0)
        condition = parts[0] if len(parts) == 1 else None
        if node.condition and len(parts) > 1:
            condition = tree.Logic("and", tuple(parts), span=node.condition.span)
        return replace(
            node,
            element=inner(node.element),
            source=source,
            matches=tuple(matches),
            condition=condition,
            order=tuple(replace(order, key=inner(order.key)) for order in node.order),
            stop=node.stop and inner(node.stop),
        )

    def _match(self, part: Expr, variable: str) -> tree.Compare | tree.Member | None:
        if isinstance(part, tree.Compare) and part.operator != "!=":
            forms: list[tree.Compare | tree.Member] = [part, flipped(part)]
        elif isinstance(part, tree.Member) and isinstance(part.collection, _SHORT):
            forms = [part]
        else:
            return None
        keys = {name for source in self.inputs.values() for name in source.order}
        for form in forms:
            column, value = tree.children(form)
            on_row = isinstance(column, tree.Field) and column.row == tree.Name(
                variable, "variable"
            )
            if on_row and isinstance(column, tree.Field) and column.name in keys:
                return None if variable in tree.free_variables(value) else form
        return None


def _outside_brackets(unknown: tree.Name, whole: Expr) -> str:
    """Advice for a name that a `for` elsewhere in the same text brings in."""
    name = unknown.name
    for node in tree.walk(whole):
        if not (isinstance(node, tree.Each) and node.variable == name):
            continue
        if not any(part is unknown for part in tree.walk(node.source)):  # no bracket mends that
            return (
                f"'{name}' is known only inside the brackets that hold 'for {name} in'. "
                "Move them to take in this part too."
            )
    return ""


def _conjuncts(condition: Expr | None) -> list[Expr]:
    if isinstance(condition, tree.Logic) and condition.operator == "and":
        return [part for operand in condition.operands for part in _conjuncts(operand)]
    return [condition] if condition else []
