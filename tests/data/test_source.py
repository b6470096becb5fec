import datetime
import pickle
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from rulesengine.data import delimited
from rulesengine.data.source import MAPPING_KEY, open_source
from rulesengine.runtime.errors import DataError
from rulesengine.runtime.values import date
from tests.data.inputs import CORRA, DIVIDENDS, ETF, OPTIONS, TRADES, cells, rows
from tests.data.test_typed_files import workbook


def save(path, text):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text)
    return path


def closes(*days):
    return "date,close\n" + "".join(f"2024-01-{day:02},{day}\n" for day in days)


def test_a_folder_of_files_is_one_input(tmp_path):
    folder = tmp_path / "my [data]"
    first = save(folder / "ETF/2023/a.CSV", closes(3, 2))
    second = save(folder / "ETF/b.csv", closes(3, 4))
    for name in ("~$b.xlsx", "README.md", "c.zip"):
        save(folder / "ETF" / name, "?")
    source = open_source(folder)
    assert source.files_read() == {}
    table = source.table(ETF)
    assert cells(table, "close") == [2, 3, 4]
    assert table.locate(2) == "ETF/b.csv, row 3"
    assert [event.cause.split(": ")[1] for event in table.events] == [
        "c.zip. Convert or move them."
    ]
    assert source.files_read() == {"etf": [first, second]}


def test_ids_from_several_files_share_one_order(tmp_path):
    save(tmp_path / "trades/1.csv", "id,date,index,spread\nz,2024-01-02,em,1\n")
    save(tmp_path / "trades/2.csv", "id,date,index,spread\na,2024-01-02,em,2\n")
    table = open_source(tmp_path).table(TRADES)
    assert (cells(table, "id"), cells(table, "spread")) == (["a", "z"], [2, 1])


def test_a_named_pattern_comes_first_and_survives_a_pickle(tmp_path, monkeypatch):
    for name, day in {"etf.csv": 1, "x-1.csv": 2, "x-2.csv": 3}.items():
        save(tmp_path / name, closes(day))
    monkeypatch.chdir(tmp_path)
    source = open_source(".", {"etf": "x-*.csv"})
    with ThreadPoolExecutor(4) as pool:
        assert len({id(table) for table in pool.map(source.table, [ETF] * 8)}) == 1
    monkeypatch.chdir("/")
    copy = pickle.loads(pickle.dumps(source))
    assert (cells(copy.table(ETF), "close"), copy.names()) == ([2, 3], ["etf"])


def test_absent_and_doubled_inputs(tmp_path):
    source = open_source(tmp_path)
    assert not source.has(DIVIDENDS)
    assert "Add etf.csv" in source.absence(ETF)
    save(tmp_path / "etf.csv", "")
    save(tmp_path / "etf.xlsx", "")
    with pytest.raises(DataError, match=r"both etf\.csv and etf\.xlsx"):
        open_source(tmp_path).has(ETF)
    with pytest.raises(DataError, match="no folder"):
        open_source(tmp_path / "etf.csv")
    with pytest.raises(DataError, match="no file or folder"):
        open_source(None, {"dividends": tmp_path / "none.csv"}).table(DIVIDENDS)


@pytest.mark.parametrize("name", ["dividend.csv", "dividends (1).csv", "dividends.txt"])
def test_a_misnamed_optional_input_does_not_pass_for_none(tmp_path, name):
    save(tmp_path / name, "")
    with pytest.raises(DataError, match=r"save it as dividends\.csv"):
        open_source(tmp_path).has(DIVIDENDS)


def test_version_1_of_the_mapping(tmp_path):
    text = Path(__file__).with_name("mapping_version_1.yaml").read_text()
    mapping = save(tmp_path / "mapping.yaml", text)
    save(
        tmp_path / "vendor/chain-1.csv",
        "Class;Stamp;Ends;Bid;Ask;Strike;Bid;Ask\n"
        "XIU;02/01/2024 02:00Z;01/03/2024;1,250;2;30;-999;4\nXSP;;;;;;;\n",
    )
    trades = "id,date,index,spread\nЖ,2024-01-02,MXWO Index,0.15\nb,2024-01-03,7,1\n"
    (tmp_path / "trades.csv").write_bytes(trades.encode("cp1251"))
    head = ["date", "rate"]
    workbook(tmp_path / "rates.xlsx", Draft=[head], Final=[head, [45293, 0.0425]])
    save(tmp_path / "etf.csv", "close\n29.81\n")
    source = open_source(tmp_path)
    assert rows(source.table(OPTIONS)) == [
        ("2024-01-01", "21:00:00", "2024-03-01", "call", 30, 1.25, 2),
        ("2024-01-01", "21:00:00", "2024-03-01", "put", 30, None, 4),
    ]
    assert rows(source.table(TRADES)) == [
        ("Ж", "2024-01-02", "world", 15),
        ("b", "2024-01-03", "em", 100),
    ]
    assert rows(source.table(CORRA)) == [("2024-01-02", 4.25)]
    assert rows(source.table(ETF)) == [("2024-01-02", 29.81)]
    assert source.files_read()[MAPPING_KEY] == [mapping]
    other = save(tmp_path / "other.csv", "date,rate\n2024-01-02,0.25\n")
    assert cells(open_source(tmp_path, {"corra": other}).table(CORRA), "rate") == [0.25]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("inputs: {}", "Begin the file with"),
        ("mapping: 2\nnovelty: 1", "version 2.*Upgrade"),
        ("mapping: 1\ninputs:\n  etf: {colums: {}}", "line 3.*Did you mean 'columns'"),
        ("mapping: 1\ninputs: {etf: {columns: {clos: X}}}", "Did you mean 'close'"),
        ("mapping: 1\ninputs: {etf: {file: a, file: b}}", "twice"),
        ("mapping: 1\ninputs: {etf: {unit: %}}", "not valid YAML"),
        ("mapping: 1\ninputs: {etf: {unit: {close: bp}}}", "no rate"),
        ("mapping: 1\ninputs: {etf: {where: {Kind: a}}}", "needs one column 'Kind'"),
        ("mapping: 1\na: &a [1, 1]\nb: [*a, *a]", "line 3.*Aliases"),
        ("[" * 5000, "nested too deeply"),
    ],
    ids=range(10),
)
def test_bad_mappings(tmp_path, text, message):
    save(tmp_path / "mapping.yaml", text)
    save(tmp_path / "etf.csv", closes(2))
    with pytest.raises(DataError, match=message):
        open_source(tmp_path).table(ETF)


@pytest.mark.parametrize("held", ["csv", pa.date32(), pa.timestamp("s"), pa.string()], ids=str)
def test_windows_of_a_large_input(tmp_path, monkeypatch, held):
    monkeypatch.setattr(delimited, "BLOCK_BYTES", 30)
    days = range(10, 22)
    if held == "csv":
        path = save(tmp_path / "etf.csv", closes(*days))
    else:
        dates = pa.array([datetime.date(2024, 1, day) for day in days]).cast(held)
        pq.write_table(
            pa.table({"date": dates, "close": days}), path := tmp_path / "etf.parquet", 3
        )
    assert open_source(tmp_path).parts(ETF) == []
    source = open_source(tmp_path, stream_from_rows=5)
    start = int(date("2024-01-10"))
    parts = [
        (part.first_date - start, part.last_date - start, part.rows) for part in source.parts(ETF)
    ]
    assert parts == [(0, 2, 3), (3, 5, 3), (6, 8, 3), (9, 11, 3)]
    assert source.files_read() == {"etf": [path]}
    window = pickle.loads(pickle.dumps(source)).window(ETF, start + 2, start + 9)
    assert cells(window, "close") == list(range(12, 20))
    assert window.locate(7) == f"{path.name}, row {11 if held == 'csv' else 10}"
    assert source.window(ETF, 0, 5).size == 0


def test_a_window_reads_only_the_files_that_overlap(tmp_path):
    save(tmp_path / "etf/a.csv", closes(2, 3))
    later = save(tmp_path / "etf/b.csv", closes(4, 5))
    source = open_source(tmp_path, stream_from_rows=1)
    source.parts(ETF)
    later.unlink()
    assert cells(source.window(ETF, 0, int(date("2024-01-03"))), "close") == [2, 3]


def test_streaming_loses_no_undated_row(tmp_path):
    table = pa.table({"date": [datetime.date(2024, 1, 2), None], "close": [1, 2]})
    pq.write_table(table, tmp_path / "etf.parquet", 1)
    with pytest.raises(DataError, match=r"row 2.*'date' is empty"):
        open_source(tmp_path, stream_from_rows=1).parts(ETF)


def test_files_are_read_and_written_without_pandas(tmp_path):
    save(tmp_path / "etf/a.csv", closes(*[2] * 20_000))
    workbook(tmp_path / "etf/b.xlsx", A=[["date", "close"], [45294, 3]])
    for day, zone in ((4, None), (5, "America/Toronto")):
        stamps = pa.array([datetime.datetime(2024, 1, day, 16)], pa.timestamp("ns", zone))
        table = pa.table({"date": stamps, "close": pa.array([day], pa.float32())})
        pq.write_table(table, tmp_path / f"etf/{day}.parquet")
    script = f"""
import sys
from rulesengine.data.output import write_result
from rulesengine.data.source import open_source
from rulesengine.runtime.results import Result
from tests.data.inputs import ETF, cells
source = open_source({str(tmp_path)!r}, stream_from_rows=1)
assert not {{"pyarrow", "yaml", "python_calamine", "xlsxwriter"}} & sys.modules.keys()
assert cells(source.table(ETF), "close") == [2, 3, 4, 5]
assert source.window(ETF, 0, 30_000).size == 4
from rulesengine.runtime.tables import Event
for suffix in ("csv", "json", "parquet", "xlsx"):
    events = Result((), (Event("2024-01-02", "a", "b"),)).events_table()
    write_result(events, f"{tmp_path}/out.{{suffix}}")
assert "pandas" not in sys.modules
"""
    subprocess.run([sys.executable, "-c", script], check=True, cwd=Path(__file__).parents[2])
