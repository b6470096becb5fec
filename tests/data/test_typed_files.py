"""Workbooks, Parquet and DataFrames."""

import datetime
import decimal

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
import xlsxwriter

from rulesengine.data.source import open_source, read_file
from rulesengine.runtime.errors import DataError
from tests.data.inputs import CORRA, ETF, FUTURES, OPTIONS, TRADES, cells, rows

DAY = datetime.date(2024, 1, 2)


def workbook(path, **sheets):
    """A cell is a value, or a value and its number format."""
    with xlsxwriter.Workbook(path) as book:
        for name, lines in sheets.items():
            sheet = book.add_worksheet(name)
            for row, line in enumerate(lines, 1):
                for column, cell in enumerate(line, 1):
                    value, shown = cell if isinstance(cell, tuple) else (cell, "General")
                    style = book.add_format({"num_format": shown})
                    if str(value).startswith("#"):
                        sheet.write_formula(row, column, "=1/0", style, value)
                    else:
                        sheet.write(row, column, value, style)
    return path


def test_a_workbook_is_read_as_it_is_shown(tmp_path):
    lines = [
        ["Rates"],
        ["Date", "Rate"],
        [(DAY, "d-mmm-yy"), (0.0425, "0.00%")],
        [45294, (0.02208, "0%")],
        ["2024-01-04", "#N/A"],
        ["Source: the bank"],
    ]
    table = read_file(workbook(tmp_path / "a.xlsx", Notes=[["Hello"]], Daily=lines), CORRA)
    assert rows(table) == [("2024-01-02", 4.25), ("2024-01-03", 2.208), ("2024-01-04", None)]
    assert table.locate(1) == "a.xlsx, sheet Daily, row 5"


def test_a_percent_sign_that_is_only_shown_does_not_scale(tmp_path):
    path = workbook(tmp_path / "a.xlsx", A=[["date", "rate"], [45293, (4.25, '0.00"%"')]])
    assert cells(read_file(path, CORRA), "rate") == [4.25]


def test_a_workbooks_times_are_exact(tmp_path):
    line = [45293, (datetime.time(9, 30, 15), "hh:mm:ss"), 45310, "Call", 30, 1, "2,5"]
    path = workbook(tmp_path / "a.xlsx", A=[[column.name for column in OPTIONS.columns], line])
    table = read_file(path, OPTIONS)
    assert (table.columns["time"][0], cells(table, "ask")) == (34_215 / 86_400, [2.5])


def test_bad_workbooks_are_refused(tmp_path):
    lines = [["date", "close"], [45293, "#DIV/0!"]]
    with pytest.raises(DataError, match=r"row 3.*'#DIV/0!'"):
        read_file(workbook(tmp_path / "a.xlsx", A=lines), ETF)
    with pytest.raises(DataError, match=r"'A' and 'B'.*sheet: A"):
        read_file(workbook(tmp_path / "a.xlsx", A=lines, B=lines), ETF)
    with pytest.raises(DataError, match="no sheet 'C'"):
        read_file(tmp_path / "a.xlsx", ETF, {"sheet": "C"})
    with xlsxwriter.Workbook(tmp_path / "far.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write("A1", 1)
        sheet.write("XFD999999", 1)
    with pytest.raises(DataError, match="stray cells"):
        read_file(tmp_path / "far.xlsx", ETF)


def test_text_that_is_called_a_workbook(tmp_path):
    (tmp_path / "a.xls").write_text("date\tclose\n2024-01-02\t29.81\n")
    assert rows(read_file(tmp_path / "a.xls", ETF)) == [("2024-01-02", 29.81)]


@pytest.mark.parametrize(
    ("dates", "closes"),
    [
        (pa.date32(), pa.array([29.81, None])),
        (pa.date64(), pa.array([29.81, None], pa.float32())),
        (pa.timestamp("ns"), pa.array([decimal.Decimal("29.81"), None])),
        (pa.timestamp("s", "UTC"), pa.array(["29.81", "N/A"])),
        (pa.string(), pa.array(["29,81", None]).dictionary_encode()),
    ],
)
def test_parquet_types(tmp_path, dates, closes):
    days = pa.array([DAY, DAY.replace(day=3)]).cast(dates)
    pq.write_table(pa.table({"Date": days, "close": closes}), tmp_path / "a.parquet", 1)
    table = read_file(tmp_path / "a.parquet", ETF)
    assert rows(table) == [("2024-01-02", 29.81), ("2024-01-03", None)]


@pytest.fixture(params=["in memory", "saved as Parquet"])
def read_frame(request, tmp_path):
    def read(schema, frame):
        if request.param == "in memory":
            return open_source({schema.name: frame}).table(schema)
        frame.to_parquet(tmp_path / "a.parquet")
        return read_file(tmp_path / "a.parquet", schema)

    return read


@pytest.mark.parametrize(
    "index",
    [
        pd.to_datetime(["2024-01-03", "2024-01-02"]),
        pd.to_datetime(["2024-01-03", "2024-01-02"]).tz_localize("Asia/Tokyo"),
        pd.to_datetime(["2024-01-03 22:00", "2024-01-02 22:00"]).tz_localize("America/Toronto"),
        pd.Index(["Jan 3, 2024", "Jan 2, 2024"], name="Date"),
        pd.PeriodIndex(["2024-01-03", "2024-01-02"], freq="D", name="date"),
        pd.Index([20240103, 20240102], name="date"),
    ],
)
def test_dates_in_the_index(read_frame, index):
    frame = pd.DataFrame({"Close": np.array([30, 29.81], np.float32)}, index)
    assert rows(read_frame(ETF, frame)) == [("2024-01-02", 29.81), ("2024-01-03", 30)]


def test_pandas_types(read_frame):
    frame = pd.DataFrame(
        {
            "id": [2**60 + 1, 7],
            "date": DAY,
            "index": pd.Categorical(["EM", "world"], ["unused", "EM", "world"]),
            "spread": pd.array([15, None], "Int64"),
        }
    )
    table = read_frame(TRADES, frame)
    assert rows(table) == [
        ("1152921504606846977", "2024-01-02", "em", 15),
        ("7", "2024-01-02", "world", None),
    ]
    assert table.events == ()
    frame = pd.DataFrame({"date": [DAY], "contract": pd.Period("2024-03"), "settle": 1})
    assert rows(read_frame(FUTURES, frame)) == [("2024-01-02", "2024-03", 1)]


@pytest.mark.parametrize(
    ("date", "rate", "message"),
    [
        (DAY, 0.0425, "looks like a fraction"),
        (DAY, True, "no number"),
        (DAY, np.inf, "infinite"),
        (pd.NaT, 4.25, "'date' is empty"),
        (pd.Timestamp("2024-01-02 01:00Z"), 4.25, "in UTC"),
        (DAY, [1], "single values|one value"),
    ],
)
def test_frames_get_the_care_that_files_get(read_frame, date, rate, message):
    with pytest.raises(DataError, match=message):
        read_frame(CORRA, pd.DataFrame({"date": [date], "rate": [rate]}))


def test_a_frame_is_left_as_it_was():
    frame = pd.DataFrame({"date": [DAY, None], "rate": [4.25, np.nan]})
    before = frame.copy()
    assert rows(open_source({"corra": frame}).table(CORRA)) == [("2024-01-02", 4.25)]
    pd.testing.assert_frame_equal(frame, before)
