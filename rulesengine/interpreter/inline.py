"""An example's data, written in the spec, as inputs."""

import csv
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from rulesengine.language.source import Text
from rulesengine.runtime import values
from rulesengine.runtime.assembly import assemble
from rulesengine.runtime.errors import DataError
from rulesengine.runtime.overrides import read_value
from rulesengine.runtime.schema import Column, Input
from rulesengine.runtime.tables import Part, Table

_LONGEST_RANGE = 400


@dataclass(frozen=True)
class InlineData:
    """A `Source`. The column that names the variant may be left out."""

    texts: Mapping[str, Text]
    variant: str

    def has(self, schema: Input) -> bool:
        return schema.name in self.texts

    def absence(self, schema: Input) -> str:
        return f"The example has no data for {schema.name}. Add it under 'data'."

    def parts(self, schema: Input) -> list[Part]:
        return []

    def window(self, schema: Input, first_date: int, last_date: int) -> Table:
        raise AssertionError("inline data has no parts")

    def table(self, schema: Input) -> Table:
        name = schema.name
        lines = [line[:10_000] for line in self.texts[name].splitlines() if line.strip()]
        header, *rows = [[cell.strip() for cell in row] for row in csv.reader(lines)] or [[]]
        known = [column.name for column in schema.columns]
        needed = {c.name for c in schema.columns if not c.optional} - {schema.variant_column}
        if not needed <= {*header} <= {*known} or len({*header}) < len(header):
            raise DataError(f"The first line of {name} must name its columns: {', '.join(known)}.")
        for number, row in enumerate(rows, 1):
            if len(row) != len(header):
                raise DataError(f"Row {number} of {name} has {len(row)} cells, not {len(header)}.")
        rows = [[day, *row[1:]] for row in rows for day in _days(row[0], name)]
        cells = {column: [row[at] for row in rows] for at, column in enumerate(header)}
        if schema.variant_column:
            cells.setdefault(schema.variant_column, [self.variant] * len(rows))
        labels = {
            column.name: column.values or tuple(sorted({*cells.get(column.name, ())} - {""}))
            for column in schema.columns
            if column.kind == "text"
        }
        columns = {
            column: _read(name, schema.column(column), texts, labels.get(column))
            for column, texts in cells.items()
        }
        given = frozenset(column for column, texts in cells.items() if any(texts))
        return assemble(
            schema, columns, labels, given, "the example", lambda row: f"row {row + 1}", ()
        )


def _days(cell: str, source: str) -> list[str]:
    """A first cell such as `2024-01-22 .. 2024-02-14` stands for a row on each weekday."""
    first, dots, last = (part.strip() for part in cell.partition(".."))
    try:
        days = range(int(values.date(first)), int(values.date(last)) + 1) if dots else None
    except ValueError:
        days = range(0)
    if days is not None and not 0 < len(days) <= _LONGEST_RANGE:
        raise DataError(f"In {source}, '{cell}' is no range of up to {_LONGEST_RANGE} days.")
    return [cell] if days is None else [values.spell(day) for day in days if (day + 3) % 7 < 5]


def _read(
    source: str, column: Column, cells: list[str], labels: tuple[str, ...] | None
) -> values.Array:
    found: list[float] = []
    for number, cell in enumerate(cells, 1):
        try:
            if labels is not None:
                found.append(labels.index(cell) if cell else -1)
            elif column.kind == "number" and cell:
                found.append(
                    float(cell.removesuffix(column.unit).replace("−", "-")) / column.per_base
                )
            else:
                found.append(read_value(cell, column.kind) if cell else values.MISSING)
        except ValueError:
            raise DataError(f"In row {number} of {source}, '{cell}' is no {column.name}.") from None
    return np.array(found, float if labels is None else np.int32)
