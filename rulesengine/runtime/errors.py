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
