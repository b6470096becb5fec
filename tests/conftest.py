import os
import subprocess
import sys
from pathlib import Path

import pytest

from rulesengine.runtime import bisection, fetching, keys, trial
from rulesengine.sample import write_market

ROOT = Path(__file__).parent.parent


@pytest.fixture(scope="session", autouse=True)
def _own_cache(tmp_path_factory):
    os.environ["RULESENGINE_CACHE"] = str(tmp_path_factory.mktemp("cache"))


@pytest.fixture(scope="session")
def short_market(tmp_path_factory):
    folder = tmp_path_factory.mktemp("market")
    write_market(folder, 5, "2024-04-01", "2024-09-30")
    return folder


@pytest.fixture
def command(tmp_path):
    """Runs the command line as a user does, in an empty folder."""

    def run(*arguments, **options):
        call = [sys.executable, "-m", "rulesengine", *map(str, arguments)]
        done = subprocess.run(call, capture_output=True, text=True, cwd=tmp_path, **options)
        assert "Traceback" not in done.stderr, done.stderr
        return done

    return run


@pytest.fixture
def take_shortcuts(monkeypatch):
    """Once called, a few rows take the ways that are meant for many."""

    def take():
        monkeypatch.setattr(trial, "LEAST_ROWS", 1)
        monkeypatch.setattr(trial, "LEAST_DAYS", 1)
        monkeypatch.setattr(fetching, "MANY_CELLS", 2)
        monkeypatch.setattr(fetching, "_PER_LINE", 1)
        monkeypatch.setattr(bisection, "_FEW_RUNS", 0)
        monkeypatch.setattr(bisection, "_A_HANDFUL", 0)
        monkeypatch.setattr(keys, "_LONG_RUN", 0)

    return take
