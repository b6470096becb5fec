"""CSV and its kin, block by block: by Arrow where a block is regular, and by hand where not."""

import csv
import io
import itertools
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, BinaryIO

from rulesengine.data.cells import Cells, Coded, Unusable, encode, join
from rulesengine.data.decoding import decode, open_text
from rulesengine.data.grid import Grid
from rulesengine.data.headers import SEARCHED_ROWS, Header, NoHeader, find_header
from rulesengine.data.layout import Layout
from rulesengine.data.stamps import is_date
from rulesengine.runtime.schema import Input

HEAD_BYTES = 1 << 18
BLOCK_BYTES = 1 << 24
ARROW_FROM_BYTES = 1 << 17  # below this, importing Arrow takes longer than it saves
_SEPARATORS = ",;\t|"
_OPEN_QUOTE = 'A quote (") opens here and takes in the rows below. Close or remove it.'


@dataclass(frozen=True)
class Dialect:
    header: Header
    separator: str
    start: int  # the offset of the first byte below the header
    width: int  # cells in the first row below it, which may end in a spare separator
    has_points: bool  # whether 1.234 is sure to be a decimal


@dataclass(frozen=True)
class Span:
    """Whole rows of a text file."""

    start: int
    length: int
    first_row: int


@dataclass(frozen=True)
class Block:
    columns: Mapping[int, Cells]
    faults: Mapping[int, str]
    guessed_encoding: bool = False

    @property
    def size(self) -> int:
        return len(next(iter(self.columns.values())))


def read_delimited(path: Path, schema: Input, layout: Layout, span: Span | None = None) -> Grid:
    with open_text(path, layout.encoding) as stream:
        dialect = find_dialect(stream, schema, layout)
        first_row = span.first_row if span else dialect.header.row + 2
        stream.seek(span.start if span else dialect.start)
        blocks: list[Block] = []
        for content in [stream.read(span.length)] if span else cut(stream):
            row = first_row + sum(block.size for block in blocks)
            blocks.append(parse_block(content, dialect, schema, row))
    return as_grid(path, dialect, blocks, first_row)


def as_grid(path: Path, dialect: Dialect, blocks: Sequence[Block], first_row: int) -> Grid:
    starts = itertools.accumulate((block.size for block in blocks), initial=0)
    faults = {
        start + row: fault
        for block, start in zip(blocks, starts, strict=False)
        for row, fault in block.faults.items()
    }
    columns = {at: join([block.columns[at] for block in blocks]) for at in dialect.header.kinds}
    guessed = any(block.guessed_encoding for block in blocks)
    return Grid(
        path.name, dialect.header, columns, first_row, "row", dialect.separator, faults, guessed
    )


def find_dialect(stream: BinaryIO, schema: Input, layout: Layout) -> Dialect:
    """The separator is the one under which some line is the header."""
    head = stream.read(HEAD_BYTES)
    if re.match(rb"(\xef\xbb\xbf)?\s*<(!doctype|html|\?xml|table)", head, re.I):
        raise Unusable(
            "It is a web page or XML, not a table. Download it again, or save it as CSV."
        )
    raw_lines = head.splitlines(keepends=True)[: 2 * SEARCHED_ROWS]
    lines = [decode(line)[0].removeprefix("\ufeff") for line in raw_lines]
    failures = []
    for separator in [s for s in _SEPARATORS if s.encode() in head] or [","]:
        reader, rows, ends = _reader(iter(lines), separator), [], []
        try:
            for row in reader:
                rows.append(row)
                ends.append(reader.line_num)
        except csv.Error:
            pass  # if it is below the header, it is met again and reported with its row
        try:
            header = find_header(rows, schema, layout)
        except NoHeader as failure:
            failures.append(failure)
            continue
        below = rows[header.row + 1 :]
        numbers = (row[at] for row in below for at in _numeric(header) if at < len(row))
        has_points = layout.decimal == "." or (
            not layout.decimal
            and (separator == "," or any(re.fullmatch(r"-?\d+\.\d\d?", n) for n in numbers))
        )
        width = max(len(header.names), len(below[0]) if below else 0)
        start = sum(map(len, raw_lines[: ends[header.row]]))
        return Dialect(header, separator, start, width, has_points)
    if b"\0" in head:
        raise Unusable("It is not text, a workbook or Parquet. Save it as CSV.")
    raise max(failures, key=lambda failure: failure.score)


def _numeric(header: Header) -> list[int]:
    return [at for at, kind in header.kinds.items() if kind == "number"]


def _reader(lines: Iterator[str], separator: str) -> Any:
    return csv.reader(lines, delimiter=separator, skipinitialspace=True)


def cut(stream: BinaryIO) -> Iterator[bytes]:
    """Blocks of whole rows; at least one."""
    yield _whole_rows(stream)
    while content := _whole_rows(stream):
        yield content


def _whole_rows(stream: BinaryIO) -> bytes:
    content = stream.read(BLOCK_BYTES) + stream.readline()
    if b'"' in content and content.count(b'"') % 2:  # it ends within a quoted cell
        more: list[bytes] = []
        while len(more) < 1000 and (line := stream.readline()):
            more.append(line)
            if line.count(b'"') % 2:
                break
        content += b"".join(more)
    return content


def parse_block(content: bytes, dialect: Dialect, schema: Input, first_row: int) -> Block:
    if len(content) >= ARROW_FROM_BYTES:
        from rulesengine.data.delimited_arrow import regular_columns

        columns = regular_columns(
            content, dialect.header, dialect.separator, dialect.width, dialect.has_points
        )
        if columns is not None:
            return Block(columns, {})
    text, guessed = decode(content)
    rows, faults = _rows(text, dialect, schema, first_row)
    by_hand: dict[int, Coded] = {
        at: encode(row[at] if at < len(row) else "" for row in rows) for at in dialect.header.kinds
    }
    return Block(by_hand, faults, guessed)


def _rows(
    text: str, dialect: Dialect, schema: Input, first_row: int
) -> tuple[list[tuple[str, ...]], dict[int, str]]:
    """Each row's cells, and what is wrong with those that do not fit the header."""
    names = dialect.header.names
    named = max(at for at, name in enumerate(names) if name) + 1
    anchor = dialect.header.anchor(schema)
    reader = _reader(io.StringIO(text, newline=""), dialect.separator)
    rows: list[tuple[str, ...]] = []
    faults, line = {}, 0
    try:
        for row in reader:
            if reader.line_num > line + 1 and _swallows_rows(row, dialect.separator, named, anchor):
                raise csv.Error
            if len(row) < named:
                faults[len(rows)] = (
                    f"The row has {len(row)} of the header's {named} cells. If the file was cut "
                    "short, download it again; otherwise give the row all its cells."
                )
            elif len(row) > named and _spills(row[named:], len(names) - named):
                faults[len(rows)] = (
                    f"The row has more cells than the header's {named}. Put quotes around a cell "
                    f"that holds '{dialect.separator}', or name the extra column."
                )
            rows.append(tuple(row))
            line = reader.line_num
    except csv.Error:
        raise Unusable(_OPEN_QUOTE, first_row + len(rows)) from None
    return rows, faults


def _spills(extra: list[str], unnamed: int) -> bool:
    """A remark may stand under an empty header. Digits there may be the end of 4,25."""
    return any(cell.strip() for cell in extra[unnamed:]) or extra[0].isdigit()


def _swallows_rows(row: list[str], separator: str, width: int, anchor: int | None) -> bool:
    lines = (line.split(separator) for cell in row for line in cell.splitlines()[1:])
    if anchor is None:
        return any(len(cells) >= width for cells in lines)
    return any(len(cells) > anchor and is_date(cells[anchor].strip('" ')) for cells in lines)
