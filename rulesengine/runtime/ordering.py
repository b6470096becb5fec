"""Sorts rows by several keys, at almost no cost where they are in order already."""

from collections.abc import Sequence

import numpy as np

from rulesengine.runtime.values import SECONDS_PER_DAY, Array

_BLOCK = 1 << 16  # rows compared at a time, so that the masks stay in the processor's cache
_SCALES = (1, 100, 1000, SECONDS_PER_DAY)  # what makes strikes and times of day whole numbers


def sort_rows(keys: Sequence[Array]) -> tuple[Array | None, Array]:
    """The stable order (None: as they stand), and the places in it that repeat the key before."""
    size = len(keys[0]) if keys else 0
    keys = [key for key in keys if key.strides != (0,)]
    if size < 2 or not keys:
        return None, np.arange(1, size)
    in_order, repeats = _survey(keys)
    if in_order == len(keys):
        return None, repeats
    packed = _packed(keys, in_order)
    if packed is None:
        rows = np.lexsort(keys[::-1])
        return rows, _survey([key.take(rows) for key in keys])[1]
    rows = packed.argsort(kind="stable")
    packed = packed.take(rows)
    return rows, np.flatnonzero(packed[1:] == packed[:-1]) + 1


def _survey(keys: Sequence[Array]) -> tuple[int, Array]:
    """How many of the leading keys are in order and, if all are, the rows that are repeats."""
    in_order, repeats = len(keys), [np.empty(0, np.intp)]
    for start in range(0, len(keys[0]) - 1, _BLOCK):
        tied = None
        for level, key in enumerate(keys[:in_order]):
            block = key[start : start + _BLOCK + 1]
            falls, same = block[1:] < block[:-1], block[1:] == block[:-1]
            if tied is not None:
                falls &= tied
                same &= tied
            if falls.any():
                in_order = level
                break
            tied = same
        if in_order == len(keys) and tied is not None and tied.any():
            repeats.append(np.flatnonzero(tied) + start + 1)
    return in_order, np.concatenate(repeats)


def _packed(keys: Sequence[Array], in_order: int) -> Array | None:
    """One integer a row that sorts as the keys do; None where 63 bits are too few."""
    changes = np.zeros(len(keys[0]), bool)
    for key in keys[:in_order]:
        changes[1:] |= key[1:] != key[:-1]
    packed = changes.cumsum(dtype=np.int64)
    room = int(packed[-1]) + 1
    for key in keys[in_order:]:
        ranks = _whole(key)
        lowest = int(ranks.min())
        span = int(ranks.max()) - lowest + 1
        room *= span
        if room >= 2**62:
            return None
        packed *= span
        packed += ranks
        packed -= lowest
    return packed


def _whole(key: Array) -> Array:
    """Integers that compare as the key's values do."""
    if key.dtype.kind == "i":
        return key
    if max(key.max(), -key.min()) < 1e9:
        for scale in _SCALES:
            sample = key[:: len(key) // 1000 + 1]
            if (np.rint(sample * scale) / scale == sample).all():
                scaled = key * scale
                whole = np.rint(scaled, out=scaled).astype(np.int64)
                if (np.divide(scaled, scale, out=scaled) == key).all():
                    return whole
    return np.searchsorted(np.unique(key), key)
