"""Reads the other side's file as a table with our columns."""

import json
from collections.abc import Collection, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from rulesengine.data.conversion import Piece, convert
from rulesengine.data.headers import NoHeader
from rulesengine.data.layout import Layout
from rulesengine.data.reading import joined, read_pieces, refuse_unmatched, refusing
from rulesengine.runtime.assembly import RepeatedKey, refusal
from rulesengine.runtime.errors import DataError, RulesEngineError
from rulesengine.runtime.outputs import Output
from rulesengine.runtime.results import Result, ResultColumn
from rulesengine.runtime.schema import Column, Input
from rulesengine.runtime.tables import Table

AGAINST = "against"  # the file's name in messages, and its entry in mapping.yaml
_DATE_HEADERS = ("Effective Date", "Observation Date", "As Of Date")
_UNITS = {100.0: "%", 10_000.0: "bp"}


def our_columns(output: Output, with_variant: bool) -> list[Column]:
    own = [
        Column(c.name, c.kind, _UNITS[c.per_base], c.per_base)
        if c.per_base in _UNITS
        else Column(c.name, c.kind)
        for c in output.columns
    ]
    date = Column("date", "date", synonyms=_DATE_HEADERS)
    return [*[Column("variant", "text")] * with_variant, date, *own]


def read_theirs(
    path: Path, columns: Sequence[Column], key: Sequence[str], layout: Layout | None = None
) -> tuple[Result, list[str]]:
    """The file's rows, and warnings about reading it.

    Where the layout names columns that are no keys, only those are read.
    """
    if not path.is_file():
        raise RulesEngineError(f"There is no file {path}.")
    layout, names = layout or Layout(), [column.name for column in columns]
    for name in layout.columns.keys() - {*names}:
        raise RulesEngineError(f"Our table has no column '{name}'. It has: {', '.join(names)}.")
    values = [name for name in names if name not in (*key, "date")]
    values = [name for name in values if name in layout.columns] or values
    columns = [column for column in columns if column.name in (*key, "date", *values)]
    # A daily close has no time, and one variant's file does not name it.
    needed = {"date"} & {*key} or {*key} - {"variant"}
    pieces = _pieces(path, _schema(columns, key, needed), layout)
    have = {*pieces[0].columns}
    if not any(piece.size for piece in pieces):
        raise DataError(f"{path} has no rows.")
    if values and have.isdisjoint(values):
        # Asked for a column that the file lacks, the reader says which headers it has.
        _pieces(path, _schema(columns, key, {*needed, main_column(columns, key)}), layout)
    schema = _schema([c for c in columns if c.name in have], [k for k in key if k in have], have)
    try:
        table = joined(schema, pieces, path.name)
    except RepeatedKey as error:
        advice = "If the file holds several series, pick one with --where HEADER=CELL."
        raise DataError(f"{error} {advice}") from None
    warnings = [event.cause for event in table.events if event.warning]
    return Result(tuple(_column(table, column) for column in schema.columns)), warnings


def main_column(columns: Sequence[Column], key: Sequence[str]) -> str:
    """The one that a publisher's single figure is likeliest to be."""
    values = [column for column in columns if column.name not in (*key, "date")]
    return next((c for c in values if c.kind == "number"), (values or columns)[0]).name


def _schema(columns: Sequence[Column], key: Sequence[str], needed: Collection[str]) -> Input:
    marked = tuple(replace(column, optional=column.name not in needed) for column in columns)
    return Input(AGAINST, marked, tuple(key), "date" if "date" in key else None)


def _pieces(path: Path, schema: Input, layout: Layout) -> list[Piece]:
    try:
        if path.suffix.lower() == ".json":
            pieces = _json_pieces(path, schema, layout)
        else:
            pieces = read_pieces(path, path.name, schema, layout)
    except DataError as error:
        if not isinstance(cause := error.__cause__, NoHeader) or not cause.lacking:
            raise
        mend = f'Say which it is with --column {cause.lacking[0]}="HEADER".'
        raise refusal(schema, path.name, f"{cause.finding} {mend}") from None
    refuse_unmatched(schema, pieces)
    return pieces


def _json_pieces(path: Path, schema: Input, layout: Layout) -> list[Piece]:
    import pandas as pd

    from rulesengine.data.frames import read_frame

    try:
        rows = json.loads(path.read_bytes())
    except (ValueError, RecursionError):
        rows = None
    if not isinstance(rows, list) or not all(isinstance(row, dict) for row in rows):
        raise DataError(f"{path} is not a list of rows, as 'run --out FILE.json' writes one.")
    with refusing(schema, path.name):
        grid = read_frame(pd.DataFrame(rows), schema, layout)
    return convert(replace(grid, place=path.name), schema, layout)


def _column(table: Table, column: Column) -> ResultColumn:
    cells = table.columns[column.name]
    if column.kind == "text":  # an empty cell has the code -1, and so reads the None at the end
        texts = np.array([*table.labels[column.name], None], object)
        return ResultColumn(column.name, "text", texts[cells])
    return ResultColumn(column.name, column.kind, cells.astype(float) * column.per_base)
