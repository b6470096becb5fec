"""Text to expression trees, with mistakes put in an author's words."""

import functools
import math
import re
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

import lark

from rulesengine.language import limits, tree
from rulesengine.language.diagnostics import Diagnostic, Report, SpecError
from rulesengine.language.source import Span, Text
from rulesengine.language.tree import Expr
from rulesengine.runtime import values

KEYWORDS = frozenset(
    {"and", "or", "not", "if", "then", "else", "otherwise", "for", "in", "by", "until", "within"}
    | {"descending", "true", "false", "none", "t"}
)
# What stands in the tree for text that could not be read, so that checking can go on.
BROKEN = tree.Name("?")

_PASTED = str.maketrans("−–‐‑×·∗÷“”„‘’", '----***/"""\'\'')
_COMPARATORS = {"=": "==", "<>": "!=", "≠": "!=", "≤": "<=", "≥": ">="}
_NUMBER = re.compile(r"([0-9.]+(?:[eE][-+]?[0-9]+)?)\s*(.*)", re.DOTALL)


@functools.cache
def _lark() -> lark.Lark:
    grammar = Path(__file__).with_name("grammar.lark").read_text("utf-8")
    return lark.Lark(grammar, parser="lalr", start=["formula", "rows"], propagate_positions=True)


def parse(text: Text, report: Report, start: str = "formula") -> Expr:
    try:
        return _parse(text, 0, len(text), start)
    except SpecError as refusal:
        report.add(refusal.diagnostics[0])
        return replace(BROKEN, span=text.span)


def parse_message(text: Text, report: Report) -> Expr:
    """Prose with {expressions} in braces."""
    try:
        return _message(text, 0, len(text))
    except SpecError as refusal:
        report.add(refusal.diagnostics[0])
        return tree.Quoted((), span=text.span)


def _refuse(message: str, span: Span, help: str, code: str = "E106") -> SpecError:
    return SpecError([Diagnostic(code, message, span, help)])


def _message(text: Text, begin: int, end: int) -> Expr:
    parts: list[str | Expr] = []
    at = begin
    for found in re.compile(r"\{\{|\}\}|\{([^{}]*)\}").finditer(text, begin, end):
        parts.append(text[at : found.start()])
        parts.append(found[0][0] if found[1] is None else _parse(text, *found.span(1), "formula"))
        at = found.end()
    parts.append(text[at:end])
    return tree.Quoted(tuple(part for part in parts if part != ""), span=text.within(begin, end))


def _parse(text: Text, begin: int, end: int, start: str) -> Expr:
    whole = text.within(begin, end)
    if end - begin > limits.EXPRESSION_CHARACTERS:
        message = f"The formula has more than {limits.EXPRESSION_CHARACTERS:,} characters"
        raise _refuse(message, whole, "Split it into named steps.", "E108")
    source = text[begin:end].translate(_PASTED)
    try:
        parsed = _lark().parse(source, start=start)
    except lark.UnexpectedInput as error:
        raise _explain(error, source, lambda a, b: text.within(begin + a, begin + b)) from None
    return _Builder(text, begin).build(parsed, 0)


def _explain(error: Any, source: str, place: Callable[[int, int], Span]) -> SpecError:
    token = getattr(error, "token", None)
    expected = set(getattr(error, "accepts", None) or getattr(error, "allowed", None) or ())
    if token is not None and token.type == "$END":
        closers = {"RPAR": "a ')'", "RSQB": "a ']'", "_THEN": "'then'", "_ELSE": "'else'"}
        wanted = next((word for name, word in closers.items() if name in expected), "a value")
        span = place(max(0, len(source) - 1), len(source))
        return _refuse("The formula ends too soon", span, f"It still needs {wanted}.")
    at = error.pos_in_stream or 0
    found = str(token or source[at])
    if source[at - 1 : at + 1] == "**":
        advice = "Write a power with ^."
    elif found == "," and source[at - 1 : at].isdigit():
        advice = "Write numbers with a decimal point and no thousands separator."
    elif found in ("{", "}", "[") and "NAME" in expected:
        advice = "Group terms with round brackets."
    elif found in ("if", "not") and "NAME" in expected:
        advice = f"Put round brackets around the part that begins with '{found}'."
    elif found == "if":
        advice = "Write: if CONDITION then VALUE else VALUE."
    elif re.fullmatch(r"\w+\s+days?", found):
        advice = (
            "Such days can only move a date, as in t - 2 trading days. Elsewhere write the plain "
            "number: with 'lag: 2', t - lag is two trading days back."
        )
    elif re.search(r"\bper\s*$", source[:at]) or found in ("per", "a", "p"):
        advice = "Write a yearly rate alone, as 5%, and accrue it with * (t - (t-1)) / 365 days."
    elif found in ")]":
        advice = "Check that the brackets pair up, and that a value stands before this one."
    elif expected == {"_IN"}:
        advice = "Write: NAME in COLLECTION, such as o in options[t]."
    elif not found.isascii():
        advice = "Names use the letters A to Z, digits and _. Spell Greek letters out: sigma."
    elif "NAME" in expected:
        advice = "A name or a number belongs here."
    else:
        advice = "An operator such as * or + may be missing before it."
    return _refuse(f"Did not expect '{found}' here", place(at, at + len(found)), advice)


class _Builder:
    """One method for each rule of the grammar."""

    def __init__(self, text: Text, offset: int) -> None:
        self.text, self.offset = text, offset
        self.span = text.span

    def build(self, node: Any, depth: int) -> Any:
        if not isinstance(node, lark.Tree):
            return node
        if node.data == "same":
            return self.build(node.children[0], depth)
        span = self.text.within(self.offset + node.meta.start_pos, self.offset + node.meta.end_pos)
        if depth > limits.EXPRESSION_DEPTH:
            message = f"The formula is nested more than {limits.EXPRESSION_DEPTH} deep"
            raise _refuse(message, span, "Split it into named steps.", "E108")
        parts = [self.build(child, depth + 1) for child in node.children]
        self.span = span
        built = getattr(self, node.data)(*parts)
        return replace(built, span=span) if isinstance(built, Expr) else built

    def rows(self, loop: tree.Each) -> Expr:
        return loop

    def bracketed(self, inner: Expr) -> Expr:
        return inner

    def each(self, element: Expr, loop: tree.Each) -> Expr:
        return replace(loop, element=element)

    def loop(self, name: str, source: Expr, condition: Any, order: Any, stop: Any) -> Expr:
        element = tree.Name(str(name), span=self.span)
        return tree.Each(element, str(name), source, condition, order or (), stop)

    def ordering(self, *orders: tree.Order) -> tuple[tree.Order, ...]:
        return orders

    def order(self, key: Expr, descending: str | None) -> Expr:
        return tree.Order(key, descending is not None)

    def conditional(self, when: Expr, then: Expr, other: Expr) -> Expr:
        chained = isinstance(other, tree.Cases) and other.branches
        rest = chained or (tree.Branch(None, other, span=other.span),)
        return tree.Cases((tree.Branch(when, then, span=then.span), *rest), True, inline=True)

    def fallback(self, value: Expr, alternative: Expr) -> Expr:
        return tree.Fallback(value, alternative)

    def disjunction(self, *operands: Expr) -> Expr:
        return tree.Logic("or", operands)

    def conjunction(self, *operands: Expr) -> Expr:
        return tree.Logic("and", operands)

    def negation(self, value: Expr) -> Expr:
        return tree.Not(value)

    def comparison(self, *parts: Any) -> Expr:
        links = [
            tree.Compare(
                _COMPARATORS.get(operator, str(operator)),
                left,
                right,
                span=Span(left.span.file, left.span.start, right.span.end),
            )
            for left, operator, right in zip(parts[::2], parts[1::2], parts[2::2], strict=False)
        ]
        return links[0] if len(links) == 1 else tree.Logic("and", tuple(links), chained=True)

    def member(self, item: Expr, collection: Expr) -> Expr:
        return tree.Member(item, collection)

    def non_member(self, item: Expr, collection: Expr) -> Expr:
        return tree.Not(tree.Member(item, collection, span=self.span))

    def within(self, cell: Expr, age: Expr) -> Expr:
        return tree.Within(cell, age)

    def interval(self, first: Expr | None, last: Expr | None) -> Expr:
        return tree.Interval(first, last)

    def binary(self, left: Expr, operator: str, right: Expr) -> Expr:
        return tree.Binary(str(operator), left, right)

    def shift(self, date: Expr, sign: str, count: Expr, days: Any) -> Expr:
        name = days.split()[0]
        begin = self.offset + days.start_pos
        calendar = tree.Name(name, span=self.text.within(begin, begin + len(name)))
        return tree.Shift(date, 1 if sign == "+" else -1, count, calendar)

    def signed_value(self, sign: str, value: Expr) -> Expr:
        return tree.Negate(value) if sign == "-" else value

    def number(self, token: str) -> Expr:
        digits, unit = _NUMBER.findall(token)[0]
        vanishes = float(digits) == 0 and digits.lower().partition("e")[0].strip("0.")
        if not math.isfinite(float(digits)) or vanishes or len(digits) > 50:
            advice = "Numbers lie between 1e-300 and 1e300."
            raise _refuse(f"The number {digits[:50]} cannot be held", self.span, advice, "E108")
        return tree.Constant("number", digits, float(digits), unit)

    def _moment(self, kind: Any, token: str, read: Callable[[str], float], form: str) -> Expr:
        try:
            return tree.Constant(kind, str(token), read(token))
        except ValueError:
            raise _refuse(f"There is no {kind} {token}", self.span, f"Write {form}.") from None

    def date(self, token: str) -> Expr:
        return self._moment("date", token, values.date, "year-month-day")

    def month(self, token: str) -> Expr:
        return self._moment("month", token, values.month, "year-month")

    def time(self, token: str) -> Expr:
        return self._moment("time", token, values.time, "hours:minutes, from 00:00 to 24:00")

    def quoted(self, token: Any) -> Expr:
        begin = self.offset + token.start_pos
        return _message(self.text, begin + 1, begin + len(token) - 1)

    def name(self, token: str) -> Expr:
        if token.lower() in ("true", "false"):
            return tree.Constant("truth", token.lower(), float(token.lower() == "true"))
        return tree.Constant("none", "none", None) if token == "none" else tree.Name(str(token))

    def call(self, name: str, *arguments: Expr | None) -> Expr:
        return tree.Call(str(name), tuple(filter(None, arguments)))

    def field(self, row: Expr, name: str) -> Expr:
        return tree.Field(row, str(name))

    def index(self, target: Expr, *subscripts: Expr) -> Expr:
        return tree.Index(target, subscripts)

    def listing(self, *items: Expr | None) -> Expr:
        return tree.Listing(tuple(filter(None, items)))
