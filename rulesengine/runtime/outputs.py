"""Calculates an output table: the data checks first, then its columns."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from rulesengine.runtime import logic
from rulesengine.runtime.collection import gaps_in
from rulesengine.runtime.depth import strict_arithmetic
from rulesengine.runtime.errors import CalculationError, DataError, Failure, failed
from rulesengine.runtime.formulas import Formula, Sheet
from rulesengine.runtime.functions import whole
from rulesengine.runtime.results import Result, ResultColumn
from rulesengine.runtime.rows import Rows, full
from rulesengine.runtime.run import NeedsRows, Run
from rulesengine.runtime.schema import Kind
from rulesengine.runtime.scope import DAY, Body
from rulesengine.runtime.setting import Setting
from rulesengine.runtime.spreading import Spreader, Spreading
from rulesengine.runtime.tables import Event
from rulesengine.runtime.tracing import why_missing
from rulesengine.runtime.values import Array, date, spell


@dataclass(frozen=True)
class OutputColumn:
    name: str
    value: Formula
    kind: Kind = "number"
    per_base: float = 1.0
    may_be_empty: Formula | None = None


@dataclass(frozen=True)
class Check:
    name: str
    require: Formula
    says: Body
    warning: bool = False


@dataclass(frozen=True)
class Output:
    name: str
    columns: tuple[OutputColumn, ...]
    per: Sheet | None = None
    key: tuple[str, ...] = ("date",)
    through: str = ""
    checks: tuple[Check, ...] = ()
    assumptions: tuple[str, ...] = ()


def calculate(
    setting: Setting,
    formulas: Mapping[str, Formula],
    output: Output,
    shown: tuple[float, float],
    spreading: Spreading,
    earlier: dict[Any, list[Run]],
) -> Result:
    """The rows between two dates. Of several errors, the earliest day's is raised.

    `earlier` holds other variants' runs, so that what they have in common is worked out once.
    """
    with strict_arithmetic():
        end = min(shown[1], setting.end_of(output.through))
        if shown[0] > end or end < setting.span[0]:
            first, last = spell(setting.span[0]), spell(setting.end_of(output.through))
            wanted = f"from {spell(shown[0])}" if shown[0] > end else f"up to {spell(end)}"
            raise DataError(
                f"There are no rows {wanted}. The run begins on {first} and ends on {last}."
            )
        _note_early_end(setting, end, shown[1])
        error: CalculationError | None = None
        while True:
            run = Run(setting, formulas, end)
            run.spreader = Spreader(spreading, setting, output.per)
            alike = earlier.setdefault((setting.days, setting.span, end), [])
            run.siblings = alike[:2]  # the first variant's run and rehearsal
            alike += run, run.rehearsal
            try:
                result = _attempt(run, output, shown)
            except NeedsRows:  # the output's own rows are those of a large input
                setting.read_whole()
                continue
            except CalculationError as found:
                error, day = found, date(found.date or spell(end))
                if setting.span[0] < day <= end:
                    end = day - 1
                    continue
            if error:
                raise error
            return result


def _note_early_end(setting: Setting, end: float, asked: float) -> None:
    days = setting.days.days
    if asked < np.inf and ((days > end) & (days <= asked)).any():
        cause = f"Rows up to {spell(asked)} were asked for, but the data ends on {spell(end)}."
        setting.events.append(Event("", "early end", cause, warning=True))


def rows_under(run: Run, sheet: Sheet | None, days: Rows) -> Rows:
    """The rows of a table on these days. It is an error if they cannot be told."""
    if sheet is None:
        return days
    parents = rows_under(run, sheet.per, days)
    if not len(parents):
        return Rows(run.table(sheet), np.empty(0, np.int64))
    found = sheet.read(run, parents)
    if found.missing is not None:
        raise _missing(run, sheet, f"The table {sheet.name} has no rows", parents, found.missing)
    return found.listed().items


def _attempt(run: Run, output: Output, shown: tuple[float, float]) -> Result:
    setting = run.setting
    for check in output.checks:
        _check(run, check)
    first = max(run.first_day, int(np.searchsorted(run.days.days, shown[0])))
    rows = rows_under(run, output.per, run.day_rows(first, run.last_day))
    dates = rows.table.context(rows, DAY)["date"] if len(rows) else np.empty(0)
    try:
        columns = [_column(run, column, rows) for column in output.columns]
    finally:  # a misdated row may be the very cause of an error
        setting.check_off_days(setting.span[0], run.end)
    events = setting.all_events(run.events, *shown)
    result = Result((ResultColumn("date", "date", dates), *columns), events)
    _refuse_repeats(result, output)
    return result


def _check(run: Run, check: Check) -> None:
    """Checks are worked out in the rehearsal, as a fallback that they use touches no result."""
    twin, formula = run.rehearsal, check.require
    rows = twin.table(formula.per).under(twin.day_rows(twin.first_day, twin.last_day))
    if not len(rows):
        return
    broken = np.sort(rows.ids[full(logic.fails(formula.read(twin, rows)), len(rows))])
    for part, t in formula.scopes(twin, formula.rows(twin, broken)) if broken.size else ():
        texts = formula.evaluate(part, t, check.says)
        for day, place, text in zip(t.date, part.table.describe(part), texts, strict=True):
            if not check.warning:
                raise check_failed(check.name, day, text)
            run.record(Event(spell(day), check.name, text, place, warning=True))


def check_failed(name: str, day: float, text: str) -> CalculationError:
    return CalculationError(f"The check {name} fails on {spell(day)}. {text}", spell(day))


def _own_rows(rows: Rows, formula: Formula) -> Rows:
    return rows.table.context(rows, formula.key)


def _missing(run: Run, formula: Formula, what: str, rows: Rows, gaps: Array) -> CalculationError:
    row = rows.take(np.array([np.argmax(gaps)]))
    day, place = spell(row.table.dates(int(row.ids[0]))), row.table.describe(row)[0]
    cause = why_missing(run, formula, int(_own_rows(row, formula).ids[0]))
    return CalculationError(f"{what} on {day}{f' ({place})' if place else ''}: {cause}", day)


def _column(run: Run, column: OutputColumn, rows: Rows) -> ResultColumn:
    values = np.empty(0)
    if len(rows):
        values = full(column.value.read(run, _own_rows(rows, column.value)), len(rows)).astype(
            float
        )
    gaps = gaps_in(values, len(rows))
    if gaps is not None and column.may_be_empty:
        empty = _own_rows(rows.take(np.flatnonzero(gaps)), column.may_be_empty)
        gaps[gaps] = ~full(logic.holds(column.may_be_empty.read(run, empty)), len(empty))
    if gaps is not None and gaps.any():
        raise _missing(run, column.value, f"No {column.name}", rows, gaps)
    if column.kind in ("date", "month"):
        try:
            whole(values[~np.isnan(values)])
        except Failure as failure:
            raise failed(column.name, spell(run.end), "or before", failure) from None
    return result_column(column.name, column.kind, values * column.per_base, run.setting)


def result_column(name: str, kind: Kind, values: Array, setting: Setting) -> ResultColumn:
    if kind != "text":
        return ResultColumn(name, kind, values + 0.0)  # no negative zero
    words = np.array([*setting.words.texts, None], dtype=object)
    return ResultColumn(name, kind, words[np.nan_to_num(values, nan=-1).astype(int)])


def _refuse_repeats(result: Result, output: Output) -> None:
    if output.per is None:
        return
    columns = [result.column(name).values for name in output.key]
    keys = np.array(
        [
            np.unique(c.astype(str), return_inverse=True)[1] if c.dtype == object else c
            for c in columns
        ]
    )
    ordered = keys[:, np.lexsort(keys[::-1])]
    if (ordered[:, 1:] == ordered[:, :-1]).all(axis=0).any():
        raise DataError(
            f"Two rows of {output.name} have the same {' and '.join(output.key)}. "
            "Add to the output's 'key' the columns that tell its rows apart."
        )


def stack(results: Sequence[Result], variants: Sequence[str]) -> Result:
    """The results of several variants as one table, with a `variant` column."""
    names = np.repeat(np.array(variants, dtype=object), [result.size for result in results])
    columns = [
        ResultColumn(same[0].name, same[0].kind, np.concatenate([c.values for c in same]))
        for same in zip(*(result.columns for result in results), strict=True)
    ]
    events = tuple(event for result in results for event in result.events)
    return Result((ResultColumn("variant", "text", names), *columns), events)
