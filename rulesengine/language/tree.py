"""The expression tree. Nodes compare by structure; where they stand does not count."""

import dataclasses
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any, Literal

from rulesengine.language.source import NOWHERE, Span

Role = Literal[
    "unresolved", "today", "variable", "parameter", "formula", "word", "input", "calendar", "table"
]


@dataclass(frozen=True)
class Expr:
    span: Span = field(default=NOWHERE, compare=False, repr=False, kw_only=True)


@dataclass(frozen=True)
class Constant(Expr):
    kind: Literal["number", "date", "month", "time", "truth", "none"]
    text: str  # as written, without the unit
    value: float | None  # in base scale once names are resolved; None for `none`
    unit: str = ""


@dataclass(frozen=True)
class Quoted(Expr):
    """Text in quotes. In a message, the parts between braces are expressions."""

    parts: tuple["str | Expr", ...]


@dataclass(frozen=True)
class Name(Expr):
    name: str
    role: Role = "unresolved"


@dataclass(frozen=True)
class Negate(Expr):
    value: Expr


@dataclass(frozen=True)
class Binary(Expr):
    operator: str  # + - * / ^; + also joins two collections
    left: Expr
    right: Expr


@dataclass(frozen=True)
class Compare(Expr):
    operator: str  # < <= > >= == !=
    left: Expr
    right: Expr


@dataclass(frozen=True)
class Member(Expr):
    item: Expr
    collection: Expr


@dataclass(frozen=True)
class Not(Expr):
    value: Expr


@dataclass(frozen=True)
class Logic(Expr):
    operator: Literal["and", "or"]
    operands: tuple[Expr, ...]
    chained: bool = field(default=False, compare=False)  # written as a < b < c


@dataclass(frozen=True)
class Branch(Expr):
    when: Expr | None  # None for `otherwise`, which comes last
    value: Expr
    ref: str = field(default="", compare=False)
    doc: str = field(default="", compare=False)


@dataclass(frozen=True)
class Cases(Expr):
    """`cases`, where exactly one must hold; or, ordered, `first_of` and if-then-else."""

    branches: tuple[Branch, ...]
    ordered: bool
    inline: bool = field(default=False, compare=False)  # written as if-then-else


@dataclass(frozen=True)
class Fallback(Expr):
    """`value otherwise alternative`"""

    value: Expr
    alternative: Expr


@dataclass(frozen=True)
class Within(Expr):
    """`input[day, keys].column within age`: the latest filled cell, at most that old."""

    cell: Expr
    age: Expr


@dataclass(frozen=True)
class Shift(Expr):
    """`date + count calendar days`. With no calendar it is `t - 1`: the spec's own days."""

    date: Expr
    sign: int
    count: Expr
    calendar: Expr | None


@dataclass(frozen=True)
class Field(Expr):
    row: Expr
    name: str


@dataclass(frozen=True)
class Interval(Expr):
    """`first .. last`, both included. An end is open only between an input's brackets."""

    first: Expr | None
    last: Expr | None


@dataclass(frozen=True)
class Listing(Expr):
    items: tuple[Expr, ...]


@dataclass(frozen=True)
class Index(Expr):
    """Any `x[...]` as parsed. Resolving names turns it into `At`, `Lookup` or `Window`."""

    target: Expr
    subscripts: tuple[Expr, ...]


@dataclass(frozen=True)
class At(Expr):
    """The value that an expression has on another day, under that day's rules."""

    value: Expr
    date: Expr


@dataclass(frozen=True)
class Lookup(Expr):
    """The one row of an input that has these keys, the date first."""

    table: Expr
    keys: tuple[Expr, ...]


@dataclass(frozen=True)
class Window(Expr):
    """The rows of an input, or the open days of a calendar, on a date or in an `Interval`."""

    table: Expr
    dates: Expr


@dataclass(frozen=True)
class Call(Expr):
    name: str
    arguments: tuple[Expr, ...]
    builtin: bool = False


@dataclass(frozen=True)
class Order(Expr):
    key: Expr
    descending: bool


@dataclass(frozen=True)
class Each(Expr):
    """`element for variable in source if condition by order until stop`

    Leading parts of the condition that set a key column against a value that no row changes are
    kept in `matches`, the column on the left. They are worked out once, and found through an index.
    """

    element: Expr
    variable: str
    source: Expr
    condition: Expr | None = None
    order: tuple[Order, ...] = ()
    stop: Expr | None = None
    matches: tuple[Compare | Member, ...] = ()


def _parts(node: Expr) -> Iterator[tuple[str, Any]]:
    return ((name, value) for name, value in vars(node).items() if name != "span")


def children(node: Expr) -> Iterator[Expr]:
    for _, value in _parts(node):
        if isinstance(value, Expr):
            yield value
        elif isinstance(value, tuple):
            yield from (item for item in value if isinstance(item, Expr))


def walk(node: Expr) -> Iterator[Expr]:
    pending = [node]
    while pending:
        yield (current := pending.pop())
        pending.extend(reversed(list(children(current))))


def map_children(node: Expr, change: Callable[[Expr], Expr]) -> Expr:
    changed: dict[str, Any] = {}
    for name, value in _parts(node):
        if isinstance(value, Expr):
            changed[name] = change(value)
        elif isinstance(value, tuple):
            changed[name] = tuple(change(v) if isinstance(v, Expr) else v for v in value)
    return dataclasses.replace(node, **changed) if changed else node


def free_variables(node: Expr) -> set[str]:
    if isinstance(node, Name):
        return {node.name} if node.role == "variable" else set()
    found = {name for child in children(node) for name in free_variables(child)}
    if isinstance(node, Each):
        return found - {node.variable} | free_variables(node.source)
    return found


def match_parts(match: Compare | Member) -> tuple[str, str, Expr]:
    """The column, operator and value of one of `Each.matches`."""
    column, value = children(match)
    assert isinstance(column, Field)
    return column.name, match.operator if isinstance(match, Compare) else "in", value


def is_search(node: Call) -> bool:
    """`last` over days with an open start, or `first` with an open end: it stops at its find."""
    each = node.arguments[0] if node.arguments else None
    if not isinstance(each, Each) or each.order or each.stop or not isinstance(each.source, Window):
        return False
    dates = each.source.dates
    if not isinstance(dates, Interval) or any(is_neighbour(n) for n in walk(each.element)):
        return False
    if node.name == "last":
        return dates.first is None and dates.last is not None
    return node.name == "first" and dates.last is None and dates.first is not None


def is_neighbour(node: Expr) -> bool:
    return isinstance(node, Call) and node.builtin and node.name in ("previous", "next")
