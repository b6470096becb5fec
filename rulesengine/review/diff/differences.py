"""How two results of one output differ, with their rows matched by key."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from rulesengine.runtime.results import Result, ResultColumn
from rulesengine.runtime.values import TOLERANCE, Array, spell

_NOISE = 1e-12  # of the value: what another order of the same arithmetic may leave


@dataclass(frozen=True)
class Gap:
    date: str
    row: str  # its other keys, if any
    old: float
    new: float

    @property
    def difference(self) -> float:
        return self.new - self.old

    @property
    def basis_points(self) -> float | None:
        """Of the old value, without its sign; none where that is zero."""
        return 1e4 * self.difference / abs(self.old) if abs(self.old) > TOLERANCE else None


@dataclass(frozen=True)
class Series:
    """For a chart: each day's first row that both sides have."""

    dates: Array
    old: Array
    new: Array
    is_sample: bool  # days have further rows


@dataclass(frozen=True)
class ColumnDifference:
    column: str
    first: str
    days: int
    rows: int
    emptied: int  # rows in which only the old side has a value
    filled: int  # and only the new
    largest: Gap | None  # these three are for numbers
    last: Gap | None
    series: Series | None = field(default=None, compare=False)


@dataclass(frozen=True)
class Difference:
    days: int  # on which either side has a row
    first: str  # empty where nothing differs
    days_that_differ: int
    columns: tuple[ColumnDifference, ...]  # those that differ
    appeared: tuple[str, ...]  # the keys of rows that only the new side has
    vanished: tuple[str, ...]

    @property
    def main_column(self) -> ColumnDifference | None:
        """The last column of numbers that differs. Steps come first as a rule, and results last."""
        return next((column for column in reversed(self.columns) if column.largest), None)


def _spelled(column: ResultColumn) -> list[str]:
    if column.kind == "text":
        return [str(value or "") for value in column.values]
    distinct, places = np.unique(column.values, return_inverse=True)
    texts = [spell(value, column.kind) for value in distinct]
    return [texts[place] for place in places]


def _rows(result: Result, key: Sequence[str]) -> dict[tuple[str, ...], int]:
    """Rows with one key are told apart by their order."""
    found: dict[tuple[str, ...], int] = {}
    counts: dict[tuple[str, ...], int] = {}
    for at, keys in enumerate(zip(*(_spelled(result.column(n)) for n in key), strict=True)):
        counts[keys] = counts.get(keys, 0) + 1
        found[keys if counts[keys] == 1 else (*keys, f"#{counts[keys]}")] = at
    return found


def difference(old: Result, new: Result, key: Sequence[str]) -> Difference:
    kinds = {column.name: column.kind for column in old.columns}
    names = [column.name for column in new.columns if column.name in kinds]
    key = ["date", *(name for name in key if name in names and name != "date")]
    before, after = _rows(old, key), _rows(new, key)
    both = [keys for keys in after if keys in before]
    left, right = (np.array([side[keys] for keys in both], int) for side in (before, after))
    dates = new.column("date").values[right]
    appeared = [keys for keys in after if keys not in before]
    vanished = [keys for keys in before if keys not in after]
    days, columns = {keys[0] for keys in (*appeared, *vanished)}, []
    for name in (name for name in names if name not in key):
        was, now = old.column(name), new.column(name)
        if was.kind == now.kind == "number":
            values = was.values[left], now.values[right]
            same = np.isclose(*values, rtol=_NOISE, atol=TOLERANCE, equal_nan=True)
        else:
            values = None
            same = np.array(_spelled(was), str)[left] == np.array(_spelled(now), str)[right]
        if len(at := np.flatnonzero(~same)):
            days |= {both[row][0] for row in at}
            columns.append(_column(name, both, dates, at, values))
    return Difference(
        len({keys[0] for keys in (*before, *after)}),
        min(days, default=""),
        len(days),
        tuple(columns),
        tuple(map(" ".join, appeared)),
        tuple(map(" ".join, vanished)),
    )


def _column(
    name: str,
    keys: list[tuple[str, ...]],
    dates: Array,
    at: Array,
    values: tuple[Array, Array] | None,
) -> ColumnDifference:
    counts = spell(dates[at].min()), len(np.unique(dates[at])), len(at)
    if values is None:
        return ColumnDifference(name, *counts, 0, 0, None, None)
    old, new = values

    def greatest(rows: Array) -> Gap | None:
        if not len(rows):
            return None
        row = rows[np.argmax(np.abs(new[rows] - old[rows]))]
        return Gap(keys[row][0], " ".join(keys[row][1:]), float(old[row]), float(new[row]))

    measured = at[~np.isnan(new[at] - old[at])]
    latest = measured[dates[measured] == dates[measured].max(initial=-np.inf)]
    days, firsts = np.unique(dates, return_index=True)
    series = Series(days, old[firsts], new[firsts], len(days) < len(dates))
    emptied, filled = int(np.isnan(new[at]).sum()), int(np.isnan(old[at]).sum())
    return ColumnDifference(
        name, *counts, emptied, filled, greatest(measured), greatest(latest), series
    )
