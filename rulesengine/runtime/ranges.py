"""A side run: one formula on one range of dates, with only that range of each large input."""

from dataclasses import dataclass, field

import numpy as np

from rulesengine.runtime.collection import Items
from rulesengine.runtime.depth import strict_arithmetic
from rulesengine.runtime.errors import RulesEngineError
from rulesengine.runtime.inputs import OutsideWindow
from rulesengine.runtime.memory import on_one_stack
from rulesengine.runtime.rows import Rows, full, rows_of
from rulesengine.runtime.run import Run
from rulesengine.runtime.schema import Input
from rulesengine.runtime.tables import Event
from rulesengine.runtime.values import Array

_FIRST_REACH = 16  # days


@dataclass(frozen=True)
class Job:
    formula: str
    days: Array  # positions in the trading calendar
    places: Array  # the rows wanted, among all rows of the formula's table on those days
    first: float  # the dates of the range
    last: float
    end: float  # of the whole run
    held: tuple[str, ...]  # the tables that the main run has too
    reach: int = 0  # days of data to read from before the range


@dataclass
class Answer:
    reach: int
    events: list[Event]
    read_events: list[Event]
    tainted: bool  # an event touched some of it, here or in the state that it read
    inputs_read: tuple[Input, ...] = ()  # by a worker, for the record of the run
    table: Items | None = None
    values: dict[str, tuple[Array, Array]] = field(default_factory=dict)  # places, and their values


def side_run(like: Run, job: Job, main: Run | None = None) -> tuple[Run, Rows]:
    """Works the job out, reading further back for as long as that turns out to be needed."""
    formula, reach = like.formulas[job.formula], job.reach
    while True:
        run = Run(like.setting, like.formulas, job.end)
        run.inputs, run.main, run.guessing = dict(like.inputs), main, like.guessing
        run.window, run.reach, run.owns = (job.first - reach, job.last), reach, formula
        try:
            rows = run.table(formula.per).under(rows_of(run.days, job.days)).take(job.places)
            formula.ensure(run, rows)
        except OutsideWindow:
            run.release()
            reach = max(_FIRST_REACH, 4 * reach)
        else:
            return run, rows


@on_one_stack
def answer(like: Run, job: Job, main: Run | None = None) -> Answer:
    before = len(main.tainted) if main else 0
    with strict_arithmetic():
        run, rows = side_run(like, job, main)
        formula = run.formulas[job.formula]
        tainted = bool(run.events or (main and len(main.tainted) > before))
        found = Answer(run.reach, list(run.events), run.read_events, tainted)
        if formula.is_table:
            listed = formula.read(run, rows).listed()
            items = listed.items[formula.variable] if listed.total else np.empty(0)  # type: ignore[attr-defined]
            found.table = listed.with_items(items)
        found.values = _values(run, job)
        if formula.is_table:
            _look_ahead(run, job, found)
        run.release()
        return found


def _values(run: Run, job: Job) -> dict[str, tuple[Array, Array]]:
    """All single values that were worked out on rows that the main run has too."""
    values, days = {}, rows_of(run.days, job.days)
    for name, formula in run.formulas.items():
        shared = formula.per is None or formula.per.name in job.held
        own = name == job.formula or not formula.needs_state
        if shared and own and formula in run.state and not (formula.local or formula.is_table):
            rows = run.table(formula.per).under(days)
            if (places := np.flatnonzero(formula.memo(run).has(rows))).size:
                found = formula.memo(run).get(rows.take(places))
                values[name] = places, full(found, len(places)).astype(float)
    return values


def _look_ahead(run: Run, job: Job, found: Answer) -> None:
    """Works out a table's formulas while its range is in memory, to save reading it again.

    It is not known yet whether they will be needed, so they count only if nothing came of it
    that a run records or reports.
    """
    sheet = run.formulas[job.formula]
    rows = run.table(sheet).under(rows_of(run.days, job.days))  # type: ignore[arg-type]
    run.guessing = True
    for formula in run.formulas.values():
        if (
            formula.per is sheet
            and len(rows)
            and not (formula.needs_state or formula.local or formula.is_table)
        ):
            events = len(run.events)
            try:
                formula.ensure(run, rows)
            except (RulesEngineError, OutsideWindow):
                return
            if len(run.events) > events:
                return
            found.values = _values(run, job)
