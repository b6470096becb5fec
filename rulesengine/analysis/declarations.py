"""Gathers the names of all files into one namespace, and applies variants and revisions to it."""

import dataclasses
import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

from rulesengine.analysis.model import Declared
from rulesengine.language import limits, spec
from rulesengine.language.diagnostics import Diagnostic, Report, suggest
from rulesengine.language.imports import Bundle
from rulesengine.language.parser import KEYWORDS
from rulesengine.language.source import Span, Text
from rulesengine.runtime import values

Namespace = dict[str, Declared]

NAME = re.compile(r"[A-Za-z][A-Za-z0-9_]{0,79}")
_SIGNATURE = re.compile(rf"{NAME.pattern}(\s*\(\s*{NAME.pattern}(\s*,\s*{NAME.pattern})*\s*\))?")
_VARIANT = re.compile(r"[A-Za-z0-9][A-Za-z0-9_.-]{0,79}")
_BODY: dict[str, Any] = {"value": None, "cases": {}, "first_of": {}}


def check_name(name: str, span: Span, report: Report, form: re.Pattern[str] = NAME) -> bool:
    parts = NAME.findall(name)
    if form.fullmatch(name) and not KEYWORDS & {*parts} and len({*parts}) == len(parts):
        return True
    advice = (
        "A name begins with a letter, goes on with letters, digits and _, and is no word of the "
        "language such as t, in or by. Arguments follow in brackets, each once: mid(o)."
    )
    report.error("E203", f"'{name}' cannot be a name", span, advice)
    return False


def rule_sets(bundle: Bundle, report: Report) -> Iterator[tuple[str, str, Namespace]]:
    """The variant, first day and namespace of each variant under each revision."""
    base: Namespace = {}
    for file in bundle.files:
        for name, declared in _declared_in(file, report):
            _add(base, name, declared, report)
    own = bundle.spec
    revisions = _dated(own.revisions, report)
    too_many = max(1, len(own.variants)) * (len(revisions) + 1) > limits.RULE_SETS
    if too_many or len(base) > limits.DEFINITIONS:
        bounds = f"{limits.DEFINITIONS} definitions or {limits.RULE_SETS} variants times revisions"
        report.error("E108", f"The spec has more than {bounds}", own.span, "Split it.")
        return
    for revision in revisions:
        for unknown in (name for name in revision.variants if name not in own.variants):
            advice = suggest(unknown, own.variants, "Define it under 'variants' first.")
            report.error("E201", f"Unknown variant '{unknown}'", unknown.span, advice)
    for variant in own.variants or [Text()]:
        if own.variants and not _VARIANT.fullmatch(variant):
            advice = "Use letters, digits, _, - and a point."
            report.error("E203", f"'{variant}' cannot name a variant", variant.span, advice)
        names = _set(base, own.variants.get(variant, {}), report)
        yield str(variant), "", names
        its_own = {*own.variants.get(variant, {})}
        for revision in revisions:
            _check_overridden(revision, variant, its_own, report)
            its_own |= {*revision.variants.get(variant, {})}
            names = _revise(names, revision, report)
            names = _set(names, revision.variants.get(variant, {}), report)
            yield str(variant), str(revision.since), names


def _check_overridden(
    revision: spec.Revision, variant: Text, its_own: set[Text], report: Report
) -> None:
    """It cannot be told whether a revision for all means to end what a variant has of its own."""
    replaced = [name for name, new in revision.parameters.items() if new.value is not None]
    replaced += [n for n, new in revision.formulas.items() if any(getattr(new, k) for k in _BODY)]
    replaced += [name for name, new in revision.calendars.items() if new.like]
    for name in replaced:
        if name in its_own and name not in revision.variants.get(variant, {}):
            message = f"The revision sets '{name}', of which the variant '{variant}' has its own"
            advice = f"Say in it what holds there: variants: {{{variant}: {{{name}: ...}}}}."
            report.error("E205", message, name.span, advice)


def iso_date(text: Text, report: Report) -> str:
    try:
        if values.spell(values.date(text)) == text:
            return str(text)
    except ValueError:
        pass
    report.error("E104", f"'{text}' is no date", text.span, "Write year-month-day: 2024-06-03.")
    return ""


def _dated(revisions: tuple[spec.Revision, ...], report: Report) -> list[spec.Revision]:
    kept: list[spec.Revision] = []
    for revision in revisions:
        if revision.since is None or not iso_date(revision.since, report):
            continue
        if kept and revision.since <= str(kept[-1].since):
            advice = "List revisions from the oldest to the newest, one for each date."
            report.error("E205", "This revision is out of order", revision.since.span, advice)
        else:
            kept.append(revision)
    return kept


def _declared_in(file: spec.Definitions, report: Report) -> Iterator[tuple[str, Declared]]:
    plain: list[Mapping[Text, Any]] = [file.calendars, file.parameters, file.inputs]
    plain += [file.scenarios, file.formulas, file.tables]
    entries = [(key, record, "") for section in plain for key, record in section.items()]
    for name, group in file.scenarios.items():
        entries += [(key, case, str(name)) for key, case in group.cases.items()]
    for name, table in file.tables.items():
        entries += [(key, formula, str(name)) for key, formula in table.formulas.items()]
    for key, record, owner in entries:
        form = _SIGNATURE if isinstance(record, spec.Formula) else NAME
        if check_name(key, key.span, report, form):
            yield NAME.findall(key)[0], Declared(str(key), record, key.span, owner)


def _add(names: Namespace, name: str, new: Declared, report: Report) -> None:
    old = names.get(name)
    if old is None:
        names[name] = new
        return
    match old.record, new.record:
        case spec.Table(rows=first), spec.Table(rows=second) if first is None or second is None:
            names[name] = new if second else old  # the other only adds formulas
            return
    labels = ((new.span, "defined here"), (old.span, "and here"))
    advice = "Rename one of them. To change a definition from a date on, add a revision."
    report.add(Diagnostic("E202", f"'{name}' is defined twice", new.span, advice, labels=labels))


def _revise(names: Namespace, revision: spec.Revision, report: Report) -> Namespace:
    names = {
        name: declared
        for name, declared in names.items()
        if not (isinstance(declared.record, spec.Scenario) and declared.owner in revision.scenarios)
    }
    for name, new in _declared_in(revision, report):
        old = names.get(name)
        if name == "base_date" or (old and type(old.record) is not type(new.record)):
            advice = "A revision keeps base_date, and keeps each name in its own section."
            report.error("E205", f"'{name}' cannot be revised like this", new.span, advice)
        elif old is None:
            names[name] = replace(new, revised=True)
        else:
            names[name] = replace(old, key=new.key, record=_merged(old.record, new.record))
    return names


def _merged(old: spec.Record, new: spec.Record) -> spec.Record:
    """The old record with the keys that the new one gives."""
    blank = type(new)()
    given = {
        field.name: getattr(new, field.name)
        for field in dataclasses.fields(new)
        if getattr(new, field.name) != getattr(blank, field.name)
    }
    if isinstance(old, spec.Formula) and given.keys() & _BODY.keys():
        given = _BODY | given
    if isinstance(old, spec.Calendar) and isinstance(new, spec.Calendar) and not new.like:
        given |= {"closed": {**old.closed, **new.closed}, "open": {**old.open, **new.open}}
    return replace(old, **given)


def _set(names: Namespace, settings: Mapping[Text, Text], report: Report) -> Namespace:
    names = dict(names)
    for name, value in settings.items():
        record = names[name].record if name in names else None
        change: spec.Record
        if name == "title":
            continue
        if isinstance(record, spec.Parameter):
            change = spec.Parameter(value=value)
        elif isinstance(record, spec.Formula):
            change = spec.Formula(value=value)
        elif isinstance(record, spec.Calendar):
            change = spec.Calendar(like=(value,))
        else:
            advice = suggest(name, names, "Declare it under 'parameters' first, with its doc.")
            message = f"'{name}' is no parameter, calendar or formula"
            report.error("E201", message, name.span, advice)
            continue
        names[name] = replace(names[name], record=_merged(record, change))
    return names


def word_groups(bundle: Bundle, report: Report) -> list[Mapping[str, str]]:
    """Each list of words that the spec declares, with their meanings."""
    groups: list[Mapping[Any, str]] = []
    for file in (*bundle.files, *bundle.spec.revisions):
        columns = [column for source in file.inputs.values() for column in source.columns.values()]
        formulas = [f for table in file.tables.values() for f in table.formulas.values()]
        holders: list[Any] = [*file.parameters.values(), *file.formulas.values()]
        groups += [holder.values for holder in (*holders, *columns, *formulas)]
    return [
        {str(word): doc for word, doc in group.items() if check_name(word, word.span, report)}
        for group in groups
        if group
    ]
