"""Numbers as people write them: either decimal mark, thousands, signs, percent and currency."""

import decimal
import math
import numbers
import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from rulesengine.data.cells import Coded, Unusable, first_row, parse_each, quoted, spread
from rulesengine.data.layout import Layout, setting
from rulesengine.data.words import fold, is_missing, tidy
from rulesengine.runtime.schema import Column
from rulesengine.runtime.values import Array

PER_BASE = (
    dict.fromkeys(("%", "percent", "percentage", "pct", "pourcent", "%pa", "in%", "en%"), 100.0)
    | dict.fromkeys(("bp", "bps", "basispoints", "pb", "pdb"), 10_000.0)
    | dict.fromkeys(("fraction", "decimal"), 1.0)
)
_CURRENCIES = {"€": "eur", "£": "gbp", "¥": "jpy", "c$": "cad", "ca$": "cad", "$ca": "cad"}
_CURRENCIES |= {"us$": "usd", "$us": "usd"}
_PLAIN = re.compile(r"-?\d+(\.\d+)?", re.A)
_NUMBER = re.compile(
    r"(?P<sign>[-+]?) ?(?P<before>[A-Z]{0,2}[$€£¥]|[A-Z]{3} )? ?(?P<inner>-?)"
    r"(?P<digits>[.,]?\d(?:[\d.,' ]*\d)?[.,]?)(?P<power>[eE][-+]?\d{1,3})?"
    r"(?P<trailing>-?) ?(?P<after>[%$€£¥A-Za-z][A-Za-z/ ]*)?",
    re.A,
)
# Under each decimal mark, the digits that make sense: thousands come in threes.
_FORMS = {
    mark: re.compile(rf"(\d*|[1-9]\d{{0,2}}([{other}' ])\d{{3}}(\2\d{{3}})*)(\{mark}\d*)?")
    for mark, other in (".,", ",.")
}
_NO_NUMBER = "which is no number. Correct it, or leave the cell empty if there is no value."


@dataclass(frozen=True, slots=True)
class Number:
    readings: Mapping[str, float]  # by decimal mark; under "" where the mark does not matter
    unit: str = ""


def read_number(cell: Any) -> Number | None:
    if isinstance(cell, numbers.Real | decimal.Decimal) and not isinstance(cell, bool):
        try:
            return None if math.isnan(cell) else Number({"": float(cell)})
        except OverflowError:
            raise ValueError("which is too large. Correct it.") from None
    text = tidy(cell).replace("’", "'")
    if is_missing(text):
        return None
    if (plain := _PLAIN.fullmatch(text)) and len(plain[1] or "") != 4:
        return Number({"." if plain[1] else "": float(text)})
    bracketed = re.fullmatch(r"\((.*)\)( ?[%$€]?)", text)
    found = _NUMBER.fullmatch("".join(bracketed.groups()) if bracketed else text[:400])
    if not found or len(text) > 400 or (found["before"] and found["after"]):
        raise ValueError(_NO_NUMBER)
    signs = found["sign"] + found["inner"] + found["trailing"] + ("-" if bracketed else "")
    readings = {
        mark: float(signs + re.sub(rf"[^\d{mark}]", "", found["digits"]).replace(",", ".") + power)
        for power in [found["power"] or ""]
        for mark, form in _FORMS.items()
        if len(signs) < 2
        and form.fullmatch(found["digits"])
        and not (power and re.search(rf"[^\d{mark}]", found["digits"]))
    }
    if not readings:
        raise ValueError(_NO_NUMBER)
    if len(readings) == 2 and readings["."] == readings[","]:
        readings = {"": readings["."]}
    return Number(readings, fold(found["before"] or found["after"]))


def is_number(cell: Any) -> bool:
    try:
        return read_number(cell) is not None
    except ValueError:
        return False


def is_proportion(column: Column) -> bool:
    return column.kind == "number" and (not column.unit or column.unit.startswith(("%", "bp")))


def unit_scale(column: Column, unit: str) -> float | None:
    """What to divide by for a number marked with this unit; None if it does not fit the column."""
    if unit == fold(column.unit):
        return column.per_base
    if is_proportion(column):
        return PER_BASE.get(unit)
    fits = unit == "$" or _CURRENCIES.get(unit, unit) == fold(column.unit).partition("/")[0]
    return column.per_base if fits or (unit, column.unit) == ("pts", "points") else None


def read_numbers(
    columns: Mapping[Column, Coded], scales: Mapping[str, float], layout: Layout, separator: str
) -> tuple[dict[str, Array], set[str]]:
    """The columns in base scale, and the names of those whose cells state their own unit.

    `scales` has the columns whose unit the mapping or the header states.
    """
    parsed = {c: parse_each(cells, c.name, read_number) for c, cells in columns.items()}
    shown = {c: _marks_shown(numbers) for c, numbers in parsed.items()}
    in_file = {mark for marks in shown.values() for mark in marks}
    arrays, marked = {}, set()
    for column, cells in columns.items():
        mark = layout.decimal or _mark(column, cells, parsed[column], in_file, separator)
        stated = scales.get(column.name)
        values = _values(column, cells, parsed[column], mark, stated or column.per_base)
        if is_proportion(column) and any(number and number.unit for number in parsed[column]):
            marked.add(column.name)
            if not stated:
                _refuse_bare(column, cells, parsed[column])
        arrays[column.name] = spread(values, cells.codes)
    return arrays, marked


def _marks_shown(numbers: list[Number | None]) -> dict[str, int]:
    """Each decimal mark that some cell leaves no doubt about, with the first such cell."""
    marks: dict[str, int] = {}
    for code, number in enumerate(numbers):
        if number and len(number.readings) == 1 and "" not in number.readings:
            marks.setdefault(next(iter(number.readings)), code)
    return marks


def _mark(
    column: Column, cells: Coded, numbers: list[Number | None], in_file: set[str], separator: str
) -> str:
    own = _marks_shown(numbers)
    if len(own) > 1:
        one, other = own.values()
        raise Unusable(
            f"'{column.name}' has both {quoted(cells.values[one])} and "
            f"{quoted(cells.values[other])}. Use one decimal mark throughout.",
            first_row(cells, other),
        )
    doubtful = [code for code, number in enumerate(numbers) if number and len(number.readings) > 1]
    if own or not doubtful:
        return next(iter(own), ".")
    marks = {"," if "," in tidy(cells.values[code]) else "." for code in doubtful}
    if len(marks) == 1 and column.unit.startswith("%"):  # 2,208 is no rate of 2208%
        return marks.pop()
    if marks == {"."} and separator == ",":
        if "," not in in_file:
            return "."
    elif len(in_file) == 1:
        return next(iter(in_file))
    elif marks == {"."} and separator != ";" and not in_file:
        return "."
    code = doubtful[0]
    low, high = sorted(number.readings.values(), key=abs) if (number := numbers[code]) else (0, 0)
    mend = setting('decimal: "."')
    raise Unusable(
        f"'{column.name}' is {quoted(cells.values[code])}, which could be {low:.15g} or "
        f'{high:.15g}. To name the decimal mark, {mend}, or `decimal: ","`.',
        first_row(cells, code),
    )


def _values(
    column: Column, cells: Coded, numbers: list[Number | None], mark: str, per_base: float
) -> Array:
    values = []
    for code, number in enumerate(numbers):
        if number is None:
            values.append(math.nan)
            continue
        value = number.readings.get("", number.readings.get(mark))
        scale = unit_scale(column, number.unit) if number.unit else per_base
        if value is None or scale is None:
            problem = (
                f"but the decimal mark is '{mark}'. Correct the cell or the mapping."
                if value is None
                else f"which is no number{column.unit and ' in '}{column.unit}. Correct it."
            )
            cell = quoted(cells.values[code])
            raise Unusable(f"'{column.name}' is {cell}, {problem}", first_row(cells, code))
        values.append(value / scale)
    return np.array(values, float)


def _refuse_bare(column: Column, cells: Coded, numbers: list[Number | None]) -> None:
    """Beside 4.25%, a bare 0.0425 is likely a cell that lost its format."""
    for code, number in enumerate(numbers):
        if number and not number.unit and any(number.readings.values()):
            raise Unusable(
                f"'{column.name}' is {quoted(cells.values[code])} with no unit, while other cells "
                f"have one. Write them alike or, for the bare cells, {setting('unit: percent')} "
                "(or bp, or fraction).",
                first_row(cells, code),
            )
