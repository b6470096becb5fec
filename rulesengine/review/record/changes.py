"""What differs from the time when a manifest was written."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Literal

from rulesengine.data.source import MAPPING_KEY, FileSource
from rulesengine.engine.loading import Request, Spec
from rulesengine.language.locations import shown
from rulesengine.review.record.hashing import Hasher, hash_file
from rulesengine.review.record.manifest import input_files
from rulesengine.review.record.reading import Manifest
from rulesengine.version import __version__

_NAMED = 5  # files of one input that are named in a change


@dataclass(frozen=True)
class Change:
    what: Literal["engine", "spec", "request", "input", "output"]
    name: str
    says: str


def engine_changes(manifest: Manifest) -> Iterator[Change]:
    if manifest.engine != __version__:
        says = f"It was written by rulesengine {manifest.engine}, and this is {__version__}."
        yield Change("engine", "rulesengine", says)


def output_changes(manifest: Manifest) -> Iterator[Change]:
    name = shown(manifest.output)
    if not manifest.output.is_file():
        yield Change("output", name, f"The output {name} is gone.")
    elif hash_file(manifest.output) != manifest.output_hash:
        yield Change("output", name, f"The output {name} was changed after the run.")


def spec_changes(manifest: Manifest, spec: Spec) -> Iterator[Change]:
    (_, then), *_ = manifest.spec_files.items() or [("", "")]
    (name, now), *used = spec.files.items()  # the spec's own file leads, and may be renamed
    changed = [name] * (then != now) + [n for n, h in used if manifest.spec_files.get(n) != h]
    for name in changed:
        yield Change("spec", name, f"The spec's file {name} has changed.")


def request_changes(manifest: Manifest, request: Request) -> Iterator[Change]:
    then, now = (
        {"--as-of": asked.as_of, **{f"--set {n}": text for n, text in asked.parameters.items()}}
        for asked in (manifest.request, request)
    )
    for name in sorted({*then, *now}):
        if then.get(name) != now.get(name):
            was, given = (side.get(name) or "not given" for side in (then, now))
            yield Change("request", name, f"{name} was {was}, and is {given}.")


def input_changes(
    manifest: Manifest, source: FileSource, finished: bool = True
) -> Iterator[Change]:
    """A run that has not `finished` says nothing of the inputs that it did not get to."""
    files = input_files(source)
    hashes = Hasher().hashes([p for group in files.values() for p in group.values() if p.is_file()])
    for name in sorted({*files, *(manifest.inputs if finished else ())}):
        now = {label: hashes.get(path, "") for label, path in files.get(name, {}).items()}
        if says := _file_changes(manifest.inputs.get(name, {}), now):
            what = "mapping" if name == MAPPING_KEY else f"input {name}"
            yield Change("input", name, f"The {what}: {says}.")


def _file_changes(then: Mapping[str, str], now: Mapping[str, str]) -> str:
    if sorted(then.values()) == sorted(now.values()):  # a file may be renamed
        return ""
    groups = {
        "changed": [name for name in now if name in then and now[name] != then[name]],
        "new": [name for name in now if name not in then],
        "no longer read": [name for name in then if name not in now],
    }
    return "; ".join(
        ", ".join(names[:_NAMED])
        + f" and {len(names) - _NAMED:,} more" * (len(names) > _NAMED)
        + f" {'is' if len(names) == 1 else 'are'} {what}"
        for what, names in groups.items()
        if names
    )
