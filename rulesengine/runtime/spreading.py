"""How the work on large inputs is spread over threads or workers."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Spreading:
    threads: int = 0
