"""Finds out why a value is missing.

The formula is worked out once more for the one row, noting each missing thing that it meets and
that no fallback mends. The first such lead is followed in turn, down to an input.
"""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np

from rulesengine.runtime.collection import gaps_in
from rulesengine.runtime.index import Slices
from rulesengine.runtime.inputs import InputTable
from rulesengine.runtime.rows import Rows, Value, full
from rulesengine.runtime.search import OpenRange
from rulesengine.runtime.values import Array, spell

if TYPE_CHECKING:
    from rulesengine.runtime.formulas import Formula
    from rulesengine.runtime.query import Query
    from rulesengine.runtime.run import Run

Lead = str | tuple["Formula", int]

_WORDS = {"==": "", "<": "below ", "<=": "up to ", ">": "above ", ">=": "from ", "in": ""}


class Trace:
    """Does nothing until `leads` is a list."""

    def __init__(self, run: "Run") -> None:
        self.run = run
        self.leads: list[Lead] | None = None

    def mark(self) -> int:
        return len(self.leads or ())

    def forget(self, mark: int, unless_missing: Value = 0.0) -> None:
        if self.leads and _first_gap(unless_missing) is None:
            del self.leads[mark:]

    def formula_read(self, formula: "Formula", rows: Callable[[], Rows], value: Value) -> None:
        if self.leads is not None and (at := _first_gap(value)) is not None:
            self.leads.append((formula, int(rows().ids[at])))

    def cell_read(self, rows: Rows, column: str, value: Value) -> None:
        if self.leads is not None and (at := _first_gap(value)) is not None:
            table, row = rows.table.table, int(rows.ids[at])
            dated = table.schema.dated_by
            day = f" on {spell(table.columns[dated][row])}" if dated else ""
            where = table.locate(row)
            self.leads.append(f"{table.schema.name} has no {column}{day} ({where}). Fill it in.")

    def follow(self, leads: list[Lead] | None) -> None:
        self.leads = leads
        for table in self.run.inputs.values():
            table.on_read = None if leads is None else self.cell_read

    def _key(self, source: InputTable, name: str, value: Value, at: int) -> str:
        kind = source.schema.column(name).kind
        values = value.take(np.array([at])).listed().items if hasattr(value, "listed") else None
        chosen = np.atleast_1d(full(value, at + 1)[at] if values is None else values)
        return " or ".join(self.run.setting.spell(item, kind) for item in chosen)

    def no_row(
        self, mark: int, source: InputTable, keys: Any, found: Value, cell: Any = None
    ) -> None:
        if self.leads is None:
            return
        del self.leads[mark:]
        at = _first_gap(found)
        if at is None or any(np.isnan(full(key, at + 1)[at]) for key in keys):
            return
        pairs = zip(source.index.keys, keys, strict=True)
        wanted = ", ".join(f"{name} {self._key(source, name, key, at)}" for name, key in pairs)
        what = "row"
        if cell:
            what, wanted = cell[0], f"{wanted} or the {full(cell[1], at + 1)[at]:g} days before"
        self.leads.append(_absent(source, f"no {what} for {wanted}"))

    def nothing_found(self, query: "Query", owners: Array, missing: Array | None) -> None:
        if self.leads is None:
            return
        empty = np.ones(query.scope.size, bool) if missing is None else ~missing
        empty[owners] = False
        if not empty.any():
            return
        at, source = int(np.argmax(empty)), query.source
        table = source.source if isinstance(source, OpenRange) else getattr(source, "table", source)
        day = spell(query.scope.date[at])
        if not isinstance(table, InputTable) or not isinstance(
            source, Slices | OpenRange | InputTable
        ):
            self.leads.append(f"A selection finds nothing on {day}.")
            return
        keys = [
            f"{name} {_WORDS[operator]}{self._key(table, name, value, at)}"
            for name, operator, value in query.matches
            if name in table.index.keys
        ]
        when = f"up to {day}" if isinstance(source, OpenRange) else f"for {day}"
        wanted = f" with {', '.join(keys)}" if keys else ""
        self.leads.append(_absent(table, f"no fitting row {when}{wanted}"))


def _absent(source: InputTable, what: str) -> str:
    origin = f" ({source.table.origin})" if source.table.origin else ""
    return f"{source.schema.name} has {what}{origin}. Add it."


def _first_gap(value: Value) -> int | None:
    if isinstance(value, InputTable):
        return None
    gaps = gaps_in(value, 1)
    return None if gaps is None or not gaps.any() else int(np.argmax(gaps))


def why_missing(run: "Run", formula: "Formula", row: int) -> str:
    """The chain of formulas that lack a value, and what is absent at its end."""
    chain, seen = [], set[Lead]()
    lead: Lead = (formula, row)
    while not isinstance(lead, str):
        formula, row = lead
        chain.append(formula.name)
        seen.add(lead)
        run, row = run.ready_to_retrace(formula, row)
        leads: list[Lead] = []
        run.trace.follow(leads)
        try:
            formula.retrace(run, row)
        finally:
            run.trace.follow(None)
        day = spell(run.table(formula.per).dates(row))
        fresh = (found for found in leads if found not in seen)
        lead = next(fresh, f"The spec gives {formula.name} no value on {day}.")
    names = [name for name in dict.fromkeys(chain[1:]) if " " not in name][-3:]
    return f"{lead} (Needed by {', then '.join(reversed(names))}.)" if names else str(lead)
