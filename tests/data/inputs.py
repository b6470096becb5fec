"""Schemas like the shipped ones, and ways to look at a table."""

import math

from rulesengine.runtime.schema import Bound, Column, Input
from rulesengine.runtime.values import spell

DATE = Column("date", "date")
POSITIVE = (Bound(">", 0),)


def percent(name, *synonyms):
    bounds = (Bound(">=", -0.05), Bound("<=", 0.3))
    return Column(name, unit="%", per_base=100, synonyms=synonyms, bounds=bounds)


def chain(name, *more):
    columns = (
        DATE,
        Column("time", "time", optional=True, default=16 / 24),
        *more,
        Column("expiry", "date"),
        Column("type", "text", values=("call", "put")),
        Column("strike", unit="CAD/share", bounds=POSITIVE),
        Column("bid", unit="CAD/share"),
        Column("ask", unit="CAD/share"),
    )
    return Input(name, columns, tuple(column.name for column in columns[:-2]))


def closes(name):
    return Input(name, (DATE, Column("close", unit="CAD/share", bounds=POSITIVE)), ("date",))


CORRA = Input("corra", (DATE, percent("rate", "AVG.INTWO")), ("date",))
SOFR = Input(
    "sofr",
    (
        Column("date", "date", synonyms=("Effective Date", "observation_date")),
        percent("rate", "Rate (%)", "SOFR"),
    ),
    ("date",),
    only=(("Rate Type", "SOFR"),),
)
ETF = closes("etf")
DIVIDENDS = Input("dividends", (DATE, Column("amount")), ("date",), optional=True)
OPTIONS = chain("options")
FUTURES = Input(
    "futures", (DATE, Column("contract", "month"), Column("settle")), ("date", "contract")
)
TRADES = Input(
    "trades",
    (
        Column("id", "text"),
        DATE,
        Column("index", "text", values=("em", "world")),
        Column("spread", unit="bp", per_base=10_000),
    ),
    ("id", "index"),
    variant_column="index",
)


def cells(table, name):
    """A column as plain values: numbers in the declared unit, and everything else as text."""
    column, values = table.schema.column(name), table.columns[name].tolist()
    if column.kind == "text":
        return [table.labels[name][code] if code >= 0 else None for code in values]
    if column.kind == "number":
        return [None if math.isnan(v) else float(f"{v * column.per_base:.13g}") for v in values]
    return [None if math.isnan(value) else spell(value, column.kind) for value in values]


def rows(table):
    return list(zip(*(cells(table, column.name) for column in table.schema.columns), strict=True))
