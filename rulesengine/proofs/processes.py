"""Further processes for `check`."""

import atexit
import contextlib
import gc
import multiprocessing
import sys
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from multiprocessing.context import BaseContext
from pathlib import Path

from rulesengine.analysis.model import Model
from rulesengine.analysis.pipeline import load_model
from rulesengine.proofs.checking import Claimed, check_claims
from rulesengine.proofs.solver import start_solver
from rulesengine.proofs.terms import keep_all_terms

_inherited: list[Model] = []  # in a forked process; a model cannot be sent to one


def starter() -> BaseContext:
    """A fork need not import and load all over again, but is safe only on Linux, in one thread."""
    forks = sys.platform == "linux" and threading.active_count() == 1
    return multiprocessing.get_context("fork" if forks else "spawn")


def hurry() -> None:
    gc.set_threshold(1_000_000)  # proofs make many small objects, and keep them
    atexit.register(gc.freeze)
    keep_all_terms()


@contextlib.contextmanager
def claims_aside(spec: str | Path, model: Model) -> Iterator[Callable[[], Claimed]]:
    """Checks a spec's claims in a second process. Gives a function that waits for the result."""
    context = starter()
    models = [model] if context.get_start_method() == "fork" else []
    with ProcessPoolExecutor(1, context, _inherit, (models,)) as pool:
        yield pool.submit(_claims_of, spec).result


def _inherit(models: list[Model]) -> None:
    _inherited[:] = models


def _claims_of(spec: str | Path) -> Claimed:
    hurry()
    start_solver()
    return check_claims(_inherited[0] if _inherited else load_model(spec))
