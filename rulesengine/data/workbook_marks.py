"""What calamine does not tell of an .xlsx sheet: its errors, and its cells shown as percent."""

import decimal
import io
import posixpath
import re
import zipfile
from dataclasses import dataclass, field
from typing import Any
from xml.etree import ElementTree

from rulesengine.data.cells import Unusable

_MOST_BYTES = 1 << 30
_MOST_CELLS = 50_000_000  # calamine holds the whole rectangle, however empty
_BUILT_IN_PERCENT = ("9", "10")
_CELL = re.compile(rb"<(?:\w+:)?c\s([^>]*)(?<!/)>(.*?)</(?:\w+:)?c>", re.S)
_REFERENCE = re.compile(rb"""\br=["']([A-Z]+)(\d+)""")
_STYLE = re.compile(rb"""\bs=["'](\d+)""")
_VALUE = re.compile(rb"<(?:\w+:)?v(?:\s[^>]*)?>([^<]+)")
_FORMULA = re.compile(rb"<(?:\w+:)?f[\s>/]")


@dataclass(frozen=True)
class Marks:
    errors: dict[tuple[int, int], str] = field(default_factory=dict)  # by row and column, from 0
    percents: list[tuple[int, int]] = field(default_factory=list)

    def apply(self, rows: list[list[Any]]) -> None:
        """Puts those cells as their owner sees them: #DIV/0!, not empty; 4.25%, not 0.0425."""
        for (row, column), error in self.errors.items():
            if row < len(rows) and column < len(rows[row]):
                rows[row][column] = error
        for row, column in self.percents:
            if row < len(rows) and column < len(rows[row]):
                cell = rows[row][column]
                if type(cell) in (float, int):
                    # The exponent keeps 2.208 from being taken for thousands.
                    rows[row][column] = f"{decimal.Decimal(f'{cell:.15g}').scaleb(2):f}e0%"


def read_marks(content: bytes, sheet: str) -> Marks:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(entry.file_size for entry in archive.infolist()) > _MOST_BYTES:
            raise Unusable("It unpacks to more than 1 GB. Save it as CSV or Parquet.")
        if "xl/workbook.xml" not in archive.namelist():
            return Marks()
        percent_styles = _percent_styles(archive)
        markup = archive.read(_sheet_path(archive, sheet))
    marks, height, width = Marks(), 0, 0
    for cell in _CELL.finditer(markup):
        attributes, inside = cell.groups()
        if not (reference := _REFERENCE.search(attributes)):
            continue
        place = int(reference[2]) - 1, _column_number(reference[1]) - 1
        height, width = max(height, place[0] + 1), max(width, place[1] + 1)
        if b't="e"' in attributes:
            value = _VALUE.search(inside)
            marks.errors[place] = value[1].decode() if value else "#ERROR"
        elif _FORMULA.search(inside) and not _VALUE.search(inside) and b't="str"' not in attributes:
            marks.errors[place] = "a formula that was never calculated"
        elif (style := _STYLE.search(attributes)) and int(style[1]) in percent_styles:
            marks.percents.append(place)
    if height * width > _MOST_CELLS:
        raise Unusable(
            f"The sheet '{sheet}' spans {height:,} rows and {width:,} columns. "
            "Delete stray cells far from the table, or save it as CSV."
        )
    return marks


def is_percent_format(code: str) -> bool:
    """A % in quotes or after a backslash is only shown; it does not scale the number."""
    return "%" in re.sub(r'"[^"]*"|[\\_*].', "", code)


def _column_number(letters: bytes) -> int:
    number = 0
    for letter in letters:
        number = number * 26 + letter - 64
    return number


def _sheet_path(archive: zipfile.ZipFile, name: str) -> str:
    sheets = ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet")
    sheet = next(sheet for sheet in sheets if sheet.get("name") == name)
    link = next(value for key, value in sheet.items() if key.endswith("}id"))
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    target = next(each.attrib["Target"] for each in links if each.get("Id") == link)
    return posixpath.normpath(posixpath.join("/xl", target)).lstrip("/")


def _percent_styles(archive: zipfile.ZipFile) -> set[int]:
    if "xl/styles.xml" not in archive.namelist():
        return set()
    styles = ElementTree.fromstring(archive.read("xl/styles.xml"))
    formats = dict.fromkeys(_BUILT_IN_PERCENT, True) | {
        each.get("numFmtId", ""): is_percent_format(each.get("formatCode", ""))
        for each in styles.iterfind("{*}numFmts/{*}numFmt")
    }
    cell_styles = styles.iterfind("{*}cellXfs/{*}xf")
    return {at for at, style in enumerate(cell_styles) if formats.get(style.get("numFmtId", ""))}
