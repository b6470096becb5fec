"""Short sample markets, and the runs that between them cover every table of every spec."""

import functools

import pandas as pd

import rulesengine
from rulesengine.sample import make_market

load = functools.cache(rulesengine.load)

WRITERS = ("tsx60_covered_call", "tsx60_put_write", "tsx60_dynamic_income")
STRATEGIES = (*WRITERS, "tsx60_straddle")
STATELESS = ("tsx60_vix", "cboe_vix")
TABLES = (
    *((spec, None) for spec in (*STRATEGIES, *STATELESS)),
    *((spec, None) for spec in ("tsx60_futures", "canada_tbill", "overnight_index")),
    *(("tsx60_air_trf", table) for table in ("prices", "financing")),
    *(("msci_trf", table) for table in ("settlements", "funding", "trades", "listings")),
)

sample = functools.cache(make_market)


def frames(tables) -> dict[str, pd.DataFrame]:
    return {name: table.to_pandas(date_as_object=False) for name, table in tables.items()}


def run(spec, data, base=None, *, variant=None, table=None, as_of=None, **parameters):
    if spec not in STATELESS:
        parameters["base_date"] = base
    return load(spec).run(data, variant=variant, table=table, as_of=as_of, parameters=parameters)
