"""The built-in functions of numbers and dates, for many rows at once."""

import functools
from collections.abc import Callable, Sequence

import numpy as np

from rulesengine.runtime import options, scalar
from rulesengine.runtime.calendars import Calendar
from rulesengine.runtime.errors import Failure
from rulesengine.runtime.rows import Value, full
from rulesengine.runtime.values import TOLERANCE, Array

Singles = tuple[float, ...]

NOT_WHOLE = "A date, month or count of days in it is not a whole number, or is out of all range."
LARGEST_WHOLE = 700_000  # days that stay within the years 1 to 9999
_BLOCK, _MOST_BLOCKS = 512, 64
NO_OPTION_VALUE = (
    "The option model has no answer: the price is at or above its upper bound, or the spot, "
    "strike or time to expiry is not above zero. Check the option's quote."
)


def abs_(x: Value) -> Value:
    return np.abs(x)


def min_(*values: Value) -> Value:
    return functools.reduce(np.minimum, values)


def max_(*values: Value) -> Value:
    return functools.reduce(np.maximum, values)


def sqrt(x: Value) -> Value:
    if np.any(np.less(x, 0)):
        raise Failure(scalar.NEGATIVE_ROOT)
    return np.sqrt(x)


def exp(x: Value) -> Value:
    return np.exp(x)


def ln(x: Value) -> Value:
    if np.any(np.less_equal(x, 0)):
        raise Failure(scalar.BAD_LOGARITHM)
    return np.log(x)


def power(base: Value, exponent: Value) -> Value:
    if np.ndim(exponent) == 0 and exponent == 2:
        return np.square(base, dtype=float)
    fractional = np.less(np.floor(exponent), exponent)
    if np.any((np.less(base, 0) & fractional) | (np.equal(base, 0) & np.less(exponent, 0))):
        raise Failure(scalar.BAD_POWER)
    # IEEE has NaN ^ 0 and 1 ^ NaN equal to 1, which would hide a missing value.
    return np.power(base, exponent, dtype=float) + (0.0 * base + 0.0 * exponent)


def _steps(x: Value, step: Value, offset: float) -> Value:
    step = np.where(np.isnan(x), np.nan, step)
    if np.any(step <= 0):
        raise Failure(scalar.BAD_STEP)
    count = np.floor(x / step + offset + np.minimum(TOLERANCE / step, 1e-6))
    per_one = np.rint(1 / step)
    decimal = np.abs(per_one * step - 1) < 1e-12
    return np.where(decimal, count / np.maximum(per_one, 1), count * step) + 0.0


def round_to(x: Value, step: Value) -> Value:
    return np.copysign(_steps(np.abs(x), step, 0.5), x) + 0.0


def round_down_to(x: Value, step: Value) -> Value:
    return _steps(x, step, 0)


def round_up_to(x: Value, step: Value) -> Value:
    return 0.0 - _steps(-x, step, 0)


def mod(x: Value, step: Value) -> Value:
    return x - round_down_to(x, step)


def _option_model(model: Callable[..., Array]) -> Callable[..., Value]:
    @functools.wraps(model)
    def checked(*arguments: Value) -> Value:
        result = model(*(np.asarray(argument, float) for argument in arguments))
        if np.isinf(result).any():
            raise Failure(NO_OPTION_VALUE)
        return result + 0.0

    return checked


black_scholes = _option_model(options.black_scholes)
implied_volatility = _option_model(options.implied_volatility)
delta = _option_model(options.delta)
vega = _option_model(options.vega)


def whole(values: Array) -> Array:
    nearest = np.rint(values)
    is_off = (nearest != values).any() and (np.abs(values - nearest) > TOLERANCE).any()
    if is_off or np.abs(nearest).max(initial=0) > LARGEST_WHOLE:
        raise Failure(NOT_WHOLE)
    return nearest.astype(np.int64)


def _on_whole(function: Callable[..., Array], *arguments: Value) -> Value:
    """A function of integer arrays, applied to the rows where every argument has a value."""
    arrays = [at for at, argument in enumerate(arguments) if getattr(argument, "ndim", 0)]
    if len(arrays) == 1 and (found := _looked_up(function, arguments, arrays[0])) is not None:
        return found
    if arrays:
        return _applied(function, arguments, len(arguments[arrays[0]]))
    return _applied(function, arguments, 1)[0]


def _looked_up(function: Callable[..., Array], arguments: Sequence[Value], at: int) -> Array | None:
    """From a table, where the one argument that varies is whole numbers close together."""
    if not len(many := arguments[at]):
        return None
    low, high = np.minimum.reduce(many), np.maximum.reduce(many)
    if not (high - low < _MOST_BLOCKS * _BLOCK and abs(low) < LARGEST_WHOLE):
        return None
    first, last = int(low // _BLOCK), int(high // _BLOCK)
    before, after = (*map(float, arguments[:at]),), (*map(float, arguments[at + 1 :]),)
    table, places = _table(function, before, first, last, after), many.astype(np.int64)
    if table is None or np.count_nonzero(places != many):
        return None
    return table.take(places - first * _BLOCK)


@functools.lru_cache(maxsize=128)
def _table(
    function: Callable[..., Array], before: Singles, first: int, last: int, after: Singles
) -> Array | None:
    """For all numbers of some blocks, as many rows and formulas ask about few days or months."""
    numbers = np.arange(first * _BLOCK, (last + 1) * _BLOCK, dtype=float)
    try:
        return _applied(function, (*before, numbers, *after), len(numbers))
    except Failure:  # perhaps for a number that no row has
        return None


def _applied(function: Callable[..., Array], arguments: Sequence[Value], size: int) -> Array:
    columns = [full(argument, size) for argument in arguments]
    known = ~np.isnan(sum(columns))
    if known.all():
        result = function(*map(whole, columns))
        result = result if result.dtype == bool else result.astype(float, copy=False)
    else:
        result = np.full(len(known), np.nan)
        result[known] = function(*(whole(column[known]) for column in columns))
    return result


def _month_start(months: Array) -> Array:
    if (np.abs(months) > LARGEST_WHOLE // 31).any():
        raise Failure(NOT_WHOLE)
    return months.astype("datetime64[M]").astype("datetime64[D]").astype(np.int64)


def _month_of(days: Array) -> Array:
    return days.astype("datetime64[D]").astype("datetime64[M]").astype(int)


def month(day: Value) -> Value:
    return _on_whole(_month_of, day)


def _year_of(months: Array) -> Array:
    return months // 12 + 1970


def month_number(m: Value) -> Value:
    return _on_whole(np.mod, m, 12.0) + 1


def year_number(m: Value) -> Value:
    return _on_whole(_year_of, m)


def first_day(m: Value) -> Value:
    return _on_whole(_month_start, m)


def last_day(m: Value) -> Value:
    return first_day(m + 1) - 1


def _weekday_of(days: Array) -> Array:
    return (days + 3) % 7


def weekday(day: Value) -> Value:
    return _on_whole(_weekday_of, day)


def _nth_weekday(count: Array, wanted: Array, months: Array) -> Array:
    first, last = _month_start(months), _month_start(months + 1) - 1
    onward = first + (wanted - first - 3) % 7 + 7 * (count - 1)
    backward = last - (last + 3 - wanted) % 7 + 7 * (count + 1)
    day = np.where(count > 0, onward, backward)
    return np.where((first <= day) & (day <= last), day, np.nan)


def nth_weekday(n: Value, weekday: Value, m: Value) -> Value:
    return _on_whole(_nth_weekday, n, weekday, m)


def is_open(day: Value, calendar: Calendar) -> Value:
    return _on_whole(calendar.is_open, day)


def on_or_before(day: Value, calendar: Calendar) -> Value:
    return _on_whole(calendar.on_or_before, day)


def on_or_after(day: Value, calendar: Calendar) -> Value:
    return shift(day, 0, calendar)


def shift(day: Value, count: Value, calendar: Calendar) -> Value:
    return _on_whole(calendar.shift, day, count)
