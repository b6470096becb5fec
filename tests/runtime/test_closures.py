import csv
import datetime
import os
import subprocess
import sys
from pathlib import Path

import pytest
import QuantLib as ql

from rulesengine.runtime.closures import FIRST_YEAR, LAST_YEAR, SHIPPED, closures

LISTS = Path(__file__).resolve().parents[3] / "shared" / "calendars"


def closed(name):
    epoch = datetime.date(1970, 1, 1)
    return {str(epoch + datetime.timedelta(day)): why for day, why in closures(name).items()}


def listed(name):
    with (LISTS / f"{name}.csv").open() as file:
        return {row["date"]: row["name"] for row in csv.DictReader(file)}


def quantlib(calendar):
    days = calendar.holidayList(ql.Date(1, 1, FIRST_YEAR), ql.Date(31, 12, LAST_YEAR))
    return {day.ISO() for day in days}


@pytest.mark.skipif(not LISTS.is_dir(), reason="no calendar lists beside the checkout")
def test_calendars_equal_the_lists():
    for name in ("tsx", "cds", "nyse", "dtcc"):
        assert list(closed(name)) == list(listed(name))
    assert set(closed("sofr")) == {*listed("dtcc"), "2018-12-05"}
    scheduled = {day for day, why in listed("nyse").items() if "Unscheduled" not in why}
    assert set(closed("nyse_scheduled")) == scheduled


def test_nyse_equals_quantlib():
    assert set(closed("nyse")) == quantlib(ql.UnitedStates(ql.UnitedStates.NYSE))


def test_tsx_is_quantlib_and_two_unscheduled_days():
    assert set(closed("tsx")) == quantlib(ql.Canada(ql.Canada.TSX)) | {"2001-09-12", "2008-12-17"}


def test_cds_equals_quantlib():
    assert set(closed("cds")) == quantlib(ql.Canada(ql.Canada.Settlement))


@pytest.mark.parametrize(
    ("day", "shut"),
    [
        ("1999-12-28", {"tsx", "cds"}),  # Boxing Day on a Sunday
        ("2008-12-17", {"tsx"}),
        ("2012-10-29", {"nyse"}),  # hurricane Sandy
        ("2018-11-12", {"cds", "dtcc", "sofr"}),  # 11 November on a Sunday
        ("2018-12-05", {"nyse", "sofr"}),
        ("2020-09-30", set()),
        ("2021-12-31", set()),  # a Saturday New Year does not close the year's last day
        ("2023-10-02", {"cds"}),
        ("2023-11-10", set()),  # a Saturday Veterans Day does not move
        ("2024-10-14", {"tsx", "cds", "dtcc", "sofr"}),
        ("2025-01-09", {"nyse"}),
        ("2040-12-25", set(SHIPPED)),
    ],
)
def test_known_days(day, shut):
    assert {name for name in SHIPPED if day in closed(name)} == shut


def test_names_ignore_the_locale():
    code = "from rulesengine.runtime.closures import closures; print(closures('tsx')[19811])"
    french = {**os.environ, "LANGUAGE": "fr", "LC_ALL": "fr_CA.UTF-8"}
    shown = subprocess.check_output([sys.executable, "-c", code], env=french, text=True)
    assert shown == "Good Friday\n"
