"""A result as a file. The same result always gives the same bytes, since manifests hash them."""

import json
import re
from collections.abc import Callable
from pathlib import Path

import numpy as np

from rulesengine.data.atomic import is_stream, write_atomically
from rulesengine.runtime.errors import RulesEngineError
from rulesengine.runtime.results import Result, ResultColumn
from rulesengine.runtime.values import SECONDS_PER_DAY, spell

# A spreadsheet would run such a text. An apostrophe before it stops that, and our reader drops it.
_FORMULA = re.compile(r"'*(?:\s*[=+\-@]|[\t\r])")
_NEEDS_QUOTES = re.compile(r'[",;\t\r\n]')


def write_result(result: Result, path: str | Path) -> None:
    write_atomically(path, result_bytes(result, path))


def result_bytes(result: Result, path: str | Path) -> bytes:
    """What `write_result` would put in that file."""
    write = _WRITERS[output_format(path)]
    for column in result.columns:
        if column.kind != "text" and np.isinf(column.values).any():
            raise RulesEngineError(f"Cannot write {path}: '{column.name}' holds an infinite value.")
    return write(result)


def output_format(path: str | Path) -> str:
    """The suffix that decides the format. Call it early to refuse a bad name before a long run."""
    suffix = Path(path).suffix.lower()
    if suffix in _WRITERS:
        return suffix
    if is_stream(Path(path)):
        return ".csv"
    raise RulesEngineError(f"Cannot write {path}: end its name in one of {', '.join(_WRITERS)}.")


def csv_text(result: Result) -> str:
    # A lone empty cell is quoted, or its row would be a blank line.
    empty = '""' if len(result.columns) == 1 else ""
    columns = [_spelled(column, empty, _csv_cell) for column in result.columns]
    header = ",".join(_csv_cell(column.name) for column in result.columns)
    return "\n".join([header, *map(",".join, zip(*columns, strict=True)), ""])


def _csv_cell(text: str) -> str:
    if _FORMULA.match(text):
        text = f"'{text}"
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text


def _spelled(column: ResultColumn, empty: str, quote: Callable[[str], str]) -> list[str]:
    if column.kind == "text":
        texts = column.values.tolist()
        quoted = {text: empty if text is None else quote(text) for text in set(texts)}
        return [quoted[text] for text in texts]
    distinct, positions = np.unique(column.values + 0.0, return_inverse=True)  # -0.0 + 0.0 is 0.0
    present = distinct[~np.isnan(distinct)].tolist()
    if column.kind == "number":
        words = [text.removesuffix(".0") for text in map(repr, present)]
    elif column.kind == "truth":
        words = [spell(value, "truth") for value in present]
    else:
        words = [quote(spell(value, column.kind)) for value in present]
    return np.array([*words, empty], object).take(positions).tolist()


def _csv(result: Result) -> bytes:
    return csv_text(result).encode(errors="replace")


def _json(result: Result) -> bytes:
    """A list of objects, one to a line."""
    names = [json.dumps(column.name).replace("%", "%%") for column in result.columns]
    template = "  {" + ", ".join(f"{name}: %s" for name in names) + "}"
    columns = [_spelled(column, "null", json.dumps) for column in result.columns]
    rows = ",\n".join(template % row for row in zip(*columns, strict=True))
    return (f"[\n{rows}\n]\n" if rows else "[]\n").encode()


def _parquet(result: Result) -> bytes:
    import pyarrow as pa
    import pyarrow.parquet as pq

    from rulesengine.data.arrow import arrow_array, arrow_texts

    def array(column: ResultColumn) -> object:
        if column.kind == "text":
            return arrow_texts(column.values.tolist())
        if column.kind == "month":
            return arrow_texts([text or None for text in _spelled(column, "", str)])
        present = ~np.isnan(column.values)
        values = np.where(present, column.values + 0.0, 0.0)
        if column.kind == "date":
            return arrow_array(pa.date32(), np.floor(values).astype(np.int32), present)
        if column.kind == "truth":
            return arrow_array(pa.bool_(), np.packbits(values != 0, bitorder="little"), present)
        if column.kind == "number":
            return arrow_array(pa.float64(), values, present)
        seconds = np.rint(values * SECONDS_PER_DAY)
        if ((seconds < 0) | (seconds >= SECONDS_PER_DAY)).any():  # Parquet has no 24:00:00
            return arrow_texts([text or None for text in _spelled(column, "", str)])
        return arrow_array(pa.time32("ms"), (seconds * 1000).astype(np.int32), present)

    names = [column.name for column in result.columns]
    sink = pa.BufferOutputStream()
    pq.write_table(pa.Table.from_arrays([*map(array, result.columns)], names=names), sink)
    return sink.getvalue().to_pybytes()


def _xlsx(result: Result) -> bytes:
    from rulesengine.data.output_workbook import workbook_bytes

    return workbook_bytes(result)


_WRITERS = {".csv": _csv, ".parquet": _parquet, ".xlsx": _xlsx, ".json": _json}
