"""SHA-256 of files, the same as `sha256sum` prints. Every byte is read each time."""

import hashlib
import os
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

_BLOCK_BYTES = 1 << 18  # stays in the processor's cache between the read and the hash
_MOST_THREADS = 8


def hash_file(path: Path) -> str:
    digest, block = hashlib.sha256(), memoryview(bytearray(_BLOCK_BYTES))
    with path.open("rb", buffering=0) as file:
        while size := file.readinto(block):
            digest.update(block[:size])
    return digest.hexdigest()


def hash_files(paths: Sequence[Path]) -> dict[Path, str]:
    """Side by side, as neither reading nor hashing holds the interpreter lock."""
    largest_first = sorted({*paths}, key=lambda path: -path.stat().st_size)
    with ThreadPoolExecutor(min(_MOST_THREADS, os.cpu_count() or 1)) as pool:
        return dict(zip(largest_first, pool.map(hash_file, largest_first), strict=True))
