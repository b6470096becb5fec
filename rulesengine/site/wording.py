"""Units, limits and values as a document writes them."""

from collections.abc import Iterable, Sequence
from decimal import Decimal

from rulesengine.analysis.types import Type
from rulesengine.analysis.units import spell_dimension
from rulesengine.runtime.schema import Bound, Kind
from rulesengine.runtime.values import spell
from rulesengine.site import symbols

KINDS = {"truth": "true or false", "time": "time of day", "text": "text"}
_LIMITS = {"<": "below", "<=": "at most", ">": "above", ">=": "at least"}


def listed(items: Iterable[str], last: str = "and") -> str:
    *most, final = [*items] or [""]
    return f"{', '.join(most)} {last} {final}" if most else final


def amount(value: float, kind: Kind = "number", unit: str = "", digits: int = 12) -> str:
    """`value` is in `unit`."""
    if value != value:
        return "no value"
    if kind != "number":
        return spell(value, kind).removesuffix(":00") if kind == "time" else spell(value, kind)
    number = f"{value + 0.0:.{digits}g}"
    number = (f"{Decimal(number):f}" if 1e-9 < abs(value) < 1e15 else number).replace("-", "−")
    unit = unit.removesuffix("s") if value == 1 and unit in ("days", "months") else unit
    return number + (unit if unit[:1] in "%" else f" {symbols.in_words(unit)}")


def limits(bounds: Sequence[Bound], kind: Kind, unit: str, per_base: float) -> str:
    def limit(bound: Bound) -> str:
        shown = amount(bound.limit * per_base, kind, unit if bound.limit else "")
        return f"{_LIMITS[bound.operator]} {shown}"

    return listed(map(limit, bounds))


def unit_of(found: Type, declared: str = "") -> str:
    """Empty for a plain number, and for whatever is no number."""
    unit = declared or (spell_dimension(found.unit or ()) if found.kind == "number" else "")
    return "" if unit == "1" else symbols.in_words(unit)
