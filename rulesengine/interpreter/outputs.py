"""An output table from the interpreter: what the compiled evaluator must equal."""

from collections.abc import Iterable

import numpy as np

from rulesengine.analysis.model import DAILY, OutputColumn
from rulesengine.interpreter import dates
from rulesengine.interpreter.machine import Interpreter
from rulesengine.interpreter.state import Row, is_missing
from rulesengine.runtime.errors import CalculationError
from rulesengine.runtime.outputs import check_failed, result_column
from rulesengine.runtime.results import Result, ResultColumn
from rulesengine.runtime.tables import Event
from rulesengine.runtime.values import spell


def run_checks(machine: Interpreter, names: Iterable[str], days: list[Row]) -> None:
    twin = Interpreter(
        machine.model, machine.setting, machine.steps_left
    )  # its events do not count
    for day in days:
        for name in names:
            check = twin.context(twin.day(day.day)).rules.checks[name]
            for row in twin.rows_on(check.table, twin.day(day.day)):
                with twin.blaming(f"check {name}", row):
                    if twin.evaluate(check.require, twin.context(row)) != 0:
                        continue
                    text = twin.message(check.says, twin.context(row))
                if check.level == "error":
                    raise check_failed(name, row.day, text)
                machine.events.append(
                    Event(spell(row.day), name, text, twin.describe(row), warning=True)
                )


def _rows(machine: Interpreter, table: str, day: Row) -> list[Row]:
    if table == DAILY:
        return [day]
    parents = _rows(machine, machine.context(day).rules.tables[table].parent, day)
    found = [machine.rows(table, parent) for parent in parents]
    if any(map(is_missing, found)):
        raise CalculationError(
            f"The table {table} has no rows on {spell(day.day)}.", spell(day.day)
        )
    return [row for rows in found for row in rows]


def cell(machine: Interpreter, column: OutputColumn, row: Row) -> float:
    context = machine.context(row)
    with machine.blaming(column.name, row):
        value = machine.evaluate(column.value, context)
        if not is_missing(value):
            if context.rules.type_of(column.value).kind in ("date", "month"):
                dates.whole(value)
        elif not (column.may_be_empty and machine.evaluate(column.may_be_empty, context) == 1):
            raise CalculationError(f"No {column.name} on {spell(row.day)}.", spell(row.day))
    return value


def interpret(machine: Interpreter, table: str, last: float = np.inf) -> Result:
    model, setting = machine.model, machine.setting
    output = model.rules[0].outputs[table]
    end = min(last, setting.end_of(output.through))
    days = machine.days(setting.span[0], end)
    run_checks(machine, model.checks_of(table), days)
    lines = [
        [
            row.day,
            *(cell(machine, c, row) for c in machine.context(row).rules.outputs[table].columns),
        ]
        for day in days
        for row in _rows(machine, output.table, day)
    ]
    setting.check_off_days(setting.span[0], end)
    day_column, *cells = np.array(lines, float).reshape(len(lines), len(output.columns) + 1).T
    columns = [
        result_column(
            column.name, model.column_kind(table, at), cells[at] * column.per_base, setting
        )
        for at, column in enumerate(output.columns)
    ]
    return Result(
        (ResultColumn("date", "date", day_column), *columns),
        setting.all_events(machine.events, last=last),
    )
