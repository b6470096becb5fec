"""What the parts of the type checker share: where an expression stands, and how to object."""

from abc import ABC, abstractmethod
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field

from rulesengine.analysis import types, units
from rulesengine.analysis.advice import for_equation, for_units
from rulesengine.analysis.model import Read, Rules
from rulesengine.analysis.timing import TODAY, When
from rulesengine.analysis.types import ANY, Type
from rulesengine.analysis.units import Dimension
from rulesengine.language import tree
from rulesengine.language.diagnostics import Diagnostic, Report
from rulesengine.language.source import NOWHERE, Span
from rulesengine.language.tree import Expr


@dataclass(frozen=True)
class Place:
    table: str
    variables: Mapping[str, Type]
    reads: list[Read]
    day: When = TODAY  # where `t` lies here, against the day of the formula that is checked
    ordered: frozenset[str] = frozenset()  # the variables that have neighbours here
    calls: tuple[tree.Call, ...] = ()
    in_start: bool = False
    noted: str = ""  # the formula in whose note this is

    def read(self, name: str, node: Expr, when: When = TODAY) -> None:
        day = self.day.plus(when)
        if name != self.noted or day != TODAY:
            self.reads.append(Read(name, day, node.span, self.in_start))


@dataclass
class Inference(ABC):
    rules: Rules
    report: Report
    units: Collection[str]
    word_groups: list[frozenset[str]]
    reads: dict[str, list[Read]] = field(default_factory=dict)
    ahead: list[tuple[Expr, Expr]] = field(default_factory=list)
    dimensions: dict[str, Dimension | None] = field(default_factory=dict)

    @abstractmethod
    def infer(self, node: Expr, place: Place) -> Type: ...

    @abstractmethod
    def named(self, name: str) -> Type:
        """The type of a formula, or of a table's row variable."""

    def dimension(self, unit: str) -> Dimension | None:
        """None for an unknown unit, which has been reported."""
        if unit not in self.dimensions:
            found = units.parse_unit(unit, self.units, NOWHERE, Report())
            self.dimensions[unit] = found.dimension if found else None
        return self.dimensions[unit]

    def fail(
        self,
        code: str,
        message: str,
        node: Expr,
        place: Place,
        advice: str,
        labels: Sequence[tuple[Span, str]] = (),
    ) -> Type:
        if place.calls:
            labels = [*(labels or [(node.span, "")]), (place.calls[0].span, "as used here")]
        self.report.add(Diagnostic(code, message, node.span, advice, labels=tuple(labels)))
        return ANY

    def expect(self, node: Expr, place: Place, wanted: Type) -> Type:
        return self.hold(node, self.infer(node, place), wanted, place)

    def hold(self, node: Expr, found: Type, wanted: Type, place: Place, name: str = "") -> Type:
        """`found`, where it is what is wanted. `name` is the formula that declares so."""
        if (both := types.unify(wanted, found)) is not None:
            return found if found.kind == wanted.kind and found.unit is not None else both
        subject = f"'{name}' must be" if name else "Expected"
        what = "a number" if wanted.unit is None else wanted.describe()
        message = f"{subject} {what}, but this is {found.describe()}"
        self._clash(message, [(node, found)], place, found.kind == wanted.kind, wanted.kind, name)
        return wanted

    def same(self, parts: Sequence[tuple[Expr, Type]], place: Place, subject: str) -> Type:
        """The common type of values that stand in for each other."""
        common, witness = ANY, None
        for node, found in parts:
            both = types.unify(common, found)
            if both is None and witness is not None:
                of_units = common.kind == found.kind == "number"
                message = f"{subject} have different {'units' if of_units else 'types'}"
                self._clash(message, [(witness, common), (node, found)], place, of_units)
                return ANY
            if both is not None and (witness is None or common.unit is None):
                witness = node
            common = both or common
        return common

    def _clash(
        self,
        message: str,
        parts: list[tuple[Expr, Type]],
        place: Place,
        of_units: bool,
        wanted: str = "",
        name: str = "",
    ) -> None:
        advice = "Use values of the same type."
        if of_units:
            advice = for_units(parts)
        elif equation := for_equation(name, parts[0][0]):
            advice = equation
        elif wanted == "month" and parts[0][1].kind == "date":
            advice = "Write month(t) for the month that a date is in."
        elif any(found.kind == "row" for _, found in parts):
            advice = "Name a column of the row, as in etf[t].close."
        elif any(found.kind == "input" for _, found in parts):
            advice = "Pick the input's rows by date, as in options[t] or etf[t].close."
        elif any(found.kind == "list" for _, found in parts):
            advice = "Reduce the collection to one value with sum, first, only or the like."
        labels = [(node.span, found.describe()) for node, found in parts]
        self.fail("E302" if of_units else "E301", message, parts[-1][0], place, advice, labels)

    def scalar(self, node: Expr, place: Place, kinds: Sequence[str] = types.SCALAR_KINDS) -> Type:
        return self.among(node, self.infer(node, place), place, kinds)

    def among(self, node: Expr, found: Type, place: Place, kinds: Sequence[str]) -> Type:
        if found.kind in (*kinds, "any"):
            return found
        wanted = "a single value" if "text" in kinds else "a number, date, month or time"
        self._clash(
            f"Expected {wanted}, but this is {found.describe()}", [(node, found)], place, False
        )
        return ANY

    def message(self, node: Expr, place: Place) -> None:
        for part in tree.children(node):
            self.scalar(part, place)

    def item(self, node: Expr, place: Place) -> Type:
        """What a collection holds. An input with no dates is a collection as it stands."""
        found = self.infer(node, place)
        if found.kind == "input" and not self.rules.edition.inputs[found.table].dated_by:
            return Type("row", table=found.table)
        if found.kind not in ("list", "any"):
            advice = "Write, for example, options[t], [1, 2], 1 .. 12 or x for x in a collection."
            message = f"Expected a collection, but this is {found.describe()}"
            return self.fail("E301", message, node, place, advice)
        return found.item or ANY
