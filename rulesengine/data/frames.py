"""A DataFrame as a grid, to be read with the same care as a file."""

import decimal
from typing import Any

import numpy as np
import pandas as pd

from rulesengine.data.cells import Cells, Coded, Unusable, encode
from rulesengine.data.grid import Grid
from rulesengine.data.headers import find_header, with_date_index
from rulesengine.data.layout import Layout
from rulesengine.data.words import fold
from rulesengine.runtime.schema import Input, Kind

PLACE = "the DataFrame"


def read_frame(frame: Any, schema: Input, layout: Layout) -> Grid:
    if isinstance(frame, pd.Series):
        frame = frame.to_frame()
    if not isinstance(frame, pd.DataFrame):
        raise Unusable(f"It is a {type(frame).__name__}. Give a pandas DataFrame or a file's path.")
    names = [_name(label, schema) for label in frame.columns]
    series: list[Any] = [frame.iloc[:, at] for at in range(len(names))]
    for level, label in enumerate(frame.index.names):
        index = frame.index.get_level_values(level)
        if label is not None and fold(label) not in map(fold, names):
            names.append(str(label))
            series.append(index)
        elif label is None and index.inferred_type in ("datetime64", "datetime", "date", "period"):
            names = with_date_index([*names, ""], len(names), schema, layout)
            series.append(index)
    header = find_header([names], schema, layout)
    columns = {at: _cells(series[at], names[at], kind) for at, kind in header.kinds.items()}
    return Grid(PLACE, header, columns, 0, "position")


def _name(label: Any, schema: Input) -> str:
    """Of a header with several levels, such as ("Close", "ABC"), the level that we know."""
    if not isinstance(label, tuple):
        return str(label)
    known = {fold(name) for column in schema.columns for name in (column.name, *column.synonyms)}
    parts = [str(part) for part in label]
    return next((part for part in parts if fold(part) in known), " ".join(parts).strip())


def _cells(series: Any, name: str, kind: Kind) -> Cells:
    held = getattr(series.dtype, "numpy_dtype", series.dtype)
    is_narrow = held.kind == "f" and held.itemsize < 8
    if kind == "number" and held.kind in "fiu" and not is_narrow:
        return series.to_numpy(float, na_value=np.nan)
    try:
        if series.dtype == object and pd.api.types.infer_dtype(series).startswith("mixed"):
            coded = encode(series)  # pandas would take True for 1
            return Coded([*map(_plain, coded.values)], coded.codes)
        codes, distinct = pd.factorize(series)
    except TypeError:
        raise Unusable(f"'{name}' holds lists or the like. Give one value a cell.") from None
    values = [*map(_plain, np.asarray(distinct, held) if is_narrow else distinct)]
    if (empty := codes < 0).any():
        codes[empty] = len(values)
        values.append(None)
    return Coded(values, codes)


def _plain(cell: Any) -> Any:
    if isinstance(cell, np.datetime64):
        cell = pd.Timestamp(cell)
    if cell is pd.NA or cell is pd.NaT:
        return None
    if isinstance(cell, np.float32 | np.float16):  # 29.81 was meant, not 29.809999465942383
        return float(str(cell))
    if isinstance(cell, pd.Period) or (isinstance(cell, decimal.Decimal) and cell.is_nan()):
        return str(cell)
    return cell.item() if isinstance(cell, np.generic) else cell
