"""A typed input table, and where an evaluator gets one from."""

import functools
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Protocol

from rulesengine.runtime.keys import Index
from rulesengine.runtime.schema import Input
from rulesengine.runtime.values import Array


@dataclass(frozen=True)
class Event:
    """A fallback or warning that touched a run."""

    date: str  # ISO, or empty where it has none
    rule: str
    cause: str
    where: str = ""  # the row within the day, such as "time 09:50:00"
    variant: str = ""
    warning: bool = False  # shown in full, not only counted
    count: int = 1  # how many rows it stands for


@dataclass(frozen=True)
class Table:
    """Rows sorted by `schema.order`, each key once, numbers in base scale.

    Every column of the schema is there. Dates and months are int32 where no cell is empty; text is
    an integer code into `labels`, -1 for empty; all else is float64 with NaN for empty.
    """

    schema: Input
    size: int
    columns: Mapping[str, Array]  # may be read-only or broadcast views
    labels: Mapping[str, tuple[str, ...]]  # a column's declared `values`, or its texts, sorted
    given: frozenset[str]  # the columns that the file had
    origin: str  # the file or files, for messages
    locate: Callable[[int], str]  # a row's place as its owner sees it: "etf.csv, row 12"
    events: tuple[Event, ...] = ()

    @functools.cached_property
    def index(self) -> Index:
        return Index(self.schema.lookup_keys, self.columns)


@dataclass(frozen=True)
class Part:
    """A piece of an input that can be read alone: a file or a Parquet row group."""

    first_date: int
    last_date: int
    rows: int


class Source(Protocol):
    """Where inputs come from. It can be pickled, so that workers can read for themselves."""

    def has(self, schema: Input) -> bool: ...

    def absence(self, schema: Input) -> str:
        """Where the input was looked for in vain, and how to supply it."""

    def table(self, schema: Input) -> Table:
        """The whole input, read once and kept."""

    def parts(self, schema: Input) -> list[Part]:
        """The pieces of an input too large to read whole; empty for any other."""

    def window(self, schema: Input, first_date: int, last_date: int) -> Table:
        """The rows dated from one day through another. Nothing is kept."""
