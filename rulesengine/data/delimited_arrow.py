"""The fast way through a block of CSV. It takes only what the slow way would read alike."""

import pyarrow as pa
import pyarrow.csv

from rulesengine.data.arrow import arrow_cells
from rulesengine.data.cells import Cells, Coded
from rulesengine.data.decoding import count_byte
from rulesengine.data.headers import Header
from rulesengine.runtime.schema import Kind

_TEXT = pa.dictionary(pa.int32(), pa.string())


def regular_columns(
    content: bytes, header: Header, separator: str, width: int, has_points: bool
) -> dict[int, Cells] | None:
    """None unless the block is UTF-8 and each of its lines is one row of the header's width."""
    named = max(at for at, name in enumerate(header.names) if name) + 1
    kinds: dict[int, Kind] = dict.fromkeys(range(named, width), "text")
    kinds |= header.kinds
    numbers = {"number": pa.float64()} if has_points else {}
    # Arrow reads a date only as YYYY-MM-DD, and gives up at the first cell that does not fit.
    for typed in [{"date": pa.date32(), **numbers}, numbers, {}][: 2 + has_points]:
        types = {str(at): typed.get(kind, _TEXT) for at, kind in kinds.items()}
        try:
            table = pyarrow.csv.read_csv(
                pa.BufferReader(content),
                pyarrow.csv.ReadOptions(
                    column_names=[*map(str, range(width))],
                    use_threads=False,
                    block_size=len(content) + 1,
                ),
                pyarrow.csv.ParseOptions(delimiter=separator, ignore_empty_lines=False),
                pyarrow.csv.ConvertOptions(
                    column_types=types, include_columns=[*types], null_values=[""]
                ),
            )
        except pa.ArrowInvalid:
            continue
        if b'"' in content and not _plainly_quoted(content, separator, table.num_rows):
            return None
        columns = {at: arrow_cells(table[str(at)], kind) for at, kind in kinds.items()}
        for at in range(named, width):
            spare = columns.pop(at)
            if isinstance(spare, Coded) and any(spare.values):
                return None
        return columns
    return None


def _plainly_quoted(content: bytes, separator: str, rows: int) -> bool:
    """No quote has taken in a line, and none follows a space, where Arrow would keep it."""
    lines = count_byte(content, b"\n") + (not content.endswith(b"\n"))
    return lines == rows and not (b" " in content and f'{separator} "'.encode() in content)
