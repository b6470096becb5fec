"""What a name is under each variant and revision, and definitions with arguments."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from rulesengine.runtime import logic, scalar
from rulesengine.runtime.rows import MISSING, Rows, Value, full
from rulesengine.runtime.schema import Bound
from rulesengine.runtime.scope import Body, Scope
from rulesengine.runtime.tables import Event
from rulesengine.runtime.values import spell


@dataclass(frozen=True)
class Note:
    rule: str
    when: Body
    says: Callable[[Scope], Sequence[str]]


@dataclass(frozen=True)
class Version:
    """A definition for some variants (all, if none is named) from a date on."""

    body: Any
    since: str = ""
    variants: tuple[str, ...] = ()
    arguments: tuple[str, ...] = ()
    start: Body | None = None
    bounds: tuple[Bound, ...] = ()
    notes: tuple[Note, ...] = ()


class Versioned:
    def __init__(self, name: str, version: Version) -> None:
        self.name, self.versions = name, [version]

    def revised(self, **about: Any) -> Callable[[Any], "Versioned"]:
        def add(body: Any) -> Versioned:
            self.versions.append(Version(body, **about))
            return self

        return add

    def find(self, variant: str, since: str) -> Version | None:
        fitting = [
            v for v in self.versions if v.since <= since and variant in (v.variants or [variant])
        ]
        return max(fitting, key=lambda version: version.since, default=None)

    def version(self, t: Scope) -> Version:
        if len(self.versions) == 1:
            return self.versions[0]
        edition = t.run.setting.editions[t.period]
        return self.find(edition.variant, edition.since) or Version(lambda t: MISSING)


def enforce(version: Version, t: Scope, value: Value, rows: Rows | None = None) -> None:
    """Holds a value to its range, and records its notes."""
    for bound in version.bounds:
        outside = logic.fails(logic.COMPARISONS[bound.operator](value, bound.limit))
        if np.any(outside):
            raise scalar.out_of_range(full(value, t.size)[full(outside, t.size)][0], bound)
    for note in version.notes if t.run.trace.leads is None else ():
        pick = np.flatnonzero(full(logic.holds(note.when(t)), t.size))
        if pick.size:
            noted = t.subset(pick)
            places = [""] * len(pick) if rows is None else rows.table.describe(rows.take(pick))
            said = zip(noted.date.tolist(), note.says(noted), places, strict=True)
            t.record(pick, [Event(spell(day), note.rule, text, at) for day, text, at in said])


class Definition(Versioned):
    """A definition with arguments, or another name for an input. Nothing is kept."""

    def __call__(self, t: Scope, *arguments: Value) -> Value:
        version = self.version(t)
        inner = t.nested(None, dict(zip(version.arguments, arguments, strict=True)))
        value = version.body(inner)
        if version.bounds or version.notes:
            enforce(version, inner.nested(None, {self.name: value}), value)
        return value
