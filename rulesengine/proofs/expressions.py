"""What each kind of expression means, as terms. It follows the interpreter, case by case."""

import itertools
from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from rulesengine.analysis.model import Formula
from rulesengine.language import tree
from rulesengine.language.spec import Finding
from rulesengine.proofs import calls, functions, inputs, selections
from rulesengine.proofs.days import TRADING
from rulesengine.proofs.steps import (
    NO_STEPS,
    Site,
    Steps,
    guard,
    in_turn,
    only_if,
    possibly,
    requiring,
)
from rulesengine.proofs.terms import (
    TRUE,
    ZERO,
    Label,
    Term,
    arithmetic,
    as_number,
    as_truth,
    bare,
    every,
    floor,
    number,
    some,
)
from rulesengine.proofs.values import MISSING, Context, Value, Variable, either, in_range

if TYPE_CHECKING:
    from rulesengine.proofs.unfolding import Unfolder

_COMPARISONS = {
    "<": Term.__lt__,
    "<=": Term.__le__,
    ">": Term.__gt__,
    ">=": Term.__ge__,
    "==": Term.equals,
    "!=": lambda a, b: ~a.equals(b),
}


def unfold(unfolder: "Unfolder", node: tree.Expr, context: Context) -> Value:
    def value(part: tree.Expr) -> Value:
        return unfolder.value(part, context)

    match node:
        case tree.Constant():
            return MISSING if node.value is None else Value(number(float(node.value)))
        case tree.Quoted():
            return Value(unfolder.known.word("".join(map(str, node.parts))))
        case tree.Name():
            return _name(unfolder, node, context)
        case tree.Negate():
            return calls.of([found := value(node.value)], -found.term)
        case tree.Binary():
            return _binary(unfolder, node, value(node.left), value(node.right), context)
        case tree.Compare():
            left, right = value(node.left), value(node.right)
            holds = _COMPARISONS[node.operator](left.term, right.term)
            return calls.of([left, right], as_number(holds))
        case tree.Not():
            return calls.of([found := value(node.value)], as_number(~as_truth(found.term)))
        case tree.Logic():
            return logic(node.operator, [value(part) for part in node.operands])
        case tree.Cases():
            return _cases(unfolder, node, context)
        case tree.Fallback():
            found, other = value(node.value), value(node.alternative)
            steps = in_turn(found.steps, only_if(~found.has, other.steps))
            chosen = either(found.has, found, other)
            return replace(chosen, has=found.has | other.has, steps=steps)
        case tree.Shift():
            date, count = calls.whole(value(node.date)), calls.whole(value(node.count))
            calendar = str(value(node.calendar).source) if node.calendar else TRADING
            day = unfolder.days.shift(date.term, count.term * node.sign, calendar)
            return calls.of([date, count], day).called(unfolder.label(node, context))
        case tree.At():
            return _at(unfolder, node, calls.whole(value(node.date)), context)
        case tree.Call(builtin=True):
            return calls.builtin(unfolder, node, context)
        case tree.Call():
            return _definition(unfolder, node, context)
    return selections.unfold(unfolder, node, context)


def _name(unfolder: "Unfolder", node: tree.Name, context: Context) -> Value:
    name, row, rules = node.name, context.row, unfolder.rules(context.row)
    match node.role:
        case "today":
            return Value(row.day).called(Label(context.day_text[1:-1] or "t", "date"))
        case "variable":
            return context.variables[name].value
        case "word":
            return Value(unfolder.known.word(name))
    if name in rules.edition.parameters:
        return inputs.parameter(unfolder, name, row.period)
    if name in rules.edition.calendars:
        key = unfolder.history.key(name, row.period)
        return Value(unfolder.known.word(f"calendar {key}"), source=key)
    if name in rules.edition.inputs:
        return selections.whole_input(unfolder, rules.edition.inputs[name])
    if name in rules.tables:
        return selections.table_rows(unfolder, name, row.above(rules.tables[name].parent), context)
    return unfolder.formula(name, row, context)


def _binary(
    unfolder: "Unfolder", node: tree.Binary, left: Value, right: Value, context: Context
) -> Value:
    if left.items or right.items:
        return selections.joined(left, right)
    a, b = left.term, right.term
    if node.operator == "^":
        found = calls.of([left, right], functions.power(unfolder.known, a, b))
        fault = (a < 0) & ~b.equals(floor(b)) | a.equals(0) & (b < 0)
        return calls.guarded(found, fault, "power", node.left, context)
    found = calls.of([left, right], arithmetic(node.operator, a, b))
    if node.operator != "/":
        return found
    return calls.guarded(found, b.equals(ZERO), "divisor", node.right, context)


def logic(operator: str, operands: Sequence[Value]) -> Value:
    """An operand that settles the answer ends it, even after one that has no value."""
    settle = [part.false if operator == "and" else part.true for part in operands]
    steps = (only_if(~some(settle[:at]), part.steps) for at, part in enumerate(operands))
    has = some(settle) | every(part.has for part in operands)
    return Value(
        as_number(~some(settle) if operator == "and" else some(settle)), has, in_turn(*steps)
    )


def _cases(unfolder: "Unfolder", node: tree.Cases, context: Context) -> Value:
    def site(kind: Finding, place: tree.Expr) -> Site:
        return Site(kind, context.formula, place.span, place)

    tests = [unfolder.value(branch.when, context) for branch in node.branches if branch.when]
    none = every(test.false for test in tests)
    steps: list[Steps] = []
    taken: list[Term] = []
    for at, test in enumerate(tests):
        tried = every(earlier.false for earlier in tests[:at]) if node.ordered else TRUE
        steps.append(only_if(tried, test.steps))
        taken.append(tried & test.true)
    if not node.ordered and len(tests) > 1:
        both = some(a & b for a, b in itertools.combinations(taken, 2))
        steps.append(guard(site("overlap", node), both))
    if len(tests) == len(node.branches):
        steps.append(guard(site("gap", node), none))
    found, outcomes = MISSING, []
    for branch, applies in zip(node.branches, [*taken, none], strict=False):
        outcomes.append((applies, outcome := unfolder.value(branch.value, context)))
        steps.append(only_if(applies, guard(site("dead_case", branch), TRUE), outcome.steps))
    for applies, outcome in reversed(outcomes):
        found = either(applies, outcome, found)
    return found.after(in_turn(*steps))


def _at(unfolder: "Unfolder", node: tree.At, date: Value, context: Context) -> Value:
    there = replace(context, day_text=f"[{unfolder.text(node.date, context)}]{context.day_text}")
    found = unfolder.on_day(date.term, there, node.value, lambda c: unfolder.value(node.value, c))
    day = bare(date.term)
    trades = unfolder.days.is_open(day, TRADING) & unfolder.days.none_skipped(day)
    steps = in_turn(date.steps, only_if(date.has, Steps(trades), found.steps))
    return found.where(date.has).after(steps)


def _definition(unfolder: "Unfolder", node: tree.Call, context: Context) -> Value:
    formula = unfolder.rules(context.row).formulas.get(node.name)
    if formula is None:
        return MISSING
    given = [unfolder.value(argument, context) for argument in node.arguments]
    row, plain = context.row.above(formula.table), [value.after(NO_STEPS) for value in given]

    def work() -> Value:
        inner = unfolder.context(row, node.name, context)
        for name, argument, value in zip(
            formula.arguments or (), node.arguments, plain, strict=True
        ):
            inner = inner.binding(name, Variable(value, unfolder.text(argument, context)))
        found = unfolder.worked_out(formula, row, inner)
        noting = inner.binding(node.name, Variable(found.after(NO_STEPS), node.name))
        steps = in_turn(
            found.steps, requiring(in_range(formula, found)), note_steps(unfolder, formula, noting)
        )
        label = unfolder.label(node, context)._replace(unit=formula.unit, per_base=formula.per_base)
        return found.after(steps).called(label)

    found = unfolder.once((node.name, row, *plain), work)
    return found.after(in_turn(*(value.steps for value in given), found.steps))


def note_steps(unfolder: "Unfolder", formula: Formula, context: Context) -> Steps:
    steps = []
    for note in formula.notes:
        when = unfolder.value(note.when, context)
        steps += [when.steps, only_if(when.true, calls.message(unfolder, note.says, context))]
    return possibly(*steps)
