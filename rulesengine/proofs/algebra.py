"""SymPy's part: the difference of two sides, on the path that some values take through the cases.

Expressions are built from terms, node by node. No text is ever parsed or evaluated.
"""

import contextlib
import functools
import itertools
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from typing import Any

import sympy
from sympy.printing.str import StrPrinter

from rulesengine.proofs.ratios import VARIABLES, Ratio, TooHard
from rulesengine.proofs.solver import SECONDS_EACH
from rulesengine.proofs.terms import OPERATIONS, Term, bare, below, every, subterms

_MOST_PARTS, _MOST_NAMES, _MOST_OPERATIONS, _LARGEST_POWER = 200, 80, 80, 12
_FUNCTIONS = {"exp": sympy.exp, "ln": sympy.log, "sqrt": sympy.sqrt, "power": sympy.Pow}
_SINGLE = [Ratio.of(variable) for variable in VARIABLES]
_constant = functools.lru_cache(maxsize=1024)(Ratio.of)

Truth = Callable[[Term], bool]  # which way each condition goes
Opened = frozenset[Term]
Leaf = Callable[[Term], Any]


@contextlib.contextmanager
def _bounded() -> Iterator[None]:
    """Gives up quietly. Sizes are limited too, so the clock is only a last resort."""
    deadline, before = time.monotonic() + SECONDS_EACH, sys.gettrace()

    def watch(*_: object) -> None:
        if time.monotonic() > deadline:
            raise TooHard

    sys.settrace(watch)
    try:
        with contextlib.suppress(TooHard, ZeroDivisionError, sympy.polys.HeuristicGCDFailed):
            yield
    finally:
        sys.settrace(before)


def _function(term: Term) -> Any:
    return (
        _FUNCTIONS.get(term.about.name) if term.op == "apply" and term.about.about is None else None
    )


class Path:
    """A difference as a ratio of polynomials in the names that are not opened yet.

    Only names that have not cancelled are opened, so the result rests on few conditions.
    """

    def __init__(self, root: Term, truth: Truth, equations: Sequence[Term]) -> None:
        self.root, self.truth = root, truth
        self.equal: dict[Term, tuple[Term, Term]] = {}  # what replaces a name, and on what ground
        for equation in filter(truth, equations):
            old, new = equation.args[::-1] if equation.args[0].op == "number" else equation.args
            inside = below([new], self.operands)
            if old.op in ("named", "apply") and bare(old) not in {*map(bare, inside), *self.equal}:
                self.equal[bare(old)] = new, equation
        self.leaves: list[Term] = []  # by the number of their variable
        self._numbers: dict[Term, int] = {}
        self._made_of: dict[tuple[Term, int], set[Term]] = {}
        self._results: dict[object, tuple[Ratio, object]] = {}

    def operands(self, term: Term) -> Sequence[Term]:
        if bare(term) in self.equal:
            return self.equal[bare(term)][:1]
        return (
            () if term.sort == "Bool" or (term.op == "apply" and not _function(term)) else term.args
        )

    def _parts(self, term: Term, opened: Opened) -> list[Term]:
        if bare(term) in self.equal:
            return [self.equal[bare(term)][0]]
        if term.op in OPERATIONS or (term.op == "named" and bare(term) in opened):
            return [*term.args]
        if term.op == "ite" and bare(term) in opened:
            return [term.args[1 if self.truth(term.args[0]) else 2]]
        return []

    def _variable(self, term: Term) -> Ratio:
        if bare(term) not in self._numbers:
            if len(self.leaves) == len(VARIABLES):
                raise TooHard
            self._numbers[bare(term)] = len(self.leaves)
            self.leaves.append(term)
        return _SINGLE[self._numbers[bare(term)]]

    def ratio(self, root: Term, opened: Opened) -> Ratio:
        @functools.cache
        def convert(term: Term) -> Ratio:
            parts = [convert(part) for part in self._parts(term, opened)]
            if len(parts) < 2:
                return (
                    parts[0]
                    if parts
                    else _constant(term.about)
                    if term.op == "number"
                    else self._variable(term)
                )
            if (key := (term.op, *map(id, parts))) not in self._results:
                self._results[key] = parts[0].combined(term.op, parts[1]), parts
            return self._results[key][0]

        return convert(root)

    def alias(self, term: Term, opened: Opened) -> Term | None:
        """The one leaf that a term comes down to, if it does."""
        found = self.ratio(term, opened)
        return (
            self.leaves[VARIABLES.index(found.top)]
            if found.top in VARIABLES and not found.bottom
            else None
        )

    def closed(self, difference: Ratio) -> list[Term]:
        """The names in a ratio that can be opened, those that are made of others first.

        A factor of the whole comes last, since the rest may well cancel without it.
        """
        is_factor = {self.leaves[at]: factor for at, factor in difference.variables().items()}
        present = {*map(bare, is_factor)}
        inner = (term for term in is_factor if bare(term).op not in ("apply", "floor"))
        return sorted(
            inner,
            key=lambda t: (is_factor[t], present.isdisjoint(self._near(t, 2)), -_height(bare(t))),
        )

    def _near(self, name: Term, depth: int) -> set[Term]:
        """The names that one is made of, down to a depth."""
        if (name, depth) not in self._made_of:

            def parts(term: Term) -> list[Term]:
                stops = term.op == "named" and bare(term) is not bare(name)
                return [] if stops else self._parts(term, frozenset([bare(term)]))

            names = [t for t in below([name], parts) if t.op == "named" and not parts(t)]
            deeper = (self._near(inner, depth - 1) for inner in names if depth > 1)
            self._made_of[name, depth] = {*map(bare, names)}.union(*deeper) - {bare(name)}
        return self._made_of[name, depth]

    def stages(self) -> Iterator[tuple[Opened, Ratio]]:
        opened = frozenset[Term]()
        with contextlib.suppress(TooHard):
            for _ in range(_MOST_NAMES):
                yield opened, (difference := self.ratio(self.root, opened))
                if not (names := self.closed(difference)):
                    return
                opened |= {bare(names[0])}

    def grounds(self, roots: Sequence[Term], opened: Opened) -> Iterator[Term]:
        """All that the algebra takes for granted."""
        for term in below(roots, lambda part: self._parts(part, opened)):
            if bare(term) in self.equal:
                yield self.equal[bare(term)][1]
            elif term.op == "ite" and bare(term) in opened:
                yield term.args[0] if self.truth(term.args[0]) else ~term.args[0]
            elif term.op == "/":
                yield ~term.args[1].equals(0)

    def written_out(self, root: Term, opened: Opened, grounds: list[Term], leaf: Leaf) -> Any:
        """With exponentials, logarithms and powers as SymPy's own, where `leaf` gives None."""
        found, new = self.ratio(root, opened), {}
        grounds += self.grounds([root], opened)
        for at in found.variables():
            if (given := leaf(term := self.leaves[at])) is None:
                call = next(part for part in subterms(term) if part.op == "apply")
                given = self._call(call, opened, grounds, leaf)
            new[at] = given
        return found.expression(new)

    def _call(self, call: Term, opened: Opened, grounds: list[Term], leaf: Leaf) -> Any:
        if call.about.name != "exp":
            grounds.append(call.args[0] > 0)
        base = self.alias(call.args[0], opened)
        if _function(call) is sympy.Pow and base and _function(bare(base)) is sympy.Pow:
            inner = next(part for part in subterms(base) if part.op == "apply")
            grounds += [*self.grounds(call.args[:1], opened), inner.args[0] > 0]
            terms = [inner.args[0], inner.args[1] * call.args[1]]
        else:
            terms = [*call.args]
        args = [self.written_out(term, opened, grounds, leaf) for term in terms]
        if _function(call) in (sympy.Pow, sympy.exp) and _is_large(args[-1]):
            raise TooHard
        return _function(call)(*args)


def _is_large(exponent: Any) -> bool:
    return any(abs(n) > _LARGEST_POWER for n in exponent.atoms(sympy.Rational))


@functools.lru_cache(maxsize=20_000)
def _height(term: Term) -> int:
    return 1 + max(map(_height, term.args), default=0)


def identity(equation: Term, truth: Truth, equations: Sequence[Term]) -> Term | None:
    """The conditions under which SymPy finds the two sides equal, if it does."""
    path = Path(equation.args[0] - equation.args[1], truth, equations)
    for opened, difference in path.stages():
        if not difference.top:
            return every(path.grounds([path.root], opened))
    with _bounded():
        return _by_laws_of_powers(path)
    return None


def _by_laws_of_powers(path: Path) -> Term | None:
    parts = list(below([path.root], path.operands))
    if len(parts) > _MOST_PARTS or not any(map(_function, parts)):
        return None
    # Choices stay closed here: they are the same on both sides, or else it is given up.
    opened = frozenset(bare(t) for t in parts if bare(t).op in OPERATIONS or _has_function(t))
    grounds: list[Term] = []
    symbols: dict[Term, Any] = {}

    def leaf(term: Term) -> Any:
        if _function(bare(term)):
            return None
        if bare(term) not in symbols:
            positive = path.truth(term > 0)
            grounds.extend([term > 0] * positive)
            symbol = sympy.Symbol(f"y{len(symbols)}", real=True, positive=positive or None)
            symbols[bare(term)] = symbol
        return symbols[bare(term)]

    difference = path.written_out(path.root, opened, grounds, leaf)
    if sympy.count_ops(difference) > _MOST_OPERATIONS:
        return None
    if any(_is_large(power.exp) for power in difference.atoms(sympy.Pow)):
        return None
    return every(grounds) if sympy.cancel(sympy.powsimp(sympy.expand(difference))) == 0 else None


def _has_function(term: Term) -> bool:
    parts = below([term], lambda part: () if part.op == "apply" else part.args)
    return any(map(_function, parts))


def residual(difference: Term, truth: Truth, equations: Sequence[Term]) -> tuple[str, list[Term]]:
    """The difference in the spec's names once all has cancelled that can, and those names."""
    path = Path(difference, truth, equations)
    stages = [(opened, found.size) for opened, found in path.stages()]
    with _bounded():
        if not stages:
            raise TooHard
        falls = [new for (_, was), (new, size) in itertools.pairwise(stages) if size < was]
        opened = falls[-1] if falls else stages[min(1, len(stages) - 1)][0]
        for _ in range(_MOST_NAMES):
            names = path.closed(path.ratio(difference, opened))
            if not (more := {bare(n) for n in names if _says_nothing(path, n, opened)}):
                break
            opened |= more
        shown: dict[Term, int] = {}

        def leaf(term: Term) -> Any:
            if term.op != "named" and _function(term):
                return None
            named = term if term.op == "named" else _name_of(term, difference)
            # The number keeps the names in the order in which they were met.
            return sympy.Symbol(f"{shown.setdefault(named, len(shown)):03} {named.about.text}")

        found = path.written_out(difference, opened, [], leaf)
        return _Printer().doprint(
            sympy.factor(found) if sympy.count_ops(found) <= _MOST_OPERATIONS else found
        ), [*shown]
    return "", []


def _says_nothing(path: Path, name: Term, opened: Opened) -> bool:
    """Whether a leaf has no name, or the claim's conditions make it another name's alias."""
    wider = opened | {bare(name)}
    given = {equation for _, equation in path.equal.values()}
    is_alias = path.alias(name, wider) and given & {*path.grounds([name], wider)}
    return name.op != "named" or bool(is_alias)


def _name_of(term: Term, root: Term) -> Term:
    """The nearest name above a term that is one of the values to choose from."""
    for name in [part for part in subterms(root) if part.op == "named"][::-1]:
        choices = below(name.args, lambda part: part.args[1:] if part.op == "ite" else ())
        if term in choices:
            return name
    raise TooHard


class _Printer(StrPrinter):  # type: ignore[misc]
    """As a spec would write it. Names may hold any text, so only operators are spaced."""

    def doprint(self, expr: Any) -> str:
        names = {symbol: f"<{at}>" for at, symbol in enumerate(sorted(expr.free_symbols, key=str))}
        self._stand_ins = names
        text = super().doprint(expr).replace("**", "^").replace("*", " * ").replace("/", " / ")
        text = text.replace("log(", "ln(")
        for symbol, stand_in in names.items():
            text = text.replace(stand_in, symbol.name[4:])
        return text

    def _print_Symbol(self, expr: Any) -> str:
        return self._stand_ins[expr]

    def _print_Exp1(self, expr: Any) -> str:
        return "exp(1)"
