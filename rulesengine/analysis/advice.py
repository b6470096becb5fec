"""What to tell an author whose natural guess is not how the language says it."""

_ROUNDING = "takes the step, not a count of decimals: {}(x, 0.01) keeps two."
_SPREAD = (
    "Write it out, as texts differ on the divisor: sqrt(mean(r[d]^2 for d in trading[t-19 .. t]))."
)

FOR_FUNCTIONS = {
    "round": f"Write round_to, which {_ROUNDING.format('round_to')}",
    **dict.fromkeys(
        ("roundup", "round_up", "ceil", "ceiling"),
        f"Write round_up_to, which {_ROUNDING.format('round_up_to')}",
    ),
    **dict.fromkeys(
        ("rounddown", "round_down", "floor", "trunc", "int"),
        f"Write round_down_to, which {_ROUNDING.format('round_down_to')}",
    ),
    **dict.fromkeys(
        ("log", "log10"), "The natural logarithm is ln(x); to base 10, ln(x) / ln(10)."
    ),
    **dict.fromkeys(("average", "avg"), "Write mean(...)."),
    **dict.fromkeys(("pow", "power"), "Write x^2."),
    **dict.fromkeys(("stdev", "std", "stddev", "var", "variance"), _SPREAD),
    **dict.fromkeys(
        ("days", "datediff", "act"), "One date less another is a number of days: t - (t-1)."
    ),
    "year": "Write year_number(month(t)).",
    "iferror": "Write: VALUE otherwise FALLBACK.",
}
