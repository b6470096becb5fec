"""Parquet files, whole or by row group."""

import contextlib
import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from rulesengine.data.arrow import PER_SECOND, arrow_cells
from rulesengine.data.cells import Cells, Coded, Unusable
from rulesengine.data.grid import Grid
from rulesengine.data.headers import Header, find_header, with_date_index
from rulesengine.data.layout import Layout
from rulesengine.runtime.schema import Input, Kind
from rulesengine.runtime.threads import side_by_side
from rulesengine.runtime.values import SECONDS_PER_DAY

_UNNAMED_INDEX = "__index_level_0__"  # as pandas saves one


@contextlib.contextmanager
def _refusing_damage() -> Iterator[None]:
    try:
        yield
    except (pa.ArrowException, ValueError, OverflowError, OSError) as error:
        detail = str(error).strip().partition("\n")[0][:120]
        raise Unusable(f"It cannot be read as Parquet ({detail}). Export it again.") from None


def _header(fields: Any, schema: Input, layout: Layout) -> Header:
    names = fields.names
    if _UNNAMED_INDEX in names and pa.types.is_temporal(fields.field(_UNNAMED_INDEX).type):
        names = with_date_index(names, names.index(_UNNAMED_INDEX), schema, layout)
    return find_header([names], schema, layout)


def read_parquet(path: Path, schema: Input, layout: Layout, groups: range | None = None) -> Grid:
    """`groups` are row groups that follow one another."""
    with _refusing_damage():
        with pq.ParquetFile(path) as file:
            metadata, fields = file.metadata, file.schema_arrow
        header = _header(fields, schema, layout)
        used = {at: fields.field(at) for at in header.kinds}
        for field in used.values():
            if pa.types.is_nested(field.type) or fields.names.count(field.name) > 1:
                raise Unusable(f"'{field.name}' must be one column of single values. Flatten it.")
        groups = range(metadata.num_row_groups) if groups is None else groups
        names = [field.name for field in used.values()]
        with pq.ParquetFile(
            path, metadata=metadata, read_dictionary=names, pre_buffer=False
        ) as file:
            table = file.read_row_groups(groups, names) if groups else file.read(names)
        cells = side_by_side(
            lambda at: _cells(table[used[at].name], used[at], header.kinds[at]), used, len(table)
        )
        columns = dict(zip(used, cells, strict=True))
        first_row = 1 + sum(metadata.row_group(at).num_rows for at in range(groups.start))
    return Grid(path.name, header, columns, first_row)


def _cells(column: Any, field: Any, kind: Kind) -> Cells:
    """pandas saves a Period as a count of months or days, and says so beside it."""
    notes = field.metadata or {}
    name = getattr(field.type, "extension_name", None) or notes.get(b"ARROW:extension:name")
    if name not in ("pandas.period", b"pandas.period"):
        return arrow_cells(column, kind)
    if hasattr(field.type, "extension_name"):
        notes = {b"ARROW:extension:metadata": field.type.__arrow_ext_serialize__()}
        column = pa.chunked_array([chunk.storage for chunk in column.chunks], pa.int64())
    step = re.search(rb'"([MD])"', notes.get(b"ARROW:extension:metadata", b""))
    counts = arrow_cells(column, "text")
    if not (step and isinstance(counts, Coded)):
        raise Unusable(f"'{field.name}' holds periods other than days or months. Save dates.")
    unit: Any = step[1].decode()
    texts = [None if n is None else str(np.datetime64(n, unit)) for n in counts.values]
    return Coded(texts, counts.codes)


def count_rows(path: Path) -> int:
    with _refusing_damage(), pq.ParquetFile(path) as file:
        return file.metadata.num_rows


def row_groups(
    path: Path, schema: Input, layout: Layout
) -> Sequence[tuple[int, tuple[int, int] | None]]:
    """Each row group's size and, where its statistics can be trusted, its first and last date."""
    with _refusing_damage(), pq.ParquetFile(path) as file:
        fields, metadata = file.schema_arrow, file.metadata
        header = _header(fields, schema, layout)
        groups = [metadata.row_group(at) for at in range(metadata.num_row_groups)]
        positions = {side.get(schema.dated_by or "") for side in header.sides}
        at = positions.pop()
        if at is None or positions or header.kinds[at] != "date":
            return [(group.num_rows, None) for group in groups]
        field = fields.field(at)
        leaf = [file.schema.column(n).path for n in range(metadata.num_columns)].index(field.name)
        return [(g.num_rows, _dates(g.column(leaf).statistics, field.type)) for g in groups]


def _dates(statistics: Any, held: Any) -> tuple[int, int] | None:
    if statistics is None or not statistics.has_min_max or statistics.null_count != 0:
        return None
    low, high = statistics.min_raw, statistics.max_raw
    if pa.types.is_date32(held):
        return low, high
    if pa.types.is_timestamp(held) and held.tz is None:
        # The statistics are in the unit of the file, which Arrow's need not be.
        unit = re.search(r"timeUnit=(milli|micro|nano)", str(statistics.logical_type))
        if unit:
            per_day = PER_SECOND[{"milli": "ms", "micro": "us", "nano": "ns"}[unit[1]]]
            return low // (per_day * SECONDS_PER_DAY), high // (per_day * SECONDS_PER_DAY)
    return None  # text between two ISO dates need not be an ISO date
