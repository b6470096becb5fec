"""The built-in functions: what they take, what they give, and what they mean."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Builtin:
    """An argument or result is a kind of value, or one of:

    `amount`: a number in any unit, the same wherever it stands in the signature.
    `plain`: a number without a unit. `weekday`: one of the words monday to sunday.
    `items`: a collection. `item`: what that collection holds. `special`: see `calls.py`.
    """

    arguments: dict[str, str]
    result: str
    doc: str

    def signature(self, name: str) -> str:
        return f"{name}({', '.join(self.arguments)})"


_MARKET = {
    "spot": "amount",
    "strike": "amount",
    "years": "plain",
    "rate": "plain",
    "yield": "plain",
}
_STEP = {"x": "amount", "step": "amount"}
_ON_CALENDAR = {"day": "date", "calendar": "calendar"}
_ITEMS = {"collection": "items"}

BUILTINS = {
    "abs": Builtin({"x": "amount"}, "amount", "The number without its sign."),
    "min": Builtin({"a, b, ...": "special"}, "special", "The least of values or of a collection."),
    "max": Builtin({"a, b, ...": "special"}, "special", "The greatest of values or a collection."),
    "sqrt": Builtin({"x": "amount"}, "special", "The square root."),
    "exp": Builtin({"x": "plain"}, "plain", "e to the power of x."),
    "ln": Builtin({"x": "plain"}, "plain", "The natural logarithm."),
    "round_to": Builtin(_STEP, "amount", "The nearest multiple of step; half goes away from zero."),
    "round_down_to": Builtin(_STEP, "amount", "The greatest multiple of step that is not above x."),
    "round_up_to": Builtin(_STEP, "amount", "The least multiple of step that is not below x."),
    "mod": Builtin(_STEP, "amount", "What is left of x above round_down_to(x, step)."),
    "black_scholes": Builtin(
        {"is_call": "truth", **_MARKET, "volatility": "plain"},
        "amount",
        "The price of a European option, with a continuous rate and yield.",
    ),
    "implied_volatility": Builtin(
        {"is_call": "truth", "price": "amount", **_MARKET},
        "plain",
        "The volatility that gives the price; 0 at or below the discounted intrinsic value.",
    ),
    "delta": Builtin(
        {"is_call": "truth", **_MARKET, "volatility": "plain"},
        "plain",
        "The option's change in price for a change of one in the spot.",
    ),
    "vega": Builtin(
        {**_MARKET, "volatility": "plain"},
        "special",
        "The option's change in price per vol_point, a rise of 0.01 in volatility.",
    ),
    "month": Builtin({"day": "date"}, "month", "The month that a date is in."),
    "month_number": Builtin({"m": "month"}, "plain", "1 for January to 12 for December."),
    "year_number": Builtin({"m": "month"}, "plain", "The year that a month is in."),
    "first_day": Builtin({"m": "month"}, "date", "The first calendar day of a month."),
    "last_day": Builtin({"m": "month"}, "date", "The last calendar day of a month."),
    "weekday": Builtin({"day": "date"}, "weekday", "One of the words monday to sunday."),
    "nth_weekday": Builtin(
        {"n": "plain", "weekday": "weekday", "m": "month"},
        "date",
        "The n-th such weekday of a month; -1 is the last.",
    ),
    "is_open": Builtin(_ON_CALENDAR, "truth", "Whether the calendar is open on the day."),
    "on_or_before": Builtin(_ON_CALENDAR, "date", "The day, or the last open one before it."),
    "on_or_after": Builtin(_ON_CALENDAR, "date", "The day, or the first open one after it."),
    "final_day": Builtin({}, "date", "The last date of the main input."),
    "sum": Builtin(_ITEMS, "item", "The sum; 0 for no items."),
    "product": Builtin(_ITEMS, "plain", "The product; 1 for no items."),
    "mean": Builtin(_ITEMS, "item", "The average; no value for no items."),
    "count": Builtin(_ITEMS, "plain", "The number of items."),
    "any": Builtin(_ITEMS, "truth", "Whether at least one item is true."),
    "all": Builtin(_ITEMS, "truth", "Whether every item is true."),
    "first": Builtin(_ITEMS, "item", "The first item; no value for no items."),
    "last": Builtin(_ITEMS, "item", "The last item; no value for no items."),
    "only": Builtin(_ITEMS, "item", "The one item; no value for none, and an error for several."),
    "distinct": Builtin(_ITEMS, "items", "Each value once, from the least to the greatest."),
    "previous": Builtin({"row": "special"}, "special", "The item before this one in its order."),
    "next": Builtin({"row": "special"}, "special", "The item after this one in its order."),
    "has": Builtin({"x": "special"}, "truth", "Whether x has a value."),
    "latest": Builtin(
        {"formula": "special"},
        "special",
        "The formula's value on this row, or else on the last earlier row of the run that has one.",
    ),
    "given": Builtin({"input.column": "special"}, "truth", "Whether the file has that column."),
    "refuse": Builtin({'"message"': "special"}, "special", "Stops the run with the message."),
}
