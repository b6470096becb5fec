"""A run's own values for parameters and calendars."""

import datetime
import difflib
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from fractions import Fraction

from rulesengine.runtime import values
from rulesengine.runtime.calendars import BASES
from rulesengine.runtime.errors import RulesEngineError
from rulesengine.runtime.scalar import breached
from rulesengine.runtime.schema import CalendarRule, Edition, Kind, Parameter

_NUMBER = re.compile(
    r"([-+]?(?:[0-9]{1,30}\.?[0-9]{0,30}|\.[0-9]{1,30})(?:[eE][-+]?[0-9]{1,2})?)\s*(.*)"
)
_SCALES = ({"%": 100, "bp": 10_000}, {"day": 1, "hour": 24, "minute": 1440, "second": 86_400})
_TRUTHS = {"true": 1.0, "yes": 1.0, "on": 1.0, "false": 0.0, "no": 0.0, "off": 0.0}
_FORMS = {"date": "2024-06-03", "month": "2024-06", "time": "09:30", "truth": "true or false"}


def as_text(value: object) -> str:
    """A value given in Python, as it would be typed."""
    if isinstance(value, datetime.datetime) and value.time() == datetime.time():
        value = value.date()
    return str(value).strip().replace("−", "-")


def read_value(text: str, kind: Kind) -> float:
    """Any value but a word, without a unit. Raises ValueError."""
    if kind == "truth":
        if text.lower() not in _TRUTHS:
            raise ValueError(text)
        return _TRUTHS[text.lower()]
    return float(text) if kind == "number" else getattr(values, kind)(text)


def read_date(value: object, what: str) -> float:
    try:
        return values.date(as_text(value))
    except ValueError:
        raise RulesEngineError(f"{what} is '{value}'. Write a date like 2024-06-03.") from None


def overridden(editions: Sequence[Edition], overrides: Mapping[str, object]) -> list[Edition]:
    known = sorted({name for e in editions for name in (*e.parameters, *e.calendars)})
    for name in overrides.keys() - known:
        close = difflib.get_close_matches(name, known, n=1)
        advice = f"Did you mean '{close[0]}'?" if close else f"These can: {', '.join(known)}."
        raise RulesEngineError(f"'{name}' is no parameter or calendar that can be set. {advice}")
    texts = {name: as_text(value) for name, value in overrides.items()}
    return [
        replace(
            edition,
            parameters={
                name: _parameter(found, texts[name]) if name in texts else found
                for name, found in edition.parameters.items()
            },
            calendars={
                name: _calendar(name, texts[name]) if name in texts else found
                for name, found in edition.calendars.items()
            },
        )
        for edition in editions
    ]


def _calendar(name: str, text: str) -> CalendarRule:
    if text.lower() not in BASES:
        raise RulesEngineError(f"{name} cannot be '{text}'. The calendars are: {', '.join(BASES)}.")
    return CalendarRule((text.lower(),))


def _parameter(parameter: Parameter, text: str) -> Parameter:
    refusal = f"{parameter.name} cannot be '{text}'."
    if parameter.kind == "text":
        if text not in parameter.values:
            raise RulesEngineError(f"{refusal} Write one of: {', '.join(parameter.values)}.")
        return replace(parameter, value=text)
    try:
        if parameter.kind == "number":
            value = _number(parameter, text)
        else:
            value = read_value(text, parameter.kind)
    except ValueError:
        form = _FORMS.get(parameter.kind) or f"12.5 {parameter.unit}".strip()
        raise RulesEngineError(f"{refusal} Write it like this: {form}.") from None
    if bound := breached(value, parameter.bounds):
        limit = values.spell(bound.limit * parameter.per_base, parameter.kind)
        limit = f"{limit} {parameter.unit}".strip()
        is_bare = parameter.unit.startswith("%") and "%" not in text
        hint = " A bare 1 means 100%." if is_bare else ""
        raise RulesEngineError(f"{refusal} It must be {bound.operator} {limit}.{hint}")
    return replace(parameter, value=value)


def _looks_like_percent(number: float, usual: object) -> bool:
    """Whether a bare number is nearer the spec's own value as a percentage than as a fraction."""
    if isinstance(usual, float) and usual:
        return abs(number) >= 10 * abs(usual)
    return abs(number) >= 0.1


def _number(parameter: Parameter, text: str) -> float:
    found = _NUMBER.fullmatch(text)
    if found is None:
        raise ValueError(text)
    number = Fraction(found[1])
    given, declared = (
        [p.strip().removesuffix("s") for p in u.split("/")] for u in (found[2], parameter.unit)
    )
    if given == [""] and declared[0] == "%":
        if _looks_like_percent(float(number), parameter.value):
            raise RulesEngineError(
                f"{parameter.name} cannot be '{text}', as that could be {text}% or "
                f"{float(100 * number):g}%. Write it with the % sign."
            )
        return float(number)  # as in a formula, where 1.02 is 102%
    if given == declared or (given == [""] and (declared[0] != "bp" or not number)):
        return float(number / Fraction(parameter.per_base))
    for scales in _SCALES:
        alike = declared[0] in scales or (declared == [""] and "%" in scales)
        if alike and given[0] in scales and given[1:] in ([], declared[1:]):
            return float(number / scales[given[0]])
    raise ValueError(text)
