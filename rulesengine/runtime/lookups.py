"""Look-ups in inputs and calendars by date. These are methods of `Scope`."""

from typing import TYPE_CHECKING

import numpy as np

from rulesengine.runtime.calendars import Calendar
from rulesengine.runtime.collection import gaps_in
from rulesengine.runtime.errors import Failure
from rulesengine.runtime.inputs import InputTable
from rulesengine.runtime.merging import merge
from rulesengine.runtime.query import Query
from rulesengine.runtime.rows import Value, full, take
from rulesengine.runtime.search import OpenRange
from rulesengine.runtime.tables import Event
from rulesengine.runtime.values import TOLERANCE, spell

if TYPE_CHECKING:
    from rulesengine.runtime.scope import Scope


def from_future(date: float) -> Failure:
    return Failure(f"It reads data of {spell(date)}, which is a later day.")


def carried(source: str, column: str, wanted: float, used: float) -> Event:
    cause = f"{source} has no {column} on {spell(wanted)}; that of {spell(used)} is used."
    return Event(spell(wanted), "carried value", cause)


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
            days = zip(full(date, len(pick))[found].tolist(), used[found].tolist(), strict=True)
            inner.record(found, [carried(source.schema.name, column, *pair) for pair in days])
        filled = np.flatnonzero(~gaps)
        value = merge(t.size, [(filled, take(value, filled)), (pick, older[column])])
    t.run.trace.no_row(mark, source, keys, value, (column, age))
    return value
