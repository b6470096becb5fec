import csv
import datetime
import io
import json
import os
import subprocess
import sys
import time
import zipfile

import numpy as np
import pyarrow.parquet as pq
import pytest
from python_calamine import CalamineWorkbook

from rulesengine.data.atomic import write_atomically
from rulesengine.data.output import csv_text, result_bytes, write_result
from rulesengine.runtime.errors import RulesEngineError
from rulesengine.runtime.results import Result, ResultColumn

RESULT = Result(
    (
        ResultColumn("date", "date", np.array([19724, 0, np.nan])),
        ResultColumn("time", "time", np.array([34_215 / 86_400, 0, np.nan])),
        ResultColumn("contract", "month", np.array([650, 0, np.nan])),
        ResultColumn("level", "number", np.array([0.1 + 0.2, -0.0, np.nan])),
        ResultColumn("final", "truth", np.array([1, 0, np.nan])),
        ResultColumn("id", "text", np.array(["=1+1", 'é, "b"', None], object)),
    )
)
FIRST = [datetime.date(2024, 1, 2), datetime.time(9, 30, 15), "2024-03", 0.1 + 0.2, True, "=1+1"]


def test_csv():
    assert csv_text(RESULT) == (
        "date,time,contract,level,final,id\n"
        "2024-01-02,09:30:15,2024-03,0.30000000000000004,true,'=1+1\n"
        '1970-01-01,00:00:00,1970-01,0,false,"é, ""b"""\n'
        ",,,,,\n"
    )


def test_numbers_round_trip():
    numbers = [100.0, -5.0, 1e22, 1e-7, 5e-324, *np.random.default_rng(0).normal(size=99).tolist()]
    text = csv_text(Result((ResultColumn("x", "number", np.array(numbers)),)))
    assert text.startswith("x\n100\n-5\n")
    assert [float(row["x"]) for row in csv.DictReader(io.StringIO(text))] == numbers


def test_json():
    first, _, last = json.loads(result_bytes(RESULT, "a.json"))
    assert list(first.values()) == ["2024-01-02", "09:30:15", *FIRST[2:]]
    assert set(last.values()) == {None}


def test_parquet(tmp_path):
    write_result(RESULT, tmp_path / "a.parquet")
    first, _, last = pq.read_table(tmp_path / "a.parquet").to_pylist()
    assert (list(first.values()), set(last.values())) == (FIRST, {None})


def test_workbook():
    content = io.BytesIO(result_bytes(RESULT, "a.XLSX"))
    assert b"<f>" not in zipfile.ZipFile(content).read("xl/worksheets/sheet1.xml")
    content.seek(0)
    assert CalamineWorkbook.from_filelike(content).get_sheet_by_index(0).to_python()[1] == FIRST


def test_the_same_result_gives_the_same_bytes():
    names = ["a.csv", "a.json", "a.parquet", "a.xlsx"]
    before = [result_bytes(RESULT, name) for name in names]
    time.sleep(2.1)  # a zip file's clock ticks every two seconds
    assert [result_bytes(RESULT, name) for name in names] == before


def test_no_rows():
    empty = Result(tuple(ResultColumn(c.name, c.kind, c.values[:0]) for c in RESULT.columns))
    assert csv_text(empty) == "date,time,contract,level,final,id\n"
    assert json.loads(result_bytes(empty, "a.json")) == []
    assert pq.read_table(io.BytesIO(result_bytes(empty, "a.parquet"))).num_rows == 0


def test_refusals(tmp_path):
    with pytest.raises(RulesEngineError, match=r"one of \.csv"):
        write_result(RESULT, tmp_path / "a.txt")
    with pytest.raises(RulesEngineError, match="no folder"):
        write_result(RESULT, tmp_path / "none/a.csv")
    with pytest.raises(RulesEngineError, match="A workbook holds"):
        result_bytes(Result((ResultColumn("x", "number", np.zeros(2**20)),)), "a.xlsx")


def run(code):
    script = f"from rulesengine.data.atomic import write_atomically\n{code}"
    return subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)


@pytest.mark.skipif(os.name != "posix", reason="it uses limits, signals and /dev")
def test_a_full_disk_or_a_kill_leaves_the_old_file(tmp_path):
    path = tmp_path / "a.csv"
    path.write_text("old")
    write = f"write_atomically({str(path)!r}, bytes(9999))"
    full = run(f"import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (99, 99)); {write}")
    assert "RulesEngineError: Cannot write" in full.stderr
    assert list(tmp_path.iterdir()) == [path]
    assert run(f"import os; os.fsync = lambda _: os.kill(os.getpid(), 9); {write}").returncode == -9
    assert path.read_text() == "old"
    assert run("write_atomically('/dev/stdout', b'new')").stdout == "new"


def test_links_and_permissions_are_kept(tmp_path):
    path, link = tmp_path / "a.csv", tmp_path / "latest.csv"
    path.touch(0o600)
    link.symlink_to(path)
    write_atomically(link, b"new")
    assert (link.is_symlink(), path.read_text(), path.stat().st_mode & 0o777) == (
        True,
        "new",
        0o600,
    )
