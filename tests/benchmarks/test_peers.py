"""A peer is worth timing only if it gives the right levels."""

import datetime
import shutil
from pathlib import Path

import pyarrow.parquet as pq
import pytest

from tests.benchmarks import workloads
from tests.benchmarks.peers import bt_covered_call, pandas_vix
from tests.reference.compare import assert_same
from tests.reference.market import day, read
from tests.reference.vix import vix
from tests.reference.writing import covered_call

SUITE = Path(__file__).resolve().parents[3] / "shared" / "conformance" / "synthetic"
needs_suite = pytest.mark.skipif(not SUITE.is_dir(), reason="no conformance suite is at hand")


def expected(name):
    return read(SUITE / "expected", name)[name]


def levels(rows):
    return [{"date": row["date"], "level": row["level"]} for row in rows]


@needs_suite
def test_pandas_vix_conforms(tmp_path):
    market = SUITE / "market"
    assert_same(pandas_vix(market, limit=40), expected("vix_as_of_2024")[:40])
    shutil.copy(market / "intraday_options.csv.gz", tmp_path / "options.csv.gz")
    for name in ("corra.csv", "tbill_yields.csv"):
        shutil.copy(market / name, tmp_path)
    assert_same(pandas_vix(tmp_path, limit=45), expected("vix_intraday")[:45])


@needs_suite
def test_bt_covered_call_conforms():
    pytest.importorskip("bt")
    got = bt_covered_call(SUITE / "market", "2023-07-11")
    assert_same(got, levels(expected("covered_call_monthly")))


def test_peers_on_the_history_workload(tmp_path):
    workloads.write_history(tmp_path, last="2009-04-24")
    market = read(tmp_path)
    assert_same(pandas_vix(tmp_path), vix(market, day(workloads.VIX_RULES)))
    pytest.importorskip("bt")
    reference = covered_call(market, "monthly", day("2009-03-19"))
    assert_same(bt_covered_call(tmp_path), levels(reference))


def test_pandas_vix_on_the_intraday_workload(tmp_path):
    workloads.write_intraday(tmp_path, days=2, every=23700 // 5)
    got = pandas_vix(tmp_path)
    assert_same(got, vix(read(tmp_path)))
    assert (len(got), got.time.iloc[-1]) == (12, datetime.time(16, 5))


def test_the_folder_of_days_holds_the_same_quotes_as_the_one_file(tmp_path):
    workloads.write_intraday(tmp_path / "file", days=3, every=3600)
    workloads.write_intraday_10x(tmp_path / "folder", days=3, every=3600)
    whole = pq.read_table(tmp_path / "file" / "options.parquet")
    assert len(whole) == 3 * 7 * 160
    assert pq.read_table(tmp_path / "folder" / "options").equals(whole)
