"""Puts together values that were worked out for separate rows."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from rulesengine.runtime.collection import Collection, Items
from rulesengine.runtime.groups import Groups, spread
from rulesengine.runtime.rows import MISSING, Rows, RowTable, Value, full, take
from rulesengine.runtime.values import Array


class ColumnTable(RowTable):
    """A table whose rows have named columns."""

    size: int

    def field(self, rows: Rows, name: str) -> Value:
        raise NotImplementedError

    def field_or_missing(self, rows: Rows, name: str) -> Value:
        """For rows with gaps."""
        if self.reads_harmlessly and self.size:
            cells = full(self.field(rows, name), len(rows))
            cells[(rows.ids < 0).nonzero()[0]] = np.nan
            return cells
        there = (rows.ids >= 0).nonzero()[0]
        present = self.rows(rows.ids.take(there))
        return merge(len(rows), [(there, present[name])] if there.size else [])


class Mixed(ColumnTable):
    """Rows of several tables in one column, as where a revision replaces an input."""

    SHIFT = 40

    def __init__(self) -> None:
        self.tables: list[Any] = []

    @property
    def is_watched(self) -> bool:  # type: ignore[override]
        return any(table.is_watched for table in self.tables)

    def is_stored(self, name: str) -> bool:
        return all(table.is_stored(name) for table in self.tables)

    def ids_of(self, rows: Rows) -> Array:
        if rows.table is self:
            return rows.ids
        ids = np.full(len(rows), -1)
        for pick, part in _by_table(rows):
            if part.table not in self.tables:
                self.tables.append(part.table)
            ids[pick] = part.ids + (self.tables.index(part.table) << self.SHIFT)
        return ids

    def field(self, rows: Rows, name: str) -> Value:
        return merge(len(rows), [(pick, part[name]) for pick, part in _by_table(rows)])


def _by_table(rows: Rows) -> list[tuple[Array, Rows]]:
    tables = rows.table.tables if isinstance(rows.table, Mixed) else [rows.table]
    picks = [np.flatnonzero(rows.ids >> Mixed.SHIFT == number) for number in range(len(tables))]
    return [
        (pick, Rows(table, rows.ids[pick] & ((1 << Mixed.SHIFT) - 1)))
        for table, pick in zip(tables, picks, strict=True)
        if pick.size
    ]


def merge(size: int, parts: Sequence[tuple[Array, Value]]) -> Value:
    """Values for separate, ascending picks of rows, as one value. Other rows are missing."""
    parts = [(pick, value) for pick, value in parts if len(pick) and value is not MISSING]
    if not parts:
        return MISSING
    if len(parts[0][0]) == size:
        return parts[0][1]
    whole = sum(len(pick) for pick, _ in parts) == size
    sample = parts[0][1]
    if isinstance(sample, Collection):
        return _merge_collections(size, parts)
    if isinstance(sample, Rows) and whole and (rows := _among_few(size, parts)) is not None:
        return rows
    if isinstance(sample, Rows):
        mixed = None if all(rows.table is sample.table for _, rows in parts) else Mixed()
        ids = np.empty(size, np.int64) if whole else np.full(size, -1)
        for pick, rows in parts:
            ids[pick] = mixed.ids_of(rows) if mixed else rows.ids
        table, gaps = mixed or sample.table, not whole or any(rows.gaps for _, rows in parts)
        return Rows(table, ids, gaps) if gaps else table.rows(ids)
    truths = whole and all(np.asarray(value).dtype == bool for _, value in parts)
    merged = np.empty(size, bool if truths else float) if whole else np.full(size, np.nan)
    for pick, value in parts:
        merged[pick] = value
    return merged


def _among_few(size: int, parts: Sequence[tuple[Array, Rows]]) -> Rows | None:
    """Where each part repeats a few rows, a column need be read for those alone."""
    found = [runs for _, rows in parts if (runs := rows.repeated())]
    if len(found) < len(parts) or 4 * sum(len(few) for few, _ in found) > size:
        return None
    places, joined, count = np.empty(size, np.int64), [], 0
    for (pick, _), (few, groups) in zip(parts, found, strict=True):
        joined.append((np.arange(count, count + len(few)), few))
        places[pick] = take(joined[-1][0], groups)
        count += len(few)
    return merge(count, joined).take(places)


def _merge_collections(size: int, parts: Sequence[tuple[Array, Collection]]) -> Items:
    missing = np.ones(size, bool)
    pieces = []
    for pick, collection in parts:
        missing[pick] = False if collection.missing is None else collection.missing
        listed, counts = collection.listed(), np.zeros(size, np.int64)
        counts[pick] = listed.groups.counts
        pieces.append(Items(Groups.of_counts(counts), listed.items))
    return concatenate(pieces, missing if missing.any() else None)


def concatenate(pieces: Sequence[Items], missing: Array | None) -> Items:
    """For each owner, the items of each piece in turn."""
    if missing is not None:
        pieces = [piece.keep(take(~missing, piece.groups)) for piece in pieces]
    groups = Groups.of_counts(np.sum([piece.groups.counts for piece in pieces], axis=0))
    free, placed = groups.offsets[:-1], []
    for piece in pieces:
        placed.append((spread(free, free + piece.groups.counts, piece.total)[1], piece.items))
        free = free + piece.groups.counts
    return Items(groups, merge(groups.total, placed), missing)
