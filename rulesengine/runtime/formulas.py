"""Formulas, definitions and tables, each worked out for the rows that need it, once."""

import contextlib
from collections.abc import Iterator

import numpy as np

from rulesengine.runtime.columns import Rows, Value, as_collection, full, merge, rows_of
from rulesengine.runtime.errors import Failure, failed
from rulesengine.runtime.inputs import InputTable
from rulesengine.runtime.run import Run
from rulesengine.runtime.schema import Kind
from rulesengine.runtime.scope import DAY, Body, Scope
from rulesengine.runtime.sheets import SheetRows
from rulesengine.runtime.store import Memo
from rulesengine.runtime.values import Array, spell
from rulesengine.runtime.versions import Version, Versioned, enforce


class Formula(Versioned):
    """One value for each day, or for each row of a table."""

    needs_state = False  # it reads, directly or not, what is carried from day to day
    local = False  # its values, such as rows, mean nothing to another run
    shared = False  # all that it reads, directly or not, is the same in every variant
    is_state = False
    is_table = False

    def __init__(self, name: str, version: Version, per: "Sheet | None" = None) -> None:
        super().__init__(name, version)
        self.per, self.key = per, f"{DAY}{per.name if per else ''}"

    def __call__(self, t: Scope) -> Value:
        return t.read(self)

    def memo(self, run: Run) -> Memo:
        return run.memo(self)

    def rows(self, run: Run, ids: Array) -> Rows:
        return rows_of(run.table(self.per), ids)

    def is_known(self, run: Run, rows: Rows) -> bool:
        return self.memo(run).lacking(rows) is None

    def read(self, run: Run, rows: Rows) -> Value:
        self.ensure(run, rows)
        return self.memo(run).get(rows.index)

    def tainted(self, run: Run, rows: Rows) -> Array | None:
        return self.memo(run).tainted(rows)

    def read_aside(self, run: Run, rows: Rows) -> Value:
        """For rows that do not line up with those of the formula in hand."""
        value = self.read(run, rows)
        if self.tainted(run, rows) is not None:
            run.tainted.append(None)
        return value

    def ensure(self, run: Run, rows: Rows) -> None:
        memo = self.memo(run)
        lacking = memo.lacking(rows)
        for other in (run.twin, *(run.siblings if self.shared and not self.local else ())):
            if lacking is not None and other and self.per is None:
                lacking = self._recall(run, other, lacking)
        if lacking is None:
            return
        with self._noting_taint(run, lacking):
            if run.main and self.is_state and self is not run.owns:
                memo.put(
                    lacking.index, self.read_aside(run.main, Rows(run.main.days, lacking.index))
                )
            elif run.spreader:
                run.spreader.fill(run, self, lacking)
            else:
                self.fill(run, lacking)

    @contextlib.contextmanager
    def _noting_taint(self, run: Run, rows: Rows) -> Iterator[None]:
        outer, run.tainted = run.tainted, []
        try:
            yield
        finally:
            for ids in run.tainted:
                self.memo(run).taint(rows.index if ids is None else ids)
            if run.tainted and self.is_state:  # an event touches all later days
                self.memo(run).taint(slice(run.first_day, run.days.size))
            run.tainted = outer

    def _recall(self, run: Run, other: Run, rows: Rows) -> Rows | None:
        """Takes over what another run has worked out, unless it has events to record here."""
        known = other.state.get(self)
        if not isinstance(known, Memo):
            return rows
        asked = rows
        if self.is_state:  # it is kept for all days up to some day, never for a few
            rows = self.rows(run, np.union1d(rows.ids, np.arange(run.first_day, rows.ids[-1])))
        wanted, tainted = known.has(rows), known.tainted(rows)
        if tainted is not None and not run.is_rehearsal:
            wanted = wanted & ~tainted
        if not wanted.any():
            return asked
        index = self.rows(run, rows.ids[wanted]).index
        value = known.get(index)
        if isinstance(value, Rows) and not isinstance(value.table, InputTable):
            return asked
        self.memo(run).put(index, value)
        if tainted is not None and run.is_rehearsal:
            self.memo(run).taint(rows.ids[tainted])
        return self.memo(run).lacking(asked)

    def scopes(self, run: Run, rows: Rows) -> Iterator[tuple[Rows, Scope]]:
        """Ascending rows, split by the rules that they fall under."""
        if (period := rows.table.period(rows)) is not None:
            parts = [(period, rows)]
        else:
            parts = [(p, self.rows(run, rows.ids[pick])) for p, pick in rows.table.by_period(rows)]
        for period, part in parts:
            yield part, Scope(run, len(part), period, {}, home=part)

    def fill(self, run: Run, rows: Rows) -> None:
        for part, t in self.scopes(run, rows):
            self.keep(run, part, t, self.evaluate(part, t, self.version(t).body))

    def keep(self, run: Run, rows: Rows, t: Scope, value: Value) -> None:
        self.memo(run).put(rows.index, value)
        version = self.version(t)
        if version.bounds or version.notes:
            try:
                self.evaluate(rows, t, lambda t: enforce(version, t, self(t), t[self.key]))
            except Exception:
                self.memo(run).forget(rows.index)  # a value counts only with its notes and range
                raise

    def evaluate(self, rows: Rows, t: Scope, body: Body) -> Value:
        """`body(t)`. A failure is narrowed down to its first row, and reported for that."""
        try:
            return body(t)
        except (Failure, ArithmeticError) as error:
            if len(rows) > 1 and not t.run.guessing:
                for half in np.array_split(rows.ids, 2):
                    for part, inner in self.scopes(t.run, self.rows(t.run, half)):
                        self.evaluate(part, inner, body)
            first = rows.take(np.zeros(1, int))
            date = spell(rows.table.dates(int(first.ids[0])))
            raise failed(self.name, date, rows.table.describe(first)[0], error) from None

    def retrace(self, run: Run, row: int) -> None:
        for _, t in self.scopes(run, self.rows(run, np.array([row]))):
            self.version(t).body(t)

    def latest(self, run: Run, rows: Rows) -> Value:
        own = self.read_aside(run, rows)
        days = rows.table.context(rows, DAY).ids
        every = rows.table.under(run.day_rows(run.first_day, int(days.max())))
        place = np.full(rows.table.size, -1)
        place[every.ids] = np.arange(len(every))
        places = place[rows.ids]
        if places.max() < 0:
            return own
        count = np.arange(places.max() + 1)
        values = full(self.read_aside(run, every.take(count)), len(count)).astype(float)
        carried = values[np.maximum.accumulate(np.where(np.isnan(values), 0, count))]
        return np.where(places >= 0, carried[places], own)


class Gathering(Formula):
    """A formula whose value is a collection. Only the last rows asked for are kept."""

    local = True

    def is_known(self, run: Run, rows: Rows) -> bool:
        return False

    def read(self, run: Run, rows: Rows) -> Value:
        places, value = run.state.get((Gathering, self), (np.empty(0, int), None))
        if rows.ids.max() >= len(places) or (places.take(rows.ids) < 0).any():
            wanted = Memo().lacking(rows)
            assert wanted is not None
            places = np.full(rows.table.size, -1)
            places[wanted.index] = np.arange(len(wanted))
            with self._noting_taint(run, wanted):
                parts = [
                    (places[part.index], self.evaluate(part, t, self.version(t).body))
                    for part, t in self.scopes(run, wanted)
                ]
            value = as_collection(merge(len(wanted), parts), len(wanted))
            run.state[Gathering, self] = places, value
        pick = places.take(rows.ids)
        unchanged = len(pick) == value.size and (pick[1:] > pick[:-1]).all()
        return value if unchanged else value.take(pick)


class Sheet(Formula):
    """A table. As a formula of its parent, its value is its rows."""

    is_table = True
    variable: str
    keys: tuple[tuple[str, Kind], ...]

    def _rows(self, run: Run) -> SheetRows:
        table = run.table(self)
        assert isinstance(table, SheetRows)
        return table

    def memo(self, run: Run) -> Memo:
        return self._rows(run).built

    def fill(self, run: Run, rows: Rows) -> None:
        if run.spreader:
            run.spreader.before_table(self)
        super().fill(run, rows)

    def keep(self, run: Run, rows: Rows, t: Scope, value: Value) -> None:
        self._rows(run).add(rows, t.period, value)

    def read(self, run: Run, rows: Rows) -> Value:
        self.ensure(run, rows)
        return self._rows(run).children(rows)
