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
from rulesengine.runtime.tables import Event, Part, Source, Table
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
        self._parts: dict[Input, list[Part]] = {}
        self._streams = True
        self.given: dict[Input, frozenset[str]] = {}  # the columns that each large input has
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

    def parts(self, schema: Input) -> list[Part]:
        """The pieces of an input that is too large to read whole; none for any other."""
        with self._lock:
            if schema not in self._parts:
                can = self._streams and schema.dated_by and schema.off_days != "error"
                self._parts[schema] = (
                    self.source.parts(schema) if can and self.source.has(schema) else []
                )
        return self._parts[schema]

    @property
    def large(self) -> set[Input]:
        return {schema for schema, parts in list(self._parts.items()) if parts}

    @property
    def inputs_read(self) -> tuple[Input, ...]:
        return (*self._tables, *self.large)

    def read_whole(self) -> None:
        self._streams, self._parts = False, {}

    def window(self, schema: Input, first: float, last: float, events: list[Event]) -> Table:
        """Some dates of a large input."""
        table = self.source.window(schema, int(max(first, -1e6)), int(min(last, 1e6)))
        if schema not in self.given:
            part = self.parts(schema)[0]
            sample = (
                table if table.size else self.source.window(schema, part.first_date, part.last_date)
            )
            self.given.setdefault(schema, sample.given)
        defaulted = {column.name for column in schema.columns if column.default is not None}
        if table.size and (uneven := (table.given ^ self.given[schema]) & defaulted):
            raise DataError(
                f"Only some files of {schema.name} have a {min(uneven)}. Give it in all."
            )
        return self.screened(replace(table, given=self.given[schema]), events)

    def _dates_between(self, schema: Input, start: float, end: float) -> tuple[float, ...]:
        """An input's first and last date from `start` up to, but not including, `end`."""
        column = str(schema.dated_by)
        if not (parts := self.parts(schema)):
            return _between(self.table(schema).columns[column], start, end)
        parts = [part for part in parts if part.last_date >= start and part.first_date < end]
        found: tuple[float, ...] = ()
        for side, edge in ((0, lambda p: p.first_date), (1, lambda p: -p.last_date)):
            for part in sorted(parts, key=edge):
                table = self.window(schema, part.first_date, part.last_date, [])
                if dates := _between(table.columns[column], start, end):
                    found += (dates[side],)
                    break
        return found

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
        present = [schema for schema in dict.fromkeys(schemas) if self.source.has(schema)]
        if not present:
            raise DataError(self.source.absence(schemas[-1]))
        found: list[float] = []
        lacking = ""
        for schema, start, end in zip(
            schemas, self.starts, [*self.starts[1:], np.inf], strict=True
        ):
            if schema in present:
                found += self._dates_between(schema, start, end)
                continue
            for other in present:
                if dates := self._dates_between(other, start, end):
                    lacking = (
                        f"{other.name} has rows from {spell(dates[0])} to {spell(dates[1])}, but "
                        f"the rules of those days read {schema.name}. "
                        f"{self.source.absence(schema)} "
                        "Or apply the rules of another date to all days with --as-of DATE."
                    )
                    if found:
                        raise DataError(lacking)
        if not found:
            whose = f" for {self.variant}" if schemas[-1].variant_column else ""
            names = " and ".join(schema.name for schema in present)
            raise DataError(lacking or f"{names} has no rows{whose} on trading days.")
        if lacking:
            self.events.append(Event("", "late start", lacking, warning=True))
        return min(found), max(found)

    def end_of(self, through: str) -> float:
        """The last day of an output that runs through another input than the main one."""
        first, last = self.span
        if not through:
            return last
        schema = self.editions[-1].inputs[through]
        dates = self.table(schema).columns[str(schema.dated_by)]
        if early := int(np.searchsorted(dates, first)):
            cause = f"{through} has {early} rows from before the first day of the run."
            self.events.append(Event(spell(first), "ignored row", cause, count=early))
        if len(dates) and dates[-1] > self.days.last:
            raise DataError(f"In {through}, {self.days.outside(spell(dates[-1]))}")
        return max(last, float(dates[-1])) if len(dates) else last

    def all_events(
        self, of_run: Sequence[Event], first: float = -np.inf, last: float = np.inf
    ) -> tuple[Event, ...]:
        """With those of reading, where they fall on days that the rows shown depend on."""
        first = self.span[0] if self.stateful else max(self.span[0], first)
        read = [
            e
            for e in self.events
            if e.warning or not e.date or first <= values.date(e.date) <= last
        ]
        events = {replace(event, variant=self.variant) for event in (*read, *of_run)}
        return tuple(sorted(events, key=lambda e: (e.date, e.where, e.rule, e.cause)))


def _between(dates: Array, start: float, end: float) -> tuple[float, ...]:
    """The first and the last of sorted dates from `start` up to, but not including, `end`."""
    low, high = (bisect.bisect_left(dates, limit) for limit in (start, end))
    return (float(dates[low]), float(dates[high - 1])) if high > low else ()
