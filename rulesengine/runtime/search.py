"""Ranges of days, and the search along an open one that stops at the first day with a find."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from rulesengine.runtime.calendars import Calendar
from rulesengine.runtime.collection import Collection, Items, either, gaps_in
from rulesengine.runtime.functions import whole
from rulesengine.runtime.groups import spread
from rulesengine.runtime.index import Slices
from rulesengine.runtime.inputs import InputTable
from rulesengine.runtime.merging import merge
from rulesengine.runtime.rows import Value, full
from rulesengine.runtime.values import Array

if TYPE_CHECKING:
    from rulesengine.runtime.query import Query

_FIRST_STRIDE = 8  # days


@dataclass(frozen=True, eq=False)
class OpenRange:
    """The rows of an input or the days of a calendar; an end that is None is open."""

    source: InputTable | Calendar
    first: Value
    last: Value

    def searches(self, backward: bool, query: "Query") -> bool:
        behind, ahead = (self.last, self.first) if backward else (self.first, self.last)
        return ahead is None and behind is not None and not (query.order or query.has_neighbours)

    def closed(self, size: int) -> Collection:
        source = self.source
        if isinstance(source, InputTable):
            return source.dated(size, -np.inf if self.first is None else self.first, self.last)
        first = full(source.first if self.first is None else self.first, size)
        last = full(source.last if self.last is None else self.last, size)
        missing = gaps_in(first + last, size)
        known = np.arange(size) if missing is None else np.flatnonzero(~missing)
        low, high = (
            source.count_before(whole(first[known])),
            source.count_through(whole(last[known])),
        )
        ends = np.zeros((2, size), np.int64)
        ends[0, known], ends[1, known] = low, np.maximum(low, high)
        groups, positions = spread(*ends)
        return Items(groups, source.days.take(positions), missing)


def search(query: "Query", backward: bool) -> tuple[Value, Array, Array | None]:
    """As `Query.end`. No day beyond an owner's find is looked at, so none can fail or warn."""
    days: OpenRange = query.source
    size = query.scope.size
    cursor = full(days.last if backward else days.first, size).astype(float)
    missing = either(gaps_in(cursor, size), query.unmatched())
    missing = np.zeros(size, bool) if missing is None else missing.copy()
    if query.is_of_item_alone and isinstance(days.source, Calendar):
        return _search_shared(query, cursor, missing, backward)
    pending, found, parts = np.flatnonzero(~missing), np.zeros(size, bool), []
    while pending.size:
        day = _next_day(query, pending, cursor[pending], backward)
        pending, day = pending[~np.isnan(day)], day[~np.isnan(day)]
        if not pending.size:
            break
        that_day = OpenRange(days.source, day, day).closed(len(day))
        items, owners, unknown = query.subset(pending, that_day).end(backward)
        parts.append((pending[owners], items))
        found[pending[owners]] = True
        if unknown is not None:
            missing[pending[unknown]] = True
        cursor[pending] = day + (-1 if backward else 1)
        pending = pending[~(found | missing)[pending]]
    owners, place = np.flatnonzero(found), np.cumsum(found) - 1
    items = merge(len(owners), [(place[pick], value) for pick, value in parts])
    return items, owners, missing if missing.any() else None


def _search_shared(
    query: "Query", cursor: Array, missing: Array, backward: bool
) -> tuple[Value, Array, Array | None]:
    """Where the condition is the same for every owner, each day is looked at only once."""
    days, owners = query.source.source.days, np.flatnonzero(~missing)
    start = _next_day(query, owners, cursor[owners], backward)
    owners, start = owners[~np.isnan(start)], start[~np.isnan(start)]
    # Positions count along the search, and the one past the end stands for finding nothing.
    ordered = days[::-1] if backward else days
    at = len(days) - 1 - days.searchsorted(start) if backward else days.searchsorted(start)
    verdicts, seen = np.ones(len(days) + 1), np.arange(len(days) + 1) == len(days)
    while not seen[at].all():
        fresh, askers = np.unique(np.where(seen[at], len(days), at), return_index=True)
        fresh, askers = fresh[fresh < len(days)], askers[fresh < len(days)]
        assert query.condition is not None
        scope = query.scope.nested(owners[askers], {query.variable: ordered[fresh]})
        tainted = len(scope.run.tainted)
        verdicts[fresh], seen[fresh] = query.condition(scope), True
        scope.run.tainted += [None] * (len(scope.run.tainted) > tainted)  # it serves every owner
        stops = np.flatnonzero(verdicts != 0)
        at = stops[stops.searchsorted(at)]
    missing[owners[np.isnan(verdicts[at])]] = True
    found = (verdicts[at] == 1) & (at < len(days))
    return ordered[at[found]], owners[found], missing if missing.any() else None


def _next_day(query: "Query", pending: Array, cursor: Array, backward: bool) -> Array:
    """From each cursor on, the nearest day that is worth a look; NaN where there is none."""
    source = query.source.source
    day = np.full(len(cursor), np.nan)
    if isinstance(source, Calendar):
        dates = whole(cursor)
        inside = np.flatnonzero(dates != (source.first - 1 if backward else source.last + 1))
        at = (
            source.count_through(dates[inside]) - 1
            if backward
            else source.count_before(dates[inside])
        )
        there = (at >= 0) & (at < len(source.days))
        day[inside[there]] = source.days[at[there]]
        return day
    # Days on which the index finds nothing are passed over, in ever longer strides.
    seeking, stride = np.flatnonzero(cursor >= source.first_date), _FIRST_STRIDE
    while seeking.size:
        window = source.dated(len(seeking), cursor[seeking] - stride + 1, cursor[seeking])
        slices, _ = query.subset(pending[seeking], window).indexed()
        assert isinstance(slices, Slices)
        rows = slices.end(last=True)
        day[seeking[rows >= 0]] = source.index.column(0)[rows[rows >= 0]]
        cursor, stride = cursor - stride, 2 * stride
        seeking = seeking[(rows < 0) & (cursor[seeking] >= source.first_date)]
    return day
