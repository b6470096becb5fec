"""Parameters, inputs and calendars: from their records to what the runtime needs."""

from collections.abc import Collection
from dataclasses import dataclass, field, replace
from fractions import Fraction

from rulesengine.analysis import units
from rulesengine.analysis.advice import for_literal
from rulesengine.analysis.declarations import check_name, iso_date
from rulesengine.analysis.types import Type
from rulesengine.analysis.units import Unit
from rulesengine.language import spec, tree
from rulesengine.language.diagnostics import Report, suggest
from rulesengine.language.parser import BROKEN, parse, parse_message
from rulesengine.language.source import Span, Text
from rulesengine.language.tree import Expr
from rulesengine.runtime import schema
from rulesengine.runtime.calendars import BASES
from rulesengine.runtime.scalar import breached

_FLIPPED = {"<": ">", "<=": ">=", ">": "<", ">=": "<=", "==": "==", "!=": "!="}


def flipped(comparison: tree.Compare) -> tree.Compare:
    operator = _FLIPPED[comparison.operator]
    return replace(comparison, operator=operator, left=comparison.right, right=comparison.left)


@dataclass
class Context:
    """What every pass over one spec shares."""

    report: Report
    units: Collection[str]
    last_types: dict[str, Type] = field(default_factory=dict)
    _parsed: dict[tuple[Span, str], Expr] = field(default_factory=dict)

    def parse(self, text: Text, start: str = "formula") -> Expr:
        if (text.span, start) not in self._parsed:
            self._parsed[text.span, start] = (
                parse_message(text, self.report)
                if start == "message"
                else parse(text, self.report, start)
            )
        return self._parsed[text.span, start]

    def unit(self, text: str | None, span: Span | None = None) -> Unit:
        """A unit, or a plain number after an error."""
        where = span or getattr(text, "span", Text.span)
        return units.parse_unit(text or "", self.units, where, self.report) or units.Unit()

    def scaled(self, number: tree.Constant) -> tree.Constant:
        if number.kind != "number" or not number.unit or not number.value:
            return number
        exact = Fraction(number.text) / self.unit(number.unit, number.span).per_base
        return replace(number, value=float(min(exact, Fraction(10) ** 308)))

    def literal(self, node: Expr, kind: str | None, unit: str | None) -> tree.Constant | None:
        """A written-out value, held to a kind and a unit where those are known."""
        if isinstance(node, tree.Negate) and isinstance(node.value, tree.Constant):
            number = node.value
            if number.kind == "number" and number.value is not None:
                node = replace(number, text=f"-{number.text}", value=-number.value, span=node.span)
        if not isinstance(node, tree.Constant) or node.kind not in (kind or node.kind,):
            if node != BROKEN:
                advice = for_literal(node)
                self.report.error("E301", f"Expected a {kind or 'value'} here", node.span, advice)
            return None
        if node.kind == "number" and unit is not None and node.value:
            wanted, found = self.unit(unit, node.span), self.unit(node.unit, node.span)
            bare = not node.unit and wanted.per_base == 1
            if not bare and (found.dimension != wanted.dimension or (unit and not node.unit)):
                advice = f"Write {node.text} {unit}, if that is what you mean."
                message = f"This must be in {unit or 'no unit'}"
                self.report.error("E302", message, node.span, advice)
        return self.scaled(node)

    def bounds(
        self, name: str, text: Text | None, kind: str, unit: str
    ) -> tuple[schema.Bound, ...]:
        if text is None or (node := self.parse(text)) == BROKEN:
            return ()
        found = []
        for part in node.operands if isinstance(node, tree.Logic) else [node]:
            if isinstance(part, tree.Compare) and part.right == tree.Name(name):
                part = flipped(part)
            either = isinstance(node, tree.Logic) and node.operator == "or"
            limits = isinstance(part, tree.Compare) and part.operator[0] in "<>" and not either
            if not (limits and isinstance(part, tree.Compare) and part.left == tree.Name(name)):
                advice = f"Write, for example, {name} > 0 or 0 <= {name} <= 30%."
                self.report.error("E304", "A range sets limits and no more", part.span, advice)
            elif (
                limit := self.literal(part.right, kind, unit or None)
            ) and limit.value is not None:
                found.append(schema.Bound(part.operator, limit.value))  # type: ignore[arg-type]
        return tuple(found)


def parameter(name: str, record: spec.Parameter, context: Context) -> schema.Parameter:
    error = context.report.error
    if record.values:
        words = tuple(map(str, record.values))
        if record.value is not None and record.value not in words:
            advice = f"Write one of: {', '.join(words)}."
            error("E301", f"'{record.value}' is no value of {name}", record.value.span, advice)
        return schema.Parameter(name, record.value and str(record.value), "text", values=words)
    value = record.value and context.literal(context.parse(record.value), record.type, record.unit)
    kind = value.kind if value else record.type or ("number" if record.unit else None)
    if kind in (None, "none", "text"):
        if value or not record.value:
            advice = "Give it a value, here or in every variant, or a 'type'. Words need 'values'."
            error("E105", f"The parameter '{name}' has no value", record.span, advice)
        kind = "date" if name == "base_date" else "number"  # so that checking can go on
    assert kind is not None
    unit = str(record.unit or (value.unit if value else ""))
    per_base = float(context.unit(unit, (record.unit or value or record).span).per_base)
    bounds = context.bounds(name, record.range, kind, unit)
    if value and value.value is not None and breached(value.value, bounds):
        advice = f"Correct the value, or widen the range, which is {record.range}."
        error("E304", f"This value of '{name}' is out of range", value.span, advice)
    return schema.Parameter(name, value.value if value else None, kind, unit, per_base, (), bounds)


def _column(name: Text, record: spec.Column, context: Context) -> schema.Column:
    check_name(name, name.span, context.report)
    kind = "text" if record.values else record.type
    unit = str(record.unit or "")
    default = record.default and context.literal(context.parse(record.default), kind, unit)
    return schema.Column(
        str(name),
        kind,
        unit,
        float(context.unit(record.unit).per_base),
        tuple(map(str, record.values)),
        record.optional or record.default is not None,
        default.value if default else None,
        record.synonyms,
        context.bounds(name, record.range, kind, unit),
    )


def input_schema(
    name: str, record: spec.Input, variants: tuple[str, ...], context: Context
) -> schema.Input:
    columns = {str(n): _column(n, column, context) for n, column in record.columns.items()}
    for named in filter(None, (*record.key, record.dated_by)):
        if named not in columns:
            advice = suggest(named, columns, "List it under 'columns'.")
            context.report.error("E201", f"{name} has no column '{named}'", named.span, advice)
    dated_by = str(record.dated_by or "date") if (record.dated_by or "date") in columns else None
    key = tuple(str(n) for n in record.key or [dated_by] if n in columns)
    may_be_empty = any(columns[n].optional and columns[n].default is None for n in key)
    if not key or may_be_empty or (dated_by and columns[dated_by].kind != "date"):
        advice = "Give it a 'date: date' column or a 'key', whose columns are never empty."
        context.report.error(
            "E105", f"The rows of {name} cannot be told apart", record.span, advice
        )
    selector = record.variant_column and str(record.variant_column)
    if selector:
        columns[selector] = schema.Column(selector, "text", values=variants)
        key = tuple(dict.fromkeys((*key, selector)))
    only = tuple((str(header), cell) for header, cell in record.only.items())
    off_days = record.off_days or "ignore"
    return schema.Input(
        name, (*columns.values(),), key, dated_by, record.optional, off_days, selector, only
    )


def calendar_rule(name: str, record: spec.Calendar, context: Context) -> schema.CalendarRule:
    report = context.report
    known = f"The calendars are: {', '.join(BASES)}."
    if not record.like:
        report.error("E105", f"The calendar '{name}' needs 'like'", record.span, known)
    for base in record.like:
        if base not in BASES:
            report.error(
                "E201", f"Unknown calendar '{base}'", base.span, suggest(base, BASES, known)
            )
    closed, opened = ([iso_date(d, report) for d in days] for days in (record.closed, record.open))
    first, last = (iso_date(day, report) if day else "" for day in (record.first, record.last))
    if not "1900" <= (first or "1999") <= (last or "2040-12-31") < "2201":
        advice = "Give 'from' before 'to', both between 1900 and 2200."
        report.error("E104", f"The calendar '{name}' has no usable range", record.span, advice)
    like = tuple(map(str, record.like))
    return schema.CalendarRule(like, tuple(sorted(closed)), tuple(sorted(opened)), first, last)
