"""Compiled evaluators on disk. An entry that is absent, stale or damaged is simply made again."""

import contextlib
import functools
import hashlib
import json
import os
from dataclasses import asdict, dataclass
from pathlib import Path

from rulesengine.data.atomic import write_atomically
from rulesengine.runtime.errors import RulesEngineError
from rulesengine.version import __version__

_STAGES = ("language", "analysis", "compiler", "runtime")


@dataclass(frozen=True)
class Entry:
    code: str
    files: dict[str, str]  # the SHA-256 of each file that the spec uses
    warnings: list[str]


def sha256(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def _folder() -> Path:
    if chosen := os.environ.get("RULESENGINE_CACHE"):
        return Path(chosen)
    return Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "rulesengine"


@functools.cache
def _engine_stamp() -> bytes:
    """Changes with the compiler's own files, so that a checkout never runs stale code."""
    package = Path(__file__).parent.parent
    files = (file for stage in _STAGES for file in os.scandir(package / stage) if file.is_file())
    stamps = sorted((file.name, file.stat().st_size, file.stat().st_mtime_ns) for file in files)
    return repr((__version__, stamps)).encode()


def _path(spec: bytes) -> Path:
    return _folder() / f"{sha256(_engine_stamp() + spec)}.json"


def fetch(spec: bytes) -> Entry | None:
    try:
        path = _path(spec)
        checksum, _, stored = path.read_bytes().partition(b"\n")
        return Entry(**json.loads(stored)) if checksum == _checksum(path, stored) else None
    except (OSError, RuntimeError):
        return None


def store(spec: bytes, entry: Entry) -> None:
    stored = json.dumps(asdict(entry)).encode()
    with contextlib.suppress(OSError, RuntimeError, RulesEngineError):
        path = _path(spec)
        path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        write_atomically(path, _checksum(path, stored) + b"\n" + stored)


def _checksum(path: Path, stored: bytes) -> bytes:
    return sha256(path.name.encode() + stored).encode()
