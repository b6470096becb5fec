"""Changes to what a spec holds beside its rules: examples, prose, and the order of things."""

import dataclasses
from collections.abc import Iterator, Mapping
from decimal import Decimal, InvalidOperation

from rulesengine.analysis.model import Model
from rulesengine.language import spec
from rulesengine.review.diff.change import Change, gravest

_HEADINGS = ("id", "title", "objective", "source", "published")
_OF_EVERY_FILE = ("errata", "assumptions", "out_of_scope", "notes", "units")


def document_changes(old: Model, new: Model, renamed: Mapping[str, str]) -> Iterator[Change]:
    if old.bundle.digest != new.bundle.digest:
        yield from _examples(old.bundle.spec, new.bundle.spec, renamed)
        yield from _prose(old, new)
        yield from _places(old, new, renamed)


def _entries(value: object) -> list[str]:
    if isinstance(value, Mapping):
        return [f"{key}: {' '.join(_entries(text))}".strip(": ") for key, text in value.items()]
    if isinstance(value, tuple):
        return [text for item in value for text in _entries(item)]
    if dataclasses.is_dataclass(value):
        shown = (v for key, v in vars(value).items() if key not in ("span", "affects"))
        return [" | ".join(text for part in shown for text in _entries(part))]
    return [" ".join(str(value).split())] if value else []


def _reworded(name: str, what: str, old: list[str], new: list[str]) -> Iterator[Change]:
    gone, come = [t for t in old if t not in new], [t for t in new if t not in old]
    if gone or come:
        summary = (
            "The text changes." if gone and come else f"Text is {'added' if come else 'removed'}."
        )
        yield Change(name, what, "editorial", summary, " ".join(gone), " ".join(come))


def _prose(old: Model, new: Model) -> Iterator[Change]:
    own = old.bundle.spec, new.bundle.spec
    for key in _HEADINGS:
        yield from _reworded(key, "text", *(_entries(getattr(side, key)) for side in own))
    for key in _OF_EVERY_FILE:
        sections = (tuple(getattr(f, key) for f in side.bundle.files) for side in (old, new))
        yield from _reworded(key, "text", *map(_entries, sections))
    titles = [{str(n): variant.get("title") for n, variant in s.variants.items()} for s in own]  # type: ignore[call-overload]
    reasons = [{str(revision.since): revision.why for revision in s.revisions} for s in own]
    for what, (before, after) in {"variant": titles, "revision": reasons}.items():
        for name in (name for name in after if name in before):
            yield from _reworded(name, what, _entries(before[name]), _entries(after[name]))


def _homes(model: Model) -> dict[str, str]:
    """The file that defines each name, in the order of their definitions."""
    files = [(file.span.file, name) for name, file in model.bundle.shared.items()]
    homes: dict[str, str] = {}
    for rules in model.rules:
        for name, declared in rules.declared.items():
            home = next((n for file, n in files if file == declared.span.file), "the spec")
            homes.setdefault(name, home)
    return homes


def _places(old: Model, new: Model, renamed: Mapping[str, str]) -> Iterator[Change]:
    if old.variants != new.variants and {*old.variants} == {*new.variants}:
        orders = ", ".join(old.variants), ", ".join(new.variants)
        yield Change("variants", "place", "equivalent", "They come in another order.", *orders)
    before, after = _homes(old), {renamed.get(n, n): home for n, home in _homes(new).items()}
    moves: dict[tuple[str, str], list[str]] = {}
    for name in (name for name in after if name in before):
        moves.setdefault((before[name], after[name]), []).append(name)
    for (source, target), names in moves.items():
        if source != target:
            summary = f"Moved from {source} to {target}. A definition means the same in any file."
            yield Change(", ".join(names), "place", "equivalent", summary, source, target)
        elif names != [name for name in before if name in names]:
            summary = f"The definitions in {source} come in another order, which does not count."
            yield Change(source, "place", "equivalent", summary)


def _examples(old: spec.Spec, new: spec.Spec, renamed: Mapping[str, str]) -> Iterator[Change]:
    gone = {name: example for name, example in old.examples.items() if name not in new.examples}
    for name, example in new.examples.items():
        alike = (n for n, e in gone.items() if (e.expect, e.data) == (example.expect, example.data))
        former = name if name in old.examples else next(alike, None)
        if former is None:
            yield Change(str(name), "example", "editorial", "The example is added.")
            continue
        aspects = [*_example(str(name), old.examples[former], example, renamed)]
        if gone.pop(former, None):
            aspects.append(
                Change(str(name), "example", "editorial", "It is renamed.", former, name)
            )
        if change := gravest(aspects):
            yield change
    for name, example in gone.items():
        yield _weaker(str(name), "The example is removed.", "; ".join(_demands(example, {})), "")


def _weaker(name: str, summary: str, old: str, new: str) -> Change:
    return Change(name, "example", "material", summary, old, new, weakens=True, calculates=False)


def _demands(example: spec.Example, renamed: Mapping[str, str]) -> dict[str, str]:
    """Each thing that it expects, in words, with the value as written."""
    found = {
        f"{renamed.get(name, name)} on {place} is {value}": str(value)
        for place, expected in example.expect.items()
        for name, value in expected.items()
    }
    found |= {f"the event {rule}": "" for rule in example.events}
    return found | ({f"refused with '{example.refused}'": ""} if example.refused else {})


def _same_figure(old: str, new: str) -> bool:
    try:
        return Decimal(old) == Decimal(new)
    except InvalidOperation:
        return False


def _example(
    name: str, old: spec.Example, new: spec.Example, renamed: Mapping[str, str]
) -> Iterator[Change]:
    before, after = _demands(old, {}), _demands(new, renamed)
    come = [demand for demand in after if demand not in before]
    gone = [
        demand
        for demand, value in before.items()
        if demand not in after
        and not any(
            demand.removesuffix(value) == other.removesuffix(after[other])
            and _same_figure(value, after[other])
            for other in come
        )
    ]
    if gone:
        summary = "It no longer expects what it did."
        yield _weaker(name, summary, "; ".join(gone), "; ".join(come))
    elif come:
        yield Change(name, "example", "editorial", "It expects more.", "", "; ".join(come))
    setups = [
        _entries({"variant": side.variant, "as_of": side.as_of, "set": set_})
        + _entries(side.data)
        + ([f"like: {side.like}"] if side.like else [])
        for side, set_ in [
            (old, old.set),
            (new, {renamed.get(n, n): v for n, v in new.set.items()}),
        ]
    ]
    for changed in _reworded(name, "example", *setups):
        summary = "Its data or settings change, so it may test less than it did."
        yield dataclasses.replace(
            _weaker(name, summary, changed.old, changed.new), verdict="undecided"
        )
    yield from _reworded(name, "example", _entries(old.doc), _entries(new.doc))
