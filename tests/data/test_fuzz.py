"""Whatever a file holds, reading it gives a table or a DataError."""

import contextlib
import datetime
import gzip
from pathlib import Path
from unittest import mock

import pandas as pd
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from rulesengine.data import delimited
from rulesengine.data.source import open_source, read_file
from rulesengine.runtime.errors import DataError
from tests.data.inputs import CORRA, FUTURES, OPTIONS, TRADES, rows
from tests.data.test_typed_files import workbook

seeded = settings(
    max_examples=200,
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)
GOOD = {"date": "2024-01-31", "month": "2024-03", "time": "09:30", "number": "4.25"}
ODD = st.one_of(
    st.sampled_from(["", "N/A", "1/2/24", "13/1/2024", "1,234", "1.234", "4%", "1e999", "Total"]),
    st.sampled_from(['"', '"a\nb"', "nan", "-nan", "45322", "24:00", "2024-01-02T10:00+99", "²"]),
    st.text('0123456789,.;-+/: "%eTZ()\t\r', max_size=11),
    st.text(max_size=5),
)
EDITS = st.lists(
    st.tuples(st.integers(0, 10**6), st.integers(0, 3), st.binary(max_size=3)), max_size=4
)


@st.composite
def tables(draw, odd=ODD):
    schema = draw(st.sampled_from([CORRA, FUTURES, OPTIONS, TRADES]))
    good = [GOOD.get(column.kind) or (*column.values, "id")[0] for column in schema.columns]
    lines = [list(good) for _ in range(draw(st.integers(1, 3)))]
    for _ in range(draw(st.integers(0, 3))):
        draw(st.sampled_from(lines))[draw(st.integers(0, len(good) - 1))] = draw(odd)
    return schema, [column.name for column in schema.columns], lines


def outcome(path, schema):
    try:
        return rows(read_file(path, schema))
    except DataError:
        return "refused"


def edited(content, edits):
    for at, length, new in edits:
        at %= len(content) + 1
        content = content[:at] + new + content[at + length :]
    return content


@seeded
@given(tables(), st.sampled_from(",;\t"))
def test_the_fast_and_the_slow_reader_agree(tmp_path, table, separator):
    schema, names, lines = table
    path = tmp_path / "a.csv"
    path.write_bytes("\n".join(map(separator.join, [names, *lines])).encode())
    by_hand = outcome(path, schema)
    with mock.patch.object(delimited, "ARROW_FROM_BYTES", 1):
        assert outcome(path, schema) == by_hand


@pytest.fixture(params=["csv", "utf-16", "gz", "parquet", "xlsx"])
def sound_file(request, tmp_path):
    path, text = tmp_path / "sound", "date,rate\n2024-01-02,4.25\n2024-01-03,4.5\n"
    if request.param == "parquet":
        pd.DataFrame({"date": [datetime.date(2024, 1, 2)], "rate": "4.25"}).to_parquet(path)
    elif request.param == "xlsx":
        workbook(path, A=[["date", "rate"], [45293, 4.25]])
    elif request.param == "gz":
        path.write_bytes(gzip.compress(text.encode(), mtime=0))
    else:
        path.write_text(text, request.param.replace("csv", "utf-8"))
    return path.read_bytes()


@settings(seeded, max_examples=80)
@given(EDITS)
def test_damaged_files(tmp_path, sound_file, edits):
    (tmp_path / "corra.csv").write_bytes(edited(sound_file, edits))
    outcome(tmp_path / "corra.csv", CORRA)
    with contextlib.suppress(DataError):
        open_source(tmp_path, stream_from_rows=0).window(CORRA, 0, 30_000)


OBJECTS = st.one_of(
    *(ODD, st.none(), st.floats(), st.integers(), st.booleans(), st.decimals(), st.binary()),
    *(st.dates(), st.datetimes(), st.times(), st.timedeltas(), st.lists(st.none(), max_size=1)),
    st.sampled_from([pd.NA, pd.NaT, 10**400, pd.Period("2024Q1")]),
)


@seeded
@given(tables(OBJECTS))
def test_frames_of_anything(table):
    schema, names, lines = table
    with contextlib.suppress(DataError):
        open_source({schema.name: pd.DataFrame(lines, None, names, object)}).table(schema)


@seeded
@given(EDITS)
def test_damaged_mappings(tmp_path, edits):
    sound = Path(__file__).with_name("mapping_version_1.yaml").read_bytes()
    (tmp_path / "mapping.yaml").write_bytes(edited(sound, edits))
    (tmp_path / "trades.csv").write_text("id,date,index,spread\na,2024-01-02,7,1\n")
    with contextlib.suppress(DataError):
        open_source(tmp_path).table(TRADES)
