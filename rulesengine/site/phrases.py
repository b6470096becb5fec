"""Selections, look-ups, cases and fallbacks, in words around their mathematics."""

from dataclasses import replace
from typing import TYPE_CHECKING

from rulesengine.language import tree
from rulesengine.language.printer import (
    AND,
    ATOM,
    COMPARE,
    EACH,
    FALLBACK,
    IF,
    INTERVAL,
    NOT,
    OR,
    POWER,
    PRODUCT,
    SUM,
)
from rulesengine.language.tree import Expr
from rulesengine.site import mathml
from rulesengine.site.mathml import Math, words
from rulesengine.site.symbols import in_words, symbol

if TYPE_CHECKING:
    from rulesengine.site.typeset import Form, Setter

# A number stands for that argument.
_CALLS: dict[str, tuple[int, tuple[str | int, ...]]] = {
    "round_to": (INTERVAL, (0, " rounded to the nearest ", 1)),
    "round_down_to": (INTERVAL, (0, " rounded down to a multiple of ", 1)),
    "round_up_to": (INTERVAL, (0, " rounded up to a multiple of ", 1)),
    "mod": (INTERVAL, (0, " modulo ", 1)),
    "first_day": (INTERVAL, ("the first calendar day of ", 0)),
    "last_day": (INTERVAL, ("the last calendar day of ", 0)),
    "is_open": (COMPARE, (0, " is an open day of ", 1)),
    "on_or_before": (INTERVAL, ("the last ", 1, " day on or before ", 0)),
    "on_or_after": (INTERVAL, ("the first ", 1, " day on or after ", 0)),
    "final_day": (ATOM, ("the last day of the data",)),
    "has": (COMPARE, (0, " has a value")),
    "latest": (INTERVAL, ("the latest value of ", 0)),
    "refuse": (INTERVAL, ("the calculation stops: ", 0)),
}
_DENIALS = {"has": (0, " has no value"), "is_open": (0, " is no open day of ", 1)}
_ORDINALS = {1: "first", 2: "second", 3: "third", 4: "fourth", 5: "fifth", -1: "last"}
_PICKS = {"first": "the first ", "last": "the last ", "only": "the one "}
_SUMMARIES = {
    "min": "the least ",
    "max": "the greatest ",
    "mean": "the average ",
    "distinct": "each distinct ",
}
_OF_COLLECTIONS = {
    **{name: f"{text}of " for name, text in (_PICKS | _SUMMARIES).items()},
    "only": "the one item of ",
    "distinct": "the distinct values of ",
    "sum": "the sum of ",
    "product": "the product of ",
    "count": "the number of items in ",
    "any": "at least one of ",
    "all": "all of ",
}


def phrase(setter: "Setter", node: Expr) -> "Form":
    math = setter.math
    match node:
        case tree.Quoted():
            parts = (words(p) if isinstance(p, str) else math(p, SUM) for p in node.parts)
            return words("“") + mathml.joined(parts, []) + words("”"), ATOM
        case tree.Member():
            return _membership(setter, node, "∈"), COMPARE
        case tree.Not(value=tree.Member() as member):
            return setter.mark(member, _membership(setter, member, "∉")), COMPARE
        case tree.Not(value=tree.Call(builtin=True) as test) if test.name in _DENIALS:
            return setter.mark(test, _filled(setter, _DENIALS[test.name], test)), COMPARE
        case tree.Not():
            return words("not ") + math(node.value, ATOM), NOT
        case tree.Cases():
            return _cases(setter, node), OR
        case tree.Fallback():
            link = words(", or if that has no value, ")
            return math(node.value, EACH + 1) + link + math(node.alternative, FALLBACK), EACH
        case tree.Within():
            age = words(", or else the latest at most ") + math(node.age, SUM) + words(" older")
            return math(node.cell, INTERVAL) + age, FALLBACK
        case tree.Field():
            name = symbol(node.name, setter.link_to_field(node))
            if isinstance(node.row, tree.Lookup):
                return name + words(" in ") + setter.mark(
                    node.row, _row(setter, node.row)
                ), INTERVAL
            return name + words(" of ") + math(node.row, INTERVAL), INTERVAL
        case tree.Lookup():
            return words("the row of ") + _row(setter, node), INTERVAL
        case tree.Window():
            return _window(setter, node), INTERVAL
        case tree.Interval():
            return _span(setter, node), INTERVAL
        case tree.Each() if _gives_its_items(node):
            return words("every ") + _loop(setter, node), EACH
        case tree.Each():
            return math(node.element, OR) + words(" for each ") + _loop(setter, node), EACH
        case tree.Branch():
            condition = words(" if ") + math(node.when, OR) if node.when else words(" otherwise")
            return math(node.value, OR) + condition, IF
        case tree.Order():
            return math(node.key, SUM) + words(" falling" if node.descending else " rising"), SUM
    raise AssertionError(f"no typesetting for {node}")


def call(setter: "Setter", node: tree.Call) -> "Form | None":
    """The built-ins that read better as words, or as a large operator."""
    name, arguments = node.name, node.arguments
    if not node.builtin:
        return None
    if name in _CALLS:
        level, pattern = _CALLS[name]
        return _filled(setter, pattern, node), level
    match name, arguments:
        case "given", (tree.Field() as cell,):
            column, source = symbol(cell.name), _bare(setter, cell.row)
            return source + words(" has the column ") + column, COMPARE
        case "nth_weekday", (tree.Constant(value=float(n)), _, _) if n in _ORDINALS:
            return _filled(setter, (f"the {_ORDINALS[int(n)]} ", 1, " of ", 2), node), INTERVAL
        case _, (tree.Each() as each,) if name in _OF_COLLECTIONS:
            math, level = _selection(setter, name, each)
            return setter.mark(each, math), level
        case _, (collection,) if name in _OF_COLLECTIONS:
            return words(_OF_COLLECTIONS[name]) + setter.math(collection, INTERVAL), INTERVAL
    return None


def choice(setter: "Setter", node: Expr) -> "Form":
    """If-then-else inside a line, where a brace would tear the line apart."""
    assert isinstance(node, tree.Cases)
    *guarded, last = node.branches
    math = mathml.joined((setter.math(branch) for branch in guarded), words(", else "))
    return math + words(", otherwise ") + setter.mark(last, setter.math(last.value, OR)), EACH


def fallbacks(setter: "Setter", node: tree.Fallback) -> Math:
    rows: list[tuple[Math, Math, str]] = []
    rest: Expr = node
    while isinstance(rest, tree.Fallback):
        condition = words(f"{'else ' * bool(rows)}if that has a value")
        rows.append((setter.math(rest.value), condition, ""))
        rest = rest.alternative
    return mathml.braced([*rows, (setter.math(rest), words("otherwise"), "")])


def _filled(setter: "Setter", pattern: tuple[str | int, ...], node: tree.Call) -> Math:
    # Without brackets, 'a + b rounded' would leave open whether a is rounded too.
    least = POWER if pattern[0] == 0 else SUM
    parts = (
        words(p) if isinstance(p, str) else setter.math(node.arguments[p], least) for p in pattern
    )
    return mathml.joined(parts, [])


def _bare(setter: "Setter", source: Expr) -> Math:
    """An input or calendar. A formula that stands for one needs no subscript to say 'today'."""
    today = isinstance(setter.day, tree.Name) and setter.day.role == "today"
    return (replace(setter, day=None) if today else setter).math(source, ATOM)


def _membership(setter: "Setter", node: tree.Member, sign: str) -> Math:
    item = setter.math(node.item, SUM)
    if isinstance(node.collection, tree.Interval | tree.Window):
        verb = " is among " if sign == "∈" else " is not among "
        return item + words(verb) + setter.math(node.collection, INTERVAL)
    return item + setter.sign(sign) + setter.math(node.collection, SUM)


def _cases(setter: "Setter", node: tree.Cases) -> Math:
    branches = list(node.branches)
    while node.ordered and branches[-1].when is None:  # else-if needs no second brace
        inner = branches[-1].value
        if not (isinstance(inner, tree.Cases) and inner.ordered) or branches[-1].ref:
            break
        if id(inner) in setter.marked or id(branches[-1]) in setter.marked:
            break
        branches[-1:] = inner.branches
    rows = []
    for at, branch in enumerate(branches):
        lead = "else if " if node.ordered and at else "if "
        when = words(lead) + setter.math(branch.when, OR) if branch.when else words("otherwise")
        value = setter.math(branch.value)
        rows.append((setter.mark(branch, value), setter.mark(branch, when), branch.ref))
    return mathml.braced(rows)


def _row(setter: "Setter", node: tree.Lookup) -> Math:
    source = setter.rules.edition.inputs.get(setter.rules.type_of(node).table)
    keys = [setter.math(key, SUM) for key in node.keys]
    names = source.lookup_keys if source else ()
    if len(names) != len(keys) or source is None:
        return _bare(setter, node.table) + words(" for ") + mathml.listed(keys)
    math = _bare(setter, node.table)
    for name, key in zip(names, keys, strict=True):
        math = (
            math + words(" on day " if name == source.dated_by else f" for {in_words(name)} ") + key
        )
    return math


def _window(setter: "Setter", node: tree.Window) -> Math:
    source, dates = _bare(setter, node.table), node.dates
    if setter.rules.type_of(node.table).kind == "calendar":
        source = words("the ") + source + words(" days")
    if not isinstance(dates, tree.Interval):
        return source + words(" on day ") + setter.math(dates, SUM)
    first = words(" from ") + setter.math(dates.first, SUM) if dates.first else []
    last = words(" through ") + setter.math(dates.last, SUM) if dates.last else words(" on")
    return source + setter.mark(
        dates, first + last if first or dates.last else words(" of any day")
    )


def _span(setter: "Setter", node: tree.Interval) -> Math:
    item = setter.rules.type_of(node).item
    what = {"month": "the months", "date": "the dates"}.get(item.kind if item else "", "the values")
    first = words(" from ") + setter.math(node.first, SUM) if node.first else []
    last = words(" through ") + setter.math(node.last, SUM) if node.last else []
    return words(what) + first + last


def _gives_its_items(each: tree.Each) -> bool:
    return each.element == tree.Name(each.variable, "variable")


def _loop(setter: "Setter", each: tree.Each) -> Math:
    """All that follows 'for'."""
    math = symbol(each.variable) + words(" in ") + setter.math(each.source, INTERVAL)
    conditions = [*each.matches, *filter(None, [each.condition])]
    if conditions:
        parts = (setter.math(part, AND if len(conditions) > 1 else OR) for part in conditions)
        math += words(" for which ") + mathml.joined(parts, words(" and "))
    if each.order:
        math += words(", in order of ") + mathml.joined(
            map(setter.math, each.order), words(", then ")
        )
    if each.stop:
        math += words(", stopping before the first for which ") + setter.math(each.stop, OR)
    return math


def _selection(setter: "Setter", name: str, each: tree.Each) -> "Form":
    loop, itself = _loop(setter, each), _gives_its_items(each)
    if name in ("sum", "product"):
        sign, element = "∑" if name == "sum" else "∏", setter.math(each.element, PRODUCT)
        plain = not (each.matches or each.condition or each.order or each.stop)
        if plain and isinstance(each.source, tree.Name):
            below = symbol(each.variable) + mathml.operator("∈", tight=True)
            return mathml.big(sign, below + setter.script(each.source)) + element, PRODUCT
        return mathml.big(sign, symbol(each.variable)) + element + words(" over every ") + loop, IF
    element = setter.math(each.element, OR if name in ("any", "all") else SUM)
    if name in _PICKS:
        return ([] if itself else element + words(" of ")) + words(_PICKS[name]) + loop, IF
    if name == "count":
        return words("the number of ") + loop, IF
    if name in ("any", "all"):
        return element + words(" for some " if name == "any" else " for every ") + loop, IF
    return words(_SUMMARIES[name]) + ([] if itself else element + words(" over every ")) + loop, IF
