"""The slow way through a block of CSV, which copes with rows of any shape."""

import csv
import io
from collections.abc import Iterator
from typing import Any

from rulesengine.data.cells import Unusable
from rulesengine.data.headers import Header
from rulesengine.data.stamps import is_date
from rulesengine.runtime.schema import Input

_OPEN_QUOTE = 'A quote (") opens here and takes in the rows below. Close or remove it.'


def row_reader(lines: Iterator[str], separator: str) -> Any:
    return csv.reader(lines, delimiter=separator, skipinitialspace=True)


def irregular_rows(
    text: str, header: Header, separator: str, schema: Input, first_row: int
) -> tuple[list[tuple[str, ...]], dict[int, str]]:
    """Each row's cells, and what is wrong with those that do not fit the header."""
    names = header.names
    named = max(at for at, name in enumerate(names) if name) + 1
    anchor = header.anchor(schema)
    reader = row_reader(io.StringIO(text, newline=""), separator)
    rows: list[tuple[str, ...]] = []
    faults, line = {}, 0
    try:
        for row in reader:
            if reader.line_num > line + 1 and _swallows_rows(row, separator, named, anchor):
                raise csv.Error
            if len(row) < named:
                faults[len(rows)] = (
                    f"The row has {len(row)} of the header's {named} cells. If the file was cut "
                    "short, download it again; otherwise give the row all its cells."
                )
            elif len(row) > named and _spills(row[named:], len(names) - named):
                faults[len(rows)] = (
                    f"The row has more cells than the header's {named}. Put quotes around a cell "
                    f"that holds '{separator}', or name the extra column."
                )
            rows.append(tuple(row))
            line = reader.line_num
    except csv.Error:
        raise Unusable(_OPEN_QUOTE, first_row + len(rows)) from None
    return rows, faults


def _spills(extra: list[str], unnamed: int) -> bool:
    """A remark may stand under an empty header. Digits there may be the end of 4,25."""
    return any(cell.strip() for cell in extra[unnamed:]) or extra[0].isdigit()


def _swallows_rows(row: list[str], separator: str, width: int, anchor: int | None) -> bool:
    lines = (line.split(separator) for cell in row for line in cell.splitlines()[1:])
    if anchor is None:
        return any(len(cells) >= width for cells in lines)
    return any(len(cells) > anchor and is_date(cells[anchor].strip('" ')) for cells in lines)
