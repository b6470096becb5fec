"""Calls of built-in functions, as terms."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from rulesengine.language import tree
from rulesengine.proofs import functions, reductions
from rulesengine.proofs.knowledge import Unknown
from rulesengine.proofs.steps import Site, Steps, guard, in_turn, of_formula, requiring
from rulesengine.proofs.terms import FALSE, Term, as_number, every, floor, unknown
from rulesengine.proofs.values import MISSING, Context, Value

if TYPE_CHECKING:
    from rulesengine.proofs.unfolding import Unfolder


def of(parts: Sequence[Value], term: Term) -> Value:
    """A result that needs all its parts."""
    return Value(term, every(part.has for part in parts), in_turn(*(part.steps for part in parts)))


def whole(value: Value) -> Value:
    is_whole = value.has.implies(value.term.equals(floor(value.term)))
    return Value(floor(value.term), value.has, in_turn(value.steps, requiring(is_whole)))


def guarded(value: Value, fault: Term, need: str, node: tree.Expr, context: Context) -> Value:
    if fault is FALSE:
        return value
    site = Site(
        "zero_divisor" if need == "divisor" else "out_of_range",
        context.formula,
        node.span,
        node,
        need,
    )
    return value.after(in_turn(value.steps, guard(site, value.has & fault)))


def message(unfolder: "Unfolder", text: tree.Expr, context: Context) -> Steps:
    return in_turn(*(unfolder.value(part, context).steps for part in tree.children(text)))


def builtin(unfolder: "Unfolder", node: tree.Call, context: Context) -> Value:
    match node.name, node.arguments:
        case "refuse", [text]:
            return MISSING.after(in_turn(message(unfolder, text, context), requiring(FALSE)))
        case "final_day", _:
            found = Value(unknown("final_day", sort="Int"))
        case "given", [tree.Field(source, column)]:
            about = (unfolder.value(source, context).source, column)
            found = Value(as_number(unknown("given", sort="Bool", about=about)))
        case "latest", [tree.Name(formula)]:
            found = _latest(unfolder, formula, context)
        case "previous" | "next", [tree.Name(variable)]:
            found = _neighbour(unfolder, node.name, variable, context)
        case name, [collection] if name in reductions.NAMES:
            found = reductions.reduce(unfolder, node, collection, context)
        case _:
            return _plain(
                unfolder, node, [unfolder.value(a, context) for a in node.arguments], context
            )
    return found.called(unfolder.label(node, context))


def _latest(unfolder: "Unfolder", name: str, context: Context) -> Value:
    row = context.row.above(unfolder.rules(context.row).formulas[name].table)
    has = unknown("has latest", *row.identity, sort="Bool", about=name)
    unfolder.known.learn(has, Unknown(loose=True))
    steps = of_formula(name, Steps(), hidden=True)
    return Value(unknown("latest", *row.identity, about=name), has, steps)


def _neighbour(unfolder: "Unfolder", side: str, name: str, context: Context) -> Value:
    variable = context.variables[name]
    assert variable.among
    belongs, item = variable.among.at(unknown(side, *variable.place))
    has = unknown(f"has {side}", *variable.place, sort="Bool")
    unfolder.known.learn(has, Unknown(lambda: [has.implies(belongs)], cost=2, loose=True))
    return item.where(has).after(Steps())


def _plain(unfolder: "Unfolder", node: tree.Call, given: list[Value], context: Context) -> Value:
    name, known, terms = node.name, unfolder.known, [value.term for value in given]
    x = terms[0]
    match name:
        case "has":
            return Value(as_number(given[0].has), steps=given[0].steps)
        case "abs":
            return of(given, functions.absolute(x))
        case "min" | "max":
            return of(given, functions.extreme(name, terms))
        case "exp":
            return of(given, functions.exponential(known, x))
        case "sqrt":
            found = of(given, functions.square_root(known, x))
            return guarded(found, x < 0, "root", node.arguments[0], context)
        case "ln":
            found = of(given, functions.logarithm(known, x))
            return guarded(found, x <= 0, "logarithm", node.arguments[0], context)
        case "round_to" | "round_down_to" | "round_up_to" | "mod":
            found = of(given, functions.rounded(known, name, *terms))
            found = guarded(found, terms[1] <= 0, "step", node.arguments[1], context)
        case _ if name in functions.OPTION_MODEL:
            found = of(given, functions.option_model(known, name, terms))
        case _:
            found = _of_dates(unfolder, name, given)
    return found.called(unfolder.label(node, context))


def _of_dates(unfolder: "Unfolder", name: str, given: list[Value]) -> Value:
    days, calendar = unfolder.days, str(given[-1].source)
    given = [whole(value) for value in given]
    terms = [value.term for value in given]
    match name:
        case "is_open":
            return of(given, as_number(days.is_open(terms[0], calendar)))
        case "on_or_before" | "on_or_after":
            return of(given, days.on_or(name, terms[0], calendar))
        case "nth_weekday":
            day, exists = days.nth_weekday(*terms)
            return of(given, day).where(exists)
    return of(given, days.simple(name, terms[0]))
