"""What must hold on any market."""

import functools

import pandas as pd
import pytest

from rulesengine.sample import base_date
from tests.specs.markets import STRATEGIES, TABLES, frames, load, run, sample

FIRST, LAST = "2024-03-01", "2024-07-31"
BASE = base_date(FIRST)
ON_THE_FUND = (*STRATEGIES, "tsx60_vix")


@functools.cache
def market(corporate_actions=True):
    return frames(sample(5, FIRST, LAST, corporate_actions=corporate_actions))


@functools.cache
def untouched(spec, table=None, corporate_actions=True):
    return run(spec, market(corporate_actions), BASE, table=table)


def with_split(data, ex_date, ratio):
    def divided(name, *columns):
        frame = data[name].copy()
        frame.loc[frame.date >= ex_date, list(columns)] /= ratio
        return frame

    action = {"date": [pd.Timestamp(ex_date)], "action": ["split"], "value": [ratio]}
    return data | {
        "etf": divided("etf", "close"),
        "dividends": divided("dividends", "amount"),
        "options": divided("options", "strike", "bid", "ask"),
        "corporate_actions": pd.DataFrame(action),
    }


@pytest.mark.parametrize(
    ("ex_date", "ratio"),
    [
        ("2024-05-21", 0.2),  # a dividend's ex-date too
        ("2024-06-12", 5),  # the straddle rolls
        ("2024-06-20", 0.5),  # strikes are chosen
        ("2024-06-21", 5),  # the other strategies roll
    ],
)
@pytest.mark.parametrize("spec", ON_THE_FUND)
def test_a_split_changes_no_level(spec, ex_date, ratio):
    # Every strike of this market is a multiple of 5 cents, so none needs rounding.
    plain = untouched(spec, corporate_actions=False)
    split = run(spec, with_split(market(False), ex_date, ratio), BASE)
    if "strike" in split:
        split.loc[pd.to_datetime(split.date) >= ex_date, "strike"] *= ratio
    pd.testing.assert_frame_equal(split, plain, rtol=1e-9, atol=1e-14)


@pytest.mark.parametrize(("spec", "table"), TABLES)
def test_the_order_of_rows_changes_nothing(spec, table):
    shuffled = {name: frame.sample(frac=1, random_state=1) for name, frame in market().items()}
    got = run(spec, shuffled, BASE, table=table)
    pd.testing.assert_frame_equal(got, untouched(spec, table), check_exact=True)


@pytest.mark.parametrize(("spec", "table"), TABLES)
def test_variants_run_together_as_they_do_alone(spec, table):
    together = untouched(spec, table)
    for variant in load(spec).variants[-1:]:
        alone = run(spec, market(), BASE, variant=variant, table=table)
        rows = together[together.variant == variant].drop(columns="variant")
        pd.testing.assert_frame_equal(rows.reset_index(drop=True), alone, check_exact=True)


def through(frame, last):
    dated_by = "date" if "date" in frame else "auction"
    return frame[pd.to_datetime(frame[dated_by]) <= last].reset_index(drop=True)


# A T-bill auction, and the eve of a quarterly roll.
@pytest.mark.parametrize("last", ["2024-05-07", "2024-06-20"])
@pytest.mark.parametrize(("spec", "table"), TABLES)
def test_later_data_never_changes_a_day(spec, table, last):
    known = {name: through(frame, last) for name, frame in market().items()}
    got, expected = run(spec, known, BASE, table=table), untouched(spec, table)
    assert len(got)
    pd.testing.assert_frame_equal(through(got, last), through(expected, last), check_exact=True)


@pytest.mark.parametrize("spec", ON_THE_FUND)
def test_dating_expiries_on_saturday_changes_nothing(spec):
    options = market()["options"]
    monthly = options.expiry.dt.day.between(15, 21)
    saturdays = options.assign(expiry=options.expiry + pd.to_timedelta(monthly.astype(int), "D"))
    got = run(spec, market() | {"options": saturdays}, BASE)
    pd.testing.assert_frame_equal(got, untouched(spec), check_exact=True)


@pytest.mark.parametrize("spec", STRATEGIES)
def test_only_the_last_snapshot_of_a_day_counts(spec):
    options = market()["options"]
    morning = options.assign(time="10:00:00", bid=1.0, ask=1.1)
    timed = pd.concat([options.assign(time="15:59:45"), morning], ignore_index=True)
    got = run(spec, market() | {"options": timed}, BASE)
    pd.testing.assert_frame_equal(got, untouched(spec), check_exact=True)
