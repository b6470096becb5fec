"""Types and units of calls to built-in functions."""

from dataclasses import replace
from fractions import Fraction

from rulesengine.analysis import types, units
from rulesengine.analysis.builtins import BUILTINS
from rulesengine.analysis.inference import Inference, Place
from rulesengine.analysis.timing import BEFORE, UNKNOWN, When
from rulesengine.analysis.types import ANY, NUMBER, TRUTH, Type
from rulesengine.language import tree
from rulesengine.language.tree import Expr
from rulesengine.runtime.schema import WEEKDAYS

_AMOUNT = Type("number", None)
_KINDS = {
    "plain": NUMBER,
    "amount": _AMOUNT,
    "weekday": Type("text", words=frozenset(WEEKDAYS)),
    "truth": TRUTH,
    "date": types.DATE,
    "month": types.MONTH,
    "calendar": types.CALENDAR,
}
_ITEMS = {"sum": _AMOUNT, "mean": _AMOUNT, "product": NUMBER, "any": TRUTH, "all": TRUTH}
_MOVES = {"on_or_before": When(-1, 0), "on_or_after": When(0, 1)}


def builtin(checker: Inference, node: tree.Call, place: Place) -> Type:
    name, arguments, about = node.name, node.arguments, BUILTINS[node.name]
    if name in ("min", "max") and arguments:
        if len(arguments) == 1:
            return checker.among(
                node, checker.item(arguments[0], place), place, types.ORDERED_KINDS
            )
        parts = [(part, checker.scalar(part, place, types.ORDERED_KINDS)) for part in arguments]
        return checker.same(parts, place, f"The arguments of {name}")
    if len(arguments) != len(about.arguments):
        message = f"'{name}' is given the wrong number of arguments"
        return checker.fail("E204", message, node, place, f"Write {about.signature(name)}.")
    kinds = list(about.arguments.values())
    if kinds == ["special"]:
        return _special(checker, node, arguments[0], place)
    if kinds == ["items"]:
        item = checker.item(arguments[0], place)
        if name in _ITEMS:
            item = replace(checker.hold(arguments[0], item, _ITEMS[name], place), when=UNKNOWN)
        if name == "distinct":
            return types.list_of(checker.among(node, item, place, types.SCALAR_KINDS))
        return item if about.result == "item" else _KINDS[about.result]
    found = [checker.expect(a, place, _KINDS[k]) for a, k in zip(arguments, kinds, strict=True)]
    for argument, given, kind in zip(arguments, found, kinds, strict=True):
        if kind == "weekday" and not (given.words and given.words <= {*WEEKDAYS}):
            checker.fail("E301", "Expected a weekday", argument, place, "Write monday to sunday.")
    amounts = [(a, f) for a, f, k in zip(arguments, found, kinds, strict=True) if k == "amount"]
    unit = checker.same(amounts, place, f"The arguments of {name}").unit
    if name == "sqrt":
        return Type("number", unit and units.times(units.PLAIN, unit, Fraction(1, 2)))
    if name == "vega":
        return Type("number", None if unit is None else units.times(unit, units.VOL_POINT, -1))
    if name in _MOVES:
        return Type("date", when=found[0].when.plus(_MOVES[name]))
    if name == "month":
        day = found[0].when
        return Type("month", when=When(min(day.earliest, 0), max(day.latest, 0)))
    if name in ("first_day", "last_day", "nth_weekday") and found[-1].kind == "month":
        latest = found[-1].when.latest  # only the first day of this month is sure not to be ahead
        return Type("date", when=When(-1, latest if latest < 0 or name == "first_day" else 1))
    if name == "final_day":
        place.read(checker.rules.edition.main_input, node)
    return Type("number", unit) if about.result == "amount" else _KINDS[about.result]


def _special(checker: Inference, node: tree.Call, argument: Expr, place: Place) -> Type:
    def misused(advice: str) -> Type:
        return checker.fail("E204", f"'{node.name}' cannot be used like this", node, place, advice)

    if node.name == "refuse":
        if not isinstance(argument, tree.Quoted):
            return misused('Give it a message in quotes: refuse("No price on {t}.")')
        checker.message(argument, place)
        return ANY
    if node.name == "given":
        if isinstance(argument, tree.Field) and isinstance(argument.row, tree.Name):
            source = checker.rules.edition.inputs.get(checker.infer(argument.row, place).table)
            if source and any(column.name == argument.name for column in source.columns):
                return TRUTH
        return misused("Name an input and one of its columns: given(options.time).")
    found = checker.infer(argument, place)
    if node.name == "has":
        fits = found.is_scalar or found.kind == "row"
        return TRUTH if fits else misused("Give it a value or a row. For a collection, use count.")
    if not isinstance(argument, tree.Name):
        return misused(f"Write {BUILTINS[node.name].signature(node.name)}, with a single name.")
    if node.name == "latest":
        if argument.role not in ("formula", "unresolved") or not found.is_scalar:
            return misused("Give it the name of a formula with a single value.")
        place.read("base_date", node)
        place.read(argument.name, node, BEFORE)
    elif argument.role != "variable" or argument.name not in place.ordered:
        return misused(
            "Use it on a table's row, or on the name after 'for', outside 'if' and 'by'."
        )
    return replace(found, when=UNKNOWN)
