"""Formulas, definitions and tables, each worked out for the rows that need it, once."""

import contextlib
from collections.abc import Iterator
from typing import Any

import numpy as np

from rulesengine.runtime import trial
from rulesengine.runtime.collection import as_collection
from rulesengine.runtime.errors import Failure, RulesEngineError, TooManyRows, failed
from rulesengine.runtime.groups import MOST_ROWS
from rulesengine.runtime.inputs import InputTable
from rulesengine.runtime.merging import merge
from rulesengine.runtime.rows import Rows, Value, full, gather, rows_of
from rulesengine.runtime.run import Run
from rulesengine.runtime.schema import Kind
from rulesengine.runtime.scope import DAY, Body, Scope
from rulesengine.runtime.sheets import SheetRows
from rulesengine.runtime.store import distinct_ids
from rulesengine.runtime.taint import Memo
from rulesengine.runtime.values import Array, spell
from rulesengine.runtime.versions import Version, Versioned, enforce

_MOST_PARTS = 25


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

    def read(self, run: Run, rows: Rows) -> Value:
        self.ensure(run, rows)
        return self.memo(run).get(rows)

    def tainted(self, run: Run, rows: Rows) -> Array | None:
        return self.memo(run).taint.among(rows)

    def read_aside(self, run: Run, rows: Rows) -> Value:
        """For rows that do not line up with those of the formula in hand."""
        value = self.read(run, rows)
        if self.tainted(run, rows) is not None:
            run.tainted.append(None)
        return value

    def ensure(self, run: Run, rows: Rows) -> None:
        memo = self.memo(run)
        lacking = memo.lacking(rows)
        if lacking is None:
            return
        if self.is_state:
            run.leave_trace()  # it could reach past the days that are needed
        elif self.per is None and not self.is_table:
            trial.for_all_days(run, self, len(lacking))
        elif not self.is_table and trial.for_whole_block(run, self, lacking):
            return
        for other in (run.twin, *(run.siblings if self.shared and not self.local else ())):
            if lacking is not None and other and self.per is None and self in other.state:
                lacking = self._recall(run, other, lacking)
        if lacking is None:
            return
        with self._noting_taint(run, lacking):
            if run.main and self.is_state and self is not run.owns:
                memo.put(lacking, self.read_aside(run.main, Rows(run.main.days, lacking.index)))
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
            taint = self.memo(run).taint
            if run.tainted and self.is_state:  # an event touches all later days
                taint.add(slice(run.first_day, run.days.size))
            for touched in run.tainted:
                taint.add(*touched or (rows.index,))
            run.tainted = outer

    def _recall(self, run: Run, other: Run, rows: Rows) -> Rows | None:
        """Takes over what another run has worked out, along with its events."""
        if self.is_table:
            return rows
        known, memo, asked = self.memo(other), self.memo(run), rows
        if self.is_state:  # it is kept for all days up to some day, never for a few
            rows = run.with_earlier_days(rows)
        wanted = known.has(rows)
        if not run.is_rehearsal and (untold := known.taint.among(rows, untold=True)) is not None:
            wanted = wanted & ~untold
        if not wanted.all():
            rows = self.rows(run, rows.ids[wanted])
        if not len(rows):
            return asked
        value = known.get(rows)
        if isinstance(value, Rows) and not isinstance(value.table, InputTable):
            return asked
        # What the run itself has recorded is of no more concern, unless to another variant.
        recorded = run.is_rehearsal and other is run.twin and not self.shared
        if not recorded and (tainted := known.taint.among(rows)) is not None:
            causes = known.taint.causes(ids := rows.ids[tainted])
            for events in dict.fromkeys(causes or ()):
                for event in events or ():
                    run.record(event)
            memo.taint.add(ids, causes)
        memo.put(rows, value)
        return memo.lacking(asked)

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
            self._fill_part(run, part, t, 1)

    def _fill_part(self, run: Run, rows: Rows, t: Scope, parts: int) -> None:
        """For one of so many parts. Where a step is too large, the rows are divided further."""
        try:
            value = self.evaluate(rows, t, self.version(t).body)
        except TooManyRows as excess:
            total, count = excess.rows * parts, min(len(rows), 10 * excess.rows // MOST_ROWS)
        else:
            self.keep(run, rows, t, value)
            return
        divisible = count > 1 and not self.is_table
        if not divisible or total > _MOST_PARTS * MOST_ROWS:
            limit = _MOST_PARTS * MOST_ROWS if divisible else MOST_ROWS
            raise RulesEngineError(
                f"One step of {self.name} would make {total:,} rows; the limit is {limit:,}. "
                "Narrow its ranges, or carry a running value from day to day."
            )
        for ids in np.array_split(rows.ids, count):
            for part, inner in self.scopes(run, self.rows(run, ids)):
                self._fill_part(run, part, inner, parts * count)

    def keep(self, run: Run, rows: Rows, t: Scope, value: Value) -> None:
        self.memo(run).put(rows, value)
        version = self.version(t)
        if version.bounds or version.notes:
            try:
                self.evaluate(rows, t, lambda t: enforce(version, t, self(t), t[self.key]))
            except Exception:
                self.memo(run).forget(rows)  # a value counts only with its notes and range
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

    def read(self, run: Run, rows: Rows) -> Value:
        kept, value = run.state.get((Gathering, self), (None, None))
        if kept is rows:
            return value
        pick = None if kept is None else _places(rows, kept)
        if pick is None:
            kept = (
                rows
                if rows.is_ascending
                else self.rows(run, distinct_ids(rows.ids, rows.table.size))
            )
            with self._noting_taint(run, kept):
                parts = [
                    (_places(part, kept), self.evaluate(part, t, self.version(t).body))
                    for part, t in self.scopes(run, kept)
                ]
            value = as_collection(merge(len(kept), parts), len(kept))
            run.state[Gathering, self] = kept, value
            pick = _places(rows, kept)
        return value if len(pick) == value.size and rows.is_ascending else value.take(pick)


def _places(rows: Rows, among: Rows) -> Any:
    """Where the rows are among some ascending ones; None unless all are."""
    if rows is among:
        return np.arange(len(rows))
    if rows.picked and rows.picked[0] is among and isinstance(rows.picked[1], np.ndarray):
        return rows.picked[1]
    places = np.full(rows.table.size, -1)
    places[among.index] = np.arange(len(among))
    found = gather(places, rows.index)
    return found if found.min() >= 0 else None


class Sheet(Formula):
    """A table. As a formula of its parent, its value is its rows; its memo has the first."""

    is_table = True
    variable: str
    keys: tuple[tuple[str, Kind], ...]

    def _rows(self, run: Run) -> SheetRows:
        table = run.table(self)
        assert isinstance(table, SheetRows)
        return table

    def fill(self, run: Run, rows: Rows) -> None:
        if run.spreader:
            run.spreader.before_table(self)
        super().fill(run, rows)

    def keep(self, run: Run, rows: Rows, t: Scope, value: Value) -> None:
        self.memo(run).put(rows, self._rows(run).add(rows, t.period, value))

    def read(self, run: Run, rows: Rows) -> Value:
        return self._rows(run).children(rows, super().read(run, rows))
