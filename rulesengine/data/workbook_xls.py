"""What calamine does not tell of an old .xls sheet, read from its binary records."""

import struct
from collections.abc import Iterator, Sequence

from rulesengine.data.workbook_marks import Marks, is_percent_format

_STREAM_NAMES = tuple(f"{name}\0".encode("utf-16-le") for name in ("Workbook", "Book"))
_SMALL_STREAM = 4096
_BEGIN, _END, _SHEET, _FORMAT, _STYLE, _EXTENT = 0x809, 0x0A, 0x85, 0x41E, 0xE0, 0x200
_NUMBER, _SHORT_NUMBER, _SHORT_NUMBERS, _FORMULA, _TRUTH_OR_ERROR = 0x203, 0x27E, 0xBD, 0x06, 0x205
_CELLS = (_NUMBER, _SHORT_NUMBER, _SHORT_NUMBERS, _FORMULA, _TRUTH_OR_ERROR, 0xFD, 0x204)
_ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!"}
_ERRORS |= {42: "#N/A"}


def read_xls_marks(content: bytes) -> list[Marks]:
    """For each sheet. It raises for damage that would make calamine ask for all the memory."""
    stream = _workbook_stream(content)
    is_excel_97 = stream[4:6] == b"\0\6"
    starts, styles, percent = [], [], {9: True, 10: True}
    for kind, data in _records(stream, 0):
        if kind == _SHEET:
            starts.append(int.from_bytes(data[:4], "little"))
        elif kind == _STYLE:
            styles.append(int.from_bytes(data[2:4], "little"))
        elif kind == _FORMAT:
            code = data[5 if is_excel_97 else 3 :].replace(b"\0", b"").decode("latin-1")
            percent[int.from_bytes(data[:2], "little")] = is_percent_format(code)
    percent_styles = {at for at, number in enumerate(styles) if percent.get(number)}
    return [_sheet_marks(stream, start, percent_styles) for start in starts]


def _sheet_marks(stream: bytes, start: int, percent_styles: set[int]) -> Marks:
    marks = Marks()
    for kind, data in _records(stream, start):
        if kind == _EXTENT and len(data) == 14:
            top, bottom, left, right = struct.unpack_from("<IIHH", data)
            if not (top <= bottom <= 65_536 and left <= right <= 257):
                raise ValueError("a sheet's extent is impossible")
        if kind not in _CELLS:
            continue
        row, column, style = struct.unpack_from("<HHH", data)
        if column > 255:
            raise ValueError("a cell is outside its sheet")
        if kind == _TRUTH_OR_ERROR and data[7]:
            marks.errors[row, column] = _ERRORS.get(data[6], "#ERROR")
        elif kind == _FORMULA and data[6] == 2 and data[12:14] == b"\xff\xff":
            marks.errors[row, column] = _ERRORS.get(data[8], "#ERROR")
        elif kind == _SHORT_NUMBERS:
            run = enumerate(struct.iter_unpack("<H4x", data[4:-2]), column)
            marks.percents.extend((row, at) for at, (each,) in run if each in percent_styles)
        elif style in percent_styles:
            marks.percents.append((row, column))
    return marks


def _records(stream: bytes, at: int) -> Iterator[tuple[int, bytes]]:
    """Those of the section that begins there, without the charts inside it."""
    depth = 0
    while True:
        kind, length = struct.unpack_from("<HH", stream, at)
        depth += (kind == _BEGIN) - (kind == _END)
        if depth <= 0:
            return
        if depth == 1:
            yield kind, stream[at + 4 : at + 4 + length]
        at += 4 + length


def _workbook_stream(content: bytes) -> bytes:
    """An .xls file is a small file system, with a table that links each sector to the next."""
    size = 4096 if content[30] == 12 else 512
    sectors = content[size:]
    directory_start, _, _, small_links_start, _, more, count = struct.unpack_from(
        "<7I", content, 48
    )
    link_sectors = _integers(content[76:512])
    for _ in range(min(count, len(content) // size)):
        *listed, more = _integers(sectors[more * size : (more + 1) * size])
        link_sectors += listed
    link_sectors = link_sectors[: len(content) // size]
    links = _integers(b"".join(sectors[at * size : (at + 1) * size] for at in link_sectors))
    directory = _chain(sectors, size, links, directory_start)
    entries = [directory[at : at + 128] for at in range(0, len(directory), 128)]
    named = [entry for entry in entries if entry.startswith(_STREAM_NAMES)]
    if not named:
        raise ValueError("it holds no workbook, or a locked one")
    start, length = struct.unpack_from("<II", named[0], 116)
    if length >= _SMALL_STREAM:
        return _chain(sectors, size, links, start)
    small_sectors = _chain(sectors, size, links, struct.unpack_from("<I", entries[0], 116)[0])
    small_links = _integers(_chain(sectors, size, links, small_links_start))
    return _chain(small_sectors, 64, small_links, start)


def _integers(data: bytes) -> list[int]:
    return list(struct.unpack_from(f"<{len(data) // 4}I", data))


def _chain(sectors: bytes, size: int, links: Sequence[int], at: int) -> bytes:
    found: dict[int, bytes] = {}
    while at < len(links) and at not in found:
        found[at] = sectors[at * size : (at + 1) * size]
        at = links[at]
    return b"".join(found.values())


def with_plain_directory(content: bytes) -> bytes:
    """The file with a directory that lists the workbook alone.

    Some publishers' software orders the directory wrongly. Excel does not mind, but calamine does.
    """
    size = 4096 if content[30] == 12 else 512
    root = (struct.unpack_from("<I", content, 48)[0] + 1) * size
    for slot in range(1, 4):  # those that are sure to be in the first sector
        entry = root + 128 * slot
        if content[entry : entry + 64].startswith(_STREAM_NAMES):
            mended = bytearray(content)
            mended[root + 76 : root + 80] = struct.pack("<i", slot)
            mended[entry + 68 : entry + 76] = struct.pack("<ii", -1, -1)  # no siblings
            return bytes(mended)
    return content
