"""The conditions that formulas are worked out under."""

import contextlib
import sys
from collections.abc import Iterator

import numpy as np

from rulesengine.runtime.errors import RulesEngineError

_FRAMES = 6_000


@contextlib.contextmanager
def deep_stack() -> Iterator[None]:
    """Room on Python's stack for formulas that read formulas."""
    # The limit is never lowered again, as another thread may be relying on it.
    sys.setrecursionlimit(max(sys.getrecursionlimit(), _FRAMES))
    try:
        yield
    except RecursionError:
        message = "The spec's formulas are nested too deeply. Use fewer layers of definitions."
        raise RulesEngineError(message) from None


@contextlib.contextmanager
def strict_arithmetic() -> Iterator[None]:
    """Also makes a division by zero or an overflow an error, and not an infinity."""
    with deep_stack(), np.errstate(all="raise", under="ignore"):
        yield
