"""An input too large to hold: which dates each stretch of its files has, and reading by date."""

import itertools
import zlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from rulesengine.data import delimited
from rulesengine.data.conversion import Piece, convert
from rulesengine.data.decoding import open_text
from rulesengine.data.delimited import Span
from rulesengine.data.discovery import Files
from rulesengine.data.layout import Layout
from rulesengine.data.reading import (
    file_format,
    joined,
    read_pieces,
    refusing,
    shown_name,
    stray_events,
)
from rulesengine.runtime.assembly import refusal
from rulesengine.runtime.schema import Input
from rulesengine.runtime.tables import Part, Table


@dataclass(frozen=True)
class Stretch:
    path: Path
    within: Span | range | None  # a span of text, a row group, or the whole file
    part: Part


def estimate_rows(files: Files, schema: Input, layout: Layout) -> int:
    total = 0
    for path in files.paths:
        with refusing(schema, shown_name(files, path)):
            total += _estimate(path)
    return total * len(layout.all_sides)


def _estimate(path: Path) -> int:
    found = file_format(path)
    if found == "parquet":
        from rulesengine.data.parquet import count_rows

        return count_rows(path)
    size = path.stat().st_size
    if found == "workbook":
        return size // 40
    with path.open("rb") as file:
        head = file.read(1 << 16)
    sampled = len(head)
    if head.startswith(b"\x1f\x8b"):
        head = zlib.decompressobj(wbits=31).decompress(head)
    return max(head.count(b"\n"), head.count(b"\r")) * size // max(sampled, 1)


def survey(files: Files, schema: Input, layout: Layout) -> list[Stretch]:
    stretches: list[Stretch] = []
    for path in files.paths:
        name = shown_name(files, path)
        with refusing(schema, name):
            found = file_format(path)
            if found == "parquet":
                stretches += _row_groups(path, name, schema, layout)
            elif found == "text":
                stretches += _spans(path, name, schema, layout)
            else:
                stretches += _stretch(path, None, schema, read_pieces(path, name, schema, layout))
    return stretches


def _stretch(
    path: Path, within: Span | range | None, schema: Input, pieces: Sequence[Piece]
) -> Iterator[Stretch]:
    dates = [piece.columns[schema.order[0]] for piece in pieces if piece.size]
    for piece in pieces:
        # A row with no date is in no window, so this is the only chance to refuse it.
        if piece.size and (empty := np.isnan(piece.columns[schema.order[0]])).any():
            problem = f"'{schema.dated_by}' is empty. Fill it in, or delete the row."
            raise refusal(schema, piece.places(int(empty.argmax())), problem)
    if dates:
        first, last = min(int(d.min()) for d in dates), max(int(d.max()) for d in dates)
        yield Stretch(path, within, Part(first, last, sum(map(len, dates))))


def _row_groups(path: Path, name: str, schema: Input, layout: Layout) -> Iterator[Stretch]:
    from rulesengine.data.parquet import row_groups

    for at, (rows, dates) in enumerate(row_groups(path, schema, layout)):
        group = range(at, at + 1)
        if dates:
            yield Stretch(path, group, Part(*dates, rows * len(layout.all_sides)))
        elif rows:
            yield from _stretch(path, group, schema, read_pieces(path, name, schema, layout, group))


def _spans(path: Path, name: str, schema: Input, layout: Layout) -> Iterator[Stretch]:
    with open_text(path, layout.encoding) as stream:
        dialect = delimited.find_dialect(stream, schema, layout)
        start, row = stream.seek(dialect.start), dialect.header.row + 2
        for length, block in delimited.parse_blocks(delimited.cut(stream), dialect, schema, row):
            grid = replace(delimited.as_grid(path, dialect, [block], row), place=name)
            span = Span(start, length, row)
            yield from _stretch(path, span, schema, convert(grid, schema, layout))
            start, row = start + length, row + block.size


def read_window(
    files: Files, stretches: Sequence[Stretch], schema: Input, layout: Layout, first: int, last: int
) -> Table:
    needed = [s for s in stretches if s.part.first_date <= last and first <= s.part.last_date]
    pieces = [
        _dated(piece, schema, first, last)
        for path, group in itertools.groupby(needed, lambda stretch: stretch.path)
        for within in _merged([*group], first, last)
        for piece in read_pieces(path, shown_name(files, path), schema, layout, within)
    ]
    return joined(schema, pieces, files.origin, stray_events(files, schema))


def _merged(stretches: list[Stretch], first: int, last: int) -> list[Span | range | None]:
    """Neighbours that lie wholly in the window are read in one go, which saves copying them."""
    merged: list[Span | range | None] = []
    was_inside = False
    for stretch in stretches:
        within = stretch.within
        inside = first <= stretch.part.first_date and stretch.part.last_date <= last
        before = merged[-1] if inside and was_inside else None
        if isinstance(before, range) and isinstance(within, range) and before.stop == within.start:
            merged[-1] = range(before.start, within.stop)
        elif (
            isinstance(before, Span)
            and isinstance(within, Span)
            and before.start + before.length == within.start
        ):
            merged[-1] = replace(before, length=before.length + within.length)
        else:
            merged.append(within)
        was_inside = inside
    return merged


def _dated(piece: Piece, schema: Input, first: int, last: int) -> Piece:
    dates = piece.columns[schema.order[0]]
    outside = (dates < first) | (dates > last)
    if not outside.any():
        return piece
    rows = np.flatnonzero(~outside)
    columns = {name: cells.take(rows) for name, cells in piece.columns.items()}
    return replace(piece, size=len(rows), columns=columns, places=piece.places.keep(rows))
