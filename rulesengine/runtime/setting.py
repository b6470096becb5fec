"""What one run works with: the rules by date, the days, the words and the inputs."""

import bisect
import functools
import threading
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from rulesengine.runtime import values
from rulesengine.runtime.assembly import empty_table
from rulesengine.runtime.calendars import Calendar, build_calendar, splice
from rulesengine.runtime.errors import DataError, RulesEngineError
from rulesengine.runtime.overrides import overridden, read_date
from rulesengine.runtime.schema import Edition, Input, Kind
from rulesengine.runtime.screening import for_variant, off_day_rows, without_off_days
from rulesengine.runtime.tables import Event, Source, Table
from rulesengine.runtime.values import Array, spell


class Words:
    """Numbers for words, so that text too can be held in floats."""

    def __init__(self, words: Sequence[str]) -> None:
        self.texts = list(words)
        self._codes = {word: code for code, word in enumerate(words)}
        self._lock = threading.Lock()

    def code(self, text: str) -> float:
        with self._lock:
            if text not in self._codes:
                self._codes[text] = len(self.texts)
                self.texts.append(text)
        return float(self._codes[text])


class Setting:
    """A period is the stretch of days under one edition; `as_of` makes all days one period."""

    def __init__(
        self,
        editions: Sequence[Edition],
        words: Mapping[str, str],
        source: Source,
        stateful: bool,
        as_of: object = None,
        overrides: Mapping[str, object] | None = None,
    ) -> None:
        editions = overridden(editions, overrides or {})
        if as_of is not None:
            date = spell(read_date(as_of, "The as-of date"))
            editions = [[edition for edition in editions if edition.since <= date][-1]]
        self.editions, self.source, self.stateful = editions, source, stateful
        self.variant = editions[0].variant
        self.starts = [-np.inf, *(values.date(edition.since) for edition in editions[1:])]
        self.meanings, self.words = words, Words(list(words))
        self.days = splice([self.calendar(p, "trading") for p in range(len(editions))], self.starts)
        self.events: list[Event] = []
        self._tables: dict[Input, Table] = {}
        self._lock = threading.RLock()

    def period(self, date: float) -> int:
        return bisect.bisect_right(self.starts, date) - 1

    def calendar(self, period: int, name: str) -> Calendar:
        return build_calendar(name, self.editions[period].calendars[name])

    def parameter(self, period: int, name: str) -> float:
        value = self.editions[period].parameters[name].value
        if value is None:
            raise RulesEngineError(f"{name} has no default. Give it, as in --set {name}=VALUE.")
        return self.words.code(value) if isinstance(value, str) else value

    def spell(self, value: float, kind: Kind) -> str:
        """A value for a message. A word is given by its meaning, where it has one."""
        if kind != "text" or value != value:
            return spell(value, kind)
        word = self.words.texts[int(value)]
        return self.meanings.get(word) or word

    def table(self, schema: Input) -> Table:
        """An input, with only the rows that count for this run."""
        with self._lock:
            if schema not in self._tables:
                self._tables[schema] = self.screened(self._whole(schema), self.events)
        return self._tables[schema]

    def _whole(self, schema: Input) -> Table:
        if self.source.has(schema):
            return self.source.table(schema)
        if schema.optional:
            return empty_table(schema)
        raise DataError(self.source.absence(schema))

    def screened(self, table: Table, events: list[Event]) -> Table:
        events += table.events
        table = for_variant(table, self.variant)
        if table.schema.off_days == "ignore":
            table = without_off_days(table, self.days, events)
        return table

    def check_off_days(self, first: float, last: float) -> None:
        """Refuses a row that must not be lost, but that no day of the run would see."""
        for table in [t for t in self._tables.values() if t.schema.off_days == "error"]:
            for date, rows in off_day_rows(table, self.days):
                if first < date <= last:
                    raise DataError(
                        f"{table.schema.name} has a row dated {spell(date)}, which is no trading "
                        f"day ({table.locate(rows.start)}). Correct the date."
                    )

    def dates(self, schema: Input) -> Array:
        """An input's dates in order. Of a large one, the first and last of each piece."""
        if self.source.has(schema) and (parts := self.source.parts(schema)):
            ends = [(part.first_date, part.last_date) for part in parts]
            return np.sort(np.ravel(ends)).astype(np.int32)
        return self.table(schema).columns[str(schema.dated_by)]

    @functools.cached_property
    def span(self) -> tuple[float, float]:
        """The first and the last day of the run."""
        first, last = self._main_dates()
        if "base_date" in self.editions[0].parameters:
            base = self.parameter(0, "base_date")
            first = base if self.stateful else max(base, first)
            if last < base:
                raise DataError(
                    f"{self.editions[self.period(last)].main_input} ends on {spell(last)}, before "
                    f"the base date {spell(base)}. Give later data, or --set base_date=DATE."
                )
        for date in (first, last):
            if not self.days.first <= date <= self.days.last:
                raise DataError(f"The run cannot be made: {self.days.outside(spell(date))}")
        if self.stateful and not self.days.open[int(first) - self.days.first]:
            raise RulesEngineError(f"base_date is {spell(first)}, which is no trading day.")
        return first, last

    def _main_dates(self) -> tuple[float, float]:
        """Each main input counts for the days on which it is the main input."""
        schemas = [edition.inputs[edition.main_input] for edition in self.editions]
        dates = {s: self.dates(s) for s in schemas if self.source.has(s)}
        if not dates:
            raise DataError(self.source.absence(schemas[-1]))
        found: list[float] = []
        lacking = ""
        for schema, start, end in zip(schemas, self.starts, [*self.starts[1:], np.inf], strict=True):
            spans = {other: _between(column, start, end) for other, column in dates.items()}
            found += spans.get(schema, ())
            if schema not in dates and (others := [s for s in spans if spans[s]]):
                first, last = map(spell, spans[others[0]])
                lacking = (
                    f"{others[0].name} has rows from {first} to {last}, but the rules of those days "
                    f"read {schema.name}. {self.source.absence(schema)} Or apply the rules of "
                    "another date to all days with --as-of DATE."
                )
                if found:
                    raise DataError(lacking)
        if not found:
            whose = f" for {self.variant}" if schemas[-1].variant_column else ""
            names = " and ".join(schema.name for schema in dates)
            raise DataError(lacking or f"{names} has no rows{whose} on trading days.")
        if lacking:
            self.events.append(Event("", "late start", lacking, warning=True))
        return min(found), max(found)

    def end_of(self, through: str) -> float:
        """The last day of an output that runs through another input than the main one."""
        first, last = self.span
        if not through:
            return last
        dates = self.dates(self.editions[-1].inputs[through])
        if early := int(np.searchsorted(dates, first)):
            cause = f"{through} has {early} rows from before the first day of the run."
            self.events.append(Event(spell(first), "ignored row", cause, count=early))
        if len(dates) and dates[-1] > self.days.last:
            raise DataError(f"In {through}, {self.days.outside(spell(dates[-1]))}")
        return max(last, float(dates[-1])) if len(dates) else last

    def all_events(self, of_run: Sequence[Event]) -> tuple[Event, ...]:
        events = {replace(event, variant=self.variant) for event in (*self.events, *of_run)}
        return tuple(sorted(events, key=lambda e: (e.date, e.where, e.rule, e.cause)))


def _between(dates: Array, start: float, end: float) -> tuple[float, ...]:
    """The first and the last of sorted dates from `start` up to, but not including, `end`."""
    low, high = (bisect.bisect_left(dates, limit) for limit in (start, end))
    return (float(dates[low]), float(dates[high - 1])) if high > low else ()
