"""Sends date ranges to the workers of a Dask cluster."""

import contextlib
import logging
import uuid
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from rulesengine.runtime.errors import RulesEngineError
from rulesengine.runtime.methodology import Methodology, Request, from_source
from rulesengine.runtime.ranges import Answer, Job, answer
from rulesengine.runtime.run import Run
from rulesengine.runtime.schema import Input
from rulesengine.runtime.setting import Setting
from rulesengine.runtime.spreading import Workers
from rulesengine.runtime.tables import Source
from rulesengine.version import __version__

_CONNECT_SECONDS = 5
_WAIT_FOR_WORKER_SECONDS = 30


@dataclass(frozen=True)
class Recipe:
    """All that a worker needs to set a run up for itself. It reads the files on its own."""

    token: str
    version: str
    code: str
    source: Source
    request: Request
    variant: str
    span: tuple[float, float]
    given: dict[Input, frozenset[str]]


_last_run: dict[tuple[str, str], Run] = {}  # on a worker, so that small inputs are read once


def work(job: Job, recipe: Recipe) -> Answer | RulesEngineError:
    if recipe.version != __version__:
        versions = f"A worker has rulesengine {__version__}, not {recipe.version}"
        return RulesEngineError(f"{versions}. Install the same release on all machines.")
    try:
        key = recipe.token, recipe.variant
        if (like := _last_run.get(key)) is None:
            evaluator, request = from_source(recipe.code), recipe.request
            setting = evaluator.setting(
                recipe.source, recipe.variant, request.as_of, request.parameters
            )
            setting.span, setting.given = recipe.span, recipe.given
            like = Run(setting, evaluator.formulas, job.end)
            _last_run.clear()
            _last_run[key] = like
        found = answer(like, job)
    except RulesEngineError as error:  # returned, or Dask would log it with a traceback
        return error
    found.inputs_read = like.setting.inputs_read
    return found


@contextlib.contextmanager
def cluster(
    evaluator: Methodology, request: Request, workers: int | None, scheduler: str | None
) -> Iterator[Workers]:
    """Starts a local cluster of so many workers, or joins the scheduler at an address."""
    if workers and scheduler:
        raise RulesEngineError("Give --workers or --scheduler, not both.")
    try:
        from distributed import Client
    except ImportError:
        advice = "Install rulesengine with its extra: pip install '.[dask]'."
        raise RulesEngineError(f"--workers and --scheduler need Dask. {advice}") from None
    logging.getLogger("distributed").setLevel(logging.CRITICAL)
    try:
        if scheduler:
            client = Client(scheduler, timeout=_CONNECT_SECONDS)
        else:
            local = {
                "host": "127.0.0.1",
                "dashboard_address": None,
                "silence_logs": logging.CRITICAL,
            }
            client = Client(n_workers=workers, threads_per_worker=1, **local)
    except (OSError, ValueError, RuntimeError) as error:
        what = f"No Dask scheduler answers at {scheduler}" if scheduler else "Dask did not start"
        raise RulesEngineError(f"{what} ({error}). Check the address, and that it runs.") from None
    token = uuid.uuid4().hex

    def send(setting: Setting, jobs: Sequence[Job]) -> Iterator[Answer]:
        recipe = Recipe(
            token, __version__, evaluator.code, setting.source, request, setting.variant,
            setting.span, setting.given,
        )  # fmt: skip
        for future in client.map(work, jobs, recipe=recipe, pure=False):
            found = _result(client, future)
            if isinstance(found, RulesEngineError):
                raise found
            for schema in found.inputs_read:  # so that they are in the manifest and are checked
                if not setting.parts(schema):
                    setting.table(schema)
            yield found

    with client:
        yield send


def _result(client: Any, future: Any) -> Answer | RulesEngineError:
    """Waits for as long as the cluster has a worker. Dask gives a lost worker's jobs to others."""
    from distributed import KilledWorker
    from distributed.client import FutureCancelledError

    while True:
        try:
            return future.result(timeout=_WAIT_FOR_WORKER_SECONDS)
        except TimeoutError:
            if not client.nthreads():
                return RulesEngineError(
                    "The Dask cluster has no workers. Start one: dask worker ADDRESS."
                )
        except (KilledWorker, FutureCancelledError, OSError, ImportError) as error:
            advice = "Check the scheduler, and that workers have rulesengine and enough memory."
            return RulesEngineError(f"The Dask cluster failed ({error}). {advice}")
