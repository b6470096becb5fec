"""The specs give the same numbers as a plain day-by-day calculation, on seeded markets."""

import functools

import pytest

from rulesengine.sample import base_date
from tests.reference import msci, writing
from tests.reference.compare import assert_same
from tests.reference.fund import Fund
from tests.reference.market import day
from tests.reference.straddle import straddle
from tests.reference.tbill import tbill
from tests.reference.vix import vix
from tests.specs.markets import STRATEGIES, frames, load, run, sample

# Seed, first day and last day, named for what the span holds.
NEAREST_STRIKE = (1, "2017-11-01", "2017-12-29")
VIX_MOVES_TO_THE_FUND = (2, "2021-04-01", "2021-05-14")
NEXT_DAY_SETTLEMENT = (3, "2024-03-01", "2024-07-31")
MOURNING_AND_GOOD_FRIDAY = (4, "2024-12-02", "2025-04-30")


@functools.cache
def market(span):
    """The same market as the engine takes it and as the reference does, and a base date."""
    tables = sample(*span)
    rows = {name: table.to_pylist() for name, table in tables.items() if name != "spx_options"}
    return frames(tables), rows, base_date(span[1])


@functools.cache
def fund(span):
    return Fund(market(span)[1])


def every_variant(spec, calculate):
    return [{"variant": name, **row} for name in load(spec).variants for row in calculate(name)]


@pytest.mark.parametrize("span", [NEXT_DAY_SETTLEMENT, MOURNING_AND_GOOD_FRIDAY])
@pytest.mark.parametrize("spec", STRATEGIES)
def test_option_strategies(spec, span):
    data, rows, base = market(span)
    reference = getattr(writing, spec.removeprefix("tsx60_"), straddle)
    expected = every_variant(spec, lambda name: reference(rows, name, day(base), fund=fund(span)))
    assert_same(run(spec, data, base), expected)


@pytest.mark.parametrize(
    ("span", "as_of"),
    [
        (NEAREST_STRIKE, None),
        (VIX_MOVES_TO_THE_FUND, None),
        (NEXT_DAY_SETTLEMENT, None),
        (MOURNING_AND_GOOD_FRIDAY, None),
        (MOURNING_AND_GOOD_FRIDAY, "2015-01-02"),
        (NEAREST_STRIKE, "2024-08-30"),
    ],
)
def test_vix(span, as_of):
    data, rows, _ = market(span)
    assert_same(run("tsx60_vix", data, as_of=as_of), vix(rows, as_of and day(as_of)))


@pytest.mark.parametrize(
    ("span", "as_of"),
    [
        (NEXT_DAY_SETTLEMENT, None),
        (MOURNING_AND_GOOD_FRIDAY, None),
        (MOURNING_AND_GOOD_FRIDAY, "2024-01-02"),
    ],
)
def test_tbills(span, as_of):
    data, rows, base = market(span)
    rules = as_of and day(as_of)
    expected = every_variant("canada_tbill", lambda term: tbill(rows, term, day(base), rules))
    assert_same(run("canada_tbill", data, base, as_of=as_of), expected)


@pytest.mark.parametrize("table", ["funding", "settlements", "trades", "listings"])
def test_msci(table):
    data, rows, base = market(MOURNING_AND_GOOD_FRIDAY)
    for index in msci.LAG if table in ("funding", "trades") else ("usa",):
        got = run("msci_trf", data, base, variant=index, table=table)
        assert_same(got, getattr(msci, table)(rows, index, day(base)))
