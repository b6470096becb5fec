"""Which inputs the sample market holds, over which years, and how they are written."""

from collections.abc import Callable, Mapping
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.csv
import pyarrow.parquet

from rulesengine.sample import indices, rates
from rulesengine.sample.bills import FIRST_ONE_MONTH_AUCTION, bill_tables
from rulesengine.sample.chains import Listing, make_chain
from rulesengine.sample.days import Day, Span, open_days
from rulesengine.sample.economy import make_economy
from rulesengine.sample.fund import make_fund
from rulesengine.sample.msci import msci_tables

LAST_DAY = "2026-06-30"
TBILL_BASE_DATE = "2022-01-14"
# The parameters that a spec needs on the whole market, beyond its own defaults.
SETTINGS: dict[str, dict[str, str]] = {"canada_tbill": {"base_date": TBILL_BASE_DATE}}

_FIRST_DAY = "1999-09-01"
_LAST_BILL_DAY = Day("2025-07-31")  # the one-month bill was not auctioned after July 2025
_FUND_OPTIONS = Listing(weekly_life=8)
_README = """\
MADE-UP DATA

Every price, rate, dividend, corporate action, auction and trade in this folder came from a random
number generator (rulesengine's sample market, seed {seed}). Only the calendars are real. Levels
calculated from it are no publisher's figures.

It has flaws on purpose, unless they were switched off: empty and negative quotes, and a day with no
option chain. Some of the trades break the exchange's rules.

"""


def make_market(
    seed: int = 0,
    first: str | None = None,
    last: str = LAST_DAY,
    *,
    corporate_actions: bool = True,
    gaps: bool = True,
) -> dict[str, pa.Table]:
    """Every input by name.

    Without `first`, each input covers the years in which its methodology reads it. With it, each
    runs from `first` to `last`, so that any revision's rules can be tried. Either way, bills end
    in July 2025 and the S&P 500's options cover the last 90 days.
    """
    start, end = Day(first or _FIRST_DAY), Day(last)
    if end < start + 14:
        raise ValueError(f"A sample market needs two weeks or more, not {start} to {end}.")
    canada, america = (make_economy(seed, name, (start - 30, end)) for name in ("ca", "us"))
    tables: dict[str, pa.Table] = {}

    def era(since: str, until: str = last) -> Span:
        return (start, end) if first else (Day(since), min(Day(until), end))

    def add(span: Span, make: Callable[[Span], Mapping[str, pa.Table]]) -> None:
        if span[1] >= span[0] + 7:
            tables.update(make(span))

    def early(span: Span) -> Span:
        """The first day of an index reads the rate of the day before."""
        return span[0] - 10, span[1]

    def canadian(span: Span) -> dict[str, pa.Table]:
        corra = rates.overnight(canada, "cds", early(span), decimals=4)
        return {"corra": corra, "futures": indices.futures(seed, canada, span)}

    def fund_and_options(span: Span) -> dict[str, pa.Table]:
        fund = make_fund(seed, canada, span, corporate_actions)
        chain = make_chain(seed, canada, _FUND_OPTIONS, fund.days, fund.closes, fund.actions, gaps)
        yields = rates.money_market(canada, early(span))
        return {**fund.tables(), "options": chain, "tbill_yields": yields}

    def adjusted_rate_futures(span: Span) -> dict[str, pa.Table]:
        closes = indices.total_return_index(canada, span)
        return {"tsx60_tr": closes, "air_trf_spreads": indices.air_spreads(seed, span)}

    add(era(_FIRST_DAY), canadian)
    add(era("2009-03-02"), fund_and_options)
    add(
        era("2009-10-01", "2021-04-23"),
        lambda span: {"index_options": indices.index_options(seed, canada, span, gaps)},
    )
    add(
        era("2009-10-01", "2024-06-28"),
        lambda span: {"cdor": rates.money_market(canada, early(span), credit_spread=0.003)},
    )
    add(era("2025-09-02"), adjusted_rate_futures)
    add(era("2018-04-02"), lambda span: {"sofr": rates.overnight(america, "sofr", early(span), 2)})
    add(era("2024-03-01"), lambda span: msci_tables(seed, america, span))
    bills = era("2022-01-04")[0], min(end, _LAST_BILL_DAY)
    add(bills, lambda span: bill_tables(seed, canada, span))
    add((max(start, end - 90), end), lambda span: indices.spx_tables(seed, america, span))
    return tables


def base_date(first: str) -> str:
    """An early day of a short market from which every spec can start."""
    span = Day(first) + 1, Day(first) + 45
    days = np.intersect1d(open_days("cds", span), open_days("nyse", span))
    days = np.intersect1d(np.intersect1d(days, open_days("tsx", span)), open_days("sofr", span))
    # From Wednesday to Friday of a week without an auction, no bill is waiting to settle.
    since_auction = (days - FIRST_ONE_MONTH_AUCTION).astype(int) % 14
    return str(days[(since_auction >= 8) & (since_auction <= 10)][0])


def write_market(
    folder: Path,
    seed: int = 0,
    first: str | None = None,
    last: str = LAST_DAY,
    *,
    corporate_actions: bool = True,
    gaps: bool = True,
) -> None:
    """Write `make_market`'s tables, and a README.txt that says what they are."""
    tables = make_market(seed, first, last, corporate_actions=corporate_actions, gaps=gaps)
    write_tables(folder, tables)
    contents = "".join(f"{name:20}{len(tables[name]):>10,} rows\n" for name in sorted(tables))
    (folder / "README.txt").write_text(_README.format(seed=seed) + contents, encoding="utf-8")


def write_tables(folder: Path, tables: Mapping[str, pa.Table]) -> None:
    """Option chains as Parquet, and the rest as CSV."""
    folder.mkdir(parents=True, exist_ok=True)
    plain = pyarrow.csv.WriteOptions(include_header=False, quoting_style="none")
    for name, table in tables.items():
        if name.endswith("options"):
            pyarrow.parquet.write_table(table, folder / f"{name}.parquet")
            continue
        with (folder / f"{name}.csv").open("wb") as file:
            file.write(",".join(table.column_names).encode() + b"\n")  # pyarrow would quote it
            pyarrow.csv.write_csv(table, file, plain)
