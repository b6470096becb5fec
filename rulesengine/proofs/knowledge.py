"""What is known about the unknowns in terms. It is worked out only for those that a proof meets."""

import functools
from collections import deque
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from fractions import Fraction

from rulesengine.proofs.terms import (
    TRUE,
    Symbol,
    Term,
    bare,
    compare,
    every,
    number,
    unknowns_below,
)
from rulesengine.runtime.schema import Bound

_MOST_RELATED = 8

Facts = Callable[[], Iterable[Term]]


@dataclass
class Unknown:
    facts: Facts = list  # true in every run, so proofs may assume them
    plausible: Facts = list  # not always true; a counterexample must satisfy them
    meaning: Callable[..., float] | None = None  # its real value, where data play no part
    usual: Sequence[Fraction] = ()  # values that read well in a counterexample
    simplest: int | None = None  # the value that raises the fewest further questions
    # 0: its facts are short. 1: they speak of a collection's items, and so lead on and on.
    # 2: likewise, and they seldom matter, as they only say why something has a value.
    cost: int = 0
    loose: bool = False  # too little is known for a counterexample to rest on it


@dataclass
class Knowledge:
    unknowns: dict[Term, Unknown] = field(default_factory=dict)
    # What holds between any two uses of one function.
    laws: dict[Symbol, Callable[[Term, Term], Term]] = field(default_factory=dict)
    settings: dict[Term, Term] = field(default_factory=dict)  # the spec's values of parameters
    words: dict[str, int] = field(default_factory=dict)
    _worked_out: dict[tuple[Term, bool], list[Term]] = field(default_factory=dict)

    def learn(self, term: Term, unknown: Unknown) -> Term:
        self.unknowns.setdefault(bare(term), unknown)
        return term

    def about(self, term: Term) -> Unknown:
        return self.unknowns.get(bare(term)) or Unknown()

    def word(self, text: str) -> Term:
        return number(self.words.setdefault(text, len(self.words)))

    def facts_of(self, term: Term, *, plausible: bool = False) -> list[Term]:
        if (key := (term, plausible)) not in self._worked_out:
            known = self.about(term)
            found = known.plausible() if plausible else known.facts()
            self._worked_out[key] = [bare(fact) for fact in found if fact is not TRUE]
        return self._worked_out[key]

    def around(self, goal: Term, size: int, *, flat: bool = False) -> list[Term]:
        """Facts about a goal's unknowns, then about theirs, until they come to about `size` terms.

        If `flat`, the unknowns in the arguments of others do not count.
        """
        facts: list[Term] = []
        uses: dict[Symbol, list[Term]] = {}
        seen: set[Term] = set()
        pending = deque(unknowns_below([bare(goal)], seen, flat=flat))
        own, most = len(pending), len(seen) + size
        while pending:
            term, own = pending.popleft(), own - 1
            if len(seen) >= most and self.about(term).cost > (own >= 0 and size > 0):
                continue
            new, others = [*self.facts_of(term)], uses.setdefault(term.about, [])
            if (law := self.laws.get(term.about)) and len(others) < _MOST_RELATED:
                new += [law(*pair) for other in others for pair in ((other, term), (term, other))]
            others.append(term)
            facts += new
            pending += unknowns_below(new, seen, flat=flat)
        return list(dict.fromkeys(facts))


def unknowns_in(*roots: Term) -> list[Term]:
    return unknowns_below([*map(bare, roots)], set())


def within(term: Term, bounds: Iterable[Bound]) -> Term:
    sides = ((bound.operator, number(float(bound.limit))) for bound in bounds)
    return every(
        compare(op, term, limit) if op[0] == "<" else compare(op.replace(">", "<"), limit, term)
        for op, limit in sides
    )


def range_fact(term: Term, bounds: Sequence[Bound]) -> Term:
    """A range that nothing satisfies would prove anything, and so says nothing."""
    return within(term, bounds) if usual_numbers((*bounds,), whole=term.sort == "Int") else TRUE


@functools.lru_cache(maxsize=1024)
def usual_numbers(bounds: tuple[Bound, ...], *, whole: bool = False) -> list[Fraction]:
    """Round numbers in a range."""
    limits = [number(float(bound.limit)).about for bound in bounds]
    low, high = min(limits, default=Fraction(0)), max(limits, default=Fraction(0))
    choices = (
        [Fraction(n) for n in (30, 20, 40, 10, 50, 25, 32, 5, 2, 4)],
        [Fraction(n, 100) for n in (5, 4, 2, 3, 1, 10)],
        [low + (high - low) * Fraction(n, 10) for n in (5, 2, 8, 4, 6)],
        [high + 1, high + 10, low - 1, low - 10, low + 1, low, high],
    )
    for values in choices:
        fitting = [v for v in values if within(number(v), bounds) is TRUE]
        if fitting := [v for v in fitting if not whole or v.denominator == 1]:
            return fitting
    return []
