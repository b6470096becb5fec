"""Reads a manifest of this or an earlier version."""

import glob
import json
import os
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

from rulesengine.engine.loading import Request
from rulesengine.review.record.manifest import ENDING, FORMAT, VERSION, manifest_path
from rulesengine.runtime.errors import RulesEngineError

T = TypeVar("T")
_MOST_BYTES = 1 << 26


@dataclass(frozen=True)
class Manifest:
    """With its places found from where it is now."""

    engine: str
    written: str
    spec_id: str
    spec_path: Path | None  # None for a shipped spec
    spec_files: Mapping[str, str]
    request: Request
    folder: Path | None
    named: Mapping[str, Path]
    inputs: Mapping[str, Mapping[str, str]]  # by input and file, the hash
    output: Path
    output_name: str  # as it was written, which tells its format
    output_hash: str
    rows: int


def read_manifest(path: Path) -> Manifest:
    """`path` may be that of the output, too."""
    if not path.name.endswith(ENDING) and path.name and manifest_path(path).is_file():
        path = manifest_path(path)
    advice = f"'run --out FILE' writes one as FILE{ENDING}."
    if not path.is_file():
        raise RulesEngineError(f"There is no manifest {path}. {advice}")
    try:
        with path.open("rb") as file:
            document = json.loads(file.read(_MOST_BYTES))
    except (ValueError, RecursionError):
        document = None
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise RulesEngineError(f"{path} is no manifest, or is cut short. {advice}")
    version = document.get("version")
    if isinstance(version, int) and version > VERSION:
        raise RulesEngineError(
            f"{path} is in version {version} of the manifest format, and this release reads "
            f"up to version {VERSION}. Upgrade rulesengine."
        )
    try:
        if version != 1:
            raise KeyError("version")
        return _version_1(document, path)
    except KeyError as error:
        raise RulesEngineError(
            f"{path} is damaged: its {error} is absent or wrong. Restore it from a copy."
        ) from None


def _get(record: Any, key: str, kind: type[T]) -> T:
    value = record.get(key) if isinstance(record, dict) else None
    if not isinstance(value, kind) or (kind is str and "\0" in str(value)):
        raise KeyError(key)
    return value


def _optional(record: dict[str, Any], key: str, kind: type[T]) -> T | None:
    return None if record[key] is None else _get(record, key, kind)


def _texts(record: Any, key: str) -> dict[str, str]:
    found = _get(record, key, dict)
    return {name: _get(found, name, str) for name in found}


def _found(place: Any, home: Path) -> Path:
    """Beside the manifest as it then was, or else where it then was. It may be a pattern."""
    relative, absolute = _get(place, "relative", str), _get(place, "absolute", str)
    near = os.path.normpath(home / relative)
    near_pattern = os.path.normpath(Path(glob.escape(str(home))) / relative)
    for path, exists in (
        (near, os.path.exists),
        (near_pattern, _matches),
        (absolute, os.path.exists),
        (absolute, _matches),
    ):
        if exists(path):
            return Path(path)
    return Path(near)


def _matches(pattern: str) -> bool:
    return any(glob.iglob(pattern, recursive=True))  # noqa: PTH207


def _version_1(document: dict[str, Any], path: Path) -> Manifest:
    home = path.parent.resolve()
    spec, request, data, inputs, output = (
        _get(document, key, dict) for key in ("spec", "request", "data", "inputs", "output")
    )
    variant, table, as_of, start, end = (
        _optional(request, key, str) for key in ("variant", "table", "as_of", "from", "to")
    )
    spec_place, folder = _optional(spec, "place", dict), _optional(data, "folder", dict)
    name = Path(_get(output, "file", str)).name
    renamed = home / path.name.removesuffix(ENDING)
    return Manifest(
        _get(document, "engine", str),
        _get(document, "written", str),
        _get(spec, "id", str),
        _found(spec_place, home) if spec_place else None,
        _texts(spec, "files"),
        Request(variant, table, as_of, _texts(document, "overrides"), start, end),
        _found(folder, home) if folder else None,
        {key: _found(place, home) for key, place in _get(data, "named", dict).items()},
        {
            key: {_get(f, "file", str): _get(f, "sha256", str) for f in _get(inputs, key, list)}
            for key in inputs
        },
        renamed if path.name.endswith(ENDING) and renamed.is_file() else home / name,
        name,
        _get(output, "sha256", str),
        _get(output, "rows", int),
    )
