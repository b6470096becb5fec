"""A result as an Excel workbook, with real dates and times, and text that is never a formula."""

import datetime
import io
import math
from typing import Any

import xlsxwriter

from rulesengine.runtime.errors import RulesEngineError
from rulesengine.runtime.results import Result, ResultColumn
from rulesengine.runtime.values import SECONDS_PER_DAY, spell

_MOST_ROWS = 1_048_575
_LONGEST_TEXT = 32_767
_SERIAL_OF_1970 = 25_569
_FIRST_TRUE_SERIAL = 61  # Excel believes in 29 February 1900


class _Exact(float):
    """XlsxWriter prints 16 digits, and a float can need 17."""

    def __format__(self, _: str) -> str:
        return repr(float(self)).removesuffix(".0").upper()


def workbook_bytes(result: Result) -> bytes:
    if result.size > _MOST_ROWS:
        raise RulesEngineError(
            f"A workbook holds {_MOST_ROWS:,} rows, and the result has {result.size:,}. "
            "Write .csv or .parquet, or fewer dates."
        )
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        book.set_properties({"created": datetime.datetime(2000, 1, 1)})  # not the clock's time
        sheet = book.add_worksheet("result")
        sheet.freeze_panes(1, 0)
        bold = book.add_format({"bold": True})
        styles = {
            "date": book.add_format({"num_format": "yyyy-mm-dd"}),
            "time": book.add_format({"num_format": "hh:mm:ss"}),
            "text": book.add_format({"num_format": "@"}),  # still text after an edit
        }
        for at, column in enumerate(result.columns):
            sheet.set_column(at, at, max(14, len(column.name) + 2))
            sheet.write_string(0, at, column.name, bold)
            _write_column(sheet, at, column, styles)
    return content.getvalue()


def _write_column(sheet: Any, at: int, column: ResultColumn, styles: dict[str, Any]) -> None:
    kind = column.kind
    for row, value in enumerate(column.values.tolist(), 1):
        if value is None or (kind != "text" and math.isnan(value)):
            continue
        if kind == "number":
            sheet.write_number(row, at, _Exact(value + 0.0))
        elif kind == "truth":
            sheet.write_boolean(row, at, bool(value))
        elif kind == "date" and value + _SERIAL_OF_1970 >= _FIRST_TRUE_SERIAL:
            sheet.write_number(row, at, math.floor(value) + _SERIAL_OF_1970, styles[kind])
        elif kind == "time" and 0 <= round(value * SECONDS_PER_DAY) < SECONDS_PER_DAY:
            sheet.write_number(row, at, _Exact(value), styles[kind])
        else:
            text = value if kind == "text" else spell(value, kind)
            _write_text(sheet, row, at, text, styles["text"])


def _write_text(sheet: Any, row: int, at: int, text: str, style: Any) -> None:
    if len(text) > _LONGEST_TEXT:
        raise RulesEngineError(f"A text in row {row} is too long for a workbook. Write .csv.")
    if text.startswith("<r>") and text.endswith("</r>"):
        # XlsxWriter would pass this on as markup; in pieces it is escaped.
        sheet.write_rich_string(row, at, text[0], text[1], text[2:], style)
    else:
        sheet.write_string(row, at, text, style)
