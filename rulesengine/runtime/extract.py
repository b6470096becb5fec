"""A copy of the scattered rows of an input that several formulas will read.

Each visit to a run of rows in a large column waits for memory. A copy pays that once, and what
depends on a row alone can be worked out for all of it in one sweep.
"""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from rulesengine.runtime.groups import spread
from rulesengine.runtime.index import Index, Slices
from rulesengine.runtime.inputs import InputTable
from rulesengine.runtime.rows import Rows, Value, full, gather, pieces
from rulesengine.runtime.values import Array

LEAST_ROWS = 50_000
WIDTH = 8  # rows copied at a time; those beyond the ends of a run are never asked for
_LEAST_SHARE = 0.2


class _Columns(Mapping[str, Array]):
    def __init__(self, columns: Mapping[str, Array], blocks: Array) -> None:
        self._columns, self._blocks = columns, blocks
        self._copied: dict[str, Array] = {}

    def __getitem__(self, name: str) -> Array:
        if name not in self._copied:
            self._copied[name] = self._copy(self._columns[name])
        return self._copied[name]

    def _copy(self, column: Array) -> Array:
        if column.strides == (0,):
            return np.broadcast_to(column[0], WIDTH * len(self._blocks))
        whole, rest = divmod(len(column), WIDTH)
        copied = column[: whole * WIDTH].reshape(-1, WIDTH).take(self._blocks, 0, mode="clip")
        copied[(self._blocks == whole).nonzero()[0], :rest] = column[whole * WIDTH :]
        return copied.ravel()

    def __iter__(self) -> Iterator[str]:
        return iter(self._columns)

    def __len__(self) -> int:
        return len(self._columns)


class Extract(InputTable):
    def __init__(self, source: InputTable, blocks: Array) -> None:
        vars(self).update(vars(source))
        self.source, self.size = source, WIDTH * len(blocks)
        self.table = replace(
            source.table,
            size=self.size,
            columns=_Columns(source.table.columns, blocks),
            locate=lambda row: source.table.locate(int(blocks[row // WIDTH]) * WIDTH + row % WIDTH),
        )
        self.index = Index(self.table)
        self._swept: dict[Any, Array] = {}

    def sweep(self, key: Any, work: Callable[[Rows], Value], rows: Rows) -> Array | None:
        """What `work` gives for some rows, by way of all. None where that would not pay."""
        if key not in self._swept:
            if _LEAST_SHARE * self.size > len(rows):
                return None
            parts = [Rows(self, piece) for piece in pieces(self.size)]
            try:
                self._swept[key] = np.concatenate([full(work(p), len(p)) for p in parts])
            except ArithmeticError:  # perhaps on a row that nothing reads
                return None
        values = gather(self._swept[key], rows.index)
        if rows.gaps:
            nothing = full(work(Rows(self, np.array([-1]), gaps=True)), 1)
            values = values.astype(np.result_type(values, nothing), copy=False)
            values[(rows.ids < 0).nonzero()[0]] = nothing
        return values


def extracted(found: Value) -> Value:
    """The same rows, from a copy where that pays."""
    if not isinstance(found, Slices) or type(found.table) is not InputTable:
        return found
    lengths, first = found.high - found.low, found.low // WIDTH
    ends = np.where(lengths > 0, -(-found.high // WIDTH), first)
    wanted, copied = int(lengths.sum()), WIDTH * int((ends - first).sum())
    if wanted < LEAST_ROWS or copied > min(2 * wanted, found.table.size):
        return found
    runs, blocks = spread(first, ends, found.table.size)
    low = WIDTH * runs.offsets[:-1] + found.low % WIDTH
    return replace(found, table=Extract(found.table, blocks), low=low, high=low + lengths)
