"""A folder of specs as one side of a comparison: FOLDER or GITREV:FOLDER, with or without @DATE."""

import posixpath
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from pathlib import Path

from rulesengine.analysis.pipeline import load_model
from rulesengine.language.diagnostics import Report, SpecError
from rulesengine.language.imports import read_bundle
from rulesengine.language.locations import (
    SHIPPED,
    Reader,
    folder_reader,
    read_spec_file,
    read_within,
    shipped_ids,
    spec_names,
    specs_in,
)
from rulesengine.review.diff.commits import Commit, files_in, read_file
from rulesengine.review.diff.sides import Side, exists, from_commit, split_commit, split_date
from rulesengine.runtime.depth import deep_stack
from rulesengine.runtime.errors import RulesEngineError


@dataclass(frozen=True)
class Folder:
    label: str
    specs: Mapping[str, Side]  # by id
    commit: Commit | None = None


def read_folder(label: str) -> Folder | None:
    """None where the label names no folder. Raises where any of its specs cannot be read."""
    name, as_of = split_date(label)
    commit, path = split_commit(name) or (None, name)
    if commit:
        path = "./" if path == "." else path  # git knows the folder here only with its slash
        # The same two readings of a path as for a file.
        listings = ((place, files_in(commit, place)) for place in (path, posixpath.join(".", path)))
        path, names = next((found for found in listings if found[1] is not None), (path, None))
        if names is None:
            return None
        sides = _in_commit(commit, path, names)
    elif name in shipped_ids() or not (exists(name) and Path(name).is_dir()):
        return None
    else:
        sides = _on_disk(Path(name))
    specs: dict[str, Side] = {}
    for side in sides:
        if (other := specs.get(side.model.id)) is not None:
            both = f"{other.label} and {side.label}"
            raise RulesEngineError(f"{both} have the same id, '{side.model.id}'. Change one.")
        specs[side.model.id] = replace(side, label=side.label + label[len(name) :], as_of=as_of)
    if not specs:
        raise RulesEngineError(f"The folder {name} holds no spec.")
    return Folder(label, specs, commit)


def _on_disk(folder: Path) -> Iterator[Side]:
    for path in specs_in(folder):
        if not _is_shared(str(path), read_spec_file(path), folder_reader(folder)):
            yield Side(str(path), load_model(path))


def _in_commit(commit: Commit, folder: str, names: list[str]) -> Iterator[Side]:
    def read(name: str) -> tuple[str, bytes] | None:
        return read_file(commit, posixpath.join(folder, name))

    for name in spec_names(names):
        own = read(name)
        if not (own and _is_shared(*own, lambda used: read(used) or read_within(SHIPPED, used))):
            yield from_commit(commit, posixpath.join(folder, name))


def _is_shared(label: str, content: bytes, reader: Reader) -> bool:
    """Whether a spec could use it. A file that cannot be read counts as a spec, and is refused."""
    report = Report()
    try:
        with deep_stack():
            bundle = read_bundle(label, content, reader, report)
    except SpecError:
        return False
    if bundle is None or report.failed:
        return False
    file = bundle.spec
    return not (file.id or file.variants or file.revisions or file.examples)
