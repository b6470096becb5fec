"""A clean DataFrame as typed columns. Nothing is mended here: that is `rulesengine.data`'s job."""

import datetime
import re
from dataclasses import dataclass

import numpy as np
import pandas as pd

from rulesengine.runtime import values
from rulesengine.runtime.fractions import doubt_percent
from rulesengine.runtime.schema import Column, Input
from rulesengine.runtime.values import SECONDS_PER_DAY, Array

_ISO = {"date": r"\d{4}-\d\d-\d\d", "month": r"\d{4}-\d\d", "time": r"\d\d:\d\d(:\d\d)?"}
_READERS = {"date": values.date, "month": values.month, "time": values.time}


class Untidy(Exception):
    def __init__(self, problem: str, position: int | None = None) -> None:
        super().__init__(problem)
        self.place = "the DataFrame" if position is None else _place(position)


@dataclass(frozen=True)
class TypedFrame:
    columns: dict[str, Array]
    labels: dict[str, tuple[str, ...]]
    positions: Array | None  # of the rows that were kept, where some were not
    strangers: list[tuple[str, str, int]]  # other variants: the word, its first place, its rows
    doubts: list[str]

    def locate(self, row: int) -> str:
        return _place(row if self.positions is None else int(self.positions[row]))


def _place(position: int) -> str:
    return f"the DataFrame, position {position}"


def typed_frame(schema: Input, frame: pd.DataFrame) -> TypedFrame:
    if not isinstance(frame, pd.DataFrame):
        raise Untidy(f"It is a {type(frame).__name__}, not a DataFrame.")
    if not frame.columns.is_unique or frame.columns.nlevels > 1:
        raise Untidy("Each column needs one name of its own.")
    for header, cell in schema.only:
        if header in frame and not frame[header].isin([cell]).all():
            raise Untidy(f"Keep only the rows whose '{header}' is {cell}.")
    columns, labels, strangers = {}, {}, []
    wanted = None
    stated = {
        f"{c.name} (%)": c.name for c in schema.columns if c.unit == "%" and c.name not in frame
    }
    stated = {header: name for header, name in stated.items() if header in frame}
    frame = frame.rename(columns=stated)
    for column in schema.columns:
        name = column.name
        if name not in frame:
            misspelt = name.lower() in (str(header).strip().lower() for header in frame.columns)
            if misspelt or not (column.optional or column.default is not None):
                found = ", ".join(map(str, frame.columns))
                raise Untidy(f"There is no column '{name}', only: {found}.")
        elif column.kind == "number":
            columns[name] = _numbers(column, frame[name])
        elif column.kind != "text":
            columns[name] = _moments(column, frame[name])
        else:
            is_variant = name == schema.variant_column
            columns[name], labels[name], others = _words(column, frame[name], is_variant)
            if others:
                strangers, wanted = others, columns[name] != -2
    unstated = (c for c in schema.columns if c.name in columns and c.name not in stated.values())
    doubts = [text for c in unstated if (text := _doubt(c, columns, schema))]
    if wanted is None:
        return TypedFrame(columns, labels, None, [], doubts)
    columns = {name: cells[wanted] for name, cells in columns.items()}
    return TypedFrame(columns, labels, np.flatnonzero(wanted), strangers, doubts)


def _doubt(column: Column, columns: dict[str, Array], schema: Input) -> str:
    doubt = doubt_percent(column, columns[column.name], columns.get(schema.dated_by or ""))
    if doubt is None:
        return ""
    text = f"{doubt.problem}. If it is percent, call the column '{column.name} (%)'."
    if doubt.row is not None:
        raise Untidy(text, doubt.row)
    return text


def _numbers(column: Column, series: pd.Series) -> Array:
    # A 32-bit 29.81 is 29.809999 in 64 bits, and would fail a comparison that it should pass.
    is_exact = series.dtype.kind in "iu" or re.search("float64|double", str(series.dtype), re.I)
    if not is_exact and series.notna().any():
        raise Untidy(f"'{column.name}' is of type {series.dtype}, not float64.")
    cells = series.to_numpy(float, na_value=np.nan)
    return cells if column.per_base == 1 else cells / column.per_base


def _distinct(column: Column, series: pd.Series) -> tuple[Array, list[object]]:
    try:
        codes, distinct = pd.factorize(series)
    except TypeError:
        raise Untidy(f"'{column.name}' holds lists or the like, not single values.") from None
    return codes, list(distinct)


def _moments(column: Column, series: pd.Series) -> Array:
    codes, distinct = _distinct(column, series)
    found = []
    for code, cell in enumerate(distinct):
        try:
            found.append(_moment(column.kind, cell))
        except ValueError:
            problem = f"'{column.name}' is {cell!r}, which is no plain {column.kind}."
            raise Untidy(problem, int((codes == code).argmax())) from None
    return np.array([*found, np.nan]).take(codes)


def _moment(kind: str, cell: object) -> float:
    if kind == "truth":
        if not isinstance(cell, bool | np.bool_):
            raise ValueError(cell)
        return float(cell)
    if isinstance(cell, datetime.timedelta) and kind == "time" and cell.days == 0:
        return cell.total_seconds() / SECONDS_PER_DAY
    if isinstance(cell, datetime.datetime) and not cell.tzinfo and cell.time() == datetime.time():
        cell = cell.date()
    text = str(cell)
    if kind == "month" and isinstance(cell, datetime.date):
        text = text.removesuffix("-01")
    if not re.fullmatch(_ISO[kind], text):
        raise ValueError(cell)
    return _READERS[kind](text)


def _words(
    column: Column, series: pd.Series, is_variant: bool
) -> tuple[Array, tuple[str, ...], list[tuple[str, str, int]]]:
    """Codes, with -2 for another variant's row; their labels; and those other variants."""
    codes, distinct = _distinct(column, series)
    labels = column.values or tuple(sorted(w for w in distinct if isinstance(w, str) and w))

    def key(word: str) -> str:
        return "".join(word.lower().split()) if is_variant else word

    known = {"": -1} | {key(label): code for code, label in enumerate(labels)}
    found, strangers = [], []
    for code, word in enumerate(distinct):
        found.append(known.get(key(word), -2) if isinstance(word, str) else -2)
        if found[-1] == -2:
            rows = np.flatnonzero(codes == code)
            if not (is_variant and isinstance(word, str)):
                expected = " or ".join(column.values) or "text"
                raise Untidy(f"'{column.name}' is {word!r}, not {expected}.", int(rows[0]))
            strangers.append((word, _place(int(rows[0])), len(rows)))
    return np.array([*found, -1], np.int32).take(codes), labels, strangers
