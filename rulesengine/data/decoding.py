"""A text file as UTF-8, whatever its compression and encoding."""

import codecs
import gzip
import io
import re
from pathlib import Path
from typing import BinaryIO, cast

import numpy as np

from rulesengine.data.cells import Unusable
from rulesengine.data.layout import setting

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_WINDOWS_1252 = {
    0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(0x80, 0x100)
}


def open_text(path: Path, encoding: str = "") -> BinaryIO:
    """The file as a stream of UTF-8, but for stray bytes, which `decode` sees to."""
    with path.open("rb") as file:
        is_packed = file.read(2) == b"\x1f\x8b"
    opener = gzip.open if is_packed else open
    with opener(path, "rb") as stream:
        encoding = marked_encoding(stream.read(200)) or encoding or "utf-8"
        if codecs.lookup(encoding).name != "utf-8":
            stream.seek(0)
            try:
                return io.BytesIO(stream.read().decode(encoding).encode())
            except UnicodeError:
                raise Unusable(
                    f"It is not valid {encoding}. Save it as UTF-8, or {setting('encoding: NAME')}."
                ) from None
    return cast(BinaryIO, opener(path, "rb"))


def marked_encoding(start: bytes) -> str:
    for mark, encoding in _MARKS:
        if start.startswith(mark):
            return encoding
    if re.match(rb"([^\0]\0){4}", start):
        return "utf-16-le"
    return "utf-16-be" if re.match(rb"(\0[^\0]){4}", start) else ""


def count_byte(content: bytes, byte: bytes) -> int:
    """Several times faster than `bytes.count`."""
    data, step = np.frombuffer(content, np.uint8), 1 << 18
    blocks = (data[start : start + step] for start in range(0, len(data), step))
    return sum(int(np.count_nonzero(block == byte[0])) for block in blocks)


def decode(content: bytes | bytearray) -> tuple[str, bool]:
    """The text, and whether any of it was not UTF-8 and so was taken as Windows-1252."""
    try:
        return content.decode(), False
    except UnicodeDecodeError:
        return content.decode(errors="surrogateescape").translate(_WINDOWS_1252), True
