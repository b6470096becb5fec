"""Finds values for which a condition is really true: on a real day, with the real functions."""

import math
import random
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction

from rulesengine.proofs.days import TODAY
from rulesengine.proofs.knowledge import Knowledge, unknowns_in
from rulesengine.proofs.solver import Limits, Search
from rulesengine.proofs.terms import (
    OPERATIONS,
    TRUE,
    Term,
    bare,
    below,
    every,
    is_small,
    number,
    some,
    subterms,
)
from rulesengine.proofs.unfolding import Unfolder
from rulesengine.runtime import values
from rulesengine.runtime.errors import Failure, RulesEngineError

_ROUNDS = 10
_QUARTER = 66  # trading days, among which every kind of roll day turns up
_TOLERANCE = Fraction(values.TOLERANCE)


class Witness:
    """Values for all terms. Numbers are compared as in a run, so that noise refutes nothing."""

    def __init__(self, known: Knowledge, chosen: Mapping[Term, Fraction]) -> None:
        self.known, self.chosen = known, chosen
        self.undefined: set[Term] = set()  # functions outside their domain
        self._values: dict[Term, Fraction] = {}
        self._by_arguments: dict[object, Fraction] = {}
        for term in chosen:  # they come before any unknown that has the same arguments
            self[term]

    def __getitem__(self, term: Term) -> Fraction:
        if (term := bare(term)) not in self._values:
            self._values[term] = Fraction(self._work_out(term))
        return self._values[term]

    def _work_out(self, term: Term) -> Fraction | int:
        args = term.args
        match term.op:
            case "number" | "truth":
                return term.about
            case "and":
                return all(self[arg] for arg in args)
            case "or":
                return any(self[arg] for arg in args)
            case "not":
                return not self[args[0]]
            case "ite":
                return self[args[1] if self[args[0]] else args[2]]
            case "floor":
                return math.floor(self[args[0]])
            case "apply":
                return self._unknown(term, [self[arg] for arg in args])
        a, b = self[args[0]], self[args[1]]
        if term.op in OPERATIONS:
            return OPERATIONS[term.op](a, b)
        if a == b or abs(a - b) <= max(_TOLERANCE, abs(a) / 10**12):
            return term.op != "<"
        return term.op != "=" and a < b

    def _unknown(self, term: Term, args: list[Fraction]) -> Fraction:
        if term in self.known.settings:
            return self[self.known.settings[term]]
        if meaning := self.known.about(term).meaning:
            try:
                return number(float(meaning(*map(float, args)))).about
            except (Failure, RulesEngineError, ArithmeticError, ValueError):
                self.undefined.add(term)
        return self._by_arguments.setdefault((term.about, *args), self._value_of(term))

    def _value_of(self, term: Term) -> Fraction:
        if term in self.chosen:
            return self.chosen[term]
        about = self.known.about(term)
        if about.simplest is not None:
            return Fraction(about.simplest)
        return about.usual[0] if about.usual else Fraction(0)

    def reasons(self, *roots: Term, known: set[Term] | None = None) -> Iterator[Term]:
        """The parts that decide the values of some terms. `known` collects them, and is skipped."""

        def deciding(term: Term) -> Sequence[Term]:
            if term.op == "ite":
                return term.args[0], term.args[1 if self[term.args[0]] else 2]
            if term.op in ("and", "or") and self[term] == (term.op == "or"):
                return [next(arg for arg in term.args if self[arg] == self[term])]
            return term.args

        return below(roots, deciding, known)


class Finder:
    """Witnesses of one condition, with the spec's own parameters and calendars.

    Z3 is told a fact only once its values break it, as most facts never come into play.
    """

    def __init__(self, unfolder: Unfolder, goal: Term, limits: Limits, also: Term = TRUE) -> None:
        """`also` holds further unknowns that need values."""
        self.unfolder, self.known = unfolder, unfolder.known
        self.goal, self.also = bare(goal), bare(also)
        self.depth = 3 if is_small(self.goal) else 1
        self.most_cost, self._gave_up = 2, False
        self._of_today: dict[Term, bool] = {}
        own = [u for u in unknowns_in(goal, also) if u not in self.known.settings]
        self.dated = [term for term in own if self._is_of_today(term)]
        self.days = dict(self._real_days(self.goal))
        cheap = (u for u in own if not (self.known.about(u).cost or u in self.dated))
        self.required = [self.goal, *(fact for term in cheap for fact in self.known.facts_of(term))]
        self.limits = replace(limits, steps=limits.steps * 3)
        self.any_day = self._search([*self.required, some(self.days.values())], self.known.settings)

    def _search(self, terms: list[Term], fixed: Mapping[Term, Term]) -> Search:
        search = Search(terms, fixed, self.limits)
        search.show([TODAY, self.also])
        return search

    def _settled(self, terms: list[Term], found: Witness) -> dict[Term, Term]:
        """All that follows from the day, as constants."""
        dated = [term for term in unknowns_in(TODAY, *terms) if self._is_of_today(term)]
        values = {term: found[term] for term in dated}
        return {t: _constant(t, v) for t, v in values.items() if t not in found.undefined}

    def _is_of_today(self, term: Term) -> bool:
        """Whether the date alone decides it."""
        if term not in self._of_today:
            if term.op == "apply" and not self.known.about(term).meaning:
                self._of_today[term] = term is TODAY or term in self.known.settings
            else:
                self._of_today[term] = all(map(self._is_of_today, term.args))
        return self._of_today[term]

    def _real_days(self, goal: Term) -> Iterator[tuple[int, Term]]:
        """Some trading days, each with all that follows from its date."""
        history, period = self.unfolder.history, self.unfolder.today.period
        days, starts = history.setting.days.days, [*history.setting.starts, math.inf]
        base = history.periods[0].edition.parameters.get("base_date")
        marks = [float(base.value)] if base and base.value is not None else []
        usual = min(values.date("2025-01-01"), starts[period + 1] - 130, days[-1] - 500)
        first = days.searchsorted(max(usual, starts[period] + 7, *(mark + 7 for mark in marks)))
        numbers = (self.known.settings.get(term, term) for term in subterms(goal))
        marks += [t.about for t in numbers if t.op == "number" and days[0] < t.about < days[-1]]
        marks += [start for start in starts if math.isfinite(start)]
        near = [at + step for at in days.searchsorted([*map(float, marks)]) for step in (0, 1, -1)]
        for at in dict.fromkeys([*range(first, first + _QUARTER), *near[:30], len(days) // 2]):
            if 0 <= at < len(days):
                there = Witness(self.known, {TODAY: Fraction(day := int(days[at]))})
                pinned = [_is(term, there[term]) for term in self.dated]
                pinned = [
                    p for p, u in zip(pinned, self.dated, strict=True) if u not in there.undefined
                ]
                yield day, every([TODAY.equals(day), *pinned])

    def _wishes(self, search: Search, seed: int) -> list[Term]:
        """Round numbers for the seed 0, and random ones for any other."""
        chance, simple, numbers = random.Random(seed), [], []
        for at, term in enumerate(u for u in search.shown if u not in self.known.settings):
            about = self.known.about(term)
            if term.sort == "Bool" and about.simplest is not None:
                simple.append(_is(term, Fraction(about.simplest)))
            elif about.usual:
                value = about.usual[at % len(about.usual)]
                if seed:
                    size = chance.choice((1, 1, 1, -1, Fraction(1, 10), Fraction(1, 100), 10))
                    value *= size * Fraction(chance.randint(50, 150), 100)
                numbers.append(term.equals(number(value)))
        if not seed:
            return [*numbers, *simple]
        chance.shuffle(numbers)
        return [TODAY.equals(chance.choice(list(self.days))), *numbers, *simple]

    def _broken(self, found: Witness) -> list[Term]:
        """The facts about each unknown that matters, where the values break one of them."""
        broken, seen = [], set[Term]()
        layer, depth = [self.goal, self.also], 0
        while layer:
            met = [t for t in found.reasons(*layer, known=seen) if t.op == "apply"]
            layer, depth = [], depth + 1
            for term in met:
                about = self.known.about(term)
                # What an item's own filter reads in turn is taken to be as plausible as any value.
                if (
                    about.meaning
                    or about.cost > self.most_cost
                    or (about.cost and depth > self.depth)
                ):
                    continue
                facts = [*self.known.facts_of(term), *self.known.facts_of(term, plausible=True)]
                if all(found[fact] for fact in facts):
                    layer += facts
                else:
                    broken += facts
        return broken

    def any(self, *, expected: bool = False) -> Witness | None:
        """Where one is expected or Z3 gives up, a picked row need not pass its filter."""
        if not expected and ((found := self.find(0)) or not self._gave_up):
            return found
        self.most_cost = 2 if is_small(self.goal) else 1
        return self.find(0) or self.find(1)

    def find(self, seed: int) -> Witness | None:
        """The first round picks the day. Z3 finds the rest far easier once that is a constant."""
        search, fixed = self.any_day, dict(self.known.settings)
        pinned, as_before, refused = list[Term](), list[Term](), set[Term]()
        for _ in range(_ROUNDS):
            wishes = [wish for wish in self._wishes(search, seed) if wish not in refused]
            chosen = search.solve([*pinned, *wishes, *as_before])
            if chosen is None:
                self._gave_up = search.gave_up
                return None
            found = Witness(self.known, chosen)
            broken, used = self._broken(found), set(found.reasons(self.goal, self.also))
            if found[self.goal] and not broken and not used & found.undefined:
                return None if any(self.known.about(term).loose for term in used) else found
            refused |= {wish for wish in wishes if not found[wish]}
            fixed |= self._settled([*self.required, self.also, *broken], found)
            if search is self.any_day:
                search = self._search(self.required, fixed)
            search.require(broken)
            numbers = (
                term for term in chosen if term.sort == "Real" and self.known.about(term).usual
            )
            as_before = [_is(term, found[term]) for term in numbers]
            pinned = list(self._teach(search, found, used))
        return None

    def _teach(self, search: Search, found: Witness, used: set[Term]) -> Iterator[Term]:
        """Z3 makes up values for functions. It is told the real ones, and asked to stay by them."""
        for term in list(search.shown):
            if self.known.about(term).meaning and not self._is_of_today(term):
                value, here = found[term], every(_is(arg, found[arg]) for arg in term.args)
                if term not in found.undefined:
                    search.require([here.implies(_is(term, value))])
                    yield here
                elif term in used:
                    search.require([~here])


def _constant(term: Term, value: Fraction) -> Term:
    return (TRUE if value else ~TRUE) if term.sort == "Bool" else number(value)


def _is(term: Term, value: Fraction) -> Term:
    if term.sort == "Bool":
        return term if value else ~term
    return term.equals(number(value))
