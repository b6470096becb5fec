"""SHA-256 of files, the same as `sha256sum` prints. Each run reads every byte."""

import contextlib
import hashlib
import os
import threading
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

_BLOCK_BYTES = 1 << 22  # large, as each block waits its turn for the interpreter lock
_MOST_THREADS = 8


def hash_file(path: Path) -> str:
    digest = hashlib.sha256()
    with path.open("rb", buffering=0) as file:
        block = memoryview(bytearray(min(_BLOCK_BYTES, os.fstat(file.fileno()).st_size + 1)))
        while size := file.readinto(block):
            digest.update(block[:size])
    return digest.hexdigest()


class Hasher:
    """For one run. It can start on large files while the run reads and calculates."""

    def __init__(self) -> None:
        self._locks: dict[Path, threading.Lock] = {}
        self._hashes: dict[tuple[object, ...], str] = {}

    def start(self, paths: Iterable[Path]) -> None:
        def work() -> None:
            with contextlib.suppress(OSError):  # the run itself reports a file that is unreadable
                for path in filter(Path.is_file, paths):
                    self._hash(path)

        threading.Thread(target=work, daemon=True).start()

    def hashes(self, paths: Iterable[Path]) -> dict[Path, str]:
        """Side by side, as neither reading nor hashing holds the interpreter lock."""
        largest_first = sorted({*paths}, key=lambda path: -path.stat().st_size)
        with ThreadPoolExecutor(min(_MOST_THREADS, os.cpu_count() or 1)) as pool:
            return dict(zip(largest_first, pool.map(self._hash, largest_first), strict=True))

    def _hash(self, path: Path) -> str:
        with self._locks.setdefault(path, threading.Lock()):
            found = path.stat()
            state = path, found.st_ino, found.st_size, found.st_mtime_ns, found.st_ctime_ns
            if state not in self._hashes:
                self._hashes[state] = hash_file(path)
            return self._hashes[state]
