"""A reconciliation as one page, with charts."""

from collections.abc import Iterator

import numpy as np
from markupsafe import Markup

from rulesengine.review.reconcile import report, wording
from rulesengine.review.reconcile.comparing import Compared
from rulesengine.review.reconcile.reconciling import Reconciliation
from rulesengine.runtime.values import Array
from rulesengine.site.charts import line_chart
from rulesengine.site.render import render

_LISTED = 200  # breaks; the JSON has them all


def reconcile_page(found: Reconciliation) -> str:
    comparison = found.comparison
    breaks = comparison.breaks(_LISTED)
    return render(
        "reconcile.html",
        found=found,
        title=report.title(found),
        verdict=report.verdict(found),
        wording=wording,
        columns=[(column, [*_charts(found, column)]) for column in comparison.columns],
        breaks=breaks,
        named_breaks=[(pair.column, pair) for pair in breaks],
        break_count=sum(len(column.breaks) for column in comparison.columns),
    )


def _charts(found: Reconciliation, column: Compared) -> Iterator[Markup]:
    """Where a day has several rows, only the largest difference makes a line."""
    if column.ours.kind != "number" or not column.counts.any():
        return
    name, (ours, theirs) = column.ours.name, found.sides
    marks = found.comparison.dates[column.breaks].tolist()
    dates, mine, yours = (
        values[column.counts]
        for values in (found.comparison.dates, column.ours.values, column.theirs.values)
    )
    days, gaps = _largest_of_each_day(dates, mine - yours)
    title = f"{name}, {ours} less {theirs}"
    if len(days) == len(dates):
        both = {theirs: (dates, yours), ours: (dates, mine)}
        yield line_chart(both, name, marks=marks, marks_label="Breaks")
    else:
        title += ", the largest of each day"
    if column.breaks.size or np.nan_to_num(gaps).any() or len(days) < len(dates):
        yield line_chart({"difference": (days, gaps)}, title, marks=marks, marks_label="Breaks")


def _largest_of_each_day(dates: Array, gaps: Array) -> tuple[Array, Array]:
    order = np.lexsort([-np.nan_to_num(np.abs(gaps), nan=-1), dates])
    days, firsts = np.unique(dates[order], return_index=True)
    return days, gaps[order[firsts]]
