"""Catches 0.0425 where 4.25 was meant, without refusing rates that truly were near zero."""

import numpy as np

from rulesengine.data.cells import Unusable
from rulesengine.data.layout import setting
from rulesengine.runtime.schema import Column
from rulesengine.runtime.values import Array, date

_LARGEST_FRACTION = 0.12  # as the file has it: either 12%, or 0.12%
# When North American money-market rates were so low that the size of a number tells nothing.
_NEAR_ZERO = (("2008-09-01", "2016-12-31"), ("2020-03-01", "2022-04-30"))


def check_percent(column: Column, values: Array, dates: Array | None) -> str:
    """For a column whose file states no unit: refuses it, gives a warning, or gives nothing."""
    if not column.unit.startswith("%") or not len(values):
        return ""
    sizes = np.abs(values)
    largest = float(np.fmax.reduce(sizes)) * column.per_base
    if not 0 < largest < _LARGEST_FRACTION:
        return ""
    doubt = (
        f"'{column.name}' is declared in percent, but never exceeds {largest:.6g}, which looks "
        f"like a fraction ({largest * 100:.6g}%). If it is, multiply by 100, or "
        f"{setting('unit: fraction')}. If it is percent, put `unit: percent` there, or call the "
        f"column '{column.name} (%)'."
    )
    if dates is None or (values < 0).any():  # rates that cross zero are near it
        return doubt
    unlikely = (sizes > 0) & ~np.isnan(dates)
    for first, last in _NEAR_ZERO:
        unlikely &= (dates < date(first)) | (dates > date(last))
    if unlikely.any():
        raise Unusable(doubt, int(unlikely.argmax()))
    return doubt
