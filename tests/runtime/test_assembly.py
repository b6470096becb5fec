import datetime
import pickle

import numpy as np
import pandas as pd
import pytest

from rulesengine.runtime import ordering
from rulesengine.runtime.assembly import Frames, assemble, empty_table
from rulesengine.runtime.errors import DataError
from tests.data.inputs import CORRA, FUTURES, OPTIONS, TRADES, cells, rows


def build(schema, labels=None, **columns):
    arrays = {name: np.asarray(values) for name, values in columns.items()}
    return assemble(schema, arrays, labels or {}, arrays, "a.csv", lambda row: f"row {row}", ())


def test_sorted_rows_are_not_copied_and_defaults_take_no_room():
    strikes, days = np.array([1.0, 2.0]), np.array([5, 5], np.int32)
    gaps = [np.nan, np.nan]
    table = build(
        OPTIONS, date=days, expiry=days, type=[0, 0], strike=strikes, bid=gaps, ask=strikes
    )
    assert table.columns["strike"] is strikes
    assert table.columns["date"] is days
    assert (table.columns["time"].strides, cells(table, "time")) == ((0,), ["16:00:00"] * 2)
    assert table.given == {"date", "expiry", "type", "strike", "ask"}


def test_rows_are_sorted_and_exact_repeats_dropped():
    table = build(CORRA, date=[2.0, 1, 2, 0], rate=[np.nan, 0.01, np.nan, 0.02])
    assert rows(table) == [("1970-01-01", 2), ("1970-01-02", 1), ("1970-01-03", None)]
    assert [table.locate(row) for row in range(3)] == ["row 3", "row 1", "row 0"]
    assert table.columns["date"].dtype == np.int32


def test_a_key_without_the_date():
    labels, same = {"id": ("a", "b")}, {"index": [0, 0, 0], "spread": [0.0, 0, 0]}
    assert cells(build(TRADES, labels, id=[0, 1, 0], date=[9, 1, 9], **same), "id") == ["b", "a"]
    with pytest.raises(DataError, match=r"id a, index em: 'date' is 1970-01-01 \(row 0\) and .*2"):
        build(TRADES, labels, id=[0, 1, 0], date=[0, 1, 2], **same)


@pytest.mark.parametrize(
    ("dates", "rates", "message"),
    [
        ([0, np.nan], [0.01, 0.01], r"corra \(row 1\): 'date' is empty"),
        ([0, 1], [np.nan, 0.31], r"row 1\): 'rate' is 31%, but the spec needs rate <= 30%"),
        ([0, 0], [0.01, np.nan], r"is 1% \(row 0\) and no value \(row 1\)"),
        ([0, 1], [0.01, -np.inf], "infinite"),
    ],
)
def test_refusals(dates, rates, message):
    with pytest.raises(DataError, match=message):
        build(CORRA, date=dates, rate=rates)


def test_empty_table():
    table = empty_table(OPTIONS)
    assert (table.size, rows(table), table.labels) == (0, [], {"type": ("call", "put")})


@pytest.mark.parametrize("seed", range(30))
def test_the_order_is_that_of_pythons_own_sort(seed, monkeypatch):
    monkeypatch.setattr(ordering, "_BLOCK", 7)
    random = np.random.default_rng(seed)
    pools = [[-3, 0, 2**31 - 1], [0.5, 0.25, 1000.125], [np.pi, -1e300, 0.1], [1 / 86_400, 0.5]]
    keys = [random.choice(pools[at], 60) for at in random.integers(0, 4, 4)]
    ahead = np.lexsort(keys[: seed % 5][::-1]) if seed % 5 else np.arange(60)
    keys = [key[ahead] for key in keys]
    tuples = list(zip(*keys, strict=True))
    expected = sorted(range(60), key=tuples.__getitem__)
    order, repeats = ordering.sort_rows(keys)
    assert list(range(60) if order is None else order) == expected
    assert list(repeats) == [
        i for i in range(1, 60) if tuples[expected[i]] == tuples[expected[i - 1]]
    ]


@pytest.mark.parametrize(
    "day", ["2024-01-02", datetime.date(2024, 1, 2), pd.Timestamp("2024-01-02")]
)
@pytest.mark.parametrize("month", ["2024-03", pd.Period("2024-03")])
def test_clean_frames(day, month):
    source = Frames({"futures": pd.DataFrame({"date": [day], "contract": month, "settle": 5})})
    source = pickle.loads(pickle.dumps(source))
    assert rows(source.table(FUTURES)) == [("2024-01-02", "2024-03", 5)]
    assert (source.window(FUTURES, 19724, 19724).size, source.window(FUTURES, 0, 1).size) == (1, 0)
    assert not source.has(CORRA)


def test_a_frames_rows_for_other_variants_are_events():
    frame = pd.DataFrame({"id": ["a", "b"], "index": ["mars", " World"], "spread": 15})
    table = Frames({"trades": frame.assign(date="2024-01-02")}).table(TRADES)
    assert rows(table) == [("b", "2024-01-02", "world", 15)]
    assert (table.locate(0), table.events[0].rule) == ("the DataFrame, position 1", "ignored row")


@pytest.mark.parametrize(
    "change",
    [
        {"date": "01/02/2024"},
        {"date": pd.Timestamp("2024-01-02 10:00")},
        {"date": pd.Timestamp("2024-01-02", tz="UTC")},
        {"type": "Call"},
        {"bid": "1.5"},
        {"bid": np.float32(1.1)},
        {"Time": "10:00"},
    ],
)
def test_untidy_frames_are_sent_to_load(change):
    clean = {"date": "2024-01-02", "expiry": ["2024-01-19"], "type": "call", "strike": 1, "ask": 2}
    with pytest.raises(DataError, match=r"rulesengine\.load"):
        Frames({"options": pd.DataFrame(clean | {"bid": 1} | change)}).table(OPTIONS)
