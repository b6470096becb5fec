"""What each kind of expression means."""

import math
import operator
from dataclasses import replace
from typing import TYPE_CHECKING

from rulesengine.interpreter import builtins, dates, selections
from rulesengine.interpreter.state import Context, Value, is_missing
from rulesengine.language import tree
from rulesengine.runtime import lookups, scalar
from rulesengine.runtime.errors import Failure
from rulesengine.runtime.values import MISSING, spell

if TYPE_CHECKING:
    from rulesengine.interpreter.machine import Interpreter

_ARITHMETIC = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": scalar.divide,
    "^": scalar.power,
}


def evaluate(machine: "Interpreter", node: tree.Expr, context: Context) -> Value:
    if isinstance(node, tree.Name):  # nearly half of all nodes
        return _name(machine, node, context)

    def value(part: tree.Expr) -> Value:
        return machine.evaluate(part, context)

    match node:
        case tree.Constant():
            return MISSING if node.value is None else node.value
        case tree.Quoted():
            return machine.setting.words.code("".join(map(str, node.parts)))
        case tree.Negate():
            return -value(node.value)
        case tree.Binary():
            left, right = value(node.left), value(node.right)
            if is_missing(left) or is_missing(right):
                return MISSING
            result = _ARITHMETIC[node.operator](left, right)
            if result in (math.inf, -math.inf):
                raise OverflowError
            return result
        case tree.Compare():
            return scalar.COMPARISONS[node.operator](value(node.left), value(node.right))
        case tree.Member():
            return selections.contains(value(node.item), value(node.collection))
        case tree.Not():
            return scalar.not_(value(node.value))
        case tree.Logic():
            combine = scalar.all_ if node.operator == "and" else scalar.any_
            return combine(*(lambda part=part: value(part) for part in node.operands))
        case tree.Cases():
            branch = case_taken(machine, node, context)
            return value(branch.value) if branch else MISSING
        case tree.Fallback():
            found = value(node.value)
            return value(node.alternative) if is_missing(found) else found
        case tree.Shift():
            date, count = value(node.date), value(node.count)
            calendar = value(node.calendar) if node.calendar else machine.setting.days
            return dates.shift(date, node.sign * count, calendar)
        case tree.Field():
            return machine.field(value(node.row), node.name)
        case tree.At():
            there = context_on(machine, node, value(node.date), context)
            return machine.evaluate(node.value, there) if there else MISSING
        case tree.Call(builtin=True):
            return builtins.call(machine, node, context)
        case tree.Call():
            formula = context.rules.formulas[node.name]
            given = dict(zip(formula.arguments or (), map(value, node.arguments), strict=True))
            inner = replace(context, variables={**context.variables, **given})
            found = machine.evaluate(formula.body, inner)
            if formula.bounds or formula.notes:
                after = replace(inner, variables={**inner.variables, node.name: found})
                machine.enforce(formula, found, after)
            return found
    return selections.evaluate(machine, node, context)


def _name(machine: "Interpreter", node: tree.Name, context: Context) -> Value:
    setting, name, rules = machine.setting, node.name, context.rules
    match node.role:
        case "today":
            return context.row.day
        case "variable":
            return context.variables[name]
        case "word":
            return setting.words.code(name)
        case "parameter":
            return setting.parameter(context.period, name)
        case "calendar":
            return setting.calendar(context.period, name)
        case "input":
            return setting.table(rules.edition.inputs[name])
        case "table":
            return machine.rows(name, context.row.above(rules.tables[name].parent))
    if name not in rules.formulas:
        return MISSING
    return machine.formula(name, context.row.above(rules.formulas[name].table))


def case_taken(machine: "Interpreter", node: tree.Cases, context: Context) -> tree.Branch | None:
    """None where a condition that matters has no value."""
    guarded = [branch.when for branch in node.branches if branch.when]
    conditions: list[float] = []
    for condition in guarded:
        conditions.append(machine.evaluate(condition, context))
        if node.ordered and conditions[-1] != 0:
            break
    number = scalar.which(*conditions, otherwise=len(guarded) < len(node.branches))
    if is_missing(number):
        return None
    branch = node.branches[int(number) - 1]
    machine.taken.add(branch.span)
    return branch


def context_on(
    machine: "Interpreter", node: tree.At, date: float, context: Context
) -> Context | None:
    if is_missing(date):
        return None
    date = dates.whole(date)
    if date > context.row.day and not context.rules.is_known_ahead(node.value):
        raise lookups.from_future(date)
    if not dates.is_open(date, machine.setting.days):
        raise Failure(f"It reads a value for {spell(date)}, which is no trading day.")
    there = machine.context(machine.day(float(date)))
    return Context(there.row, there.period, there.rules, context.variables, context.places)
