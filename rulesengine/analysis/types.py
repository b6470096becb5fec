"""The types of values."""

from dataclasses import dataclass, replace
from typing import Literal, cast

from rulesengine.analysis.timing import TODAY, UNKNOWN, When
from rulesengine.analysis.units import PLAIN, Dimension, spell_dimension
from rulesengine.runtime.schema import Kind

TypeKind = Literal[
    "number", "date", "month", "time", "text", "truth", "row", "list", "input", "calendar", "any"
]
SCALAR_KINDS = ("number", "date", "month", "time", "text", "truth")
ORDERED_KINDS = ("number", "date", "month", "time")


@dataclass(frozen=True)
class Type:
    kind: TypeKind
    unit: Dimension | None = PLAIN  # None for a zero, which fits any unit
    words: frozenset[str] | None = None  # all that a text can be, where that is known
    table: str = ""  # the input or table of a row; the name of an input
    item: "Type | None" = None  # what a list holds
    when: When = UNKNOWN  # a date, month or row against `t`; the sign of a number

    @property
    def is_scalar(self) -> bool:
        return self.kind in SCALAR_KINDS or self.kind == "any"

    @property
    def shown_as(self) -> Kind:
        """How a single value of this type is written out."""
        return cast(Kind, self.kind) if self.kind in SCALAR_KINDS else "number"

    def describe(self) -> str:
        if self.kind == "number":
            return f"a number in {spell_dimension(self.unit)}" if self.unit else "a plain number"
        if self.kind == "list" and self.item:
            return f"a collection, each {self.item.describe()}"
        return {
            "row": f"a row of {self.table}",
            "input": f"the whole input {self.table}",
            "truth": "true or false",
            "time": "a time of day",
            "text": "a word",
            "any": "no value",
        }.get(self.kind, f"a {self.kind}")


# `none`, and whatever has already been reported as wrong: it fits anywhere.
ANY = Type("any", None)
NUMBER, DATE, MONTH, TIME = Type("number"), Type("date"), Type("month"), Type("time")
TRUTH, TEXT, CALENDAR = Type("truth"), Type("text"), Type("calendar")


def list_of(item: Type) -> Type:
    return Type("list", item=item)


def unify(left: Type, right: Type) -> Type | None:
    """The type of a value that is one or the other, or None where they clash."""
    if "any" in (left.kind, right.kind):
        return right if left.kind == "any" else left
    if (left.kind, left.table) != (right.kind, right.table):
        return None
    if left.item and right.item:
        item = unify(left.item, right.item)
        return item and list_of(item)
    if None not in (left.unit, right.unit) and left.unit != right.unit:
        return None
    return replace(
        left,
        unit=right.unit if left.unit is None else left.unit,
        words=None if left.words is None or right.words is None else left.words | right.words,
        when=left.when.either(right.when),
    )


def seen_from(found: Type, day: When) -> Type:
    """A value of another day, with its dates set against today."""
    if found.item:
        return list_of(seen_from(found.item, day))
    if found.kind == "month" and day != TODAY:  # another day may be in the same month, or not
        return replace(found, when=day.either(TODAY).plus(found.when))
    return replace(found, when=day.plus(found.when)) if found.kind in ("date", "row") else found
