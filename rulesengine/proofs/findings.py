"""What the proofs about one spec come to."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

from rulesengine.language.diagnostics import Diagnostic
from rulesengine.language.spec import Finding

Status = Literal["proved", "refuted", "tested", "undecided"]
# Whether a proof holds for any parameters within their ranges, or for the spec's values only.
Scope = Literal["ranges", "values"]
Cover = tuple[str, str]  # a variant and the first day of a revision; either may be empty


@dataclass(frozen=True)
class Verdict:
    """A claim has one verdict for each different outcome among the variants and revisions."""

    name: str
    status: Status
    covers: tuple[Cover, ...]
    scope: Scope = "values"
    accepted: str = ""  # the reason why a refuted claim is kept
    residual: str = ""  # the left side less the right side
    counterexample: str = ""
    trials: int = 0  # the random values on which a tested claim held


@dataclass(frozen=True)
class Hazard:
    """A gap, overlap, dead case, zero divisor or bad argument that could not be ruled out."""

    formula: str
    kind: Finding
    message: str
    certain: bool  # false where it is undecided
    accepted: str = ""


@dataclass(frozen=True)
class CaseProof:
    """Whether a formula's cases are proved free of each fault, under all rules."""

    no_gap: bool
    no_overlap: bool
    no_dead_case: bool
    scope: Scope = "ranges"

    @property
    def proved(self) -> bool:
        return self.no_gap and self.no_overlap and self.no_dead_case


@dataclass(frozen=True)
class Findings:
    diagnostics: tuple[Diagnostic, ...]
    verdicts: tuple[Verdict, ...]
    cases: Mapping[str, CaseProof]  # by formula or group of scenarios
    hazards: tuple[Hazard, ...] = ()  # the accepted ones too
    domains: int = 0  # divisors, roots, logarithms and powers that are proved safe
