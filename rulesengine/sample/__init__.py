"""A seeded, made-up market that holds every input of the shipped specs."""

from rulesengine.sample.market import (
    LAST_DAY,
    SETTINGS,
    TBILL_BASE_DATE,
    base_date,
    make_market,
    write_market,
)

__all__ = ["LAST_DAY", "SETTINGS", "TBILL_BASE_DATE", "base_date", "make_market", "write_market"]
