"""Publishers' own files, with the mappings that the manual gives. Skipped where they are absent."""

import re
from pathlib import Path

import pytest

from rulesengine.data.source import open_source, read_file
from rulesengine.runtime.schema import Column, Input
from tests.data.inputs import CORRA, DATE, ETF, SOFR, chain, closes, percent, rows

ROOT = Path(__file__).parents[2]
DOWNLOADS = ROOT.parent / "shared/conformance/real/downloads"
pytestmark = pytest.mark.skipif(not DOWNLOADS.is_dir(), reason="the downloads are not here")

BILLS = Input("tbill_yields", (DATE, percent("m1", "TB.CDN.30D.MID")), ("date",))
SPX = chain("spx_options", Column("root", "text", values=("SPX", "SPXW")))
MSCI = Input(
    "msci_closes",
    (DATE, Column("index", "text", values=("world",)), Column("close")),
    ("date", "index"),
    variant_column="index",
)
LEVELS = Input("against", (DATE, Column("level")), ("date",))
CLOSE = "16:00:00"


@pytest.mark.parametrize(
    ("name", "schema", "row"),
    [
        ("boc_corra_valet.csv", CORRA, ("2025-05-30", 2.76)),
        ("boc_money_market_valet.csv", CORRA, ("2021-07-14", 0.2)),
        ("boc_money_market_valet.csv", BILLS, ("2021-07-14", 0.16)),
        ("fred_SOFR.csv", SOFR, ("2019-09-02", None)),
        ("nyfed_five_rates_2026.csv", SOFR, ("2026-08-03", 3.65)),
        ("nyfed_sofr.csv", SOFR, ("2018-04-03", 1.83)),
        ("nyfed_sofr.xlsx", SOFR, ("2026-03-16", 3.7)),
        ("yahoo_XIU.TO.csv", ETF, ("1999-10-04", 10.41250038147)),
    ],
)
def test_with_no_mapping(name, schema, row):
    table = read_file(DOWNLOADS / name, schema)
    assert row in rows(table)
    assert table.events == ()


MAPPED = {
    "mx_SXO_options.csv": (
        chain("index_options"),
        3592,
        ("2020-04-01", CLOSE, "2020-08-21", "put", 800, 0, 0),
    ),
    "cboe_quote_table_2023.csv": (
        SPX,
        92,
        ("2023-02-03", CLOSE, "SPXW", "2023-02-03", "put", 1200, 0, 0.05),
    ),
    "datashop_eod_quotes.csv": (
        SPX,
        49,
        ("2004-01-02", CLOSE, "SPX", "2004-01-17", "call", 600, 509, 511),
    ),
    "ivolatility_SPX_2011_5day.csv.gz": (
        SPX,
        8184,
        ("2011-01-03", CLOSE, "SPX", "2011-01-21", "call", 200, 1066.2, 1070.5),
    ),
    "msci_world_price_daily.xls": (MSCI, 1304, ("2019-04-16", "world", 2163.084)),
    "spdji_sp500_eur.xls": (closes("tsx60_tr"), 2528, ("2024-06-13", 5923.93)),
    "nyfed_sofr_index.csv": (LEVELS, 1526, ("2026-04-10", 1.23898012)),
}


@pytest.mark.parametrize("name", MAPPED)
def test_with_the_manuals_mapping(tmp_path, name):
    snippets = re.findall(r"```yaml\n(.*?)```", (ROOT / "docs/data.md").read_text("utf-8"), re.S)
    (tmp_path / "mapping.yaml").write_text(next(text for text in snippets if name in text))
    (tmp_path / name).symlink_to(DOWNLOADS / name)
    schema, size, row = MAPPED[name]
    table = open_source(tmp_path).table(schema)
    assert (table.size, table.events) == (size, ())
    assert row in rows(table)
