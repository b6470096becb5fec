"""Looks for gaps, overlaps and dead cases, zero divisors, and arguments out of range."""

import contextlib
import functools
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass

from rulesengine.language.source import Span
from rulesengine.proofs import wording
from rulesengine.proofs.findings import Cover, Scope
from rulesengine.proofs.pieces import Piece, pieces, steps_of
from rulesengine.proofs.prover import Prover
from rulesengine.proofs.steps import FAULT, Site, reaches
from rulesengine.proofs.terms import Term, is_small
from rulesengine.proofs.unfolding import TooLarge, Unfolder
from rulesengine.proofs.witness import Witness

_MOST_READERS, _MOST_QUESTIONS, _MOST_TRIES = 6, 40, 2


@dataclass
class Standing:
    """What is known of one site, over all variants and revisions."""

    scope: Scope = "ranges"  # over which it is proved safe, unless it is open
    open: bool = False  # its fault is not ruled out
    cover: Cover = ("", "")  # one variant and revision in which it is not
    tries: int = 0  # how often an example was sought

    @property
    def is_settled(self) -> bool:
        """Whether other values of the parameters could change nothing."""
        if self.open:
            return self.example is not None or self.tries >= _MOST_TRIES
        return self.scope == "ranges"

    example: str | None = None  # where it is known to occur; may be empty


@dataclass(frozen=True)
class Survey:
    sites: dict[Site, Standing]
    too_large: dict[str, None]  # the pieces that could not be unfolded


def survey(provers: Sequence[Prover], taken: Collection[Span]) -> Survey:
    """A case that an example takes is known not to be dead."""
    found = Survey({}, {})
    for at, prover in enumerate(provers):
        settled = all(standing.is_settled for standing in found.sites.values())
        if settled and any(other.history.includes(prover.history) for other in provers[:at]):
            continue
        for period, piece, site in _sites(prover, found):
            standing = found.sites.setdefault(site, Standing())
            if site.kind == "dead_case" and site.span in taken:
                standing.open, standing.example = True, ""
            if standing.example is not None or standing.tries >= _MOST_TRIES:
                continue
            # That a domain cannot be proved safe is all that its acceptance needs.
            formula = prover.history.periods[period].formulas.get(site.formula)
            accepted = bool(site.need and formula and site.kind in formula.accepted)
            search, is_case = _Search(prover, site, show=not accepted), site.kind == "dead_case"
            scope = (
                search.never_taken(period, piece) if is_case else search.rule_out(period, piece, ())
            )
            if scope is None:
                standing.open = True
                standing.tries += _MOST_TRIES if accepted or is_case else 1
                standing.cover, standing.example = prover.history.cover(period), search.example
            elif scope == "values":
                standing.scope = "values"
    return found


def _sites(prover: Prover, found: Survey) -> Iterator[tuple[int, Piece, Site]]:
    for period, rules in enumerate(prover.history.periods):
        for piece in pieces(rules):
            try:
                sites = steps_of(prover.unfolder(period), piece).sites
            except (TooLarge, RecursionError):
                found.too_large[piece.key] = None
            else:
                yield from ((period, piece, site) for site in sites)


@dataclass
class _Search:
    prover: Prover
    site: Site
    show: bool
    example: str | None = None
    questions: int = 0

    def _fault(self, piece: Piece, through: tuple[str, ...], unfolder: Unfolder) -> Term:
        return reaches(steps_of(unfolder, piece), self.site, through)

    def never_taken(self, period: int, piece: Piece) -> Scope | None:
        """A case that other values of the parameters would take is not dead."""
        with contextlib.suppress(TooLarge, RecursionError):
            taken = self._fault(piece, (), unfolder := self.prover.unfolder(period))
            if self.prover.contradicts(unfolder, taken, "ranges"):
                return "ranges"
            # An example shows more cheaply that a case with a long history applies.
            if is_small(taken) and self.prover.finder(unfolder, taken).any():
                self.example = ""
        return None

    def rule_out(self, period: int, piece: Piece, through: tuple[str, ...]) -> Scope | None:
        """A formula that can fail by itself is still safe if all its readers guard against that."""
        question, chain = functools.partial(self._fault, piece, through), (piece.name, *through)
        self.questions += 1
        lifts = piece.lazy and len(chain) <= _MOST_READERS and self.questions < _MOST_QUESTIONS
        outcome = self.prover.ask(period, question, quickly=lifts or not self.show)
        if lifts and not outcome.scope:
            scopes = set()
            for reader in self._readers(period, piece):
                scopes.add(scope := self.rule_out(*reader, chain))
                if scope is None:
                    break
            else:
                return "values" if "values" in scopes else "ranges"
            if self.show and self.example is None and not through:
                outcome = self.prover.ask(period, question)
        if outcome.witness and outcome.unfolder:
            self.example = _described(outcome.witness, question(outcome.unfolder))
        return outcome.scope

    def _readers(self, period: int, piece: Piece) -> Iterator[tuple[int, Piece]]:
        """Under any of the variant's rules, as one day's rules may read another day's formula."""
        for other, rules in enumerate(self.prover.history.periods):
            for reader in pieces(rules):
                if any(read.name == piece.name for read in rules.reads.get(reader.key, ())):
                    yield other, reader


def _described(witness: Witness, fault: Term) -> str:
    marked = [term for term in witness.reasons(fault) if term.about == FAULT]
    names = wording.names_in(marked[0].args[0]) if marked else []
    return wording.situation(names, witness)
