"""Finds a table's header among the lines of a file, and the spec's columns in that header."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from rulesengine.data.cells import Unusable, quoted
from rulesengine.data.layout import MAPPING_FILE, Layout, Side, setting
from rulesengine.data.numbers import PER_BASE, is_number, is_proportion, unit_scale
from rulesengine.data.stamps import is_date
from rulesengine.data.words import closest, fold, suggestion, tidy
from rulesengine.runtime.schema import Column, Input, Kind

SEARCHED_ROWS = 1000
_UNIT_AT_END = re.compile(r"(.+?)[ _]*(?:\((.+)\)|\[(.+)\]|(%)|[ _](pct|percent|bps?))", re.I)


@dataclass(frozen=True)
class Header:
    names: tuple[str, ...]
    sides: tuple[Mapping[str, int], ...]  # for each side, where each of our columns is
    filters: Mapping[int, tuple[str, ...]]  # the cells that a row must have there to count
    kinds: Mapping[int, Kind]  # every position that is read, and as what
    scales: Mapping[int, float]  # where the file states a unit, what to divide by
    doubts: tuple[str, ...] = ()
    row: int = 0  # its position among the rows searched

    def anchor(self, schema: Input) -> int | None:
        """The position of a date that every row of data has."""
        dates = (name for name in schema.order if schema.column(name).kind == "date")
        return next((self.sides[0][name] for name in dates if name in self.sides[0]), None)


class NoHeader(Unusable):
    def __init__(
        self, finding: str, mend: str, lacking: Sequence[str] = (), score: tuple[int, int] = (0, 0)
    ) -> None:
        super().__init__(f"{finding} {mend}")
        self.finding, self.lacking = finding, lacking
        self.score = score  # of the likeliest row: the columns that it has, then its width


def check_layout(schema: Input, layout: Layout) -> None:
    known = [column.name for column in schema.columns]
    named = [name for side in layout.all_sides for name in (*side.columns, *side.constants)]
    for name in (*named, *layout.codes, *filter(None, layout.units)):
        if name not in known:
            raise Unusable(f"The input has no column '{name}'. {suggestion(name, known)}")
    for name in filter(None, layout.units):
        if not is_proportion(schema.column(name)):
            raise Unusable(f"'{name}' is no rate, so it takes no 'unit'. Remove that.")
    for side in layout.all_sides:
        for name in sorted(side.columns.keys() & side.constants.keys()):
            raise Unusable(f"'{name}' is under both 'columns' and 'constants'. Keep one.")


def find_header(rows: Sequence[Sequence[Any]], schema: Input, layout: Layout) -> Header:
    """The first row that names every column needed."""
    needed = [
        (column, side)
        for side in layout.all_sides
        for column in schema.columns
        if column.name in side.columns
        or not (_is_optional(column) or column.name in side.constants)
    ]
    best, best_score = None, (0, 0)
    for at, row in enumerate(rows[:SEARCHED_ROWS]):
        names = tuple(map(tidy, row))
        found = sum(bool(_positions(names, column, side)) for column, side in needed)
        if found == len(needed) and any(names):
            header = _with_units_row(_matched(names, schema, layout), rows[at + 1 : at + 2], schema)
            _refuse_data_above(header, rows[:at], schema, layout)
            return replace(header, row=at)
        if (score := (found, sum(map(bool, names)))) > best_score:
            best, best_score = names, score
    if best is None:
        raise NoHeader("It is empty.", "Download or export it again.")
    lacking = [(column, side) for column, side in needed if not _positions(best, column, side)]
    raise NoHeader(*_failed_match(best, lacking, schema), [c.name for c, _ in lacking], best_score)


def _is_optional(column: Column) -> bool:
    return column.optional or column.default is not None


def _named(names: Sequence[str], wanted: str) -> list[int]:
    """`Bid #2` is the second column called Bid."""
    target = fold(wanted)
    found = [at for at, name in enumerate(names) if name and fold(name) == target]
    if not found and (numbered := re.fullmatch(r"(.+?) *#([1-9]\d{0,3})", wanted)):
        return _named(names, numbered[1])[int(numbered[2]) - 1 :][:1]
    return found


def _unit_in(name: str, column: Column) -> tuple[str, float | None]:
    """A header without its unit, and that unit's scale, if it has one that fits the column."""
    found = column.kind == "number" and len(name) < 200 and _UNIT_AT_END.fullmatch(name)
    scale = unit_scale(column, fold(found[found.lastindex or 0])) if found else None
    return (found[1], scale) if found and scale else (name, None)


def _positions(names: Sequence[str], column: Column, side: Side) -> list[int]:
    if column.name in side.constants:
        return []
    if column.name in side.columns:
        return _named(names, side.columns[column.name])
    accepted = {fold(name) for name in (column.name, *column.synonyms)}
    taken = {fold(header) for header in side.columns.values()}
    return [
        at
        for at, name in enumerate(names)
        if name
        and fold(name) not in taken
        and (fold(name) in accepted or fold(_unit_in(name, column)[0]) in accepted)
    ]


def _matched(names: tuple[str, ...], schema: Input, layout: Layout) -> Header:
    sides: list[dict[str, int]] = []
    kinds: dict[int, Kind] = {}
    scales = {}
    for side in layout.all_sides:
        sides.append({})
        for column in schema.columns:
            found = _positions(names, column, side)
            if len(found) > 1:
                raise Unusable(_two_columns(names, found, column))
            for at in found:
                sides[-1][column.name] = at
                as_written = column.name in layout.codes or layout.missing
                kind = "text" if as_written else column.kind
                kinds[at] = kind if kinds.get(at, kind) == kind else "text"
                if scale := _unit_in(names[at], column)[1]:
                    scales[at] = scale
    filters = _filters(names, schema, layout)
    kinds |= dict.fromkeys(filters, "text")
    if not kinds:
        raise Unusable("The mapping leaves no column to read. Name one under 'columns'.")
    spare = [name for at, name in enumerate(names) if name and at not in kinds]
    doubts = tuple(
        f"It has no column '{column.name}', but has {quoted(near)}. If that is the one, "
        f"{setting(f'columns: {{{column.name}: {near}}}')}."
        for column in schema.columns
        if column.name not in sides[0] and column.name not in layout.all_sides[0].constants
        if (near := _likeliest(column.name, spare, 0.8))
    )
    return Header(names, tuple(sides), filters, kinds, scales, doubts)


def _filters(names: Sequence[str], schema: Input, layout: Layout) -> dict[int, tuple[str, ...]]:
    filters: dict[int, tuple[str, ...]] = {
        at: (cell,) for header, cell in schema.only for at in _named(names, header)
    }
    for header, cells in layout.where.items():
        found = _named(names, header)
        if len(found) != 1:
            raise Unusable(
                f"'where' in {MAPPING_FILE} needs one column '{header}', and the headers are: "
                f"{_listed(names)}. Correct the mapping."
            )
        filters[found[0]] = cells
    return filters


def _with_units_row(header: Header, below: Sequence[Sequence[Any]], schema: Input) -> Header:
    scales = dict(header.scales)
    for row in below:
        for side in header.sides:
            for name, at in side.items():
                unit = fold(row[at]).strip("()[]") if at < len(row) else ""
                if unit in PER_BASE and is_proportion(schema.column(name)):
                    scales.setdefault(at, PER_BASE[unit])
    return replace(header, scales=scales)


def _refuse_data_above(
    header: Header, above: Sequence[Sequence[Any]], schema: Input, layout: Layout
) -> None:
    """Sorting a sheet with its header can leave the header among the data, or below it."""
    anchor = header.anchor(schema)
    numbers = [at for at, kind in header.kinds.items() if kind == "number"]
    for number, row in enumerate(above, 1):
        if (
            anchor is not None
            and len(row) > max(header.kinds)
            and is_date(row[anchor], layout.date_order)
            and any(is_number(row[at]) for at in numbers)
        ):
            raise Unusable(f"Row {number} looks like data, but is above the header. Move it below.")


def _likeliest(name: str, headers: Iterable[str], likeness: float) -> str | None:
    headers = [header for header in headers if header.isprintable() and len(header) < 60]
    containing = (h for h in headers if name.lower() in re.split(r"[\W_]+", h.lower()))
    return next(containing, None) or closest(name, headers, likeness)


def _listed(names: Sequence[str]) -> str:
    shown = [quoted(name) for name in names if name]
    return ", ".join(shown[:40]) + (", ..." if len(shown) > 40 else "")


def _two_columns(names: Sequence[str], found: list[int], column: Column) -> str:
    first, second = (names[at] for at in found[:2])
    choice = f'"{first} #1"' if fold(first) == fold(second) else first
    return (
        f"Both {quoted(first)} (column {found[0] + 1}) and {quoted(second)} (column "
        f"{found[1] + 1}) could be '{column.name}'. Delete one, or "
        f"{setting(f'columns: {{{column.name}: {choice}}}')}."
    )


def _failed_match(
    names: Sequence[str], lacking: list[tuple[Column, Side]], schema: Input
) -> tuple[str, str]:
    """What was found, and the mend."""
    wanted = {column.name: side.columns.get(column.name, column.name) for column, side in lacking}
    ours = {fold(column.name) for column in schema.columns}
    spare = [name for name in names if name and fold(name) not in ours]
    guesses = {name: _likeliest(header, spare, 0.6) or "HEADER" for name, header in wanted.items()}
    pairs = ", ".join(f'{name}: "{guess}"' for name, guess in guesses.items())
    return (
        f"There is no column {' or '.join(map(quoted, wanted.values()))}. The headers found are: "
        f"{_listed(names)}.",
        "Rename them, or say which is which in the data folder's "
        f"{MAPPING_FILE}:\n  mapping: 1\n  inputs:\n    {schema.name}:\n      columns: {{{pairs}}}",
    )


def with_date_index(names: Sequence[str], at: int, schema: Input, layout: Layout) -> list[str]:
    """The headers, with the unnamed index of dates at `at` as the date, if nothing else is."""
    names = list(names)
    if schema.dated_by and not _positions(
        names, schema.column(schema.dated_by), layout.all_sides[0]
    ):
        names[at] = schema.dated_by
    return names
