"""Which rows of a file are data: not blank lines, notes, totals, or rows of another series."""

import re
from typing import Any

import numpy as np

from rulesengine.data.cells import Coded, Unusable, cell_at, quoted
from rulesengine.data.grid import Grid
from rulesengine.data.layout import Layout
from rulesengine.data.numbers import PER_BASE, is_number
from rulesengine.data.stamps import is_date
from rulesengine.data.words import fold, is_blank, tidy
from rulesengine.runtime.schema import Input
from rulesengine.runtime.tables import Event
from rulesengine.runtime.values import Array

_SUMMARY = re.compile(
    r"((grand |sub-?|sous-)?tota(l|ls|ux)|sum|somme|average|mean|moyenne|count|rows|records)\b",
    re.I,
)
_MOST_NOTES = 2000  # past so many undated rows it is the dates that are wrong, and they are refused


def data_rows(grid: Grid, schema: Input, layout: Layout, events: list[Event]) -> Array | None:
    """The positions of the rows to read; None for all."""
    skipped = _blank_rows(grid)
    _skip_notes(grid, schema, layout, skipped, events)
    for row, fault in grid.faults.items():
        if not skipped[row]:
            raise Unusable(fault, row)
    for at, wanted in grid.header.filters.items():
        cells = grid.columns[at]
        assert isinstance(cells, Coded)
        skipped |= _filtered_out(grid, schema, cells, at, wanted, skipped, events)
    return np.flatnonzero(~skipped) if skipped.any() else None


def has_content(grid: Grid) -> bool:
    return not _blank_rows(grid).all()


def _blank_rows(grid: Grid) -> Array:
    blank = np.ones(grid.size, bool)
    for cells in grid.columns.values():
        blank &= cells.where(is_blank) if isinstance(cells, Coded) else np.isnan(cells)
        if not blank.any():
            break
    return blank


def _skip_notes(
    grid: Grid, schema: Input, layout: Layout, skipped: Array, events: list[Event]
) -> None:
    anchor = grid.header.anchor(schema)
    first = min(grid.columns) if anchor is None else anchor
    cells = grid.columns[first]
    if not isinstance(cells, Coded):
        return
    if anchor is None:
        suspects = cells.where(lambda cell: fold(cell) == fold(grid.header.names[first]))
    else:
        suspects = cells.where(lambda cell: not is_date(cell, layout.date_order))
    if not suspects.any():
        return
    dated = np.flatnonzero(~suspects & ~skipped)
    last_dated = dated[-1] if len(dated) else -1
    notes = 0
    for row in np.flatnonzero(suspects & ~skipped).tolist():
        filled = {
            at: cell for at, column in grid.columns.items() if tidy(cell := cell_at(column, row))
        }
        if _repeats_header(grid, filled):
            skipped[row] = True
            continue
        if (notes := notes + 1) > _MOST_NOTES:
            return
        if anchor is None or not _is_note(grid, schema, filled, anchor, layout):
            continue
        skipped[row] = True
        is_footer = 0 <= last_dated < row and len(filled) == 1
        is_units = row == 0 and any(fold(c).strip("()[]") in PER_BASE for c in filled.values())
        has_number = any(map(is_number, filled.values()))
        if has_number or not (is_footer or is_units):
            shown = quoted(", ".join(map(tidy, filled.values())))
            cause = f"{schema.name} has a row with no date, {shown} ({_place(grid, row)})."
            events.append(Event("", "ignored row", cause, warning=len(filled) > 1))


def _place(grid: Grid, row: int) -> str:
    return f"{grid.place}, {grid.row_word} {grid.first_row + row}"


def _repeats_header(grid: Grid, filled: dict[int, Any]) -> bool:
    """Files that were joined end to end have their header again. It must be the same one."""
    return all(fold(filled.get(at)) == fold(grid.header.names[at]) for at in grid.columns)


def _is_note(
    grid: Grid, schema: Input, filled: dict[int, Any], anchor: int, layout: Layout
) -> bool:
    """Anything that might be a row of data with a bad date is no note, and so gets refused."""
    kinds = {at: schema.column(n).kind for side in grid.header.sides for n, at in side.items()}
    names = {fold(grid.header.names[at]) for at in grid.columns}
    if len(names & {fold(cell) for cell in filled.values()}) > 1:
        return False  # another header: the rows below it may have their columns in another order
    if any(kinds.get(at) == "date" and is_date(c, layout.date_order) for at, c in filled.items()):
        return False
    if any(_SUMMARY.match(tidy(cell)) for cell in filled.values()):
        return True
    if re.fullmatch(r"[\d\W]*\d[\d\W]*", tidy(filled.get(anchor))[:100]):
        return False
    return not any(kinds.get(at) == "number" and is_number(cell) for at, cell in filled.items())


def _filtered_out(
    grid: Grid,
    schema: Input,
    cells: Coded,
    at: int,
    wanted: tuple[str, ...],
    skipped: Array,
    events: list[Event],
) -> Array:
    header, accepted = grid.header.names[at], {fold(word) for word in wanted}
    others = cells.where(lambda cell: fold(cell) not in accepted)

    def is_unclear(cell: Any) -> bool:
        """Empty, or the wanted word with something stuck to it: perhaps not another series."""
        parts = re.split(r"[\s*<>()]+", tidy(cell))
        return is_blank(cell) or not accepted.isdisjoint(map(fold, parts))

    if (unclear := others & ~skipped & cells.where(is_unclear)).any():
        row = int(unclear.argmax())
        cause = (
            f"{schema.name} has a row whose '{header}' is {quoted(cell_at(cells, row))}, "
            f"not {' or '.join(wanted)} ({_place(grid, row)})."
        )
        events.append(Event("", "ignored row", cause, warning=True, count=int(unclear.sum())))
    return others
