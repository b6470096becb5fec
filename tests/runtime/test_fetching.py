"""The quick ways to read a long column give what plain indexing does."""

import numpy as np
import pytest

from rulesengine.runtime import fetching

SIZE = 300_000


def runs(draw, layout):
    if layout == "adjacent":
        edges = np.sort(draw.integers(5, SIZE, 2000))
        return edges[:-1], edges[1:]
    low, high = np.sort(draw.integers(0, SIZE + 1, 4000)).reshape(-1, 2).T.copy()
    low[::7] = high[::7] = 0  # as an owner without rows has it
    order = draw.permutation(len(low)) if layout == "shuffled" else slice(None)
    return low[order], high[order]


@pytest.mark.parametrize("backward", [False, True])
@pytest.mark.parametrize("layout", ["in order", "shuffled", "adjacent"])
@pytest.mark.parametrize("kind", [float, np.int32, np.int8])
def test_runs_are_copied_in_their_own_order(kind, layout, backward):
    draw = np.random.default_rng(0)
    column, (low, high) = draw.integers(-100, 100, SIZE).astype(kind), runs(draw, layout)
    column.flags.writeable = False
    pieces = [column[a:b][:: -1 if backward else 1] for a, b in zip(low, high, strict=True)]
    copy = fetching.copier(low, high, sum(map(len, pieces)), backward)
    np.testing.assert_array_equal(copy(column), np.concatenate(pieces), strict=True)


def test_runs_that_overlap_are_left_to_indexing():
    assert fetching.copier(np.array([0, 50_000]), np.array([50_001, 90_000]), 90_001, False) is None


def test_scattered_cells_are_those_of_their_ids():
    draw = np.random.default_rng(1)
    column, ids = draw.random(SIZE), draw.integers(-1, SIZE, 3 * fetching.MANY_CELLS + 5)
    np.testing.assert_array_equal(fetching.scattered(column, ids), column[np.maximum(ids, 0)])
