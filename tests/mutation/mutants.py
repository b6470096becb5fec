"""The shipped specs with one slip each, made in their text as an author would make it."""

import functools
import itertools
import random
import re
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal

from rulesengine.analysis.model import Model
from rulesengine.analysis.pipeline import load_model, read_model
from rulesengine.language import tree
from rulesengine.language.locations import shipped_ids
from rulesengine.language.source import Span

_OPERATORS = {"*": "/", "/": "*", "^": "*", "and": "or", "or": "and"}
_COMPARISONS = {"<": "<=", "<=": "<", ">": ">=", ">=": ">", "==": "!=", "!=": "=="}
_SIDES = {"bid": "ask", "ask": "bid", "bid_of": "ask_of", "ask_of": "bid_of", "Bid": "Mid"}

Slip = tuple[str, int, int, str]  # its kind, where it starts and ends, and the new text


@dataclass(frozen=True)
class Mutant:
    spec: str
    formula: str
    kind: str
    place: Span
    replacement: str

    def model(self) -> Model:
        """Raises `SpecError` where the slip is caught before any proof."""
        bundle = _shipped(self.spec).bundle

        def content(span: Span) -> tuple[str, bytes]:
            text = span.file.text
            if span.file == self.place.file:
                text = text[: self.place.start] + self.replacement + text[self.place.end :]
            return span.file.path, text.encode()

        shared = {f"{name}.yaml": content(file.span) for name, file in bundle.shared.items()}
        return read_model(*content(bundle.spec.span), shared.get)

    def __str__(self) -> str:
        place = self.place
        return (
            f"{self.spec}: {place.file.path}:{place.line}:{place.column}: {self.kind} in "
            f"{self.formula}: '{place.text}' -> '{self.replacement}'"
        )


_shipped = functools.cache(load_model)


def mutants(seed: int, count: int) -> list[Mutant]:
    """A sample of all slips, each as likely as any other."""
    every = all_mutants()
    return random.Random(seed).sample(every, min(count, len(every)))


def all_mutants() -> list[Mutant]:
    """A slip in a shared file counts once for each spec whose outputs read the formula."""
    return list(dict.fromkeys(found for spec in shipped_ids() for found in _of_spec(spec)))


def _of_spec(spec: str) -> Iterator[Mutant]:
    for rules in _shipped(spec).rules:
        used = rules.reach(f"output {name}" for name in rules.outputs)
        roots = [(n, table.rows) for n, table in rules.tables.items()]
        for name, formula in rules.formulas.items():
            if formula.role != "scenario":
                roots += [(name, root) for root in (formula.body, formula.start) if root]
        for name, root in roots:
            for node in tree.walk(root) if name in used else ():
                for kind, start, end, new in _slips(node):
                    yield Mutant(spec, name, kind, Span(node.span.file, start, end), new)


def _between(left: tree.Expr, right: tree.Expr, word: str) -> tuple[int, int] | None:
    first, second = sorted((left.span, right.span), key=lambda span: span.start)
    found = re.compile(word).search(first.file.text, first.end, second.start)
    return found.span() if found else None


def _slips(node: tree.Expr) -> Iterator[Slip]:
    text, start, end = node.span.file.text, node.span.start, node.span.end
    match node:
        case tree.Binary(operator=operator, left=left, right=right):
            if at := _between(left, right, re.escape(operator)):
                if operator in "+-":
                    yield "sign", *at, "-" if operator == "+" else "+"
                    if text.count("(", at[0], end) == text.count(")", at[0], end):
                        yield "dropped term", at[0], end, ""
                else:
                    yield "operator", *at, _OPERATORS[operator]
        case tree.Logic(operator=operator, operands=operands, chained=False):
            for left, right in itertools.pairwise(operands):
                if at := _between(left, right, rf"\b{operator}\b"):
                    yield "operator", *at, _OPERATORS[operator]
        case tree.Compare(left=left, right=right):
            if at := _between(left, right, r"[<>=!]=|[<>]"):
                yield "comparison", *at, _COMPARISONS[text[at[0] : at[1]]]
        case tree.Negate() if text[start] == "-":
            yield "sign", start, start + 1, ""
        case tree.Shift(date=tree.Name("t"), sign=-1, count=tree.Constant(text="1"), calendar=None):
            yield "t for t-1", start, end, "(t)" if text[start] == "(" else "t"
        case tree.Constant(kind="number"):
            if (at_digit := text.find(node.text, start, end)) >= 0:
                yield "constant", at_digit, at_digit + len(node.text), _next_number(node.text)
        case tree.Field(name=name) | tree.Call(name=name) | tree.Name(name=name) if name in _SIDES:
            find = text.rfind if isinstance(node, tree.Field) else text.find
            if (at_name := find(name, start, end)) >= 0:
                yield "bid for ask", at_name, at_name + len(name), _SIDES[name]


def _next_number(text: str) -> str:
    """The number with one more in its last digit."""
    number = Decimal(text)
    return str(number + Decimal(1).scaleb(int(number.as_tuple().exponent)))
