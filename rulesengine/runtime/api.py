"""The names that generated evaluators use, as `rt`."""

from rulesengine.runtime.functions import (
    abs_,
    black_scholes,
    delta,
    exp,
    first_day,
    implied_volatility,
    is_open,
    last_day,
    ln,
    max_,
    min_,
    mod,
    month,
    month_number,
    nth_weekday,
    on_or_after,
    on_or_before,
    power,
    round_down_to,
    round_to,
    round_up_to,
    sqrt,
    vega,
    weekday,
    year_number,
)
from rulesengine.runtime.logic import eq, ge, gt, le, lt, ne, not_, same, surely
from rulesengine.runtime.loops import Loop
from rulesengine.runtime.methodology import Methodology
from rulesengine.runtime.outputs import Check, Output, OutputColumn
from rulesengine.runtime.rows import MISSING, Value
from rulesengine.runtime.schema import Bound, CalendarRule, Column, Input, Parameter
from rulesengine.runtime.scope import Scope
from rulesengine.runtime.state import carried, running_any, running_product, running_sum
from rulesengine.runtime.values import date as date_of
from rulesengine.runtime.values import month as month_of
from rulesengine.runtime.values import time as time_of
from rulesengine.runtime.versions import Note

__all__ = [
    "MISSING",
    "Bound",
    "CalendarRule",
    "Check",
    "Column",
    "Input",
    "Loop",
    "Methodology",
    "Note",
    "Output",
    "OutputColumn",
    "Parameter",
    "Scope",
    "Value",
    "abs_",
    "black_scholes",
    "carried",
    "date_of",
    "delta",
    "eq",
    "exp",
    "first_day",
    "ge",
    "gt",
    "implied_volatility",
    "is_open",
    "last_day",
    "le",
    "ln",
    "lt",
    "max_",
    "min_",
    "mod",
    "month",
    "month_number",
    "month_of",
    "ne",
    "not_",
    "nth_weekday",
    "on_or_after",
    "on_or_before",
    "power",
    "round_down_to",
    "round_to",
    "round_up_to",
    "running_any",
    "running_product",
    "running_sum",
    "same",
    "sqrt",
    "surely",
    "time_of",
    "vega",
    "weekday",
    "year_number",
]  # fmt: skip
