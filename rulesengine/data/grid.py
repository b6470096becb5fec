"""The rows below a header, in whatever format they came."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from rulesengine.data.cells import Cells
from rulesengine.data.headers import Header


@dataclass(frozen=True)
class Grid:
    place: str  # "rates.xlsx, sheet Daily"
    header: Header
    columns: Mapping[int, Cells]  # by position, for each of `header.kinds`
    first_row: int  # the number that its owner would give to the first of these rows
    row_word: str = "row"
    separator: str = ""
    faults: Mapping[int, str] = field(default_factory=dict)  # rows that cannot be right as data
    guessed_encoding: bool = False

    @property
    def size(self) -> int:
        return len(next(iter(self.columns.values())))
