"""One difference between two sets of rules."""

from collections.abc import Iterable
from dataclasses import KW_ONLY, dataclass, field, replace
from typing import Literal

from rulesengine.language.tree import Expr
from rulesengine.proofs.equivalence.witness import Witness

Verdict = Literal["material", "undecided", "equivalent", "editorial"]
VERDICTS: tuple[Verdict, ...] = ("material", "undecided", "equivalent", "editorial")


@dataclass(frozen=True)
class Change:
    name: str  # the new one, after a renaming
    what: str  # formula, parameter, calendar, input, table, output, check, claim, example, ...
    verdict: Verdict
    summary: str  # a sentence for people
    old: str = ""  # empty where it is added
    new: str = ""  # empty where it is removed
    _: KW_ONLY
    old_node: Expr | None = field(default=None, compare=False)
    new_node: Expr | None = field(default=None, compare=False)
    witness: Witness | None = field(default=None, compare=False)
    weakens: bool = False  # a claim, data check, limit or example demands less than it did
    calculates: bool = True  # false where it decides what is refused or recorded, but no number
    adds: bool = False  # it only adds a variant, an output or a column
    closed: tuple[str, ...] = ()  # the days that a calendar loses
    opened: tuple[str, ...] = ()  # and those that it gains
    parts: tuple["Change", ...] = ()  # its lesser aspects, and the names that came or went with it
    former: str = ""  # the old name, after a renaming
    doc: str = field(default="", compare=False)
    outputs: tuple[str, ...] = field(default=(), compare=False)  # those that it reaches

    @property
    def is_material(self) -> bool:
        return self.verdict in ("material", "undecided")


def gravest(aspects: Iterable[Change | None]) -> Change | None:
    """The changes to one definition as one: the gravest, with the others as its parts."""
    found = sorted(
        filter(None, aspects),
        key=lambda c: (not (c.is_material and c.calculates), VERDICTS.index(c.verdict)),
    )
    if not found:
        return None
    head, *rest = found
    return replace(
        head,
        parts=(*head.parts, *rest),
        weakens=any(change.weakens for change in found),
        adds=all(change.adds for change in found if change.is_material) and head.adds,
    )


def place(change: Change) -> tuple[bool, bool]:
    """Orders a list of changes. Whether a witness was found does not move one."""
    return not change.is_material, change.verdict == "editorial"
