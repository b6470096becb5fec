"""A file's cells before they have types. Each distinct cell is held, and later parsed, once."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from rulesengine.runtime.values import Array


@dataclass(frozen=True)
class Coded:
    values: Sequence[Any]  # texts, numbers, dates and so on, as the file has them; None is empty
    codes: Array  # for each row, a position in `values`

    def __len__(self) -> int:
        return len(self.codes)

    def where(self, test: Callable[[Any], bool]) -> Array:
        """For each row, whether its cell passes."""
        passes = np.array([test(value) for value in self.values], bool)
        return passes.take(self.codes) if passes.any() else np.zeros(len(self), bool)


# An array is a column that the file had already typed as the spec wants it, though not scaled.
Cells = Coded | Array


class Unusable(Exception):
    """What is wrong and its mend, on the way up to where the input and the file are known."""

    def __init__(self, problem: str, row: int | None = None) -> None:
        super().__init__(problem)
        self.row = row


def encode(cells: Iterable[Any]) -> Coded:
    # With its type, because True equals 1.
    seen: dict[tuple[type, Any], int] = {}
    codes = [seen.setdefault((type(cell), cell), len(seen)) for cell in cells]
    return Coded([cell for _, cell in seen], np.array(codes, np.int32))


def constant(cell: Any, size: int) -> Coded:
    return Coded([cell], np.broadcast_to(np.int32(0), size))


def cell_at(cells: Cells, row: int) -> Any:
    return cells.values[cells.codes[row]] if isinstance(cells, Coded) else cells[row].item()


def take(cells: Cells, rows: Array) -> Cells:
    """Some rows. The other rows' values go too, so that they cannot sway how these are read."""
    if not isinstance(cells, Coded):
        return cells.take(rows)
    codes = cells.codes.take(rows)
    used = np.zeros(len(cells.values), bool)
    used[codes] = True
    values = [cells.values[code] for code in np.flatnonzero(used).tolist()]
    return Coded(values, (used.cumsum(dtype=np.int32) - 1).take(codes))


def join(blocks: Sequence[Cells]) -> Cells:
    """One column from its blocks. An array among coded blocks holds numbers, or as int32, days."""
    if len(blocks) == 1:
        return blocks[0]
    arrays = [block for block in blocks if not isinstance(block, Coded)]
    if arrays and len(arrays) == len(blocks):
        return np.concatenate(arrays)
    seen: dict[Any, int] = {}
    codes, start = np.empty(sum(map(len, blocks)), np.int32), 0
    for block in blocks:
        if not isinstance(block, Coded):
            distinct, positions = np.unique(block, return_inverse=True)
            if block.dtype == np.int32:
                distinct = distinct.astype("datetime64[D]").astype(str)
            block = Coded(distinct.tolist(), positions)
        shared = np.array([seen.setdefault(value, len(seen)) for value in block.values], np.int32)
        spread(shared, block.codes, codes[start : start + len(block)])
        start += len(block)
    return Coded(list(seen), codes)


def spread(values: Array, codes: Array, out: Array | None = None) -> Array:
    """`values[codes]`, in steps: NumPy would first copy all the codes to 64 bits."""
    if out is None and codes.strides == (0,) and len(codes):
        return np.broadcast_to(values[codes[0]], len(codes))
    if values.dtype == codes.dtype and (values == np.arange(len(values))).all():
        if out is None:
            return codes
        out[:] = codes
        return out
    out = np.empty(len(codes), values.dtype) if out is None else out
    for start in range(0, len(codes), 1 << 16):
        step = slice(start, start + (1 << 16))
        values.take(codes[step], out=out[step], mode="clip")
    return out


def parse_each(cells: Coded, name: str, parse: Callable[[Any], Any]) -> list[Any]:
    """`parse` of each distinct cell. Its ValueError says what is wrong, and refuses the row."""
    parsed, problems = [], {}
    for code, value in enumerate(cells.values):
        try:
            parsed.append(parse(value))
        except ValueError as error:
            parsed.append(None)
            problems[code] = error
    if problems and (bad := np.isin(cells.codes, list(problems))).any():
        row = int(bad.argmax())
        problem = problems[int(cells.codes[row])]
        raise Unusable(f"'{name}' is {quoted(cell_at(cells, row))}, {problem}", row)
    return parsed


def first_row(cells: Coded, code: int) -> int:
    return int((cells.codes == code).argmax())


def quoted(cell: Any) -> str:
    """A cell as a message shows it: short, and with no control characters."""
    text = str(cell).strip()
    text = "".join(char if char.isprintable() else repr(char)[1:-1] for char in text[:61])
    return f"'{text[:60]}...'" if len(text) > 60 else f"'{text}'"
