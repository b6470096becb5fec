"""Exact arithmetic and logic as shared terms: equal terms are one object.

Z3, SymPy and the search for counterexamples all read these. No spec text reaches any of them.
"""

import functools
import itertools
import weakref
from collections.abc import Callable, Iterable, Iterator, MutableMapping, Sequence
from fractions import Fraction
from typing import Any, Literal, NamedTuple

from rulesengine.runtime.schema import Kind

Sort = Literal["Real", "Int", "Bool"]


class Symbol(NamedTuple):
    """A function of which a proof knows only what its facts say."""

    name: str
    sort: Sort = "Real"
    about: Any = None  # what tells it from others of its name


class Label(NamedTuple):
    """What a term is called in the spec."""

    text: str
    kind: Kind = "number"
    unit: str = ""
    per_base: float = 1.0
    presence: bool = False  # the term says whether it has a value, and not which


class Term:
    __slots__ = ("__weakref__", "_bare", "about", "args", "op", "sort")
    op: str
    args: tuple["Term", ...]
    about: Any
    sort: Sort
    _bare: "Term | None"

    def __add__(self, other: "Term | int") -> "Term":
        return arithmetic("+", self, other)

    def __sub__(self, other: "Term | int") -> "Term":
        return arithmetic("-", self, other)

    def __mul__(self, other: "Term | int") -> "Term":
        return arithmetic("*", self, other)

    def __truediv__(self, other: "Term | int") -> "Term":
        return arithmetic("/", self, other)

    def __neg__(self) -> "Term":
        return ZERO - self

    def __lt__(self, other: "Term | int") -> "Term":
        return compare("<", self, other)

    def __le__(self, other: "Term | int") -> "Term":
        return compare("<=", self, other)

    def __gt__(self, other: "Term | int") -> "Term":
        return compare("<", other, self)

    def __ge__(self, other: "Term | int") -> "Term":
        return compare("<=", other, self)

    def equals(self, other: "Term | int") -> "Term":
        return compare("=", self, other)

    def __and__(self, other: "Term") -> "Term":
        return other if self is TRUE else self if other is TRUE else every((self, other))

    def __or__(self, other: "Term") -> "Term":
        return other if self is FALSE else self if other is FALSE else some((self, other))

    def __invert__(self) -> "Term":
        if self.op == "truth":
            return FALSE if self is TRUE else TRUE
        return self.args[0] if self.op == "not" else make("not", (self,), "Bool")

    def implies(self, other: "Term") -> "Term":
        return ~self | other


_TERMS: MutableMapping[object, Term] = weakref.WeakValueDictionary()


def keep_all_terms() -> None:
    """Quicker, for a process that ends with its proofs and so need free no memory."""
    global _TERMS
    _TERMS = dict(_TERMS)


def make(op: str, args: tuple[Term, ...], sort: Sort, about: Any = None) -> Term:
    term = _TERMS.get(key := (op, args, about))
    if term is None:
        term = _TERMS[key] = Term()
        term.op, term.args, term.sort, term.about, term._bare = op, args, sort, about, None
    return term


@functools.lru_cache(maxsize=4096, typed=True)
def number(value: Fraction | float | int) -> Term:
    """A float stands for the short decimal or fraction that it was written as."""
    if isinstance(value, float):
        decimal = Fraction(repr(value))
        simple = decimal.limit_denominator(86_400_000)
        value = simple if float(simple) == value else decimal
    return make("number", (), "Int" if value.denominator == 1 else "Real", Fraction(value))


TRUE, FALSE = make("truth", (), "Bool", True), make("truth", (), "Bool", False)
ZERO, ONE = number(0), number(1)
OPERATIONS: dict[str, Callable[[Any, Any], Any]] = {
    "+": lambda a, b: a + b,
    "-": lambda a, b: a - b,
    "*": lambda a, b: a * b,
    "/": lambda a, b: a / b if b else b,  # a run stops there, so any value will do
}
_LARGEST_BITS, _SMALL = 4096, 150


def _term(value: Term | int) -> Term:
    return value if isinstance(value, Term) else number(value)


def arithmetic(op: str, left: Term, other: Term | int) -> Term:
    right = _term(other)
    if left.op == right.op == "number":
        result = OPERATIONS[op](left.about, right.about)
        if max(result.numerator.bit_length(), result.denominator.bit_length()) < _LARGEST_BITS:
            return number(result)
    if right is (ZERO if op in "+-" else ONE):
        return left
    if (op, left) in (("+", ZERO), ("*", ONE)):
        return right
    whole = op != "/" and left.sort == right.sort == "Int"
    return make(op, (left, right), "Int" if whole else "Real")


def compare(op: str, first: Term | int, second: Term | int) -> Term:
    left, right = _term(first), _term(second)
    if left is right:
        return FALSE if op == "<" else TRUE
    if left.op == right.op == "number":
        return TRUE if op != "=" and left.about < right.about else FALSE
    return make(op, (left, right), "Bool")


def _join(op: str, terms: Iterable[Term], neutral: Term, absorbing: Term) -> Term:
    kept = dict.fromkeys(terms)
    if absorbing in kept:
        return absorbing
    kept.pop(neutral, None)
    return make(op, (*kept,), "Bool") if len(kept) > 1 else next(iter(kept), neutral)


def every(terms: Iterable[Term]) -> Term:
    return _join("and", terms, TRUE, FALSE)


def some(terms: Iterable[Term]) -> Term:
    return _join("or", terms, FALSE, TRUE)


def choose(condition: Term, yes: Term, no: Term) -> Term:
    if condition is TRUE or yes is no:
        return yes
    if condition is FALSE:
        return no
    if (yes, no) == (TRUE, FALSE):
        return condition
    return make("ite", (condition, yes, no), yes.sort if yes.sort == no.sort else "Real")


def floor(term: Term) -> Term:
    if term.op == "number":
        return number(term.about // 1)
    return term if term.sort == "Int" else make("floor", (term,), "Int")


def as_number(condition: Term) -> Term:
    return choose(condition, ONE, ZERO)


def as_truth(value: Term) -> Term:
    if value.op != "ite":
        return value.equals(1)
    return choose(value.args[0], as_truth(value.args[1]), as_truth(value.args[2]))


def apply(symbol: Symbol, *args: Term) -> Term:
    return make("apply", args, symbol.sort, symbol)


def unknown(name: str, *args: Term, sort: Sort = "Real", about: Any = None) -> Term:
    """A value that the data decide. Equal arguments give equal values."""
    return apply(Symbol(name, sort, about), *map(bare, args))


def named(label: Label, term: Term) -> Term:
    return term if term.op in ("number", "truth") else make("named", (term,), term.sort, label)


def bare(term: Term) -> Term:
    """The same term with no labels in it."""
    if term._bare is None:
        args = tuple(map(bare, term.args))
        if term.op == "named":
            term._bare = args[0]
        else:
            term._bare = term if args == term.args else make(term.op, args, term.sort, term.about)
    return term._bare


def below(
    roots: Iterable[Term], parts: Callable[[Term], Sequence[Term]], seen: set[Term] | None = None
) -> Iterator[Term]:
    """Each term once, from left to right, and before its parts."""
    seen, pending = set() if seen is None else seen, list(roots)[::-1]
    while pending:
        if (term := pending.pop()) not in seen:
            seen.add(term)
            yield term
            pending += parts(term)[::-1]


def outline(term: Term, depth: int, *, presence: bool) -> Term:
    """A term in which all is unknown that lies more than so many names deep.

    What is impossible in outline is impossible in full, and much quicker to show. Without
    `presence`, it is also unknown why a name has a value.
    """
    opened: set[Term] = set()
    layer = [term]
    for _ in range(depth):
        parts = below(layer, lambda part: () if part.op == "named" else part.args)
        names = [part for part in parts if part.op == "named" and bare(part) not in opened]
        names = [name for name in names if presence or not name.about.presence]
        opened |= {bare(name) for name in names}
        layer = [name.args[0] for name in names]

    @functools.cache
    def cut(part: Term) -> Term:
        if part.op == "apply":
            return bare(part)
        if part.op != "named":
            return make(part.op, tuple(map(cut, part.args)), part.sort, part.about)
        if bare(part) in opened or bare(part).op == "apply":
            return cut(part.args[0])
        return unknown("left out", sort=part.sort, about=bare(part))

    return cut(term)


def subterms(*roots: Term) -> Iterator[Term]:
    return below(roots, lambda term: term.args)


def unknowns_below(roots: Sequence[Term], seen: set[Term], *, flat: bool = False) -> list[Term]:
    """The unknowns that `below` would meet, in its order. Proofs spend much of their time here.

    If `flat`, those in the arguments of others do not count.
    """
    found: list[Term] = []
    pending = [*roots[::-1]]
    while pending:
        if (term := pending.pop()) not in seen:
            seen.add(term)
            if term.op == "apply":
                found.append(term)
                if flat:
                    continue
            pending += term.args[::-1]
    return found


def is_small(term: Term) -> bool:
    return next(itertools.islice(subterms(bare(term)), _SMALL, None), None) is None
