"""One side of a comparison: SPEC, SPEC@DATE, GITREV:PATH or GITREV:PATH@DATE."""

import posixpath
import re
from dataclasses import dataclass, replace
from pathlib import Path

from rulesengine.analysis.model import Model, Rules
from rulesengine.analysis.pipeline import load_model, read_model
from rulesengine.language.locations import SHIPPED, read_within
from rulesengine.review.diff.commits import Commit, find_commit, read_file
from rulesengine.runtime.errors import RulesEngineError
from rulesengine.runtime.overrides import read_date
from rulesengine.runtime.values import spell


@dataclass(frozen=True)
class Side:
    label: str
    model: Model
    as_of: str | None = None  # the rules of this date apply to all days
    commit: Commit | None = None
    borrowed: tuple[str, ...] = ()  # shipped files that the commit uses but does not hold

    @property
    def revisions(self) -> tuple[str, ...]:
        return () if self.as_of else self.model.revisions

    def history(self, variant: str) -> tuple[Rules, ...]:
        return (self.in_force(variant, ""),) if self.as_of else self.model.history(variant)

    def in_force(self, variant: str, date: str) -> Rules:
        return self.model.in_force(variant, self.as_of or date)


def read_side(label: str) -> Side:
    """Raises `RulesEngineError` with the cause where the side cannot be read."""
    name, at, date = label.rpartition("@")
    if not (at and re.fullmatch(r"[^:/\\{]*", date)) or _exists(label):
        name, date = label, ""
    elif not date:
        raise RulesEngineError(f"'{label}' has no date after the @. Write it as {name}@2024-06-03.")
    as_of = spell(read_date(date, f"The date in '{label}'")) if date else None
    revision, colon, path = name.partition(":")
    if not colon or _exists(name):
        return Side(label, load_model(name), as_of)
    return replace(_from_git(revision, path), label=label, as_of=as_of)


def _exists(name: str) -> bool:
    try:
        return Path(name).is_file()
    except OSError:
        return False


def _from_git(revision: str, path: str) -> Side:
    if not revision or not path or revision.startswith("-"):
        raise RulesEngineError(f"'{revision}:{path}' is no GITREV:PATH. Write HEAD:specs/a.yaml.")
    commit, borrowed = find_commit(revision), []
    # As git reads a path, from the top of the repository; failing that, from the folder here.
    if (own := read_file(commit, path) or read_file(commit, path := f"./{path}")) is None:
        raise RulesEngineError(f"The commit {revision} has no file {path.removeprefix('./')}.")

    def beside(name: str) -> tuple[str, bytes] | None:
        if held := read_file(commit, posixpath.join(posixpath.dirname(path), name)):
            return held
        borrowed.append(name)
        return read_within(SHIPPED, name)

    model = read_model(*own, beside)
    return Side("", model, commit=commit, borrowed=tuple(borrowed))
