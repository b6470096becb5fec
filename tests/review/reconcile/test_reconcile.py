import shlex
import shutil
from pathlib import Path

import numpy as np
import pytest

from rulesengine.review.reconcile import tolerances

PUBLISHED = """\
Half Exposure Index, daily history

Effective Date,Volume,HALF Index
01/08/2024,7,129.53
01/05/2024,7,143.92
01/04/2024,7,95.95
01/03/2024,7,101.00
12/29/2023,7,99.10

Source: the publisher
"""


@pytest.fixture
def against(desk):
    Path("published.csv").write_text(PUBLISHED)
    fixed = "--against", "published.csv", "--column", "level=HALF Index"
    return lambda *arguments: desk.on_data("reconcile", *fixed, *arguments)


@pytest.fixture
def yesterday(desk):
    desk.on_data("run", "--out", "yesterday.csv", "--to", "2024-01-05")
    return lambda *arguments: desk.on_data("reconcile", "--against", "yesterday.csv", *arguments)


def test_a_publishers_file_agrees_at_its_decimals(against):
    done = against()
    assert done.status == 0
    assert "no break in 4 rows, compared at 2 decimals, as published" in done.out
    assert "1 row before the other side starts: 2023-12-29" in done.out
    assert "1 row among the other side's dates: 2024-01-02" in done.out


def test_the_first_break_the_worst_and_the_command_to_run_next(desk, against):
    desk.edit("published.csv", "95.95", "95.96")
    desk.edit("published.csv", "129.53", "129.13")
    done = against("--format", "json")
    first, (column,) = done.json["first_break"], done.json["columns"]
    assert (done.status, column["breaks"]) == (1, 2)
    assert (first["key"], first["difference"]) == ({"date": "2024-01-04"}, pytest.approx(-0.01))
    assert column["worst"]["key"] == {"date": "2024-01-08"}
    explained = desk(*shlex.split(done.json["explain"])[1:], "--format", "json")
    assert explained.json["value"] == first["ours"]


@pytest.mark.parametrize(
    ("arguments", "status"),
    [  # The largest gap is 0.005 in 143.92, or 0.347 bp.
        ("--tolerance 0.005", 0),
        ("--tolerance 0.004", 1),
        ("--tolerance 0.35bp", 0),
        ("--tolerance 0.0034%", 1),
        ("--decimals 3", 1),
        ("--decimals 3 --to 2024-01-04", 0),
        ("--tolerance -1", 2),
        ("--tolerance 1 --decimals 2", 2),
    ],
)
def test_a_stated_tolerance(against, arguments, status):
    assert against(*arguments.split()).status == status


def test_a_published_day_that_we_lack_is_no_agreement(desk, against):
    desk.edit("published.csv", "01/05/2024", "01/06/2024,7,143.92\n01/05/2024")
    done = against()
    assert done.status == 1 and "2024-01-06" in done.out


def test_a_publishers_empty_cell_is_not_compared(desk, against):
    desk.edit("published.csv", "95.95", ".")
    assert against("--format", "json").json["columns"][0]["compared"] == 3


@pytest.mark.parametrize(
    ("content", "says"),
    [
        (PUBLISHED, "'Volume', 'HALF Index'. Say which it is with --column level="),
        ("day,level\n2024-01-03,101\n", "--column date="),
        ("date,level\n2020-01-03,101\n", "nothing to compare"),
        ("date,level\n2024-01-03,\n", "nothing to compare"),
        ("date,level\n", "no rows"),
        ("date,level\n2024-01-03,101\n2024-01-03,102\n", "two rows"),
    ],
)
def test_a_file_that_cannot_be_compared_never_agrees(desk, content, says):
    Path("theirs.csv").write_text(content)
    done = desk.on_data("reconcile", "--against", "theirs.csv")
    assert done.status == 2 and says in done.err


def test_the_mapping_file_can_describe_the_publishers_file(desk):
    Path("theirs.csv").write_text("jour;indice;cours\n03/01/2024;A;101,00\n03/01/2024;B;5,00\n")
    Path("data/mapping.yaml").write_text(
        "mapping: 1\ninputs:\n  against:\n    columns: {date: jour, level: cours}\n"
        "    where: {indice: A}\n    date_format: DD/MM/YYYY\n"
    )
    assert "agree on the 1 row" in desk.on_data("reconcile", "--against", "theirs.csv").out


def test_where_picks_one_of_several_series(desk):
    Path("theirs.csv").write_text("date,code,level\n2024-01-03,A,101\n2024-01-03,B,5\n")
    arguments = "reconcile", "--against", "theirs.csv"
    assert "--where HEADER=CELL" in desk.on_data(*arguments).err
    assert [desk.on_data(*arguments, "--where", f"code={c}").status for c in "AB"] == [0, 1]


def test_the_page_has_a_chart_and_keeps_text_as_text(desk):
    desk.edit("data/orders.csv", "A1", "<i>1")
    desk.on_data("run", "--table", "fills", "--out", "fills.csv")
    desk.edit("data/prices.csv", "1020", "1040")
    done = desk.on_data("reconcile", "--against", "fills.csv", "--out", "report.html")
    page = Path("report.html").read_text()
    assert done.status == 1 and "<svg" in page and "It is restated: 3 breaks." in page
    assert "id &lt;i&gt;1" in page and "<i>1" not in page


def test_a_new_day_is_no_restatement(yesterday):
    done = yesterday()
    assert done.status == 0 and "Nothing is restated on the 4 rows" in done.out


def test_the_smallest_restatement_shows_with_its_cause(desk, yesterday):
    desk.edit("data/prices.csv", "918", "918.0001")
    done = yesterday()
    assert done.status == 1
    assert "First break  2024-01-04" in done.out and "prices.csv is changed" in done.out
    assert "--set exposure was not given, and is 1%" in yesterday("--set", "exposure=1%").out


def test_a_row_that_has_vanished_is_a_restatement(desk):
    desk.on_data("run", "--table", "fills", "--out", "fills.csv")
    desk.edit("data/orders.csv", "B7,2024-01-04,10\n", "")
    done = desk.on_data("reconcile", "--against", "fills.csv")  # the manifest names the table
    assert done.status == 1 and "2024-01-04 (id B7)" in done.out


def test_variants_and_a_copy_without_its_manifest(desk, short_market):
    run = "overnight_index", "--data", short_market, "--set", "base_date=2024-04-10"
    desk("run", *run, "--out", "all.csv")
    shutil.copy("all.csv", "copy.csv")
    assert "Nothing is restated" in desk("reconcile", *run, "--against", "copy.csv").out
    desk.edit("copy.csv", "sofr,2024-04-10,1\n", "sofr,2024-04-10,1.0001\n")
    assert "--variant sofr" in desk("reconcile", *run, "--against", "copy.csv").out
    assert desk("reconcile", *run, "--against", "copy.csv", "--variant", "corra").status == 0
    Path("one.csv").write_text("date,level\n2024-04-10,1\n")
    assert "Give --variant" in desk("reconcile", *run, "--against", "one.csv").err


def test_the_report_never_replaces_the_file(against):
    assert against("--out", "published.csv").status == 2
    assert Path("published.csv").read_text() == PUBLISHED


@pytest.mark.parametrize(
    ("values", "decimals"),
    [([100, 1.1, 16.64], 2), ([1.23898012], 8), ([44, np.nan], 0), ([1e-7], 7), ([1, 1 / 3], None)],
)
def test_published_decimals(values, decimals):
    assert tolerances.decimals_of(np.array(values, float)) == decimals


def test_dropped_zeros_do_not_widen_the_tolerance_of_an_exact_figure():
    ours, theirs = np.array([44.25, 45]), np.array([44.0, 45])
    assert tolerances.as_published(ours, theirs).allows(ours, theirs).tolist() == [False, True]
