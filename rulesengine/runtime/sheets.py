"""The tables that formulas live on: the days, and the rows that a spec makes for each day."""

from typing import TYPE_CHECKING

import numpy as np

from rulesengine.runtime.columns import Rows, RowTable, Value, as_collection, full, gather, known
from rulesengine.runtime.index import Slices
from rulesengine.runtime.scope import DAY
from rulesengine.runtime.store import Memo, Store
from rulesengine.runtime.values import Array

if TYPE_CHECKING:
    from rulesengine.runtime.formulas import Sheet
    from rulesengine.runtime.run import Run


def _by_value(periods: Array) -> list[tuple[int, Array]]:
    return [(int(period), np.flatnonzero(periods == period)) for period in np.unique(periods)]


class Days(RowTable):
    """Every day of the trading calendar. A row's id is the day's position in it."""

    def __init__(self, run: "Run") -> None:
        self.days, self.size = run.setting.days.days, len(run.setting.days.days)
        self._periods = np.searchsorted(run.setting.starts, self.days, "right") - 1
        self._single = len(run.setting.starts) == 1

    def field(self, rows: Rows, name: str) -> Value:
        return gather(self.days, rows.index)

    def context(self, rows: Rows, name: str) -> Value:
        return rows

    def by_period(self, rows: Rows) -> list[tuple[int, Array]]:
        if self._single and len(rows):
            return [(0, np.arange(len(rows)))]
        return _by_value(gather(self._periods, rows.index))

    def period(self, rows: Rows) -> int | None:
        """The one period of ascending rows, if they share it."""
        first, last = self._periods[rows.ids[[0, -1]]]
        return int(first) if first == last else None

    def under_same_rules(self, day: int) -> range:
        return range(*np.searchsorted(self._periods, self._periods[day] + np.arange(2)))

    def dates(self, row: int) -> float:
        return self.days[row]

    def describe(self, rows: Rows) -> list[str]:
        return [""] * len(rows)

    def under(self, days: Rows) -> Rows:
        return days


class SheetRows(RowTable):
    """One table of a spec in one run. Rows are added as their parent rows ask for them."""

    def __init__(self, run: "Run", sheet: "Sheet") -> None:
        self.run, self.sheet, self.size = run, sheet, 0
        self.parent: Days | SheetRows = run.table(sheet.per)
        self.built = Memo()  # for each parent row: its first row here, or NaN for a missing table
        self._counts, self._owner, self._items = Store(), Store(np.int64), Store()
        self._blocks: list[tuple[int, int]] = []  # where each added block ends, and its period

    @property
    def is_watched(self) -> bool:  # type: ignore[override]
        return self.run.trace.leads is not None

    @property
    def owner(self) -> Array:
        return self._owner.get(slice(0, self.size))

    @property
    def items(self) -> Value:
        return self._items.get(slice(0, self.size))

    def add(self, parents: Rows, period: int, collection: Value) -> None:
        found = as_collection(collection, len(parents)).listed()
        added = slice(self.size, self.size + len(found.owner))
        if len(found.owner):
            self._owner.put(added, parents.take(found.owner).ids)
            self._items.put(added, found.items)
            self._blocks.append((added.stop, period))
        first = (found.offsets[:-1] + self.size).astype(float)
        if found.missing is not None:
            first[found.missing] = np.nan
        self._counts.put(parents.index, found.counts.astype(float))
        self.built.put(parents.index, first)
        self.size = added.stop

    def children(self, parents: Rows) -> Slices:
        first = self.built.get(parents.index)
        missing = np.isnan(first)
        low = known(first).astype(np.int64)
        high = low + self._counts.get(parents.index).astype(np.int64)
        return Slices(self, len(parents), low, high, missing=missing if missing.any() else None)

    def under(self, days: Rows) -> Rows:
        """All rows of these days, in order."""
        parents = self.parent.under(days)
        if not len(parents):
            return Rows(self, np.empty(0, np.int64))
        return self.sheet.read_aside(self.run, parents).listed().items

    def field(self, rows: Rows, name: str) -> Value:
        if name == self.sheet.variable:
            return self._items.get(rows.index)
        formula = self.run.formulas.get(name)
        if formula is not None and formula.per is self.sheet:
            value = formula.read_aside(self.run, rows)
            self.run.trace.formula_read(formula, lambda: rows, value)
            return value
        return rows[self.sheet.variable][name]

    def _parents(self, rows: Rows) -> Rows:
        return Rows(self.parent, self._owner.get(rows.index))

    def context(self, rows: Rows, name: str) -> Value:
        if name in (f"{DAY}{self.sheet.name}", f"{self.sheet.variable}#"):
            return rows
        if name == self.sheet.variable:
            return rows[name]
        return self.parent.context(self._parents(rows), name)

    def by_period(self, rows: Rows) -> list[tuple[int, Array]]:
        ends, periods = np.array(self._blocks).T
        return _by_value(periods[np.searchsorted(ends, rows.ids, "right")])

    def period(self, rows: Rows) -> int | None:
        index = rows.index
        ends = (index.start, index.stop - 1) if isinstance(index, slice) else index[[0, -1]]
        if len(self.run.setting.starts) == 1:
            return 0
        stops, periods = np.array(self._blocks).T
        first, last = np.searchsorted(stops, ends, "right")
        return int(periods[first]) if (periods[first : last + 1] == periods[first]).all() else None

    def dates(self, row: int) -> float:
        return self.parent.dates(int(self.owner[row]))

    def describe(self, rows: Rows) -> list[str]:
        """Each row's keys, such as "time 09:30:00, n 1"."""
        texts = [[above] if above else [] for above in self.parent.describe(self._parents(rows))]
        for name, kind in self.sheet.keys:
            values = full(rows[name], len(rows))
            for text, value in zip(texts, values.tolist(), strict=True):
                text.append(f"{name} {self.run.setting.spell(value, kind)}")
        return [", ".join(text) for text in texts]
