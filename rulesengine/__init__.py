"""Index and futures methodologies as checked specs. The public API is what `__all__` names."""

import importlib
from typing import TYPE_CHECKING, Any

from rulesengine.runtime.errors import CalculationError, DataError, RulesEngineError
from rulesengine.version import __version__

if TYPE_CHECKING:
    from rulesengine.engine.loading import Spec, load
    from rulesengine.language.diagnostics import SpecError
    from rulesengine.runtime.tables import Event

__all__ = [
    "CalculationError",
    "DataError",
    "Event",
    "RulesEngineError",
    "Spec",
    "SpecError",
    "__version__",
    "load",
]

# Imported on first use: a generated evaluator, or `--help`, needs none of this.
_HOMES = {
    "Event": "runtime.tables",
    "Spec": "engine.loading",
    "SpecError": "language.diagnostics",
    "load": "engine.loading",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'rulesengine' has no attribute '{name}'")
    return getattr(importlib.import_module(f"rulesengine.{_HOMES[name]}"), name)
