"""Against a real scheduler and two workers, all on loopback."""

import contextlib
import json
import socket
import subprocess
import sys
import time

import pytest

import rulesengine
from rulesengine.data.output import csv_text
from rulesengine.data.source import open_source
from rulesengine.engine.cluster import cluster
from rulesengine.engine.loading import Request
from rulesengine.runtime.spreading import Spreading
from tests.runtime.test_spreading import RUNS, weekly_files


@contextlib.contextmanager
def dask(*arguments):
    call = [
        sys.executable,
        "-m",
        "dask",
        *map(str, arguments),
        "--host",
        "127.0.0.1",
        "--no-dashboard",
    ]
    process = subprocess.Popen(
        [*call, "--dashboard-address", "127.0.0.1:0"], stderr=subprocess.DEVNULL
    )
    try:
        yield process
    finally:
        process.kill()
        process.wait()


def address_in(file):
    for _ in range(600):
        with contextlib.suppress(OSError, ValueError):
            return json.loads(file.read_text())["address"]
        time.sleep(0.1)
    pytest.fail("the scheduler did not start")


def test_a_cluster_gives_the_same_results_and_events_though_a_worker_is_killed(
    short_market, tmp_path
):
    from distributed import Client

    (tmp_path / "options").mkdir()
    inputs = weekly_files(short_market, tmp_path / "options")
    with contextlib.ExitStack() as stack:
        stack.enter_context(
            dask("scheduler", "--port", 0, "--scheduler-file", tmp_path / "address")
        )
        address = address_in(tmp_path / "address")
        workers = [
            stack.enter_context(dask("worker", address, "--nthreads", 1, "--no-nanny"))
            for _ in range(2)
        ]
        with Client(address) as client:
            client.wait_for_workers(2, timeout=120)
        steps = []

        def kill_one(formula, done, total):
            steps.append((done, total))
            workers[0].kill()

        for name in ("tsx60_vix", "tsx60_covered_call"):
            spec = rulesengine.load(name)
            alone = spec.calculate(open_source(short_market, inputs), RUNS[name])
            with cluster(spec.evaluator, RUNS[name], None, address) as send:
                source = open_source(short_market, inputs, stream_from_rows=3000)
                spread = spec.calculate(
                    source, RUNS[name], Spreading(send, kill_one, rows_streamed=3000)
                )
            assert (csv_text(spread), spread.events) == (csv_text(alone), alone.events)
        assert steps[0][0] == 1 and steps[0][1] > 8 and workers[0].poll() is not None


def test_workers_starts_a_local_cluster(command, short_market):
    run = ("run", "tsx60_vix", "--data", short_market)
    alone, spread = command(*run), command(*run, "--workers", 2)
    assert (spread.returncode, spread.stdout, spread.stderr) == (0, alone.stdout, alone.stderr)
    command(*run, "--workers", 1, "--out", "levels.csv")
    assert command("verify", "levels.csv.manifest.json").returncode == 0


def test_an_unreachable_scheduler_is_a_clear_error(command, short_market):
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))  # ours, and not listening
        address = f"tcp://127.0.0.1:{unused.getsockname()[1]}"
        done = command("run", "tsx60_vix", "--data", short_market, "--scheduler", address)
    assert done.returncode == 2 and f"No Dask scheduler answers at {address}" in done.stderr


def test_a_missing_extra_is_a_clear_error(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with (
        pytest.raises(rulesengine.RulesEngineError, match=r"\[dask\]"),
        cluster(None, Request(), 2, None),
    ):
        pass
