"""The tables that formulas live on: the days, and the rows that a spec makes for each day."""

import bisect
import functools
from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from rulesengine.runtime.collection import as_collection, known
from rulesengine.runtime.groups import Groups
from rulesengine.runtime.index import Slices
from rulesengine.runtime.merging import ColumnTable
from rulesengine.runtime.rows import Index, Rows, RowTable, Value, full, gather
from rulesengine.runtime.scope import DAY
from rulesengine.runtime.store import Store
from rulesengine.runtime.values import Array

if TYPE_CHECKING:
    from rulesengine.runtime.formulas import Sheet
    from rulesengine.runtime.run import Run


def _by_value(periods: Array) -> list[tuple[int, Array]]:
    present = np.bincount(periods).nonzero()[0].tolist()
    return [(period, (periods == period).nonzero()[0]) for period in present]


class Days(ColumnTable):
    """Every day of the trading calendar. A row's id is the day's position in it."""

    def __init__(self, run: "Run") -> None:
        self.days = run.setting.days.days
        self.size = len(self.days)
        self._starts = [*self.days.searchsorted(run.setting.starts).tolist(), self.size]

    @functools.cached_property
    def _periods(self) -> Array:
        return np.arange(len(self._starts) - 1).repeat(np.diff(self._starts))

    def is_stored(self, name: str) -> bool:
        return True

    def field(self, rows: Rows, name: str) -> Value:
        return gather(self.days, rows.index)

    def context(self, rows: Rows, name: str) -> Value:
        return rows

    def numbers(self, rows: Rows) -> Sequence[int]:
        """The ids, as Python has them."""
        index = rows.index
        return range(index.start, index.stop) if isinstance(index, slice) else index.tolist()

    def by_period(self, rows: Rows) -> list[tuple[int, Array]]:
        if len(self._starts) == 2 and len(rows):
            return [(0, np.arange(len(rows)))]
        return _by_value(gather(self._periods, rows.index))

    def period(self, rows: Rows) -> int | None:
        """The one period of ascending rows, if they share it."""
        first, last = (bisect.bisect_right(self._starts, end) - 1 for end in rows.ends)
        return first if first == last else None

    def under_same_rules(self, day: int) -> range:
        after = bisect.bisect_right(self._starts, day)
        return range(self._starts[after - 1], self._starts[after])

    def dates(self, row: int) -> float:
        return self.days[row]

    def describe(self, rows: Rows) -> list[str]:
        return [""] * len(rows)

    def under(self, days: Rows) -> Rows:
        return days


class SheetRows(ColumnTable):
    """One table of a spec in one run. Rows are added in blocks, as their parents ask for them."""

    def __init__(self, run: "Run", sheet: "Sheet") -> None:
        self.run, self.sheet, self.size = run, sheet, 0
        self.parent: Days | SheetRows = run.table(sheet.per)
        self._counts, self._parents, self._items = Store(), Store(), Store()
        self._sources: set[RowTable] = set()  # the tables that its items are rows of
        self._has_gaps = False  # some item is no row
        self._blocks: list[Rows] = []
        self._stops: list[int] = []
        self._periods: list[int] = []

    @property
    def is_watched(self) -> bool:  # type: ignore[override]
        return self.run.trace.leads is not None

    def is_stored(self, name: str) -> bool:
        formula = self.run.formulas.get(name)
        if name == self.sheet.variable:
            return True
        if formula is not None and formula.per is self.sheet:
            return False
        return all(table.is_stored(name) for table in self._sources)

    def is_key(self, name: object) -> bool:
        if self._has_gaps or name == self.sheet.variable or name in self.run.formulas:
            return False
        return bool(self._sources) and all(table.is_key(name) for table in self._sources)

    def add(self, parents: Rows, period: int, collection: Value) -> Array:
        """Gives each parent's first row, or NaN where its table is missing."""
        found = as_collection(collection, len(parents)).listed()
        first = found.groups.offsets[:-1] + float(self.size)
        if found.missing is not None:
            first[found.missing] = np.nan
        self._counts.put(parents, found.groups.counts)
        if found.total:
            block = Rows(self, slice(self.size, self.size + found.total))
            self._parents.put(block, parents.take(found.groups))
            self._items.put(block, found.items)
            self._sources |= {found.items.table} if isinstance(found.items, Rows) else set()
            self._has_gaps |= not isinstance(found.items, Rows) or found.items.gaps
            self.size += found.total
            self._blocks.append(block)
            self._stops.append(self.size)
            self._periods.append(period)
        return first

    def release(self) -> None:
        for store in (self._counts, self._parents, self._items):
            store.release()
        self._blocks, self._sources = [], set()

    def rows(self, index: Index) -> Rows:
        """Picked from their block where they share one, as that holds what is known of them."""
        rows = Rows(self, index)
        if not len(rows):
            return rows
        first, last = rows.ends if isinstance(index, slice) else (index.min(), index.max())
        block = self._blocks[bisect.bisect_right(self._stops, first)]
        start, end = block.ends
        if last > end:
            return rows
        if isinstance(index, slice):
            return block if len(rows) == len(block) else block.take(rows.ids - start)
        return block.take(index - start if start else index)

    def children(self, parents: Rows, first: Value) -> Slices:
        first = full(first, len(parents))
        missing, low = np.isnan(first), known(first).astype(np.int64)
        high = low + self._counts.get(parents).astype(np.int64, copy=False)
        return Slices(self, len(parents), low, high, missing=missing if missing.any() else None)

    def under(self, days: Rows) -> Rows:
        """All rows of these days, in order."""
        parents = self.parent.under(days)
        if not len(parents):
            return Rows(self, np.empty(0, np.int64))
        return self.sheet.read_aside(self.run, parents).listed().items

    def field(self, rows: Rows, name: str) -> Value:
        if name == self.sheet.variable:
            return self._items.get(rows)
        formula = self.run.formulas.get(name)
        if formula is not None and formula.per is self.sheet:
            value = formula.read_aside(self.run, rows)
            self.run.trace.formula_read(formula, lambda: rows, value)
            return value
        return rows[self.sheet.variable][name]

    def context(self, rows: Rows, name: str) -> Value:
        if name in (f"{DAY}{self.sheet.name}", f"{self.sheet.variable}#"):
            return rows
        if name == self.sheet.variable:
            return rows[name]
        return self.parent.context(self._parents.get(rows), name)

    def families(self, rows: Rows) -> Groups | None:
        """The rows by parent, if they are in order and each parent has all of its rows here."""
        found = self._parents.get(rows).repeated()
        whole = (
            found and rows.is_ascending and (self._counts.get(found[0]) == found[1].counts).all()
        )
        return found[1] if found and whole else None

    def neighbours(self, rows: Rows, step: int) -> tuple[Array, Value]:
        """The rows that have one with the same parent beside them, and the items of those."""
        parents, beside = self._parents.get(rows), rows.ids + step
        first = self.sheet.memo(self.run).get(parents)
        pick = ((beside >= first) & (beside < first + self._counts.get(parents))).nonzero()[0]
        return pick, self._items.get(self.rows(beside.take(pick)))

    def by_period(self, rows: Rows) -> list[tuple[int, Array]]:
        return _by_value(np.array(self._periods)[np.searchsorted(self._stops, rows.ids, "right")])

    def period(self, rows: Rows) -> int | None:
        if len(self.run.setting.starts) == 1:
            return 0
        first, last = (bisect.bisect_right(self._stops, end) for end in rows.ends)
        return self._periods[first] if len({*self._periods[first : last + 1]}) == 1 else None

    def dates(self, row: int) -> float:
        return self.context(self.rows(slice(row, row + 1)), DAY)["date"][0]

    def describe(self, rows: Rows) -> list[str]:
        """Each row's keys, such as "time 09:30:00, n 1"."""
        above = self.parent.describe(self._parents.get(rows))
        texts = [[text] if text else [] for text in above]
        for name, kind in self.sheet.keys:
            values = full(rows[name], len(rows))
            for text, value in zip(texts, values.tolist(), strict=True):
                text.append(f"{name} {self.run.setting.spell(value, kind)}")
        return [", ".join(text) for text in texts]
