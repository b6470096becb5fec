"""Writes a file whole or not at all."""

import contextlib
import os
import stat
from pathlib import Path

from rulesengine.runtime.errors import RulesEngineError

_OPEN_STREAMS = ("/dev/stdout", "/dev/stderr", "/dev/fd/", "/proc/self/fd/")


def write_atomically(path: str | Path, content: bytes) -> None:
    """A kill or a full disk leaves the old file as it was."""
    path = Path(path)
    try:
        if is_stream(path):
            with path.open("ab") as stream:
                stream.write(content)
        else:
            _replace(Path(os.path.realpath(path)), content)
    except (OSError, ValueError) as error:
        raise RulesEngineError(f"Cannot write {path}: {_reason(path, error)}") from None


def is_stream(path: Path) -> bool:
    """A pipe, a device or an open descriptor: it can be written to, but not replaced."""
    if str(path).startswith(_OPEN_STREAMS):
        return True
    try:
        mode = path.stat().st_mode
    except (OSError, ValueError):
        return False
    return not (stat.S_ISREG(mode) or stat.S_ISDIR(mode))


def _replace(path: Path, content: bytes) -> None:
    if path.is_dir():
        raise IsADirectoryError
    if path.exists() and not os.access(path, os.W_OK):
        raise PermissionError
    # Beside the target, since only a rename within one file system is atomic.
    draft = path.with_name(f".{path.name[:40]}.{os.urandom(6).hex()}.tmp")
    try:
        with draft.open("xb") as file:
            with contextlib.suppress(OSError):
                draft.chmod(stat.S_IMODE(path.stat().st_mode))
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(path)
    finally:
        with contextlib.suppress(OSError):
            draft.unlink()


def _reason(path: Path, error: Exception) -> str:
    if isinstance(error, FileNotFoundError):
        return f"there is no folder {path.parent}. Make it first."
    if isinstance(error, IsADirectoryError):
        return "it is a folder. Name a file."
    if isinstance(error, PermissionError):
        return "permission denied. Close it in other programs, or choose another place."
    return f"{getattr(error, 'strerror', None) or error}. Make room, or choose another place."
