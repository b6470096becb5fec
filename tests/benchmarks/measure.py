"""Clocks for the benchmark. Each figure is the best of several runs."""

import os
import subprocess
import sys
import time
from dataclasses import dataclass

RULESENGINE = (sys.executable, "-m", "rulesengine")


@dataclass(frozen=True)
class Process:
    seconds: float
    megabytes: float


def timed(job):
    started = time.perf_counter()
    job()
    return time.perf_counter() - started


def best(*jobs, repeats=7):
    """The jobs take turns, so that a slow spell of the machine falls on all of them."""
    rounds = [[timed(job) for job in jobs] for _ in range(repeats)]
    return [min(times) for times in zip(*rounds, strict=True)]


def process(*call):
    # Linux counts the parent's memory into a child's peak, so a small process starts it.
    launcher = (
        "import os, subprocess, sys, time; started = time.perf_counter();"
        "child = subprocess.Popen(sys.argv[1:], stdout=(out := subprocess.DEVNULL), stderr=out);"
        "_, status, usage = os.wait4(child.pid, 0);"
        "print(status, time.perf_counter() - started, usage.ru_maxrss)"
    )
    said = subprocess.check_output([sys.executable, "-S", "-c", launcher, *map(str, call)])
    status, seconds, peak = map(float, said.split())
    assert status == 0, f"{call} failed"
    return Process(seconds, peak / (1e6 if sys.platform == "darwin" else 1e3))


def best_processes(*calls, repeats=5):
    rounds = [[process(*call) for call in calls] for _ in range(repeats)]
    return [
        Process(min(run.seconds for run in runs), max(run.megabytes for run in runs))
        for runs in zip(*rounds, strict=True)
    ]


def show(job, figure, target, detail, at_least=False):
    met = figure >= target if at_least else figure <= target
    limit = f"{'at least' if at_least else 'at most'} {target:g}"
    cells = (
        job,
        f"{figure:,.{2 if figure < 100 else 0}f}",
        limit,
        "met" if met else "**missed**",
        detail,
    )
    print(f"| {' | '.join(cells)} |", flush=True)


def hardware():
    return f"{os.cpu_count()} cores, Python {sys.version.split()[0]}"
