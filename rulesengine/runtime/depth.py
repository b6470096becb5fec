"""Room on Python's stack for formulas that read formulas."""

import contextlib
import sys
from collections.abc import Iterator

from rulesengine.runtime.errors import RulesEngineError

_FRAMES = 6_000


@contextlib.contextmanager
def deep_stack() -> Iterator[None]:
    # The limit is never lowered again, as another thread may be relying on it.
    sys.setrecursionlimit(max(sys.getrecursionlimit(), _FRAMES))
    try:
        yield
    except RecursionError:
        message = "The spec's formulas are nested too deeply. Use fewer layers of definitions."
        raise RulesEngineError(message) from None
