"""Changes to parameters, calendars and inputs."""

from collections.abc import Iterator

import numpy as np

from rulesengine.analysis.model import Formula
from rulesengine.language import tree
from rulesengine.language.printer import as_text
from rulesengine.proofs.equivalence.pairing import Definition
from rulesengine.review.diff.change import Change
from rulesengine.review.diff.subject import Subject
from rulesengine.runtime.calendars import build_calendar
from rulesengine.runtime.schema import CalendarRule, Column, Input, Parameter
from rulesengine.runtime.values import spell

_PLAIN_UNITS = {"", "%", "bp"}
_TIME_UNITS = {"week", "day", "hour", "minute", "second"}
_INPUT_SETTINGS = {
    "key": "The key",
    "dated_by": "The column that dates a row",
    "optional": "Whether the file may be absent",
    "off_days": "What becomes of rows on days without trading",
    "variant_column": "The column that names the variant",
    "only": "Which rows are kept",
}
_COLUMN_SETTINGS = {
    "kind": "The type of",
    "unit": "The unit of",
    "values": "The list of words in",
    "optional": "Whether a file may lack",
    "default": "The default of",
    "synonyms": "The list of other headers for",
}


def describe(found: Definition) -> str:
    """A definition on one line."""
    if isinstance(found, Parameter):
        if found.value is None or isinstance(found.value, str):
            return found.value or "no default"
        number = spell(found.value * found.per_base, found.kind)
        if found.kind != "number":
            return number.removesuffix(":00") if found.kind == "time" else number
        return f"{number}{'' if found.unit == '%' else ' '}{found.unit}".strip()
    if isinstance(found, Input):
        return ", ".join(c.name + (f" ({c.unit})" if c.unit else "") for c in found.columns)
    if isinstance(found, CalendarRule):
        extras = {"closed on": found.closed, "open on": found.open}
        extras |= {"from": (found.first,), "to": (found.last,)}
        more = (f"{word} {', '.join(days)}" for word, days in extras.items() if any(days))
        return "; ".join([" and ".join(found.like), *more])
    return as_text(found.body if isinstance(found, Formula) else found.rows)


def parameter_changes(subject: Subject, old: Parameter, new: Parameter) -> Iterator[Change | None]:
    texts = describe(old), describe(new)
    units = {found.unit.removesuffix("s") for found in (old, new)}
    if (old.value, old.kind) != (new.value, new.kind):
        yield subject.change("material", "The value changes.", *texts)
    elif not (len(units) == 1 or units <= _PLAIN_UNITS or units <= _TIME_UNITS):
        yield subject.change("material", "The unit changes.", *texts)
    elif texts[0] != texts[1]:
        yield subject.change("equivalent", "The same value is written in another unit.", *texts)
    yield subject.limits("Its range", old.bounds, new.bounds)
    words = (tuple(sorted(found.values)) for found in (old, new))
    yield subject.differs("The list of words that it may be", *words, calculates=False)


def changed_section(subject: Subject, old: Formula | Parameter, new: Formula | Parameter) -> Change:
    """A parameter that has become a formula, or the reverse."""
    parameter, formula = (old, new) if isinstance(old, Parameter) else (new, old)
    assert isinstance(parameter, Parameter) and isinstance(formula, Formula)
    summary = "It becomes a parameter, which a run can set."
    if parameter is old:
        summary = "It becomes a formula, which a run cannot set."
    body, plain = formula.body, not (formula.start or formula.notes or formula.bounds)
    constant = isinstance(body, tree.Constant) and body.value is not None
    same = plain and constant and getattr(body, "value", None) == parameter.value
    verdict = "equivalent" if same and subject.name != "base_date" else "undecided"
    return subject.change(verdict, summary, describe(old), describe(new))  # type: ignore[arg-type]


def calendar_changes(subject: Subject, old: CalendarRule, new: CalendarRule) -> Iterator[Change]:
    if old == new:
        return
    before, after = build_calendar(subject.name, old), build_calendar(subject.name, new)
    first, last = max(before.first, after.first), min(before.last, after.last)
    days = np.setxor1d(before.days, after.days)
    days = days[(days >= first) & (days <= last)]
    texts = describe(old), describe(new)
    if len(days):
        closed, opened = (
            tuple(map(spell, days[np.isin(days, side.days)])) for side in (before, after)
        )
        counts = {"closed": len(closed), "open": len(opened)}
        said = (f"{n:,} more day{'s' * (n != 1)} {state}" for state, n in counts.items() if n)
        summary = f"It has {' and '.join(said)}."
        yield subject.change("material", summary, *texts, closed=closed, opened=opened)
    spans = [f"{spell(side.first)} to {spell(side.last)}" for side in (before, after)]
    if spans[0] != spans[1]:
        yield subject.change("material", "The stretch of days that it covers changes.", *spans)
    elif not len(days):
        yield subject.change("equivalent", "It is written differently, with the same days.", *texts)


def input_changes(subject: Subject, old: Input, new: Input) -> Iterator[Change | None]:
    for setting, part in _INPUT_SETTINGS.items():
        yield subject.differs(part, getattr(old, setting), getattr(new, setting))
    before, after = ({column.name: column for column in side.columns} for side in (old, new))
    texts = describe(old), describe(new)
    for name in {**before, **after}:
        if name in before and name in after:
            yield from _column_changes(subject, before[name], after[name])
        else:
            happens = "added" if name in after else "removed"
            yield subject.change("material", f"The column {name} is {happens}.", *texts)
    if before.keys() == after.keys() and list(before) != list(after):
        yield subject.change("equivalent", "Its columns are listed in another order.", *texts)


def _column_changes(subject: Subject, old: Column, new: Column) -> Iterator[Change | None]:
    for setting, part in _COLUMN_SETTINGS.items():
        before, after = getattr(old, setting), getattr(new, setting)
        if setting != "unit" or before.removesuffix("s") != after.removesuffix("s"):
            yield subject.differs(f"{part} the column {new.name}", before, after)
    yield subject.limits(f"The range of the column {new.name}", old.bounds, new.bounds)
