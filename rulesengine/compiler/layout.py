"""Lays generated code out for people to read. `run` skips this, as it changes only white space."""

import subprocess
import sys

from rulesengine.runtime.errors import RulesEngineError

_FORMAT = ("-m", "ruff", "format", "--isolated", "--no-cache", "--line-length", "100", "-")


def laid_out(source: str) -> str:
    done = subprocess.run(
        [sys.executable, "-P", *_FORMAT], input=source.encode(), capture_output=True
    )
    if done.returncode:
        reason = done.stderr.decode(errors="replace").strip()
        raise RulesEngineError(f"The evaluator cannot be laid out with ruff: {reason}")
    return done.stdout.decode().replace("\r\n", "\n")
