"""What an evaluator declares about its inputs, parameters and calendars."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

Kind = Literal["number", "date", "month", "time", "text", "truth"]
OffDays = Literal["ignore", "error", "keep"]

WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")


@dataclass(frozen=True)
class Bound:
    """`value <operator> limit`, with the limit in base scale (5% is 0.05)."""

    operator: Literal["<", "<=", ">", ">="]
    limit: float


@dataclass(frozen=True)
class Column:
    name: str
    kind: Kind = "number"
    unit: str = ""
    per_base: float = 1.0  # a cell divided by this is in base scale: 100 for %, 10000 for bp
    values: tuple[str, ...] = ()  # the only words that a text column may hold, if any
    optional: bool = False  # the file may lack the column
    default: float | None = None  # stands for an absent column or an empty cell, in base scale
    synonyms: tuple[str, ...] = ()  # other headers that publishers give it
    bounds: tuple[Bound, ...] = ()


@dataclass(frozen=True)
class Input:
    name: str
    columns: tuple[Column, ...]
    key: tuple[str, ...]  # no two rows share these; they are never empty
    dated_by: str | None = "date"
    optional: bool = False  # no file means no rows
    off_days: OffDays = "ignore"  # what becomes of rows dated on a day without trading
    variant_column: str | None = None  # holds the name of the variant that the row is for
    only: tuple[tuple[str, str], ...] = ()  # (header, cell): where a file has it, keep those rows

    def __hash__(self) -> int:
        return hash(self.name)  # it is a key at every look-up, and its columns are many

    @property
    def order(self) -> tuple[str, ...]:
        """The columns that rows are sorted by: the date, then the rest of the key."""
        rest = tuple(name for name in self.key if name != self.dated_by)
        return (self.dated_by, *rest) if self.dated_by else rest

    @property
    def lookup_keys(self) -> tuple[str, ...]:
        """The columns that go between the input's brackets."""
        return tuple(name for name in self.order if name != self.variant_column)

    def column(self, name: str) -> Column:
        return next(column for column in self.columns if column.name == name)


@dataclass(frozen=True)
class Parameter:
    name: str
    value: float | str | None  # in base scale; a word is text; None until a run sets it
    kind: Kind = "number"
    unit: str = ""
    per_base: float = 1.0
    values: tuple[str, ...] = ()
    bounds: tuple[Bound, ...] = ()


@dataclass(frozen=True)
class CalendarRule:
    like: tuple[str, ...]
    closed: tuple[str, ...] = ()  # ISO dates, as are the rest
    open: tuple[str, ...] = ()
    first: str = ""
    last: str = ""


@dataclass(frozen=True)
class Edition:
    """The settings of one variant from one date on."""

    variant: str  # empty where the spec has none
    since: str  # ISO date; empty for the first rules
    parameters: Mapping[str, Parameter]
    calendars: Mapping[str, CalendarRule]
    inputs: Mapping[str, Input]
    main_input: str
