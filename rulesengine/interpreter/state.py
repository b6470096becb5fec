"""The values that the interpreter works with.

A single value is a float, as in the runtime. A collection is a list. NaN is missing, whether it
stands for a number, a row or a collection.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from rulesengine.analysis.model import Rules
from rulesengine.runtime.tables import Table

Value = Any


def is_missing(value: Value) -> bool:
    return isinstance(value, float) and value != value


@dataclass(frozen=True, eq=False)
class InputRow:
    table: Table
    index: int


@dataclass(frozen=True, eq=False)
class Row:
    """A day, or a row of one of the spec's tables. Each exists once, and keeps its values."""

    day: float
    table: str = ""
    parent: "Row | None" = None
    items: Sequence[Value] = ()  # those of all the rows of its parent
    position: int = 0
    known: dict[str, Value] = field(default_factory=dict, repr=False)

    @property
    def item(self) -> Value:
        return self.items[self.position]

    def above(self, table: str) -> "Row":
        """The row itself or the one that it is under, in the given table."""
        return self if self.table == table or self.parent is None else self.parent.above(table)


@dataclass(frozen=True)
class Context:
    """Where an expression is being worked out."""

    row: Row
    period: int
    rules: Rules
    variables: Mapping[str, Value]
    places: Mapping[str, tuple[Sequence[Value], int]]  # for `previous` and `next`

    def binding(self, name: str, items: Sequence[Value], position: int) -> "Context":
        variables = {**self.variables, name: items[position]}
        places = {**self.places, name: (items, position)}
        return Context(self.row, self.period, self.rules, variables, places)
