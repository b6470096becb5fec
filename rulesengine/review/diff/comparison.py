"""Two sides compared, for every variant and on every stretch of days."""

import datetime
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace

from rulesengine.proofs.equivalence.pairing import Pairing, history_of
from rulesengine.review.diff.change import Change, place
from rulesengine.review.diff.changes import compare_rules
from rulesengine.review.diff.documents import document_changes
from rulesengine.review.diff.sides import Side
from rulesengine.runtime.values import date


@dataclass(frozen=True)
class Reach:
    variant: str
    since: str  # empty: from the first day
    until: str  # the first day that it no longer applies; empty: with no end
    outputs: tuple[str, ...]


@dataclass(frozen=True)
class Entry:
    """A change, and where it applies."""

    change: Change
    reach: tuple[Reach, ...] = ()
    rewrites_history: bool = False
    pairing: Pairing | None = field(default=None, compare=False)  # whose trees the change holds

    @property
    def moves_numbers(self) -> bool:
        """Whether it may change a value that the old side gives."""
        change = self.change
        reaches = any(reach.outputs for reach in self.reach)
        return change.is_material and change.calculates and reaches and not change.adds


@dataclass(frozen=True)
class RevisionNote:
    since: str
    why: str
    status: str  # "added" where only the new side applies it, or else "removed"
    backdated: bool = False  # it is added, may move numbers, and starts before it was recorded


@dataclass(frozen=True)
class Comparison:
    old: Side
    new: Side
    entries: tuple[Entry, ...]  # the gravest first
    revisions: tuple[RevisionNote, ...]

    @property
    def is_material(self) -> bool:
        return any(entry.change.is_material for entry in self.entries)

    @property
    def edited_files(self) -> list[str]:
        """The shared files that both sides use, and that differ."""
        before, after = (
            {name: file.span.file.text for name, file in side.model.bundle.shared.items()}
            for side in (self.old, self.new)
        )
        return [f"{name}.yaml" for name, text in after.items() if before.get(name, text) != text]

    @property
    def variants(self) -> tuple[str, ...]:
        """Those that both sides have."""
        return shared_variants(self.old, self.new)


def continued_variants(old: Side, new: Side) -> tuple[str, ...]:
    """Those of the new side that have results to compare with: all, if the old side has none."""
    return new.model.variants if old.model.variants == ("",) else shared_variants(old, new)


def shared_variants(old: Side, new: Side) -> tuple[str, ...]:
    return tuple(variant for variant in new.model.variants if variant in old.model.variants)


def stretches(old: Side, new: Side) -> list[tuple[str, str]]:
    """The runs of days on which neither side's rules change."""
    starts = sorted({"", *old.revisions, *new.revisions})
    return list(zip(starts, [*starts[1:], ""], strict=True))


def compare(old: Side, new: Side) -> Comparison:
    found: dict[Change, list[Reach]] = {}
    pairings: dict[Change, Pairing] = {}
    renamed: dict[str, str] = {}
    for before, variant in _variant_pairs(old, new):
        history = history_of(old.history(before), new.history(variant))
        renamed |= history.renamed
        for since, until in stretches(old, new):
            rules = old.in_force(before, since), new.in_force(variant, since)
            for change in compare_rules(*rules, history):
                pairings.setdefault(change, Pairing(*rules, history))
                _extend(found.setdefault(change, []), Reach(variant, since, until, change.outputs))
    entries = [Entry(c, tuple(reach), pairing=pairings[c]) for c, reach in found.items()]
    entries = [replace(e, rewrites_history=_rewrites(e, entries, old, new)) for e in entries]
    entries += _variant_changes(old, new)
    entries += map(Entry, document_changes(old.model, new.model, renamed))
    revisions = tuple(_revisions(old, new, entries))
    entries += _unexplained(old, new, entries, revisions)
    entries.sort(key=lambda entry: (not entry.moves_numbers, place(entry.change)))
    return Comparison(old, new, tuple(_without_repeats(entries)), revisions)


def _without_repeats(entries: list[Entry]) -> Iterator[Entry]:
    """A name that comes or goes with several changes is shown with the first."""
    shown: set[tuple[str, ...]] = set()
    for entry in entries:
        change = entry.change
        parts = {(part.name, part.summary, part.old, part.new): part for part in change.parts}
        kept = (part for key, part in parts.items() if key not in shown)
        yield replace(entry, change=replace(change, parts=tuple(kept)))
        shown |= {key for key in parts if key[0] != change.name}


def _variant_pairs(old: Side, new: Side) -> list[tuple[str, str]]:
    """With no variant in common, the first of each side shows how the rules differ."""
    known = old.model.variants
    same = [(v if v in known else "", v) for v in continued_variants(old, new)]
    return same or [(old.model.variants[0], new.model.variants[0])]


def _extend(reach: list[Reach], more: Reach) -> None:
    last = reach[-1] if reach else None
    if last and (last.variant, last.until, last.outputs) == (
        more.variant,
        more.since,
        more.outputs,
    ):
        reach[-1] = replace(last, until=more.until)
    else:
        reach.append(more)


def _are_versions(old: Side, new: Side) -> bool:
    """Only two versions of one spec, each with its whole history, have a past to keep."""
    return not (old.as_of or new.as_of) and old.model.id == new.model.id


def _rewrites(entry: Entry, every: list[Entry], old: Side, new: Side) -> bool:
    """Whether past values may change by anything but a revision that is added with its date."""
    if not entry.moves_numbers or not _are_versions(old, new):
        return False
    if old.model.variants == ("",) and {r.variant for r in entry.reach} < {*new.model.variants}:
        return False  # another of the first variants goes on as before
    added, today = {*new.revisions} - {*old.revisions}, datetime.date.today().isoformat()
    dropped = {*old.revisions} - {*new.revisions}
    for reach in (reach for reach in entry.reach if reach.outputs and reach.since <= today):
        # A new revision's change looks different after each older revision that follows it.
        first = min(
            other.since
            for e in every
            if e.moves_numbers and e.change.name == entry.change.name
            for other in e.reach
            if other.variant == reach.variant
        )
        base = old.model.rules[0].edition.parameters.get("base_date")
        dated = first in added and not (base and base.value and date(first) <= float(base.value))
        if not dated or reach.until in dropped or _is_edited(reach, entry, old, new):
            return True
    return False


def _is_edited(reach: Reach, entry: Entry, old: Side, new: Side) -> bool:
    """Whether a revision that both sides have sets the name anew on the new side."""
    if reach.since not in old.revisions or reach.variant not in old.model.variants:
        return False
    *_, earlier = (r for r in new.history(reach.variant) if r.edition.since < reach.since)
    before, after = (
        r.declared.get(entry.change.name)
        for r in (earlier, new.in_force(reach.variant, reach.since))
    )
    return (before and before.record) != (after and after.record)


def _variant_changes(old: Side, new: Side) -> Iterator[Entry]:
    for side, other, happens in ((old, new, "removed"), (new, old, "added")):
        for variant in side.model.variants:
            if variant and variant not in other.model.variants:
                summary = f"The variant is {happens}."
                change = Change(variant, "variant", "material", summary, adds=side is new)
                yield Entry(change, (Reach(variant, "", "", tuple(side.model.rules[0].outputs)),))
    if old.model.is_stateful != new.model.is_stateful:
        texts = ["base_date" if side.model.is_stateful else "the first data" for side in (old, new)]
        summary = "A formula with a start comes or goes, and that decides on which day runs begin."
        outputs = tuple(new.model.rules[0].outputs)
        reach = tuple(Reach(variant, "", "", outputs) for variant in new.model.variants)
        yield Entry(Change("first day", "setting", "material", summary, *texts), reach)


def _applied(side: Side) -> Mapping[str, str]:
    revisions = ((str(r.since), " ".join(r.why.split())) for r in side.model.bundle.spec.revisions)
    return {since: why for since, why in revisions if not side.as_of or since <= side.as_of}


def _revisions(old: Side, new: Side, entries: list[Entry]) -> Iterator[RevisionNote]:
    before, after = _applied(old), _applied(new)
    for since in sorted(before.keys() ^ after.keys()):
        status = "added" if since in after else "removed"
        backdated = since in after and _is_backdated(since, old, new, entries)
        yield RevisionNote(since, after.get(since) or before[since], status, backdated)


def _is_backdated(since: str, old: Side, new: Side, entries: list[Entry]) -> bool:
    """Whether the revision that is added on this date restates days that had passed by then."""
    recorded = new.commit.date if new.commit else datetime.date.today().isoformat()
    reaches = (reach for entry in entries if entry.moves_numbers for reach in entry.reach)
    moves = any(reach.since == since and reach.outputs for reach in reaches)
    return _are_versions(old, new) and since < recorded and moves


def _unexplained(
    old: Side, new: Side, entries: list[Entry], revisions: tuple[RevisionNote, ...]
) -> Iterator[Entry]:
    """So that two specs that differ in any way are never reported as the same."""
    if entries or old.model.bundle.digest == new.model.bundle.digest:
        return
    for note in revisions:
        summary = f"The revision is {note.status}, and changes no rule."
        yield Entry(Change(note.since, "revision", "editorial", summary))
    if not revisions:
        summary = "The files differ, but only in layout, comments, or text that no rule here uses."
        yield Entry(Change("layout", "text", "editorial", summary))
