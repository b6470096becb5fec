"""Takes the rows that do not count out of an input: other variants', and closed days'."""

from dataclasses import replace

import numpy as np

from rulesengine.runtime.calendars import Calendar
from rulesengine.runtime.tables import Event, Table
from rulesengine.runtime.values import Array, spell


def _keep(table: Table, wanted: Array) -> Table:
    rows = np.flatnonzero(wanted)
    columns = {
        name: column[: len(rows)] if column.strides == (0,) else column[wanted]
        for name, column in table.columns.items()
    }
    return replace(
        table, size=len(rows), columns=columns, locate=lambda row: table.locate(int(rows[row]))
    )


def for_variant(table: Table, variant: str) -> Table:
    column = table.schema.variant_column
    if column is None or variant not in table.labels[column]:
        return table
    return _keep(table, table.columns[column] == table.labels[column].index(variant))


def off_day_rows(table: Table, calendar: Calendar) -> list[tuple[int, range]]:
    """Each closed day that has rows, with those rows."""
    if table.schema.dated_by is None:
        return []
    closed = np.flatnonzero(~calendar.open) + calendar.first
    low, high = map(table.index.count_before, (closed, closed + 1))
    return [(int(closed[i]), range(low[i], high[i])) for i in np.flatnonzero(high > low)]


def without_off_days(table: Table, calendar: Calendar, events: list[Event]) -> Table:
    found = off_day_rows(table, calendar)
    if not found:
        return table
    wanted = np.ones(table.size, bool)
    for date, rows in found:
        wanted[rows.start : rows.stop] = False
        counted = "a row" if len(rows) == 1 else f"{len(rows)} rows"
        cause = f"{table.schema.name} has {counted} on a day without trading."
        events.append(Event(spell(date), "ignored row", cause, count=len(rows)))
    return _keep(table, wanted)
