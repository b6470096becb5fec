"""Gives a grid's cells the types, scale and words that the spec declares."""

import fnmatch
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from rulesengine.data import words
from rulesengine.data.cells import (
    Cells,
    Coded,
    Unusable,
    constant,
    parse_each,
    quoted,
    spread,
    take,
)
from rulesengine.data.dates import read_dates
from rulesengine.data.grid import Grid
from rulesengine.data.layout import Layout, setting
from rulesengine.data.numbers import PER_BASE, is_proportion, read_numbers
from rulesengine.data.rows import data_rows, has_content
from rulesengine.data.stamps import read_time
from rulesengine.runtime.assembly import other_variant, refusal
from rulesengine.runtime.fractions import doubt_percent
from rulesengine.runtime.schema import Column, Input
from rulesengine.runtime.tables import Event
from rulesengine.runtime.values import SECONDS_PER_DAY, Array


@dataclass(frozen=True)
class Places:
    """Where each row of a piece is in its file. It outlives the cells, so it holds none."""

    place: str
    row_word: str
    first_row: int
    rows: Array | None = None  # those that were kept, where some were not

    def __call__(self, row: int) -> str:
        number = self.first_row + (row if self.rows is None else int(self.rows[row]))
        return f"{self.place}, {self.row_word} {number}"

    def keep(self, rows: Array) -> "Places":
        kept = rows if self.rows is None else self.rows.take(rows)
        return Places(self.place, self.row_word, self.first_row, kept)


@dataclass(frozen=True)
class Piece:
    """Typed rows from one file, in the file's order."""

    size: int
    columns: Mapping[str, Array]
    labels: Mapping[str, tuple[str, ...]]
    places: Places
    events: tuple[Event, ...]
    unmatched: str = ""  # where a row filter left nothing: what it wanted, and what there was


def convert(grid: Grid, schema: Input, layout: Layout) -> list[Piece]:
    """One piece for each side of the layout."""
    places = Places(grid.place, grid.row_word, grid.first_row)
    events = [_warning(schema, grid, "unused column", doubt) for doubt in grid.header.doubts]
    try:
        rows = data_rows(grid, schema, layout, events)
    except Unusable as error:
        raise refusal(schema, _where(places, error), str(error)) from None
    columns, size = grid.columns, grid.size
    if rows is not None:
        columns = {at: take(cells, rows) for at, cells in columns.items()}
        places, size = places.keep(rows), len(rows)
    pieces = []
    for positions, side in zip(grid.header.sides, layout.all_sides, strict=True):
        cells = {
            n: _decoded(columns[at], n, layout) for n, at in positions.items() if at in columns
        }
        cells |= {name: constant(cell, size) for name, cell in side.constants.items()}
        cells, kept = _own_variants(schema, cells, places, events)
        try:
            typed, labels = _typed(grid, schema, layout, positions, cells, events)
        except Unusable as error:
            raise refusal(schema, _where(kept, error), str(error)) from None
        count = len(next(iter(typed.values()), ()))
        unmatched = "" if size or not has_content(grid) else _unmatched(grid)
        pieces.append(Piece(count, typed, labels, kept, tuple(events), unmatched))
    return pieces


def _where(places: Places, error: Unusable) -> str:
    return places.place if error.row is None else places(error.row)


def _warning(schema: Input, grid: Grid, rule: str, text: str) -> Event:
    return Event("", rule, f"{schema.name} ({grid.place}): {text}", warning=True)


def _unmatched(grid: Grid) -> str:
    wants = [
        f"'{grid.header.names[at]}' {' or '.join(wanted)} (it has {', '.join(found[:10])})"
        for at, wanted in grid.header.filters.items()
        if isinstance(cells := grid.columns[at], Coded)
        if (found := [quoted(cell) for cell in cells.values[:100]])
    ]
    return " and ".join(wants)


def _decoded(cells: Cells, name: str, layout: Layout) -> Cells:
    """With the mapping's codes and words for no value applied."""
    codes = layout.codes.get(name, {})
    if not isinstance(cells, Coded) or not (codes or layout.missing):
        return cells
    exact = {words.fold(cell): "" for cell in layout.missing}
    exact |= {words.fold(code): word for code, word in codes.items()}
    patterns = {words.fold(code): word for code, word in codes.items() if "*" in code}

    def decode(cell: Any) -> Any:
        folded = words.fold(cell)
        if folded in exact:
            return exact[folded]
        matches = (word for code, word in patterns.items() if fnmatch.fnmatchcase(folded, code))
        return next(matches, cell) if folded else cell

    return Coded([*map(decode, cells.values)], cells.codes)


def _word_finder(column: Column) -> Callable[[Any], int | None]:
    """A cell's position among the declared words: -1 if it is empty, None if it is none of them."""
    exact = {word: code for code, word in enumerate(column.values)}
    folds = [words.fold(word) for word in column.values]
    loose = {folded: code for code, folded in enumerate(folds) if folds.count(folded) == 1}

    def find(cell: Any) -> int | None:
        code = exact.get(words.free_text(cell), loose.get(words.fold(cell)))
        return -1 if code is None and words.is_missing(cell) else code

    return find


def _own_variants(
    schema: Input, cells: dict[str, Cells], places: Places, events: list[Event]
) -> tuple[dict[str, Cells], Places]:
    """Without the rows that are for a variant which the spec does not have."""
    names = cells.get(schema.variant_column or "")
    if not isinstance(names, Coded) or not schema.column(schema.variant_column or "").values:
        return cells, places
    column = schema.column(schema.variant_column or "")
    find = _word_finder(column)
    strangers = names.where(lambda cell: find(cell) is None)
    if not strangers.any():
        return cells, places
    rows = np.flatnonzero(strangers)
    found = np.unique(names.codes[rows], return_index=True, return_counts=True)
    for code, first, count in zip(*found, strict=True):
        word = words.tidy(names.values[code])
        likely_slip = bool(strangers.all() or words.closest(word, column.values, 0.7))
        place = places(int(rows[first]))
        events.append(other_variant(schema, quoted(word)[1:-1], place, int(count), likely_slip))
    own = np.flatnonzero(~strangers)
    return {name: take(column, own) for name, column in cells.items()}, places.keep(own)


def _typed(
    grid: Grid,
    schema: Input,
    layout: Layout,
    positions: Mapping[str, int],
    cells: Mapping[str, Cells],
    events: list[Event],
) -> tuple[dict[str, Array], dict[str, tuple[str, ...]]]:
    coded = {schema.column(n): c for n, c in cells.items() if isinstance(c, Coded)}
    scales = _stated_scales(grid, schema, layout, positions)
    typed, labels = {}, {}
    for name, array in cells.items():
        if not isinstance(array, Coded):
            scale = scales.get(name, schema.column(name).per_base)
            typed[name] = array if scale == 1 else array / scale

    clocks = [c.name for c in schema.columns if c.kind == "time"]
    timed = schema.dated_by if len(clocks) == 1 and clocks[0] not in cells else None
    dated = {column: c for column, c in coded.items() if column.kind in ("date", "month")}
    dates, times = read_dates(dated, layout, timed)
    typed |= dates if times is None else dates | {clocks[0]: times}

    numeric = {column: c for column, c in coded.items() if column.kind == "number"}
    numbers, marked = read_numbers(numeric, scales, layout, grid.separator)
    typed |= numbers
    for column, found in coded.items():
        if column.kind == "text":
            typed[column.name], labels[column.name] = _texts(column, found)
        elif column.kind in ("time", "truth"):
            parse, scale = (
                (read_time, SECONDS_PER_DAY) if column.kind == "time" else (words.truth, 1)
            )
            values = np.array(parse_each(found, column.name, parse), float) / scale
            typed[column.name] = spread(values, found.codes)

    for column in schema.columns:
        if column.name in typed and column.name not in scales and column.name not in marked:
            doubt = _check_percent(column, typed[column.name], typed.get(schema.dated_by or ""))
            events += [_warning(schema, grid, "small rates", doubt)] if doubt else []
        accented = (text for text in labels.get(column.name, ()) if not text.isascii())
        if grid.guessed_encoding and not column.values and (text := next(accented, None)):
            doubt = (
                f"It is not UTF-8, so {quoted(text)} was read as Windows-1252. If that is wrong, "
                f"save it as UTF-8, or {setting('encoding: NAME')}."
            )
            events.append(_warning(schema, grid, "guessed encoding", doubt))
    return typed, labels


def _check_percent(column: Column, values: Array, dates: Array | None) -> str:
    """Refuses the column, gives a warning, or gives nothing."""
    if (doubt := doubt_percent(column, values, dates)) is None:
        return ""
    text = (
        f"{doubt.problem}, or {setting('unit: fraction')}. If it is percent, put `unit: percent` "
        f"there, or call the column '{column.name} (%)'."
    )
    if doubt.row is not None:
        raise Unusable(text, doubt.row)
    return text


def _stated_scales(
    grid: Grid, schema: Input, layout: Layout, positions: Mapping[str, int]
) -> dict[str, float]:
    """What to divide by, for the columns whose unit the mapping or the file states."""
    scales = {n: grid.header.scales[at] for n, at in positions.items() if at in grid.header.scales}
    for column in filter(is_proportion, schema.columns):
        if unit := layout.units.get(column.name) or (column.unit and layout.units.get("")):
            scales[column.name] = PER_BASE[unit]
    return scales


def _texts(column: Column, cells: Coded) -> tuple[Array, tuple[str, ...]]:
    if not column.values:
        texts = [words.free_text(cell) for cell in cells.values]
        labels = tuple(sorted({*texts} - {""}))
        position = {text: code for code, text in enumerate(labels)}
        return spread(np.array([position.get(t, -1) for t in texts], np.int32), cells.codes), labels
    find = _word_finder(column)

    def code_of(cell: Any) -> int:
        if (code := find(cell)) is None:
            mend = setting(f"codes: {{{column.name}: {{{quoted(words.tidy(cell))}: WORD}}}}")
            raise ValueError(f"not {' or '.join(column.values)}. Correct it, or {mend}.")
        return code

    codes = [-1 if code is None else code for code in parse_each(cells, column.name, code_of)]
    return spread(np.array(codes, np.int32), cells.codes), column.values
