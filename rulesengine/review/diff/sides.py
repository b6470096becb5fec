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
    name, as_of = split_date(label)
    if not (held := split_commit(name)):
        return Side(label, load_model(name), as_of)
    return replace(from_commit(*held), label=label, as_of=as_of)


def exists(name: str) -> bool:
    try:
        return Path(name).exists()
    except OSError:  # such as a name that is too long
        return False


def split_date(label: str) -> tuple[str, str | None]:
    name, at, date = label.rpartition("@")
    if not (at and re.fullmatch(r"[^:/\\{]*", date)) or exists(label):
        return label, None
    if not date:
        raise RulesEngineError(f"'{label}' has no date after the @. Write it as {name}@2024-06-03.")
    return name, spell(read_date(date, f"The date in '{label}'"))


def split_commit(name: str) -> tuple[Commit, str] | None:
    """The commit and the path of GITREV:PATH; None for any other name."""
    revision, colon, path = name.partition(":")
    if not colon or exists(name):
        return None
    if not revision or not path or revision.startswith("-"):
        raise RulesEngineError(
            f"'{name}' is no GITREV:PATH. Write HEAD:specs/a.yaml or HEAD:specs."
        )
    return find_commit(revision), path


def from_commit(commit: Commit, path: str) -> Side:
    # As git reads a path, from the top of the repository; failing that, from the folder here.
    if (own := read_file(commit, path) or read_file(commit, f"./{path}")) is None:
        what = "file" if posixpath.splitext(path)[1] else "file or folder"
        raise RulesEngineError(f"The commit {commit.revision} has no {what} {path}.")
    folder, borrowed = posixpath.dirname(own[0].partition(":")[2]), []

    def beside(name: str) -> tuple[str, bytes] | None:
        if held := read_file(commit, posixpath.join(folder, name)):
            return held
        borrowed.append(name)
        return read_within(SHIPPED, name)

    model = read_model(*own, beside)
    return Side(own[0], model, commit=commit, borrowed=tuple(borrowed))
