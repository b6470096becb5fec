"""Look-ups in inputs and calendars by date. These are methods of `Scope`."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from rulesengine.runtime.calendars import Calendar
from rulesengine.runtime.collection import gaps_in
from rulesengine.runtime.errors import Failure
from rulesengine.runtime.inputs import InputTable
from rulesengine.runtime.merging import merge
from rulesengine.runtime.query import Query
from rulesengine.runtime.rows import Value, full, take
from rulesengine.runtime.schema import Input
from rulesengine.runtime.search import OpenRange
from rulesengine.runtime.tables import Event
from rulesengine.runtime.values import TOLERANCE, spell

if TYPE_CHECKING:
    from rulesengine.runtime.scope import Scope
    from rulesengine.runtime.setting import Setting


def from_future(date: float) -> Failure:
    return Failure(f"It reads data of {spell(date)}, which is a later day.")


def carried(
    setting: "Setting", schema: Input, column: str, keys: Sequence[float], used: float
) -> Event:
    """`keys` are those of the row that was wanted, the date first."""
    names = schema.lookup_keys
    others = ", ".join(
        f"{name} {setting.spell(key, schema.column(name).kind)}"
        for name, key in zip(names[1:], keys[1:], strict=True)
    )
    what = f"{column} for {others}" if others else column
    cause = f"{schema.name} has no {what} on {spell(keys[0])}; that of {spell(used)} is used."
    return Event(spell(keys[0]), "carried value", cause)


def refuse_future(date: Value, t: "Scope") -> None:
    if date is not t.date and (later := date > t.date + TOLERANCE).any():
        raise from_future(full(date, t.size)[later][0])


def rows(t: "Scope", source: InputTable | Calendar, *dates: Value) -> Value:
    """The rows or open days on a date, or between two, of which one may be None."""
    first, last = dates[0], dates[-1]
    if isinstance(source, InputTable):
        refuse_future(last, t)
    return OpenRange(source, first, last).closed(t.size)


def days_from(t: "Scope", source: InputTable | Calendar, first: Value, last: Value) -> OpenRange:
    """As `rows`, but left open for `first` or `last` to search along."""
    if isinstance(source, InputTable):
        refuse_future(last, t)
    return OpenRange(source, first, last)


def _keyed(t: "Scope", source: InputTable, found: Value, keys: tuple[Value, ...]) -> Query:
    query = t.over(found, "row")
    names = source.index.keys[len(source.index.keys) - len(keys) :]
    for name, key in zip(names, keys, strict=True):
        query = query.matching(name, "==", key)
    return query


def row(t: "Scope", source: InputTable, *keys: Value) -> Value:
    """The one row with these keys, the date first."""
    if source.schema.dated_by is None:
        return _keyed(t, source, source, keys).first()
    mark = t.run.trace.mark()
    found = _keyed(t, source, rows(t, source, keys[0]), keys[1:]).first()
    t.run.trace.no_row(mark, source, keys, found)
    return found


def within(
    t: "Scope", source: InputTable, keys: tuple[Value, ...], column: str, age: Value
) -> Value:
    """A cell of the day, or else the latest filled one that is at most `age` days older."""
    mark = t.run.trace.mark()
    value = row(t, source, *keys)[column]
    gaps = gaps_in(value, t.size)
    if gaps is not None:
        pick = np.flatnonzero(gaps)
        inner = t.subset(pick)
        date, *rest = (take(key, pick) for key in keys)
        window = rows(inner, source, date - take(age, pick), date)
        query = _keyed(inner, source, window, tuple(rest))
        older = query.where(lambda t: t.has(t["row"][column])).last()
        used = full(older[str(source.schema.dated_by)], len(pick))
        if (found := np.flatnonzero(~np.isnan(used))).size:
            wanted = (full(key, len(pick))[found].tolist() for key in (date, *rest))
            events = [
                carried(t.run.setting, source.schema, column, cells, day)
                for *cells, day in zip(*wanted, used[found].tolist(), strict=True)
            ]
            inner.record(found, events)
        filled = np.flatnonzero(~gaps)
        value = merge(t.size, [(filled, take(value, filled)), (pick, older[column])])
    t.run.trace.no_row(mark, source, keys, value, (column, age))
    return value
