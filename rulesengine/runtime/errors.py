"""The errors that reach a user as one message, never as a traceback."""


class RulesEngineError(Exception):
    """The call, its spec or its data could not be used. The text names the cause and the mend."""


class DataError(RulesEngineError):
    """An input is absent, unreadable, ambiguous or fails a check."""


class CalculationError(RulesEngineError):
    """The rules give no value on some day: a missing price, a zero divisor, a refusal."""

    def __init__(self, message: str, date: str | None = None) -> None:
        super().__init__(message)
        self.date = date


class TooManyRows(RulesEngineError):
    """On its way up to a formula, which may be able to take fewer of its own rows at a time."""

    def __init__(self, rows: int) -> None:
        super().__init__(f"One step of the spec would make {rows:,} rows. Narrow its ranges.")
        self.rows = rows


class Failure(Exception):
    """A calculation error on its way up to the formula that can say where it happened."""


class CalledOff(Exception):
    """Work on trial has come to something that would leave a trace."""


def failed(name: str, date: str, where: str, error: Exception) -> CalculationError:
    """The message for a `Failure`, or for an error of floating-point arithmetic."""
    reason = str(error)
    if not isinstance(error, Failure):
        large = isinstance(error, OverflowError) or "overflow" in reason
        reason = "A number grows too large to hold." if large else "It divides by zero."
    place = f"{date} ({where})" if where else date
    return CalculationError(f"{name} cannot be calculated on {place}. {reason}", date)
