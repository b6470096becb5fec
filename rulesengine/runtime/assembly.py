"""Typed columns become a `Table`: complete, within bounds, sorted, and each key once."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from rulesengine.runtime.errors import DataError
from rulesengine.runtime.ordering import sort_rows
from rulesengine.runtime.schema import Column, Input
from rulesengine.runtime.tables import Event, Part, Table
from rulesengine.runtime.threads import side_by_side
from rulesengine.runtime.values import TOLERANCE, Array, spell

if TYPE_CHECKING:
    import pandas as pd

Locate = Callable[[int], str]
Labels = Mapping[str, tuple[str, ...]]

_USE_LOAD = "rulesengine.load(...).run(...) reads files and untidy data."


class RepeatedKey(DataError):
    """Two rows have the same key and differ."""


def refusal(schema: Input, place: str, problem: str) -> DataError:
    return DataError(f"{schema.name} ({place}): {problem}")


def assemble(
    schema: Input,
    columns: Mapping[str, Array],
    labels: Labels,
    given: Iterable[str],
    origin: str,
    locate: Locate,
    events: Iterable[Event] = (),
) -> Table:
    """`columns` are in base scale and in any order of rows; `locate` takes a position in them."""
    size = len(next(iter(columns.values()), ()))
    labels = {
        c.name: c.values or labels.get(c.name, ()) for c in schema.columns if c.kind == "text"
    }
    given = frozenset(name for name in given if name in columns and _has_values(columns[name]))

    def completed(column: Column) -> Array:
        if column.name not in columns and not _may_be_absent(column) and size:
            raise refusal(schema, origin, f"There is no column '{column.name}'. Add it.")
        return _completed(schema, column, columns.get(column.name), size, locate)

    names = [column.name for column in schema.columns]
    whole = dict(zip(names, side_by_side(completed, schema.columns, size), strict=True))
    rows = _distinct_rows(schema, whole, labels, locate)
    if rows is None:
        return Table(schema, size, whole, labels, given, origin, locate, tuple(events))
    whole = {name: _take(cells, rows) for name, cells in whole.items()}
    return Table(
        schema,
        len(rows),
        whole,
        labels,
        given,
        origin,
        lambda at: locate(int(rows[at])),
        (*events,),
    )


def empty_table(schema: Input) -> Table:
    return assemble(schema, {}, {}, (), "no file", lambda row: "no file")


def _may_be_absent(column: Column) -> bool:
    return column.optional or column.default is not None


def _take(cells: Array, rows: Array) -> Array:
    return cells[: len(rows)] if cells.strides == (0,) else cells.take(rows)


def _has_values(cells: Array) -> bool:
    if cells.dtype.kind == "f":
        return not (np.isnan(cells[:1]).all() and np.isnan(cells).all())
    # Dates before 1970 are negative too, but are not all -1.
    return not ((cells[:1] == -1).all() and (cells == -1).all())


def _completed(
    schema: Input, column: Column, cells: Array | None, size: int, locate: Locate
) -> Array:
    """The column with its default filled in, checked, and in the type that a `Table` has."""
    is_text, is_whole = column.kind == "text", column.kind in ("date", "month")
    if cells is None:
        cells = np.broadcast_to(np.int32(-1) if is_text else np.nan, size)
    if not size:
        return np.empty(0, np.int32 if is_text or is_whole else float)
    if cells.strides == (0,) and size > 1:
        return np.broadcast_to(_completed(schema, column, cells[:1].copy(), 1, locate), size)
    lowest = cells.min()
    has_gaps = lowest < 0 if is_text else np.isnan(lowest)
    if has_gaps:
        gaps = cells < 0 if is_text else np.isnan(cells)
        if column.default is not None and not is_text:
            cells, has_gaps = np.where(gaps, column.default, cells), False
            lowest = cells.min()
        elif column.name in schema.order:
            problem = f"'{column.name}' is empty. Fill it in, or delete the row."
            raise refusal(schema, locate(int(gaps.argmax())), problem)
        else:
            lowest = np.fmin.reduce(cells)
    if is_text:
        return cells
    if column.bounds or cells.dtype.kind == "f":
        _check_bounds(schema, column, cells, lowest, locate)
    return cells.astype(np.int32 if is_whole and not has_gaps else float, copy=False)


def _outside(operator: str, cells: Any, limit: float) -> Any:
    if operator[0] == "<":
        return cells > limit + TOLERANCE if operator == "<=" else cells >= limit - TOLERANCE
    return cells < limit - TOLERANCE if operator == ">=" else cells <= limit + TOLERANCE


def _check_bounds(
    schema: Input, column: Column, cells: Array, lowest: float, locate: Locate
) -> None:
    extremes = np.array([lowest, np.fmax.reduce(cells)], float)
    if np.isinf(extremes).any():
        problem = f"'{column.name}' is infinite. Give a number, or leave the cell empty."
        raise refusal(schema, locate(int(np.isinf(cells).argmax())), problem)
    for bound in column.bounds:
        if _outside(bound.operator, extremes, bound.limit).any():
            row = int(_outside(bound.operator, cells, bound.limit).argmax())
            problem = (
                f"'{column.name}' is {_shown(column, cells[row])}, but the spec needs "
                f"{column.name} {bound.operator} {_shown(column, bound.limit)}. "
                f"Correct the value{' or its unit' if column.per_base != 1 else ''}."
            )
            raise refusal(schema, locate(row), problem)


def _shown(column: Column, value: float, labels: Sequence[str] = ()) -> str:
    if column.kind == "text":
        return labels[int(value)] if value >= 0 else "no value"
    if column.kind != "number" or math.isnan(value):
        return spell(value, column.kind)
    unit = "" if column.per_base == 1 else column.unit if column.unit == "%" else f" {column.unit}"
    return f"{float(value) * column.per_base:.15g}{unit}"


def _distinct_rows(
    schema: Input, columns: Mapping[str, Array], labels: Labels, locate: Locate
) -> Array | None:
    """The rows to keep, in order; None where that is all of them as they stand."""
    keyed_by_date = {*schema.order} <= {*schema.key}
    key = schema.order if keyed_by_date else schema.key
    rows, repeats = sort_rows([columns[name] for name in key])
    if len(repeats):
        rows = np.arange(len(columns[key[0]])) if rows is None else rows
        _refuse_conflicts(schema, columns, labels, locate, rows[repeats - 1], rows[repeats])
        rows = np.delete(rows, repeats)
    if keyed_by_date:
        return rows
    rows = np.arange(len(columns[key[0]])) if rows is None else rows
    by_date, _ = sort_rows([_take(columns[name], rows) for name in schema.order])
    return rows if by_date is None else rows[by_date]


def _refuse_conflicts(
    schema: Input,
    columns: Mapping[str, Array],
    labels: Labels,
    locate: Locate,
    firsts: Array,
    seconds: Array,
) -> None:
    def shown(name: str, row: int) -> str:
        return _shown(schema.column(name), columns[name][row], labels.get(name, ()))

    for name, cells in columns.items():
        one, other = cells[firsts], cells[seconds]
        differs = (one != other) & ~(np.isnan(one) & np.isnan(other))
        if differs.any():
            first, second = int(firsts[differs.argmax()]), int(seconds[differs.argmax()])
            key = ", ".join(f"{part} {shown(part, first)}" for part in schema.key)
            raise RepeatedKey(
                f"{schema.name} has two rows for {key}: '{name}' is {shown(name, first)} "
                f"({locate(first)}) and {shown(name, second)} ({locate(second)}). "
                "Delete the wrong one."
            )


def other_variant(schema: Input, word: str, place: str, count: int, warning: bool) -> Event:
    rows = "a row" if count == 1 else f"{count} rows"
    cause = (
        f"{schema.name} has {rows} whose {schema.variant_column} is '{word}', "
        f"which is no variant of the spec ({place})."
    )
    return Event("", "ignored row", cause, warning=warning, count=count)


class Frames:
    """A `Source` of clean DataFrames: exact names and words, and numbers in the declared unit."""

    def __init__(self, frames: Mapping[str, "pd.DataFrame"]) -> None:
        if not isinstance(frames, Mapping):
            raise DataError(f"An evaluator takes a dict of DataFrames by input name. {_USE_LOAD}")
        self._frames = dict(frames)
        self._tables: dict[Input, Table] = {}

    def __reduce__(self) -> tuple[Any, ...]:
        return Frames, (self._frames,)

    def has(self, schema: Input) -> bool:
        return schema.name in self._frames

    def absence(self, schema: Input) -> str:
        names = ", ".join(column.name for column in schema.columns)
        return f"The data has no '{schema.name}'. Add a DataFrame with the columns {names}."

    def table(self, schema: Input) -> Table:
        if not self.has(schema):
            raise DataError(self.absence(schema))
        if schema not in self._tables:
            self._tables[schema] = _from_frame(schema, self._frames[schema.name])
        return self._tables[schema]

    def parts(self, schema: Input) -> list[Part]:
        return []

    def window(self, schema: Input, first_date: int, last_date: int) -> Table:
        return between(self.table(schema), first_date, last_date)


def between(table: Table, first_date: int, last_date: int) -> Table:
    """The rows of a table from one date through another."""
    dates = table.columns[table.schema.order[0]]
    low, high = map(int, np.searchsorted(dates, [first_date, max(first_date, last_date + 1)]))
    columns = {name: cells[low:high] for name, cells in table.columns.items()}
    return replace(table, size=high - low, columns=columns, locate=lambda r: table.locate(low + r))


def _from_frame(schema: Input, frame: "pd.DataFrame") -> Table:
    from rulesengine.runtime.frames import Untidy, typed_frame  # it imports pandas

    try:
        typed = typed_frame(schema, frame)
    except Untidy as untidy:
        raise refusal(schema, untidy.place, f"{untidy} {_USE_LOAD}") from None
    events = [other_variant(schema, *stranger, warning=False) for stranger in typed.strangers]
    causes = (f"{schema.name} (the DataFrame): {doubt}" for doubt in typed.doubts)
    events += [Event("", "small rates", cause, warning=True) for cause in causes]
    columns = typed.columns
    return assemble(schema, columns, typed.labels, columns, "the DataFrame", typed.locate, events)
