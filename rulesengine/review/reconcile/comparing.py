"""Sets two tables side by side, row by row."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from rulesengine.review.reconcile import tolerances
from rulesengine.review.reconcile.tolerances import Tolerance
from rulesengine.runtime.errors import RulesEngineError
from rulesengine.runtime.results import Result, ResultColumn
from rulesengine.runtime.values import Array, spell

Key = Mapping[str, str]
Plain = float | str | None


@dataclass(frozen=True)
class Pair:
    """One cell of ours and one of theirs."""

    key: Key  # of our row, the date included
    column: str
    ours: Plain
    theirs: Plain

    @property
    def difference(self) -> float | None:
        both = isinstance(self.ours, float) and isinstance(self.theirs, float)
        return self.ours - self.theirs if both else None  # type: ignore[operator]


@dataclass(frozen=True)
class Compared:
    """One column, on the rows that both sides have."""

    ours: ResultColumn
    theirs: ResultColumn
    tolerance: Tolerance
    counts: Array  # where there is something to compare
    breaks: Array  # positions


@dataclass(frozen=True)
class Lack:
    """Rows that one side has and the other lacks, by where they lie against the other's dates."""

    before: tuple[Key, ...]
    within: tuple[Key, ...]
    after: tuple[Key, ...]

    @property
    def count(self) -> int:
        return len(self.before) + len(self.within) + len(self.after)


@dataclass(frozen=True)
class Comparison:
    keys: tuple[ResultColumn, ...]  # of the rows in common, in order of date
    columns: tuple[Compared, ...]
    only_ours: Lack
    only_theirs: Lack

    @property
    def dates(self) -> Array:
        return next(column.values for column in self.keys if column.name == "date")

    def pair(self, column: Compared, at: int) -> Pair:
        key = _key(self.keys, at)
        return Pair(key, column.ours.name, _plain(column.ours, at), _plain(column.theirs, at))

    def breaks(self, most: int | None = None) -> list[Pair]:
        """The earliest first."""
        found = sorted(
            (at, n) for n, c in enumerate(self.columns) for at in c.breaks[:most].tolist()
        )
        return [self.pair(self.columns[n], at) for at, n in found[:most]]

    def worst(self, column: Compared) -> Pair | None:
        """The largest difference; one that breaks, where any does."""
        among = column.breaks if column.breaks.size else np.flatnonzero(column.counts)
        if column.ours.kind != "number" or not among.size:
            return None
        gaps = np.abs(column.ours.values[among] - column.theirs.values[among])
        return self.pair(column, int(among[np.argmax(np.nan_to_num(gaps, nan=-1))]))


def _plain(column: ResultColumn, at: int) -> Plain:
    value = column.values[at]
    if column.kind == "text":
        return value
    if np.isnan(value):
        return None
    return float(value) if column.kind == "number" else spell(value, column.kind)


def _key(columns: Sequence[ResultColumn], at: int) -> Key:
    cells = ((column.name, _plain(column, at)) for column in columns)
    return {name: spell(v, "number") if isinstance(v, float) else v or "" for name, v in cells}


def _is_empty(column: ResultColumn) -> Array:
    return (
        np.equal(column.values, np.array(None))
        if column.kind == "text"
        else np.isnan(column.values)
    )


def _comparable(column: ResultColumn) -> Array:
    if column.kind == "text":
        return np.array([text or "" for text in column.values], dtype=str)
    return np.nan_to_num(np.round(column.values, 9), nan=np.inf)


def _taken(column: ResultColumn, rows: Array) -> ResultColumn:
    return ResultColumn(column.name, column.kind, column.values[rows])


def keep(table: Result, rows: Array) -> Result:
    return Result(tuple(_taken(column, rows) for column in table.columns))


def _row_codes(ours: Result, theirs: Result, keys: Sequence[str]) -> tuple[Array, Array]:
    """A number for each row, the same where the keys are."""
    codes = np.zeros(ours.size + theirs.size, np.int64)
    for name in keys:
        cells = np.concatenate([_comparable(side.column(name)) for side in (ours, theirs)])
        distinct, code = np.unique(cells, return_inverse=True)
        codes = np.unique(codes * len(distinct) + code, return_inverse=True)[1]
    return codes[: ours.size], codes[ours.size :]


def _lack(table: Result, names: Sequence[str], rows: Array, other: Result) -> Lack:
    have = {column.name for column in table.columns}
    columns = [table.column(name) for name in names if name in have]
    side = np.zeros(table.size, int)
    if "date" in have and any(column.name == "date" for column in other.columns):
        dates, theirs = table.column("date").values, other.column("date").values
        side = (dates > theirs.max()).astype(int) - (dates < theirs.min())
        rows = rows[np.argsort(dates[rows], kind="stable")]
    return Lack(*(tuple(_key(columns, at) for at in rows[side[rows] == n]) for n in (-1, 0, 1)))


def _compare_column(
    ours: ResultColumn, theirs: ResultColumn, tolerance: Tolerance | None, is_earlier_output: bool
) -> Compared:
    no_ours, no_theirs = _is_empty(ours), _is_empty(theirs)
    if ours.kind != "number":
        tolerance, agrees = tolerances.SAME, _comparable(ours) == _comparable(theirs)
    else:
        if tolerance is None and not is_earlier_output:
            tolerance = tolerances.as_published(ours.values, theirs.values)
        tolerance = tolerance or tolerances.UNROUNDED
        agrees = tolerance.allows(ours.values, theirs.values) | (no_ours & no_theirs)
    # A publisher's empty cell says nothing. One of an earlier output said "no value".
    counts = ~no_theirs | is_earlier_output
    return Compared(ours, theirs, tolerance, counts, np.flatnonzero(counts & ~agrees))


def compare(
    ours: Result,
    theirs: Result,
    key: Sequence[str],
    tolerance: Tolerance | None,
    is_earlier_output: bool,
) -> Comparison:
    """`theirs` has our names for its columns. Those of them that are no `key` are compared."""
    have = [column.name for column in theirs.columns]
    shown = [name for name in dict.fromkeys(["variant", "date", *key]) if name in (*key, "date")]
    mine, yours = _row_codes(ours, theirs, [name for name in key if name in have])
    if len(np.unique(mine)) < len(mine):
        lacking = " or ".join(name for name in key if name not in have)
        raise RulesEngineError(
            f"The file has no {lacking}, so several of our rows fit one of its rows. "
            "Add that column, or name its header with --column NAME=HEADER."
        )
    _, here, there = np.intersect1d(mine, yours, return_indices=True)
    order = np.lexsort([here, ours.column("date").values[here]])
    here, there = here[order], there[order]
    columns = [
        _compare_column(
            _taken(ours.column(name), here),
            _taken(theirs.column(name), there),
            tolerance,
            is_earlier_output,
        )
        for name in have
        if name not in key
    ]
    return Comparison(
        tuple(_taken(ours.column(name), here) for name in shown),
        tuple(columns),
        _lack(ours, shown, np.flatnonzero(~np.isin(mine, yours)), theirs),
        _lack(theirs, shown, np.flatnonzero(~np.isin(yours, mine)), ours),
    )
