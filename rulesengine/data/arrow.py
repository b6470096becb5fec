"""Between Arrow and NumPy through their buffers: pyarrow's own ways import pandas."""

import datetime
import re
import zoneinfo
from collections.abc import Sequence
from typing import Any

import numpy as np
import pyarrow as pa

from rulesengine.data.cells import Cells, Coded, Unusable, constant, join
from rulesengine.runtime.schema import Kind
from rulesengine.runtime.values import SECONDS_PER_DAY, Array

PER_SECOND = {"s": 1, "ms": 10**3, "us": 10**6, "ns": 10**9}
_EPOCH = datetime.datetime(1970, 1, 1)
_USUAL_DAYS = range(-25_567, 84_371)  # 1900 to 2200; other dates go the slow way, to be refused


def arrow_array(kind: Any, values: Array, present: Array) -> Any:
    mask = pa.py_buffer(np.packbits(present, bitorder="little"))
    return pa.Array.from_buffers(kind, len(present), [mask, pa.py_buffer(values)])


def arrow_texts(texts: Sequence[str | None]) -> Any:
    encoded = [(text or "").encode(errors="replace") for text in texts]
    offsets = np.cumsum([0, *map(len, encoded)], dtype=np.int64)
    mask = np.packbits(np.array([text is not None for text in texts], bool), bitorder="little")
    buffers = [*map(pa.py_buffer, (mask, offsets, b"".join(encoded)))]
    return pa.Array.from_buffers(pa.large_string(), len(texts), buffers).cast(pa.string())


def arrow_cells(column: Any, kind: Kind) -> Cells:
    """A chunked array, without a copy where it has the type that `kind` calls for."""
    chunks = [chunk for chunk in column.chunks if len(chunk)]
    if not chunks or pa.types.is_null(column.type):
        return constant(None, len(column))
    typed = [_typed(chunk, kind) for chunk in chunks]
    if all(cells is not None for cells in typed):
        return join([cells for cells in typed if cells is not None])
    return join([_coded(chunk) for chunk in chunks])


def _raw(chunk: Any, blank: float | None = None) -> Array:
    """The fixed-width values, with `blank` for the nulls."""
    letter = "f" if pa.types.is_floating(chunk.type) else "i"
    letter = "u" if pa.types.is_unsigned_integer(chunk.type) else letter
    mask, data = chunk.buffers()
    end = chunk.offset + len(chunk)
    values = np.frombuffer(data, f"{letter}{chunk.type.bit_width // 8}", end)[chunk.offset :]
    if not chunk.null_count:
        return values
    present = np.unpackbits(np.frombuffer(mask, np.uint8), count=end, bitorder="little")
    if letter == "f" and values.flags.writeable:  # what lies under a null is nobody's
        values[present[chunk.offset :] == 0] = blank
        return values
    return np.where(present[chunk.offset :].view(bool), values, blank or 0)


def _typed(chunk: Any, kind: Kind) -> Array | None:
    held = chunk.type
    if kind == "number" and (pa.types.is_float64(held) or pa.types.is_integer(held)):
        return _raw(chunk, np.nan).astype(float, copy=False)
    if chunk.null_count:
        return None
    if kind == "time" and pa.types.is_time(held):
        times = _raw(chunk) / (PER_SECOND[held.unit] * SECONDS_PER_DAY)
        return times if times.min() >= 0 and times.max() <= 1 else None
    if kind == "date" and pa.types.is_date32(held):
        days = _raw(chunk)
    elif kind == "date" and pa.types.is_timestamp(held) and held.tz is None:
        ticks, per_day = _raw(chunk), PER_SECOND[held.unit] * SECONDS_PER_DAY
        days = ticks // per_day
        if not (days * per_day == ticks).all():
            return None
    else:
        return None
    usual = int(days.min()) in _USUAL_DAYS and int(days.max()) in _USUAL_DAYS
    return days.astype(np.int32, copy=False) if usual else None


def _coded(chunk: Any) -> Coded:
    if not pa.types.is_dictionary(chunk.type):
        chunk = chunk.dictionary_encode()
    values, indices = _values(chunk.dictionary), chunk.indices
    if not indices.null_count:
        return Coded(values, _raw(indices))
    if indices.type.bit_width < 32:
        indices = indices.cast(pa.int32())
    return Coded([*values, None], _raw(indices, len(values)))


def _values(distinct: Any) -> list[Any]:
    held = distinct.type
    if pa.types.is_float32(held):  # 29.81 was meant, not 29.809999465942383
        return [float(str(value)) for value in _raw(distinct, np.nan)]
    if pa.types.is_binary(held) or pa.types.is_large_binary(held):
        return [value and value.decode() for value in distinct.to_pylist()]
    if not pa.types.is_temporal(held) or pa.types.is_date(held):
        return distinct.to_pylist()
    spans = [
        datetime.timedelta(microseconds=ticks * 10**6 // PER_SECOND[held.unit])
        for ticks in _raw(distinct).tolist()
    ]
    if not pa.types.is_timestamp(held):
        return spans
    if held.tz is None:
        return [_EPOCH + span for span in spans]
    zone = _zone(held.tz)
    return [(_EPOCH.replace(tzinfo=datetime.UTC) + span).astimezone(zone) for span in spans]


def _zone(name: str) -> datetime.tzinfo | None:
    if re.fullmatch(r"[+-]\d\d:\d\d", name):
        return datetime.datetime.strptime(name, "%z").tzinfo
    try:
        return datetime.UTC if name == "UTC" else zoneinfo.ZoneInfo(name)
    except (KeyError, ValueError, OSError):
        raise Unusable(f"The time zone '{name}' is unknown. Save local times instead.") from None
