"""The built-in functions, on single values and lists."""

import functools
import math
from collections.abc import Callable
from typing import TYPE_CHECKING

from rulesengine.interpreter import dates, selections
from rulesengine.interpreter.state import Context, Value, is_missing
from rulesengine.language import tree
from rulesengine.runtime import functions, scalar
from rulesengine.runtime.errors import Failure
from rulesengine.runtime.query import SEVERAL_ROWS
from rulesengine.runtime.values import MISSING

if TYPE_CHECKING:
    from rulesengine.interpreter.machine import Interpreter

_REDUCTIONS: dict[str, Callable[[list[float]], float]] = {
    "sum": lambda items: float(sum(items)),
    "product": lambda items: float(math.prod(items)),
    "mean": lambda items: sum(items) / len(items) if items else MISSING,
    "min": lambda items: functools.reduce(scalar.min_, items) if items else MISSING,
    "max": lambda items: functools.reduce(scalar.max_, items) if items else MISSING,
    "any": lambda items: scalar.any_(*map(_constant, items)),
    "all": lambda items: scalar.all_(*map(_constant, items)),
}


def _constant(value: float) -> Callable[[], float]:
    return lambda: value


def call(machine: "Interpreter", node: tree.Call, context: Context) -> Value:
    name = node.name
    match name, node.arguments:
        case "first" | "last" | "only" | "count", [collection]:
            return _pick(machine, node, collection, context)
        case "latest", [tree.Name(formula)]:
            return machine.latest(formula, context.row.above(context.rules.formulas[formula].table))
        case "previous" | "next", [tree.Name(variable)]:
            items, at = context.places[variable]
            at += 1 if name == "next" else -1
            return items[at] if 0 <= at < len(items) else MISSING
        case "given", [tree.Field(source, column)]:
            return column in machine.evaluate(source, context).given
        case "refuse", [message]:
            raise Failure(machine.message(message, context))
        case "final_day", _:
            return machine.setting.span[1]
    values = [machine.evaluate(argument, context) for argument in node.arguments]
    if name == "has":
        return not is_missing(values[0])
    if name in (*_REDUCTIONS, "distinct") and len(values) == 1:
        if is_missing(values[0]):
            return MISSING
        if name == "distinct":
            return _distinct(machine, values[0], context.rules.type_of(node).item)
        if (result := _REDUCTIONS[name](values[0])) in (math.inf, -math.inf):
            raise OverflowError
        return result
    if function := scalar.FUNCTIONS.get(name) or dates.FUNCTIONS.get(name):
        return function(*values)
    return float(getattr(functions, name)(*values))  # the option model has one implementation


def _distinct(machine: "Interpreter", items: list[float], item: Value) -> Value:
    if any(map(is_missing, items)):
        return MISSING
    words = machine.setting.words.texts
    key = (lambda code: words[int(code)]) if item and item.kind == "text" else selections.grid
    firsts = {key(value): value for value in reversed(items)}
    return [firsts[found] for found in sorted(firsts)]


def _pick(
    machine: "Interpreter", node: tree.Call, collection: tree.Expr, context: Context
) -> Value:
    """Only the chosen item's element is worked out."""
    if not isinstance(collection, tree.Each):
        items = selections.as_list(machine.evaluate(collection, context))
    elif tree.is_search(node):
        items = selections.search(machine, collection, node.name == "last", context)
    else:
        items = selections.sequence(machine, collection, context)
    if is_missing(items):
        return MISSING
    if node.name == "count":
        return float(len(items))
    if node.name == "only" and len(items) > 1:
        raise Failure(SEVERAL_ROWS)
    if not items:
        return MISSING
    at = len(items) - 1 if node.name == "last" else 0
    if isinstance(collection, tree.Each):
        return selections.element(machine, collection, items, at, context)
    return items[at]
