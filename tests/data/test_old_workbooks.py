"""No maintained library writes .xls, so these files are put together record by record."""

import struct

import pytest

from rulesengine.data.source import read_file
from rulesengine.runtime.errors import DataError
from tests.data.inputs import CORRA, rows

PLAIN, PERCENT = 0, 1
END_OF_CHAIN, FREE = -2, -1


def record(kind, data=b""):
    return struct.pack("<HH", kind, len(data)) + data


def cell(kind, row, column, data, style=PLAIN):
    return record(kind, struct.pack("<HHH", row, column, style) + data)


def number(row, column, value, style=PLAIN):
    return cell(0x203, row, column, struct.pack("<d", value), style)


def xls(path, *cells):
    def begin(part):
        return record(0x809, struct.pack("<HH12x", 0x600, part))

    def entry(name, kind, child, start, size):
        encoded = f"{name}\0".encode("utf-16-le")
        return struct.pack(
            "<64sHBBiii36xiQ", encoded, len(encoded), kind, 1, -1, -1, child, start, size
        )

    head = begin(5) + b"".join(record(0xE0, struct.pack("<HH16x", 0, shown)) for shown in (0, 10))
    head += record(0x85, struct.pack("<IHBB", len(head) + 17, 0, 1, 0) + b"A") + record(0x0A)
    names = [cell(0x204, 0, at, b"\4\0\0" + name) for at, name in enumerate([b"date", b"rate"])]
    stream = (head + begin(0x10) + b"".join([*names, *cells]) + record(0x0A)).ljust(4096, b"\0")
    header = bytes.fromhex("d0cf11e0a1b11ae1") + struct.pack(
        "<16x5H10x8i", 0x3E, 3, 0xFFFE, 9, 6, 1, 1, 0, 4096, END_OF_CHAIN, 0, END_OF_CHAIN, 0
    )
    header += struct.pack("<109i", 0, *[FREE] * 108)
    links = struct.pack("<128i", -3, END_OF_CHAIN, *range(3, 10), END_OF_CHAIN, *[FREE] * 118)
    directory = entry("Root Entry", 5, 1, END_OF_CHAIN, 0) + entry("Workbook", 2, -1, 2, 4096)
    path.write_bytes(header + links + directory.ljust(512, b"\0") + stream)
    return path


def test_a_cell_shown_as_percent(tmp_path):
    path = xls(tmp_path / "a.xls", number(1, 0, 45293), number(1, 1, 0.0425, PERCENT))
    assert rows(read_file(path, CORRA)) == [("2024-01-02", 4.25)]


def test_an_error_cell_is_refused(tmp_path):
    path = xls(tmp_path / "a.xls", number(1, 0, 45293), cell(0x205, 1, 1, b"\7\1"))
    with pytest.raises(DataError, match=r"row 2.*#DIV/0!"):
        read_file(path, CORRA)


def test_a_cell_outside_the_sheet_is_refused_before_room_is_made_for_it(tmp_path):
    with pytest.raises(DataError, match="outside its sheet"):
        read_file(xls(tmp_path / "a.xls", number(65_000, 65_000, 1)), CORRA)
