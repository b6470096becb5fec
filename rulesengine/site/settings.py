"""Parameters, inputs and calendars, as rows for a page's tables."""

from collections.abc import Iterator
from dataclasses import dataclass
from operator import attrgetter

from rulesengine.analysis.model import Rules
from rulesengine.language import spec
from rulesengine.runtime import closures
from rulesengine.runtime.schema import CalendarRule, Column, Input, Parameter
from rulesengine.site import wording
from rulesengine.site.edition import Edition
from rulesengine.site.symbols import in_words

_BASES = {**closures.SHIPPED, "weekdays": "Monday to Friday", "every_day": "Every day"}
_OFF_DAYS = {
    "ignore": "Rows dated on a day without trading are ignored.",
    "error": "A row dated on a day without trading is an error.",
    "keep": "Rows dated on a day without trading count too.",
}


@dataclass(frozen=True)
class InputTable:
    variants: str
    rules: str
    columns: list[tuple[str, str, list[str]]]  # name, what it holds, remarks


def value_of(parameter: Parameter) -> str:
    if parameter.value is None:
        return "set by each run"
    if isinstance(parameter.value, str):
        return in_words(parameter.value)
    return wording.amount(parameter.value * parameter.per_base, parameter.kind, parameter.unit)


def values_of(edition: Edition, name: str) -> list[tuple[str, str]]:
    """Each different value, with the variants that have it."""
    return [
        (value, variants)
        for value, _, variants in edition.versions(
            lambda r: value_of(r.edition.parameters[name]) if name in r.edition.parameters else None
        )
    ]


def allowed(found: Parameter | Column) -> str:
    if found.values:
        return wording.listed(map(in_words, found.values), "or")
    return wording.limits(found.bounds, found.kind, found.unit, found.per_base)


def parameters(edition: Edition) -> dict[str, Parameter]:
    found = {n: p for r in reversed(edition.rules) for n, p in r.edition.parameters.items()}
    own = edition.model.bundle.spec.parameters
    return {name: found[name] for name in sorted(found, key=lambda name: name not in own)}


def inputs(edition: Edition) -> Iterator[tuple[str, list[InputTable]]]:
    for name in dict.fromkeys(name for rules in edition.rules for name in rules.edition.inputs):
        tables = []
        for schema, rules, variants in edition.versions(lambda r, n=name: r.edition.inputs.get(n)):  # type: ignore[misc]
            record = rules.declared[name].record
            docs = (
                {str(n): c.doc for n, c in record.columns.items()}
                if isinstance(record, spec.Input)
                else {}
            )
            columns = [
                (c.name, _holds(c), [*_remarks(c, docs.get(c.name, ""))]) for c in schema.columns
            ]
            main = name == rules.edition.main_input
            tables.append(InputTable(variants, " ".join(_input_rules(schema, main)), columns))
        yield name, tables


def _holds(column: Column) -> str:
    kind = "" if column.values else wording.KINDS.get(column.kind, column.kind)
    return ", ".join(filter(None, [in_words(column.unit) or kind, allowed(column)]))


def _remarks(column: Column, doc: str) -> Iterator[str]:
    if doc:
        yield doc
    if column.default is not None:
        number = column.default * column.per_base
        word = column.kind == "text" and column.values and column.values[int(number)]
        yield f"Where absent, {word or wording.amount(number, column.kind, column.unit)}."
    elif column.optional:
        yield "Optional."
    if column.synonyms:
        yield f"Also headed {wording.listed(column.synonyms, 'or')}."


def _input_rules(schema: Input, main: bool) -> Iterator[str]:
    yield f"One row for each {wording.listed(map(in_words, schema.key))}."
    if schema.variant_column:
        yield f"The column “{schema.variant_column}” names the variant."
    for header, cell in schema.only:
        yield f"Where a file has the column “{header}”, only rows with “{cell}” count."
    if schema.dated_by:
        yield _OFF_DAYS[schema.off_days]
    if schema.optional:
        yield "With no file there are no rows."
    if main:
        yield "Its last date ends a run."


def calendars(edition: Edition) -> Iterator[tuple[str, list[tuple[str, str]]]]:
    for name in dict.fromkeys(name for rules in edition.rules for name in rules.edition.calendars):
        versions = edition.versions(lambda r, n=name: r.edition.calendars.get(n))  # type: ignore[misc]
        yield name, [(open_days(rule, r.declared[name].record), v) for rule, r, v in versions]


def open_days(rule: CalendarRule, record: spec.Record) -> str:
    reasons = {**record.closed, **record.open} if isinstance(record, spec.Calendar) else {}
    why = {str(day): f" ({reason})" for day, reason in reasons.items() if reason}
    sentences = [" that are also ".join(_BASES.get(base, base) for base in rule.like)]
    for lead, days in (("Closed on", rule.closed), ("Open on", rule.open)):
        sentences += [f"{lead} {wording.listed(day + why.get(day, '') for day in days)}"] * bool(
            days
        )
    sentences += [f"It begins on {rule.first}"] * bool(rule.first)
    sentences += [f"It ends on {rule.last}"] * bool(rule.last)
    return " ".join(f"{sentence}." for sentence in sentences if sentence)


def differences(edition: Edition, rules: Rules) -> Iterator[tuple[str, str]]:
    """What a variant has that not all others have, with its value where it is a parameter."""
    for name, parameter in rules.edition.parameters.items():
        if len(values_of(edition, name)) > 1:
            yield name, value_of(parameter)
    for section in (attrgetter("formulas"), attrgetter("edition.calendars")):
        for name, own in section(rules).items():
            if any(section(other).get(name, own) != own for other in edition.rules):
                yield name, ""
