import importlib.util
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pandas as pd
import pytest

import rulesengine
from tests.conftest import ROOT
from tests.small_specs import PRICES, text_of


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv("RULESENGINE_CACHE", str(tmp_path / "cache"))
    (tmp_path / "spec.yaml").write_text(text_of("use: [shared]"))
    (tmp_path / "shared.yaml").write_text("language: 1\nformulas: {x: 'prices[t].close'}")
    (tmp_path / "prices.csv").write_text(PRICES)
    return tmp_path


def levels(folder):
    return rulesengine.load(folder / "spec.yaml").run(folder).x.tolist()


def test_an_edit_of_a_shared_file_is_not_hidden_by_the_cache(folder):
    assert levels(folder) == [10, 11, 12]
    (folder / "shared.yaml").write_text("language: 1\nformulas: {x: '-prices[t].close'}")
    assert levels(folder) == [-10, -11, -12]


@pytest.mark.parametrize(
    "damage", [lambda b: b"", lambda b: b[:-40], lambda b: b.replace(b"close", b"date")]
)
def test_a_damaged_cache_does_no_harm(folder, damage):
    levels(folder)
    (entry,) = (folder / "cache").glob("*.json")
    entry.write_bytes(damage(entry.read_bytes()))
    assert levels(folder) == [10, 11, 12]


def test_a_cache_that_cannot_be_written_does_no_harm(folder):
    (folder / "cache").write_text("a file, so that not even root can make the folder")
    assert levels(folder) == [10, 11, 12]


def test_runs_at_the_same_time_share_the_cache(folder, command):
    with ThreadPoolExecutor(4) as pool:
        done = list(pool.map(lambda _: command("run", "spec.yaml", "--data", "."), range(4)))
    assert {run.stdout for run in done} == {"date,x\n2024-06-27,10\n2024-06-28,11\n2024-07-02,12\n"}


def test_a_cached_run_loads_no_parser_prover_or_pandas(folder):
    levels(folder)
    script = (
        "import atexit, sys; atexit.register(lambda: print(*sys.modules));"
        "from rulesengine.cli.main import main; main()"
    )
    call = [sys.executable, "-c", script, "run", "spec.yaml", "--data", ".", "--out", "x.csv"]
    loaded = subprocess.run(
        call, cwd=folder, capture_output=True, text=True, check=True
    ).stdout.split()
    assert "numpy" in loaded
    assert not {"lark", "yaml", "sympy", "z3", "pandas", "jinja2"} & {*loaded}


RATES = pd.DataFrame({"date": pd.to_datetime(["2020-06-12", "2020-06-15"]), "rate": [3.65, 1.0]})


def test_the_api_takes_dataframes_and_python_values():
    frame = rulesengine.load("overnight_index").run(
        {"corra": RATES}, variant="corra", parameters={"base_value": 1000}
    )
    assert frame.columns.tolist() == ["date", "level"]
    assert frame.level.tolist() == pytest.approx([1000, 1000.3], abs=1e-9)


def test_a_committed_evaluator_runs_on_its_own():
    found = importlib.util.spec_from_file_location(
        "evaluator", ROOT / "generated/evaluators/overnight_index.py"
    )
    module = importlib.util.module_from_spec(found)
    found.loader.exec_module(module)
    assert module.run({"corra": RATES}, variant="corra").level.tolist() == pytest.approx(
        [100, 100.03]
    )
