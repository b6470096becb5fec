"""Excel workbooks, old and new: the one sheet that has the input's columns."""

import contextlib
import datetime
import io
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from rulesengine.data.cells import Unusable, encode
from rulesengine.data.grid import Grid
from rulesengine.data.headers import NoHeader, find_header
from rulesengine.data.layout import Layout, setting
from rulesengine.data.words import fold, suggestion
from rulesengine.data.workbook_marks import read_marks
from rulesengine.data.workbook_xls import read_xls_marks, with_plain_directory
from rulesengine.runtime.schema import Input


def read_workbook(path: Path, schema: Input, layout: Layout) -> Grid:
    content = path.read_bytes()
    found, failures = [], []
    with _refusing_damage():
        is_old = not content.startswith(b"PK")
        old_marks = read_xls_marks(content) if is_old else []
        readable = with_plain_directory(content) if is_old else content
        book = CalamineWorkbook.from_filelike(io.BytesIO(readable))
        names = _sheet_names(book, layout.sheet)
    for name in names:
        with _refusing_damage():
            marks = old_marks[book.sheet_names.index(name)] if is_old else read_marks(content, name)
            rows = book.get_sheet_by_name(name).to_python(skip_empty_area=False)
            marks.apply(rows)
        try:
            found.append((name, rows, find_header(rows, schema, layout)))
        except NoHeader as failure:
            failures.append(failure)
    if not found:
        raise max(failures, key=lambda failure: failure.score)
    if len(found) > 1:
        sheets = " and ".join(f"'{name}'" for name, _, _ in found)
        mend = setting(f"sheet: {found[0][0]}")
        raise Unusable(f"The sheets {sheets} each have the columns. To choose, {mend}.")
    name, rows, header = found[0]
    below = rows[header.row + 1 :]
    columns = {at: encode(_rounded(row[at]) for row in below) for at in header.kinds}
    place = f"{path.name}, sheet {name}" if len(book.sheet_names) > 1 else path.name
    return Grid(place, header, columns, header.row + 2)


@contextlib.contextmanager
def _refusing_damage() -> Iterator[None]:
    try:
        yield
    except (Unusable, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a panic in the Rust reader is no Exception
        raise Unusable(
            f"It cannot be read as a workbook ({str(error)[:100]!r}). Open it in a spreadsheet "
            "and save it again, with no password."
        ) from None


def _sheet_names(book: CalamineWorkbook, wanted: str) -> list[str]:
    sheets = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    names = [sheet.name for sheet in sheets]
    if not names:
        raise Unusable("It has no sheets. Export it again.")
    if not wanted:
        return [s.name for s in sheets if s.visible == SheetVisibleEnum.Visible] or names
    if chosen := [wanted] if wanted in names else [n for n in names if fold(n) == fold(wanted)]:
        return chosen
    raise Unusable(f"It has no sheet '{wanted}'. {suggestion(wanted, names)}")


def _rounded(cell: Any) -> Any:
    """A workbook holds a time as a fraction of a day, so 16:00 can come back as 15:59:59.999."""
    if isinstance(cell, datetime.time):
        return _rounded(datetime.datetime.combine(datetime.date.min, cell)).time()
    if isinstance(cell, datetime.datetime) and cell.year < 9999:
        if cell.microsecond >= 998_000:
            cell += datetime.timedelta(seconds=1)
        if not 2000 < cell.microsecond < 998_000:
            return cell.replace(microsecond=0)
    return cell
