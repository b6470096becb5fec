"""Writes the manifest that goes beside an output. Every `run --out` pays for what this imports."""

import contextlib
import datetime
import json
import os
import time
from collections import Counter
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from rulesengine.data.atomic import is_stream, write_atomically
from rulesengine.data.source import FileSource
from rulesengine.engine.loading import Request, Spec
from rulesengine.language.locations import SHIPPED
from rulesengine.review.record.hashing import Hasher
from rulesengine.runtime.errors import DataError
from rulesengine.runtime.overrides import read_date
from rulesengine.runtime.results import Result
from rulesengine.runtime.values import spell
from rulesengine.version import __version__

FORMAT, VERSION = "rulesengine manifest", 1
ENDING = ".manifest.json"


def manifest_path(output: Path) -> Path:
    return output.with_name(output.name + ENDING)


def hash_ahead(spec: Spec, source: FileSource) -> Hasher:
    """Starts on the main inputs, which are the large ones. Pass the result to `write_manifest`."""
    editions = spec.evaluator.editions(next(iter(spec.variants), ""))
    hasher, paths = Hasher(), list[Path]()
    for name in dict.fromkeys(edition.main_input for edition in editions):
        with contextlib.suppress(DataError):  # the run reports it, if it needs this input
            paths += files.paths if (files := source.find(name)) else ()
    hasher.start(paths)
    return hasher


def write_manifest(
    spec: Spec,
    source: FileSource,
    request: Request,
    result: Result,
    out_path: str | Path,
    started: float | None = None,
    hasher: Hasher | None = None,
) -> Path | None:
    """Call it once the output is written. A pipe or a device gets no manifest.

    `started` is `time.time()` from before the inputs were read. A file that has been written since
    may not be the one that the result came from, and is refused.
    """
    output = Path(out_path)
    if is_stream(output):
        return None
    path, files = manifest_path(output), input_files(source)
    inputs = [file for group in files.values() for file in group.values()]
    hashes = (hasher or Hasher()).hashes([*inputs, output])
    for file in inputs:
        if started is not None and started < file.stat().st_mtime <= time.time():
            path.unlink(missing_ok=True)  # an earlier one describes another output
            raise DataError(
                f"{file} changed during the run, so {output} has no manifest. Run again."
            )

    def entry(name: str, file: Path) -> dict[str, Any]:
        return {"file": name, "bytes": file.stat().st_size, "sha256": hashes[file]}

    table, home = request.table or spec.tables[0], path.parent.resolve()
    dates = result.column("date").values
    first, last = (spell(dates.min()), spell(dates.max())) if result.size else (None, None)
    until = spell(read_date(request.as_of, "The as-of date")) if request.as_of else last or ""
    events: Counter[str] = Counter()
    for event in result.events:
        events[event.rule] += event.count
    document = {
        "format": FORMAT,
        "version": VERSION,
        "engine": __version__,
        "written": datetime.datetime.now(datetime.UTC).isoformat(timespec="seconds"),
        "spec": {
            "id": spec.id,
            "place": None if spec.path.parent == SHIPPED else _place(spec.path, home),
            "digest": spec.evaluator.digest,
            "files": dict(spec.files),
        },
        "request": {
            "variant": request.variant,
            "table": table,
            "as_of": request.as_of,
            "from": request.start,
            "to": request.end,
        },
        "overrides": dict(request.parameters),
        "revisions": [since for since in spec.evaluator.revisions if since <= until],
        "assumptions": list(spec.evaluator.assumptions[table]),
        "data": {
            "folder": source.folder and _place(source.folder, home),
            "named": {name: _place(given, home) for name, given in _named(source).items()},
        },
        "inputs": {name: [entry(*f) for f in group.items()] for name, group in files.items()},
        "events": dict(sorted(events.items())),
        "output": {**entry(output.name, output), "rows": result.size, "from": first, "to": last},
    }
    write_atomically(path, json.dumps(document, indent=1).encode() + b"\n")
    return path


def _named(source: FileSource) -> Mapping[str, Path]:
    return {name: given for name, given in source.given.items() if isinstance(given, Path)}


def input_files(source: FileSource) -> dict[str, dict[str, Path]]:
    """The files read of each input, under names that stay the same wherever the data is moved."""
    found = {}
    for name, paths in source.files_read().items():
        root = _named(source).get(name) or source.folder or Path()
        root = next(folder for folder in (root, *root.parents) if os.path.isdir(folder))  # noqa: PTH112
        found[name] = {_relative(path, root): path for path in paths}
    return found


def _relative(path: Path, start: Path) -> str:
    try:
        return Path(os.path.relpath(path, start)).as_posix()
    except ValueError:  # on another drive
        return path.as_posix()


def _place(path: Path, home: Path) -> dict[str, str]:
    """From the manifest, for when both are moved; and in full, for when only the manifest is."""
    path = path.resolve() if os.path.isdir(path) else path.parent.resolve() / path.name  # noqa: PTH112
    return {"relative": _relative(path, home), "absolute": path.as_posix()}
