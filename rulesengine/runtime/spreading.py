"""Works formulas out by date ranges: to stay in the processor's cache, in memory, or on workers.

The main run goes about its work as ever. When a formula would touch the rows of a large input, it
is handed to one side run for each date range, and the small results come back. Formulas that need
no state can go to threads or workers; the others go range by range, and ask the main run for state.
"""

import functools
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from rulesengine.runtime import memory
from rulesengine.runtime.collection import Items
from rulesengine.runtime.errors import CalledOff
from rulesengine.runtime.ranges import Answer, Job, answer, side_run
from rulesengine.runtime.rows import Rows, rows_of
from rulesengine.runtime.run import NeedsRows, Run
from rulesengine.runtime.schema import Input
from rulesengine.runtime.scope import DAY
from rulesengine.runtime.setting import Setting
from rulesengine.runtime.store import distinct_ids
from rulesengine.runtime.threads import threads
from rulesengine.runtime.values import Array

if TYPE_CHECKING:
    from rulesengine.runtime.formulas import Formula, Sheet

Workers = Callable[[Setting, Sequence[Job]], Iterable[Answer]]
_MOST_THREADS = 4  # each holds a range in memory, and they share the interpreter lock

_MANY_RESULTS = 16_000  # so many use most rows of an input, and are worth sharing among threads


@dataclass(frozen=True)
class Spreading:
    workers: Workers | None = None
    progress: Callable[[str, int, int], None] | None = None  # formula, ranges done, ranges in all
    rows_in_memory: int = 6_000_000  # of the main input, in one range
    rows_streamed: int = 2_000_000


class Spreader:
    """Hands out the work of one main run, or of its rehearsal."""

    def __init__(self, spreading: Spreading, setting: Setting, per: "Sheet | None") -> None:
        self.spreading, self.setting = spreading, setting
        self.held: list[Sheet] = []  # the tables whose rows the main run has itself
        while per is not None:
            self.held.append(per)
            per = per.per
        self.handing_over = 0  # the rows of a formula that can be handed out, while it is in hand
        self._reach: dict[str, int] = {}

    @functools.cached_property
    def streams(self) -> bool:
        return any(map(self.setting.parts, self._inputs()))

    def _inputs(self) -> set[Input]:
        return {
            edition.inputs[edition.main_input] for edition in self.setting.editions
        } | self.setting.large

    def cuts(self, wanted: int) -> Array:
        """The first date of each range but the first, for a formula that is wanted on some rows."""
        parts = sorted(
            (part.first_date, part.rows) for s in self._inputs() for part in self.setting.parts(s)
        )
        if parts:
            dates, rows = np.array(parts).T
            full = (np.cumsum(rows) - rows) // self.spreading.rows_streamed
            return np.array(sorted({*dates[1:][np.diff(full) > 0].tolist()}))
        tables = [self.setting.table(s) for s in self._inputs() if self.setting.source.has(s)]
        most, every = self.spreading.rows_in_memory, sum(table.size for table in tables)
        if wanted > _MANY_RESULTS and 2 * every > most:
            most = -(-most // _MOST_THREADS)
        if self.spreading.workers:  # enough ranges to share, however small the input
            most = min(most, max(1, every // 8))
        steps = [(t, -(-t.size // -(-t.size // most))) for t in tables if t.size]  # even ranges
        cuts = {d for t, step in steps for d in t.columns[t.schema.order[0]][step::step].tolist()}
        return np.array(sorted(cuts))

    def before_input(self, schema: Input) -> None:
        shared = self.spreading.workers and self.handing_over and len(schema.order) > 1
        if shared or self.setting.parts(schema):
            raise NeedsRows

    def before_table(self, sheet: "Sheet") -> None:
        if self.handing_over and sheet not in self.held and self.cuts(self.handing_over).size:
            raise NeedsRows

    def fill(self, run: Run, formula: "Formula", rows: Rows) -> None:
        can_leave = formula.per in (None, *self.held) and not formula.local
        can_leave = can_leave and (formula in self.held or not formula.is_table)
        outer = self.handing_over
        if can_leave and not formula.needs_state and not outer:
            self.handing_over = len(rows)
        try:
            return formula.fill(run, rows)
        except NeedsRows:
            if outer or not can_leave:
                raise
        finally:
            self.handing_over = outer
        if run.on_trial:
            raise CalledOff
        if formula.is_state:  # every day since the start, in order
            rows = run.day_rows(run.first_day, int(rows.ids[-1]))
        rest = formula.memo(run).lacking(rows)
        return None if rest is None else self._hand_out(run, formula, rest)

    def jobs(self, run: Run, formula: "Formula", rows: Rows) -> Iterator[Job]:
        cuts, days = self.cuts(len(rows)), rows.table.context(rows, DAY).ids
        edges = [-np.inf, *cuts.tolist(), np.inf]
        ranges = np.searchsorted(cuts, run.days.days[days], "right")
        for number in distinct_ids(ranges, len(edges)).tolist():
            mine = ranges == number
            its_days = distinct_ids(days[mine], run.days.size)
            every = rows.table.under(rows_of(run.days, its_days))
            yield Job(
                formula.name,
                its_days,
                np.flatnonzero(np.isin(every.ids, rows.ids[mine], kind="table")),
                edges[number],
                edges[number + 1] - 1,
                run.end,
                tuple(sheet.name for sheet in self.held),
                reach=self._reach.get(formula.name, 0),
            )

    def _hand_out(self, run: Run, formula: "Formula", rows: Rows) -> None:
        jobs = list(self.jobs(run, formula, rows))
        with memory.collector_resumed(), ThreadPoolExecutor(threads(_MOST_THREADS)) as pool:
            if formula.needs_state:  # lazily, as each may build on the one before
                answers: Iterable[Answer] = (answer(run, self._reaching(job), run) for job in jobs)
            elif self.spreading.workers:
                answers = self.spreading.workers(self.setting, jobs)
            else:
                answers = pool.map(lambda job: answer(run, self._reaching(job)), jobs)
            try:
                for done, (job, found) in enumerate(zip(jobs, answers, strict=True), 1):
                    self._take_in(run, formula, job, found)
                    if self.spreading.progress and (self.streams or self.spreading.workers):
                        self.spreading.progress(formula.name, done, len(jobs))
            finally:
                pool.shutdown(cancel_futures=True)

    def _reaching(self, job: Job) -> Job:
        return replace(job, reach=self._reach.get(job.formula, 0))

    def _take_in(self, run: Run, formula: "Formula", job: Job, found: Answer) -> None:
        self._reach[formula.name] = max(found.reach, self._reach.get(formula.name, 0))
        self.setting.events += found.read_events
        for event in found.events:
            run.record(event)
        run.tainted += [None] * found.tainted
        days = rows_of(run.days, job.days)
        if found.table is not None:
            _add_rows(
                run, formula, run.table(formula.per).under(days).take(job.places), found.table
            )
        for name, (places, values) in found.values.items():
            known = run.formulas[name]
            ids = run.table(known.per).under(days).ids[places]
            order = np.argsort(ids)
            known.memo(run).put(known.rows(run, ids[order]), values[order])
            if found.tainted:
                known.memo(run).taint.add(ids)

    def locally(self, run: Run, formula: "Formula", row: int) -> tuple[Run, int]:
        """A side run that has worked the formula out on one row, and that row's id there."""
        job = next(self.jobs(run, formula, formula.rows(run, np.array([row]))))
        side, rows = side_run(run, job, run)
        return side, int(rows.ids[0])


def _add_rows(run: Run, sheet: Any, parents: Rows, table: Items) -> None:
    order = np.argsort(parents.ids)
    for part, t in sheet.scopes(run, rows_of(parents.table, parents.ids[order])):
        sheet.keep(run, part, t, table.take(order[np.searchsorted(parents.ids[order], part.ids)]))
