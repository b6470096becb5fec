"""The thing that is being compared, and the comparisons that all kinds of things share."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from rulesengine.language import spec, tree
from rulesengine.language.printer import as_text
from rulesengine.proofs.equivalence.pairing import Pairing
from rulesengine.proofs.equivalence.proving import Written, prove_same
from rulesengine.proofs.equivalence.witness import find_witness
from rulesengine.review.diff.change import Change, Verdict
from rulesengine.runtime.schema import Bound

# Keys whose text, or whose entries' text, no calculation reads.
_PROSE = ("doc", "ref", "values", "closed", "open", "accepted")


@dataclass(frozen=True)
class Subject:
    pairing: Pairing
    name: str
    what: str

    def change(self, verdict: Verdict, summary: str, *texts: str, **more: Any) -> Change:
        return Change(self.name, self.what, verdict, summary, *texts, **more)

    def differs(self, part: str, old: object, new: object, **more: Any) -> Change | None:
        """A setting whose every change is material."""
        if old == new:
            return None
        return self.change("material", f"{part} changes.", _plain(old), _plain(new), **more)

    def expression(
        self, part: str, old: Written | None, new: Written | None, **more: Any
    ) -> Change | None:
        """`part` begins a sentence, as in "The starting value"."""
        before, after = (written.node if written else None for written in (old, new))
        texts = [as_text(node) if node else "" for node in (before, after)]
        more |= {"old_node": before, "new_node": after}
        if old is None or new is None:
            happens = "is removed" if old else "is added"
            return (
                self.change("material", f"{part} {happens}.", *texts, **more)
                if old or new
                else None
            )
        if prove_same(self.pairing, old, new):
            # A renaming is one change, not one for each formula that uses the name.
            if texts[0] == as_text(self.pairing.in_old_names(new.node)):
                return None
            if old.is_message:
                return self.change("editorial", f"{part} is reworded.", *texts)
            summary = f"{part} is written differently, and is proved to mean the same."
            return self.change("equivalent", summary, *texts, **more)
        if all(isinstance(n, tree.Name) and n.role == "input" for n in (before, after)):
            summary = f"It reads the input {texts[1]} in place of {texts[0]}."
            return self.change("material", summary, *texts, **more)
        if not old.is_message and (witness := find_witness(self.pairing, old, new)):
            return self.change("material", f"{part} changes.", *texts, witness=witness, **more)
        summary = f"{part} changes. It is not proved to mean the same, so it counts as material."
        return self.change("undecided", summary, *texts, **more)

    def limits(self, part: str, old: Sequence[Bound], new: Sequence[Bound]) -> Change | None:
        if {*old} == {*new}:
            return None
        wider = not all(any(_implies(kept, bound) for kept in new) for bound in old)
        summary = f"{part} {'allows more' if wider else 'allows less'} than it did."
        texts = (" and ".join(f"{b.operator} {b.limit:.12g}" for b in side) for side in (old, new))
        shown = (text or "no limits" for text in texts)
        return self.change("material", summary, *shown, weakens=wider, calculates=False)

    def prose(self, old: Sequence[str], new: Sequence[str]) -> Change | None:
        gone, come = [t for t in old if t not in new], [t for t in new if t not in old]
        if not (gone or come):
            return None
        return self.change("editorial", "Its description changes.", " ".join(gone), " ".join(come))


def _implies(strict: Bound, loose: Bound) -> bool:
    if strict.operator[0] != loose.operator[0]:
        return False
    if strict.limit == loose.limit:
        return len(strict.operator) <= len(loose.operator)
    return (strict.limit > loose.limit) == (strict.operator[0] == ">")


def _plain(value: object) -> str:
    if isinstance(value, tuple):
        return ", ".join(" = ".join(v) if isinstance(v, tuple) else str(v) for v in value) or "none"
    if isinstance(value, bool):
        return "yes" if value else "no"
    return (
        "none"
        if value in (None, "")
        else f"{value:.12g}"
        if isinstance(value, float)
        else str(value)
    )


def prose_of(record: object) -> list[str]:
    """All the prose in a record, but that of the definitions inside it."""
    return [" ".join(text.split()) for text in _prose(record) if text]


def _prose(record: object) -> Iterator[str]:
    for key, value in vars(record).items():
        if key in _PROSE and isinstance(value, str):
            yield f"Reference: {value}." if key == "ref" and value else value
        elif key in _PROSE and isinstance(value, Mapping):
            yield from (f"{word}: {text}" for word, text in value.items() if text)
        elif isinstance(value, Mapping):
            inner = (v for v in value.values() if isinstance(v, spec.Case | spec.Column))
            yield from (text for found in inner for text in _prose(found))
