"""CSV and its kin, block by block: by Arrow where a block is regular, and by hand where not."""

import collections
import csv
import io
import itertools
import re
from collections.abc import Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from pathlib import Path
from typing import BinaryIO

from rulesengine.data.cells import Cells, Coded, Unusable, encode, join
from rulesengine.data.decoding import count_byte, decode, open_text
from rulesengine.data.delimited_rows import irregular_rows, row_reader
from rulesengine.data.grid import Grid
from rulesengine.data.headers import SEARCHED_ROWS, Header, NoHeader, find_header
from rulesengine.data.layout import Layout
from rulesengine.data.numbers import is_number
from rulesengine.runtime.schema import Input
from rulesengine.runtime.threads import side_by_side, threads

HEAD_BYTES = 1 << 18
BLOCK_BYTES = 1 << 23
ARROW_FROM_BYTES = 1 << 15  # below this, importing Arrow takes longer than it saves
_MOST_THREADS = 16
_SEPARATORS = ",;\t|"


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
        blocks = _blocks(stream, dialect, schema, span, first_row)
        if _points_were_assumed_wrongly(blocks, dialect.header):
            blocks = _blocks(stream, replace(dialect, has_points=False), schema, span, first_row)
    return as_grid(path, dialect, blocks, first_row)


def _blocks(
    stream: BinaryIO, dialect: Dialect, schema: Input, span: Span | None, row: int
) -> list[Block]:
    stream.seek(span.start if span else dialect.start)
    contents = iter([stream.read(span.length)]) if span else cut(stream)
    return [block for _, block in parse_blocks(contents, dialect, schema, row)]


def _points_were_assumed_wrongly(blocks: Sequence[Block], header: Header) -> bool:
    """Once any number has a comma, the decimal mark must be judged on all of them as written."""
    columns = [block.columns[at] for block in blocks for at in _numeric(header)]
    texts = [cells.values for cells in columns if isinstance(cells, Coded)]
    return len(texts) < len(columns) and any(
        "," in text and is_number(text) for values in texts for text in values
    )


def as_grid(path: Path, dialect: Dialect, blocks: Sequence[Block], first_row: int) -> Grid:
    starts = itertools.accumulate((block.size for block in blocks), initial=0)
    faults = {
        start + row: fault
        for block, start in zip(blocks, starts, strict=False)
        for row, fault in block.faults.items()
    }
    kinds, size = dialect.header.kinds, sum(block.size for block in blocks)
    joined = side_by_side(lambda at: join([block.columns[at] for block in blocks]), kinds, size)
    columns = dict(zip(kinds, joined, strict=True))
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
        reader, rows, ends = row_reader(iter(lines), separator), [], []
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


def cut(stream: BinaryIO) -> Iterator[bytes]:
    """Blocks of whole rows; at least one."""
    yield _whole_rows(stream)
    while content := _whole_rows(stream):
        yield content


def _whole_rows(stream: BinaryIO) -> bytes:
    if isinstance(stream, io.BufferedReader):  # finding the end first saves a copy
        start = stream.tell()
        stream.seek(start + BLOCK_BYTES)
        length = BLOCK_BYTES + len(stream.readline())
        stream.seek(start)
        content = stream.read(length)
    else:
        content = stream.read(BLOCK_BYTES) + stream.readline()
    if b'"' in content and count_byte(content, b'"') % 2:  # it ends within a quoted cell
        more: list[bytes] = []
        while len(more) < 1000 and (line := stream.readline()):
            more.append(line)
            if line.count(b'"') % 2:
                break
        content += b"".join(more)
    return content


def parse_blocks(
    contents: Iterator[bytes], dialect: Dialect, schema: Input, row: int
) -> Iterator[tuple[int, Block]]:
    """Each block's length and cells. Threads parse the next few while more is read."""
    with ThreadPoolExecutor(threads(_MOST_THREADS)) as pool:
        begun = ((content, pool.submit(_regular, content, dialect)) for content in contents)
        waiting = collections.deque(itertools.islice(begun, 2 * threads(_MOST_THREADS)))
        while waiting:
            content, regular = waiting.popleft()
            waiting.extend(itertools.islice(begun, 1))
            block = regular.result() or _irregular(content, dialect, schema, row)
            yield len(content), block
            row += block.size


def _regular(content: bytes, dialect: Dialect) -> Block | None:
    if len(content) < ARROW_FROM_BYTES:
        return None
    from rulesengine.data.delimited_arrow import regular_columns

    columns = regular_columns(
        content, dialect.header, dialect.separator, dialect.width, dialect.has_points
    )
    return None if columns is None else Block(columns, {})


def _irregular(content: bytes, dialect: Dialect, schema: Input, first_row: int) -> Block:
    text, guessed = decode(content)
    rows, faults = irregular_rows(text, dialect.header, dialect.separator, schema, first_row)
    by_hand: dict[int, Coded] = {
        at: encode(row[at] if at < len(row) else "" for row in rows) for at in dialect.header.kinds
    }
    return Block(by_hand, faults, guessed)
