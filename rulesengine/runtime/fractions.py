"""Catches 0.0425 where 4.25 was meant, without refusing rates that truly were near zero."""

from dataclasses import dataclass

import numpy as np

from rulesengine.runtime.schema import Column
from rulesengine.runtime.values import Array, date

_LARGEST_FRACTION = 0.12  # as the file has it: either 12%, or 0.12%
# When North American money-market rates were so low that the size of a number tells nothing.
_NEAR_ZERO = (("2008-09-01", "2016-12-31"), ("2020-03-01", "2022-04-30"))


@dataclass(frozen=True)
class Doubt:
    problem: str
    row: int | None  # one that all but rules out percent, if there is any


def doubt_percent(column: Column, values: Array, dates: Array | None) -> Doubt | None:
    """For a column whose unit its file does not state."""
    if not column.unit.startswith("%") or not len(values):
        return None
    sizes = np.abs(values)
    largest = float(np.fmax.reduce(sizes)) * column.per_base
    if not 0 < largest < _LARGEST_FRACTION:
        return None
    problem = (
        f"'{column.name}' is declared in percent, but never exceeds {largest:.6g}, which looks "
        f"like a fraction ({largest * 100:.6g}%). If it is, multiply by 100"
    )
    if dates is None or (values < 0).any():  # rates that cross zero are near it
        return Doubt(problem, None)
    unlikely = (sizes > 0) & ~np.isnan(dates)
    for first, last in _NEAR_ZERO:
        unlikely &= (dates < date(first)) | (dates > date(last))
    return Doubt(problem, int(unlikely.argmax()) if unlikely.any() else None)
