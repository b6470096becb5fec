"""The reference is a yardstick only as long as it gives the conformance suite's answers."""

import functools
from pathlib import Path

import pytest

from tests.reference import msci, writing
from tests.reference.compare import assert_same
from tests.reference.fund import Fund
from tests.reference.market import day, read
from tests.reference.straddle import straddle
from tests.reference.tbill import tbill
from tests.reference.vix import vix

SUITE = Path(__file__).resolve().parents[3] / "shared" / "conformance" / "synthetic"
BASE = day("2023-07-11")

pytestmark = pytest.mark.skipif(not SUITE.is_dir(), reason="no conformance suite is at hand")


@functools.cache
def market():
    return read(SUITE / "market")


@functools.cache
def fund():
    return Fund(market())


def expected(name):
    return read(SUITE / "expected", name)[name]


@pytest.mark.parametrize("variant", writing.CYCLE)
@pytest.mark.parametrize("name", ["covered_call", "put_write", "dynamic_income"])
def test_option_writing(name, variant):
    levels = getattr(writing, name)(market(), variant, BASE, fund=fund())
    assert_same(levels, expected(f"{name}_{variant}"))


@pytest.mark.parametrize("variant", ["vega_05", "vega_10"])
def test_straddle(variant):
    assert_same(straddle(market(), variant, BASE, fund()), expected(f"straddle_{variant}"))


@pytest.mark.parametrize("as_of", [None, "2015-01-02", "2018-11-30"])
def test_vix(as_of):
    name = f"vix_as_of_{as_of[:4]}" if as_of else "vix"
    assert_same(vix(market(), as_of and day(as_of)), expected(name))


def test_intraday_vix():
    intraday = market() | {"options": market()["intraday_options"], "index_options": []}
    assert_same(vix(intraday, day("2024-08-30")), expected("vix_intraday"))


@pytest.mark.parametrize(
    ("term", "year"),
    [
        *((term, None) for term in ("30d", "60d", "91d", "182d", "365d")),
        *[("30d", 2024), ("91d", 2024), ("91d", 2025)],
    ],
)
def test_tbill(term, year):
    name = f"tbill_{term}_as_of_{year}" if year else f"tbill_{term}"
    assert_same(tbill(market(), term, BASE, year and day(f"{year}-01-02")), expected(name))


@pytest.mark.parametrize("index", msci.LAG)
@pytest.mark.parametrize("table", ["funding", "settlements", "trades"])
def test_msci(table, index):
    assert_same(getattr(msci, table)(market(), index, BASE), expected(f"msci_{index}_{table}"))


def test_msci_listings():
    assert_same(msci.listings(market(), "world", BASE), expected("msci_world_listings"))
