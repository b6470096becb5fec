"""Folds what a name is under every variant and revision into the fewest dated versions."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass
from typing import Generic, TypeVar

from rulesengine.analysis.model import Model, Rules
from rulesengine.compiler.python import literal

T = TypeVar("T", bound=Hashable)


@dataclass(frozen=True)
class Version(Generic[T]):
    content: T
    since: str
    variants: tuple[str, ...]  # empty for all

    @property
    def keywords(self) -> dict[str, str]:
        return {"since": literal(self.since), "variants": literal(self.variants)}


def versions(model: Model, content: Callable[[Rules], T | None]) -> list[Version[T]]:
    """Oldest first. Where `content` is None the name is not used, so any version will do."""
    changes: dict[tuple[str, T], list[str]] = {}
    users = []
    for variant in model.variants:
        current = None
        for rules in model.history(variant):
            if (found := content(rules)) is not None and found != current:
                since = "" if current is None else rules.edition.since
                changes.setdefault((since, found), []).append(variant)
                current = found
        users += [] if current is None else [variant]
    return [
        Version(found, since, () if variants == users else tuple(variants))
        for (since, found), variants in sorted(changes.items(), key=lambda change: change[0][0])
    ]
