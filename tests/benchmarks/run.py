"""`make bench`: prints the table of docs/performance.md. Name sections to run only those."""

import dataclasses
import functools
import os
import shutil
import sys
from pathlib import Path

import numpy as np
import pyarrow.csv
import pyarrow.parquet as pq

import rulesengine
from rulesengine.data.source import open_source
from rulesengine.engine.loading import Request
from rulesengine.language.locations import SHIPPED, shipped_ids
from tests.benchmarks import peers, workloads
from tests.benchmarks.measure import (
    RULESENGINE,
    best,
    best_processes,
    hardware,
    process,
    show,
    timed,
)

HOME = Path(os.environ.get("RULESENGINE_WORKLOADS", "build/workloads"))
STRATEGIES = ("tsx60_covered_call", "tsx60_put_write", "tsx60_dynamic_income", "tsx60_straddle")
SNAPSHOTS = 1500  # of the intraday workload that the pandas VIX is timed on; all would take minutes
VIX = Request(as_of=workloads.VIX_RULES, parameters={"base_date": "2009-03-02"})


def workload(name):
    if not (HOME / name / "done").exists():
        workloads.WORKLOADS[name](HOME / name)
        (HOME / name / "done").touch()
    return HOME / name


def run_vix(name):
    rules = ("--as-of", VIX.as_of, "--set", f"base_date={VIX.parameters['base_date']}")
    return (*RULESENGINE, "run", "tsx60_vix", "--data", workload(name), *rules)


class Unindexed:
    """A source's tables, without the index that an earlier run has built on them."""

    def __init__(self, source):
        self.source = source
        self.table = functools.cache(lambda schema: dataclasses.replace(source.table(schema)))

    def __getattr__(self, name):
        return getattr(self.source, name)


def calculation():
    jobs = [(name, "history", Request(), 1) for name in STRATEGIES]
    jobs += [("tsx60_vix", "history", VIX, 1), ("tsx60_vix", "intraday", VIX, 3)]
    for job in jobs:
        calculation_of(*job)


def calculation_of(name, data, request, target):
    spec, source = rulesengine.load(name), open_source(workload(data))
    spec.calculate(source, request)  # reads the files, which the source keeps
    ours, read = best(
        lambda: spec.calculate(Unindexed(source), request),
        lambda: pq.read_table(workload(data) / "options.parquet"),
    )
    show(f"`{name}` on {data}, over read time", ours / read, target, f"{ours:.3f} s / {read:.3f} s")


def processes():
    for data, target in (("history", 0.9), ("intraday", 1.1)):
        read = f"import pandas; pandas.read_parquet({str(workload(data) / 'options.parquet')!r})"
        ours, theirs = best_processes(run_vix(data), (sys.executable, "-c", read))
        detail = f"{ours.seconds:.2f} s / {theirs.seconds:.2f} s"
        show(
            f"VIX process on {data}, over a pandas process",
            ours.seconds / theirs.seconds,
            target,
            detail,
        )
        show(f"Its peak memory on {data}, MB", ours.megabytes, 900, "")


def against_peers():
    vix, call = rulesengine.load("tsx60_vix"), rulesengine.load("tsx60_covered_call")
    history, intraday = workload("history"), workload("intraday")
    against_peer(
        "a pandas VIX, on history",
        100,
        lambda: peers.pandas_vix(history),
        lambda: vix.run(history, as_of=VIX.as_of, parameters=VIX.parameters),
    )
    against_peer(
        "a pandas VIX, on intraday",
        100,
        lambda: peers.pandas_vix(intraday, SNAPSHOTS),
        lambda: vix.run(intraday, as_of=VIX.as_of),
    )
    against_peer(
        "the covered call in `bt`",
        1,
        lambda: peers.bt_covered_call(history),
        lambda: call.run(history, "monthly"),
    )


def against_peer(name, target, theirs, ours):
    frames = []
    slow, (quick,) = timed(lambda: frames.append(theirs())), best(ours, repeats=3)
    levels, expected = ours().level, frames[0].level
    np.testing.assert_allclose(levels[: len(expected)], expected, rtol=1e-9)
    slow *= len(levels) / len(expected)
    scaled = f", scaled up from {len(expected):,} rows" * (len(levels) > len(expected))
    detail = f"{slow:.1f} s{scaled} / {quick:.2f} s, same levels"
    show(f"Times faster than {name}", slow / quick, target, detail, at_least=True)


def csv_input():
    path = HOME / "history.csv"
    if not path.exists():
        plain = pyarrow.csv.WriteOptions(quoting_style="none")
        pyarrow.csv.write_csv(pq.read_table(workload("history") / "options.parquet"), path, plain)
    schema = (
        rulesengine.load("tsx60_covered_call").evaluator.editions("monthly")[0].inputs["options"]
    )
    ours, theirs = best(
        lambda: open_source(None, {"options": path}).table(schema),
        lambda: pyarrow.csv.read_csv(path),
        repeats=5,
    )
    show("CSV input, over pyarrow's reader", ours / theirs, 1.5, f"{ours:.2f} s / {theirs:.2f} s")


def waiting():
    (shown,) = best_processes((*RULESENGINE, "--help"))
    show("`--help`, s", shown.seconds, 0.3, "")
    spec = Path(shutil.copy(SHIPPED / "tsx60_straddle.yaml", HOME / "edited.yaml"))
    call = (*RULESENGINE, "run", spec, "--data", workload("history"), "--to", "2009-04-01")
    spec.write_text(f"{spec.read_text()}\n# {os.urandom(8).hex()}\n")
    first, (warm,) = process(*call), best_processes(call, repeats=2)
    show(
        "Added by the first run after an edit, s",
        first.seconds - warm.seconds,
        3,
        "`tsx60_straddle`",
    )
    (every,) = best_processes((*RULESENGINE, "check", *shipped_ids()), repeats=2)
    show("`check` of all shipped specs, s", every.seconds, 20, "")
    each = best_processes(*((*RULESENGINE, "check", name) for name in shipped_ids()), repeats=2)
    seconds, name = max(zip((run.seconds for run in each), shipped_ids(), strict=True))
    show("`check` of the slowest one, s", seconds, 5, f"`{name}`")


def scale():
    one, ten = best_processes(run_vix("intraday"), run_vix("intraday_10x"), repeats=2)
    show(
        "Ten times intraday, over once",
        ten.seconds / one.seconds,
        12,
        f"{ten.seconds:.1f} s / {one.seconds:.2f} s",
    )
    show("Its peak memory, MB", ten.megabytes, 2000, "")


SECTIONS = (calculation, processes, against_peers, csv_input, waiting, scale)

if __name__ == "__main__":
    print(f"{hardware()}\n\n| Job | Measured | Target | | Detail |\n|---|---|---|---|---|")
    for section in SECTIONS:
        if section.__name__ in (sys.argv[1:] or [section.__name__]):
            section()
