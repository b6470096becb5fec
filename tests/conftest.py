import os
import subprocess
import sys
from pathlib import Path

import pytest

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
