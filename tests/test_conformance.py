"""The conformance suites, where a copy of them lies beside the checkout."""

import os
import shlex
import subprocess
import sys

import pytest

from tests.conftest import ROOT

SUITES = ROOT.parent / "shared" / "conformance"


@pytest.mark.skipif(not SUITES.is_dir(), reason="the conformance suites are not here")
@pytest.mark.parametrize("suite", ["synthetic", "real"])
def test_every_case_agrees(suite):
    command = {"RULESENGINE": shlex.join([sys.executable, "-m", "rulesengine"])}
    call = [sys.executable, SUITES / "run", SUITES / suite]
    done = subprocess.run(call, env=os.environ | command, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout
