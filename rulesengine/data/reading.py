"""From files or a DataFrame to a `Table`: each is read and typed alone, then all are joined."""

import bisect
import contextlib
import itertools
import sys
import zlib
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, Literal

import numpy as np

from rulesengine.data.cells import Unusable, spread
from rulesengine.data.conversion import Piece, convert
from rulesengine.data.delimited import Span, read_delimited
from rulesengine.data.discovery import Files
from rulesengine.data.layout import Layout, setting
from rulesengine.runtime.assembly import assemble, refusal
from rulesengine.runtime.schema import Column, Input
from rulesengine.runtime.tables import Event, Table
from rulesengine.runtime.values import Array

_MANY_ROWS = 1_000_000


@contextlib.contextmanager
def refusing(schema: Input, place: str) -> Iterator[None]:
    """Names the input and the file in whatever goes wrong with reading it."""
    try:
        yield
    except Unusable as error:
        where = place if error.row is None else f"{place}, row {error.row}"
        raise refusal(schema, where, str(error)) from error
    except (OSError, EOFError, zlib.error) as error:
        reason = getattr(error, "strerror", None)
        problem = (
            f"It cannot be read: {reason}. Check the path and its permissions."
            if reason
            else "It is damaged or cut short. Download it again."
        )
        raise refusal(schema, place, problem) from None


def file_format(path: Path) -> Literal["parquet", "workbook", "text"]:
    """By content: many an .xls download is really text."""
    if path.exists() and not path.is_file():
        raise Unusable("It is a pipe or a device, not a file. Save its content to a file first.")
    with path.open("rb") as file:
        start = file.read(4)
    if start == b"PAR1":
        return "parquet"
    return "workbook" if start in (b"PK\x03\x04", b"\xd0\xcf\x11\xe0") else "text"


def shown_name(files: Files, path: Path) -> str:
    """With its folder where there are several, since daily files often share one name."""
    return path.name if len(files.paths) == 1 else f"{path.parent.name}/{path.name}"


def read_pieces(
    path: Path, name: str, schema: Input, layout: Layout, within: Span | range | None = None
) -> list[Piece]:
    """A file, or some of it: a span of text, or a range of row groups."""
    with refusing(schema, name):
        found = file_format(path)
        if found == "parquet" and not isinstance(within, Span):
            from rulesengine.data.parquet import read_parquet

            grid = read_parquet(path, schema, layout, within)
        elif found == "workbook":
            from rulesengine.data.workbook import read_workbook

            grid = read_workbook(path, schema, layout)
        else:
            grid = read_delimited(
                path, schema, layout, within if isinstance(within, Span) else None
            )
    pieces = convert(replace(grid, place=name + grid.place.removeprefix(path.name)), schema, layout)
    if grid.size > _MANY_ROWS and (arrow := sys.modules.get("pyarrow")):
        del grid
        arrow.default_memory_pool().release_unused()  # or NumPy could not use what Arrow has freed
    return pieces


def files_table(files: Files, schema: Input, layout: Layout) -> Table:
    pieces = [
        piece
        for path in files.paths
        for piece in read_pieces(path, shown_name(files, path), schema, layout)
    ]
    refuse_unmatched(schema, pieces)
    return joined(schema, pieces, files.origin, stray_events(files, schema))


def frame_table(frame: Any, schema: Input) -> Table:
    from rulesengine.data.frames import PLACE, read_frame

    with refusing(schema, PLACE):
        grid = read_frame(frame, schema, Layout())
    pieces = convert(grid, schema, Layout())
    refuse_unmatched(schema, pieces)
    return joined(schema, pieces, PLACE)


def refuse_unmatched(schema: Input, pieces: Sequence[Piece]) -> None:
    if not any(piece.size for piece in pieces):
        for piece in pieces:
            if piece.unmatched:
                mend = setting("where: {HEADER: CELL}")
                problem = f"No row has {piece.unmatched}. Use another file, or {mend}."
                raise refusal(schema, piece.places.place, problem)


def stray_events(files: Files, schema: Input) -> list[Event]:
    if not files.strays:
        return []
    names = ", ".join(path.name for path in files.strays[:5])
    cause = f"{schema.name} has files in no format that is read: {names}. Convert or move them."
    return [Event("", "ignored file", cause, warning=True, count=len(files.strays))]


def joined(
    schema: Input, pieces: Sequence[Piece], origin: str, events: Iterable[Event] = ()
) -> Table:
    events = dict.fromkeys([*events, *(event for piece in pieces for event in piece.events)])
    pieces = [piece for piece in pieces if piece.size]
    columns, labels = {}, {}
    for column in schema.columns:
        if any(column.name in piece.columns for piece in pieces):
            texts = {text for piece in pieces for text in piece.labels.get(column.name, ())}
            labels[column.name] = column.values or tuple(sorted(texts))
            parts = [_column(piece, column, labels[column.name]) for piece in pieces]
            columns[column.name] = parts[0] if len(parts) == 1 else np.concatenate(parts)
    starts = [*itertools.accumulate((piece.size for piece in pieces), initial=0)]
    places = [piece.places for piece in pieces]

    def locate(row: int) -> str:
        at = bisect.bisect_right(starts, row) - 1
        return places[at](row - starts[at])

    return assemble(schema, columns, labels, columns, origin, locate, events)


def _column(piece: Piece, column: Column, labels: tuple[str, ...]) -> Array:
    cells = piece.columns.get(column.name)
    if cells is None:
        return np.broadcast_to(np.int32(-1) if column.kind == "text" else np.nan, piece.size)
    if column.kind != "text" or piece.labels[column.name] == labels:
        return cells
    codes = [bisect.bisect_left(labels, text) for text in piece.labels[column.name]]
    return spread(np.array([-1, *codes], np.int32), cells + 1)
