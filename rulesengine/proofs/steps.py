"""The steps at which a calculation can stop, in the order in which a run takes them.

A run is lazy: a range or a divisor counts only on a path that reaches it. So each value carries
its steps, from which follow both "it does not stop" and "it stops just here".
"""

import functools
from collections.abc import Iterator
from dataclasses import dataclass, field

from rulesengine.language.source import Span
from rulesengine.language.spec import Finding
from rulesengine.language.tree import Expr
from rulesengine.proofs.terms import FALSE, TRUE, Label, Term, every, named, some

FAULT = Label("the fault")  # marks the condition of the step at which a run stops
_PASSES = Label("", presence=True)


@dataclass(frozen=True)
class Site:
    """A place where a run could stop; for `dead_case`, a case that it could take."""

    kind: Finding
    formula: str
    span: Span
    node: Expr = field(compare=False)
    need: str = ""  # what the value there must be


@dataclass(frozen=True, eq=False)
class Steps:
    passes: Term = TRUE  # true in every run that gets past them
    parts: tuple["Steps", ...] = ()
    condition: Term = TRUE  # under which the parts are taken; at a site, its fault
    site: Site | None = None
    formula: str = ""  # the parts are those of this named formula
    hidden: bool = False  # the formula's steps are not known

    @functools.cached_property
    def sites(self) -> dict[Site, None]:
        """Those outside the named formulas that are read."""
        if self.site:
            return {self.site: None}
        return {site: None for part in self.parts if not part.formula for site in part.sites}


NO_STEPS = Steps()


def in_turn(*steps: Steps) -> Steps:
    kept = tuple(dict.fromkeys(step for step in steps if step is not NO_STEPS))
    if len(kept) == 1 and not kept[0].formula:
        return kept[0]
    return Steps(every(step.passes for step in kept), kept) if kept else NO_STEPS


def only_if(condition: Term, *steps: Steps) -> Steps:
    inner = in_turn(*steps)
    if inner is NO_STEPS or condition is TRUE:
        return inner
    return Steps(condition.implies(inner.passes), (inner,), condition)


def possibly(*steps: Steps) -> Steps:
    """Steps that may be taken, but need not be."""
    inner = in_turn(*steps)
    return inner if inner is NO_STEPS else Steps(TRUE, (inner,))


def requiring(condition: Term) -> Steps:
    return NO_STEPS if condition is TRUE else Steps(condition)


def guard(site: Site, fault: Term) -> Steps:
    return Steps(TRUE if site.kind == "dead_case" else ~fault, (), fault, site)


def of_formula(name: str, steps: Steps, last: Term = TRUE, *, hidden: bool = False) -> Steps:
    """The steps of a named formula, of which the last is its range."""
    passes = named(_PASSES, steps.passes) & last
    return in_turn(Steps(passes, (steps,), formula=name, hidden=hidden))


def reaches(steps: Steps, site: Site, through: tuple[str, ...] = ()) -> Term:
    """The condition for a fault at a site, which is read through these formulas, in this order."""

    @functools.cache
    def within(step: Steps, chain: tuple[str, ...]) -> Term:
        if step.site:
            return named(FAULT, step.condition) if step.site == site and not chain else FALSE
        if step.formula:
            if chain[:1] != (step.formula,):
                return FALSE
            return TRUE if step.hidden else within(step.parts[0], chain[1:])
        if not chain and site not in step.sites:
            return FALSE
        return some(ways(step, chain)) & step.condition

    def ways(step: Steps, chain: tuple[str, ...]) -> Iterator[Term]:
        for at, part in enumerate(step.parts):
            if (fault := within(part, chain)) is not FALSE:
                yield every([fault, *(earlier.passes for earlier in step.parts[:at])])

    return within(steps, through)
