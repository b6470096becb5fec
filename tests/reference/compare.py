"""Holds two tables, as DataFrames or as rows, to the same keys and values."""

import datetime
import math

import pandas as pd

KEYS = ("variant", "id", "date", "time", "contract", "expiry")


def plain(value):
    """A cell as a float, as the text that CSV output has, or as None."""
    if pd.isna(value) or value == "":
        return None
    if isinstance(value, datetime.datetime):
        return value.date().isoformat()
    return float(value) if isinstance(value, int | float) else str(value)


def rows_of(table):
    rows = table.to_dict("records") if isinstance(table, pd.DataFrame) else table
    return [{column: plain(value) for column, value in row.items()} for row in rows]


def assert_same(got, expected, relative=1e-9):
    """`got` may have more columns than `expected`, but no other rows."""
    got, expected = rows_of(got), rows_of(expected)
    assert expected, "there is nothing to compare"
    key = [column for column in KEYS if column in expected[0]]
    found = {tuple(row[column] for column in key): row for row in got}
    wanted = {tuple(row[column] for column in key): row for row in expected}
    assert not found.keys() ^ wanted.keys(), sorted(found.keys() ^ wanted.keys())[:5]
    assert len(got) == len(expected)
    for place, row in wanted.items():
        for column, value in row.items():
            cell = found[place][column]
            numbers = isinstance(cell, float) and isinstance(value, float)
            close = numbers and math.isclose(cell, value, rel_tol=relative, abs_tol=1e-12)
            assert close or cell == value, f"{column} at {place}: {cell!r}, not {value!r}"
