"""Answers one kind of question about a variant: can this condition ever be true?"""

import functools
from collections.abc import Callable
from dataclasses import dataclass

from rulesengine.analysis.model import DAILY, Claim
from rulesengine.language import tree
from rulesengine.proofs.days import TODAY, days_from_today
from rulesengine.proofs.findings import Scope
from rulesengine.proofs.history import History
from rulesengine.proofs.solver import Answer, Detail, Limits, decide
from rulesengine.proofs.terms import (
    FALSE,
    TRUE,
    Term,
    as_number,
    every,
    is_small,
    number,
    outline,
    unknowns_below,
)
from rulesengine.proofs.unfolding import TooLarge, Unfolder
from rulesengine.proofs.values import Context, Value
from rulesengine.proofs.witness import Finder, Witness

# How many names deep a question is looked into, and how many terms its facts may come to.
_OUTLINES = ((3, False, 150), (5, True, 600), (12, False, 600))
_FACTS_IN_FULL = 2500

Question = Callable[[Unfolder], Term]


@dataclass(frozen=True)
class Outcome:
    """With neither a scope nor a witness, it is undecided."""

    scope: Scope | None = None  # over which the condition is proved never to be true
    witness: Witness | None = None
    unfolder: Unfolder | None = None  # whose terms the witness gives values to


@dataclass(frozen=True)
class Statement:
    premises: Term  # the claim's conditions hold, and it can be worked out
    holds: Value

    @property
    def fails(self) -> Term:
        return self.premises & self.holds.false


def statement(unfolder: Unfolder, claim: Claim, day: Context | None = None) -> Statement:
    row, exists = unfolder.any_row(claim.table)
    context = day or unfolder.context(row, "")
    holds, *given = (unfolder.value(node, context) for node in (claim.holds, *claim.given))
    met = [part for value in given for part in (value.true, value.steps.passes)]
    premises = [unfolder.in_run(context.row.day), exists, *met, holds.steps.passes, holds.has]
    return Statement(every(premises), holds)


def is_invariant(claim: Claim) -> bool:
    """Whether a claim is about one day's close, and so says something of the previous one too."""
    parts = (part for node in (claim.holds, *claim.given) for part in tree.walk(node))
    dates = (part.date for part in parts if isinstance(part, tree.At))
    fixed = all(
        isinstance(d, tree.Constant) or getattr(d, "role", "") == "parameter" for d in dates
    )
    return claim.table == DAILY and fixed


@functools.lru_cache(maxsize=256)  # each question asks it of the same invariants
def _states(term: Term) -> frozenset[Term]:
    return frozenset(u for u in unknowns_below([term], set()) if u.about.name == "has state")


class Prover:
    def __init__(self, history: History, limits: Limits) -> None:
        self.history, self.limits = history, limits
        self.invariants: dict[str, Scope] = {}  # claims that may be assumed of earlier days
        self._unfolders: dict[tuple[int, int], Unfolder] = {}

    def unfolder(self, period: int, depth: int = 0) -> Unfolder:
        if (period, depth) not in self._unfolders:
            self._unfolders[period, depth] = Unfolder(self.history, period, depth)
        found = self._unfolders[period, depth]
        found.renew()
        return found

    def _invariant(self, unfolder: Unfolder, name: str, back: int) -> Term:
        def there(context: Context) -> Value:
            found = statement(unfolder, unfolder.rules(context.row).claims[name], context)
            return Value(as_number(~found.fails))

        claim, day = (
            unfolder.rules(unfolder.today).claims[name],
            unfolder.days.shift(TODAY, number(-back)),
        )
        node, today = tree.Listing((claim.holds, *claim.given)), Context(unfolder.today)
        return unfolder.once(
            (claim.span, back), lambda: unfolder.on_day(day, today, node, there)
        ).true

    def setting(self, unfolder: Unfolder, goal: Term, scope: Scope) -> Term:
        """A condition, with what is known of the days before."""
        usable = [name for name, proved in self.invariants.items() if scope in (proved, "values")]
        states = _states(goal) if usable else frozenset()
        facts = (
            self._invariant(unfolder, n, back + 1)
            for n in usable
            for back in range(unfolder.depth + 1)
        )
        return every([goal, unfolder.any_day, *(fact for fact in facts if _states(fact) & states)])

    def decide(
        self, unfolder: Unfolder, goal: Term, scope: Scope, *, in_full: bool = True
    ) -> Answer:
        """In outline first. Only "impossible" is sure: data may forbid what seems possible."""
        if goal is FALSE:
            return "impossible"
        goal, known = self.setting(unfolder, goal, scope), unfolder.known
        fixed = known.settings if scope == "values" else {}
        # Products of unknowns can hold Z3 up, so it first sees only their signs.
        attempts = [(*form, Detail.LINEAR) for form in _OUTLINES]
        if in_full:
            attempts.append((*_OUTLINES[0], Detail.REAL))
        for depth, presence, size, detail in attempts[:1] if is_small(goal) else attempts:
            form = outline(goal, depth, presence=presence)
            facts = known.around(form, size, flat=True)
            if decide([form, *facts], fixed, self.limits, detail) == "impossible":
                return "impossible"
        if not (in_full or is_small(goal)):
            return "unknown"
        return decide([goal, *known.around(goal, _FACTS_IN_FULL)], fixed, self.limits)

    def contradicts(self, unfolder: Unfolder, premises: Term, scope: Scope) -> bool:
        """Like `decide`, but with less effort, as it is mostly in vain."""
        goal, known = self.setting(unfolder, premises, scope), unfolder.known
        fixed = known.settings if scope == "values" else {}
        attempts = [(goal, Detail.LINEAR), (outline(goal, 1, presence=False), Detail.FLAT)]
        for form, detail in [(goal, Detail.FLAT)] if is_small(goal) else attempts:
            facts = known.around(form, 0, flat=True)
            if decide([form, *facts], fixed, self.limits, detail) == "impossible":
                return True
        return False

    def finder(self, unfolder: Unfolder, goal: Term, also: Term = TRUE) -> Finder:
        return Finder(unfolder, self.setting(unfolder, goal, "values"), self.limits, also)

    def ask(self, period: int, question: Question, *, quickly: bool = False) -> Outcome:
        """Whether a condition is never true; else, unless `quickly`, values that make it true."""
        try:
            return self._ask(period, question, quickly)
        except (TooLarge, RecursionError):
            return Outcome()

    def _ask(self, period: int, question: Question, quickly: bool) -> Outcome:
        # The previous day's own formulas are unfolded only where its ranges do not suffice.
        asked = []
        for depth in (0,) if quickly else (0, 1):
            goal = question(unfolder := self.unfolder(period, depth))
            if self.decide(unfolder, goal, "ranges", in_full=not quickly) == "impossible":
                return Outcome("ranges", unfolder=unfolder)
            asked.append((unfolder, goal))
            if not any(days_from_today(state.args[0]) in (-1, None) for state in _states(goal)):
                break
        unfolder, goal = asked[0]
        if not quickly and (witness := self.finder(unfolder, goal).any()):
            return Outcome(None, witness, unfolder)
        for shallow, form in asked:
            if self.decide(shallow, form, "values", in_full=not quickly) == "impossible":
                return Outcome("values", unfolder=shallow)
        return Outcome(unfolder=unfolder)
