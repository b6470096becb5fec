import hashlib
import json
import os
import shutil
import subprocess
import sys
import time
from pathlib import Path

import pytest

from rulesengine.data.source import open_source
from rulesengine.engine.loading import Request, load
from rulesengine.review.record.hashing import hash_file
from rulesengine.review.record.manifest import hash_ahead, write_manifest
from rulesengine.runtime.errors import DataError

VERSION_1 = Path(__file__).parent / "version_1"
MANIFEST = "levels.csv.manifest.json"


def sha256(path):
    return hashlib.sha256(Path(path).read_bytes()).hexdigest()


@pytest.fixture
def recorded(desk):
    assert desk.on_data("run", "--out", "levels.csv").status == 0
    return desk


def test_what_a_manifest_holds(desk):
    desk.on_data("run", "--out", "levels.csv", "--set", "base_date=2024-01-03")
    found = json.loads(Path(MANIFEST).read_text())
    assert found["spec"]["files"] == {"half.yaml": sha256("half.yaml")}
    hashes = {name: [file["sha256"] for file in files] for name, files in found["inputs"].items()}
    assert hashes == {"prices": [sha256("data/prices.csv")]}
    assert (found["output"]["sha256"], found["output"]["rows"]) == (sha256("levels.csv"), 4)
    assert found["overrides"] == {"base_date": "2024-01-03"}
    assert found["revisions"] == ["2024-01-05"]
    assert found["assumptions"] == ["A close may be one day old."]


@pytest.mark.parametrize("option", ["--to", "--as-of"])
def test_a_revision_that_was_not_applied_is_not_recorded(desk, option):
    desk.on_data("run", "--out", "levels.csv", option, "2024-01-04")
    assert json.loads(Path(MANIFEST).read_text())["revisions"] == []
    assert desk("verify", MANIFEST).status == 0


def test_the_hash_of_a_file_of_several_blocks(tmp_path):
    (tmp_path / "file").write_bytes(bytes(range(251)) * 20_000)
    assert hash_file(tmp_path / "file") == sha256(tmp_path / "file")


@pytest.mark.parametrize("ending", ["csv", "json", "xlsx", "parquet"])
def test_each_format_reproduces_and_shows_a_restated_value(desk, ending):
    desk.on_data("run", "--table", "fills", "--out", f"fills.{ending}")
    assert desk("verify", f"fills.{ending}").status == 0
    desk.edit("data/orders.csv", "=1+1,2024-01-03,3", "=1+1,2024-01-03,4")
    done = desk("verify", f"fills.{ending}.manifest.json")
    assert done.status == 1
    assert "2024-01-03 (id =1+1): now 404, recorded 303" in done.out
    assert "orders.csv is changed" in done.out and "prices" not in done.out


@pytest.mark.parametrize(
    ("name", "old", "new", "values", "what"),
    [
        ("data/prices.csv", "918", "919", "different", "input"),
        ("data/prices.csv", "918", "918.0", "identical", "input"),
        ("data/prices.csv", "700\n", "700\n2024-01-09,710\n", "extended", "input"),
        ("data/prices.csv", "2024-01-08,700\n", "", "different", "input"),
        ("data/prices.csv", "918", "91800", "no result", "input"),
        ("half.yaml", "value: 50%", "value: 51%", "different", "spec"),
        ("half.yaml", "The level.", "The index.", "identical", "spec"),
        ("levels.csv", ",101\n", ",102\n", "identical", "output"),
    ],
)
def test_what_changed_is_named(recorded, name, old, new, values, what):
    recorded.edit(name, old, new)
    done = recorded("verify", MANIFEST, "--format", "json")
    assert (done.status, done.json["reproduces"], done.json["values"]) == (1, False, values)
    assert [change["what"] for change in done.json["changes"]] == [what]


def test_a_new_mapping_file_is_a_change(recorded):
    Path("data/mapping.yaml").write_text("mapping: 1\ninputs:\n  prices: {missing: ['918']}\n")
    assert "mapping.yaml is new" in recorded("verify", MANIFEST).out


def test_it_survives_a_move_with_its_data(desk, monkeypatch):
    Path("out").mkdir()
    desk("run", "half.yaml", "--input", "prices=data/pri*.csv", "--out", "out/levels.csv")
    monkeypatch.chdir(desk.folder.parent)
    desk.folder.rename("moved [2]")
    assert desk("verify", f"moved [2]/out/{MANIFEST}").status == 0


def test_a_copy_is_verified_against_its_own_data(recorded):
    shutil.copytree(recorded.folder, "../copy")
    recorded.edit("../copy/data/prices.csv", "918", "919")
    assert recorded("verify", f"../copy/{MANIFEST}").status == 1


def test_it_survives_a_move_without_its_data(recorded):
    Path("archive").mkdir()
    Path("levels.csv").rename("archive/monday.csv")
    Path(MANIFEST).rename("archive/monday.csv.manifest.json")
    assert recorded("verify", "archive/monday.csv").status == 0
    Path("data").rename("elsewhere")
    done = recorded("verify", "archive/monday.csv")
    assert done.status == 2 and "--data DIR" in done.err
    assert recorded("verify", "archive/monday.csv", "--data", "elsewhere").status == 0


def test_a_manifest_of_version_1_still_verifies(desk):
    done = desk("verify", VERSION_1 / MANIFEST)
    assert done.status == 0 and "reproduces" in done.out


def test_another_release_that_gives_the_same_values_reproduces(recorded):
    found = json.loads(Path(MANIFEST).read_text())
    recorded.edit("levels.csv", ",101\n", ",101.00000000000001\n")
    found["engine"], found["output"]["sha256"] = "0.1", sha256("levels.csv")
    Path(MANIFEST).write_text(json.dumps(found))
    done = recorded("verify", MANIFEST)
    assert done.status == 0
    assert "to 12 significant digits" in done.out and "rulesengine 0.1" in done.out


def test_a_newer_version_is_refused(recorded):
    recorded.edit(MANIFEST, '"version": 1', '"version": 2')
    done = recorded("verify", MANIFEST)
    assert done.status == 2
    assert "version 2 of the manifest format" in done.err and "Upgrade" in done.err


def test_a_damaged_manifest_is_refused(recorded):
    text = Path(MANIFEST).read_text()
    whole = json.loads(text)
    parts = ("version", "spec", "request", "overrides", "data", "inputs", "output")
    damaged = [json.dumps(whole | {part: wrong}) for part in parts for wrong in (None, {"a": 1})]
    for content in ("", "[]", text[:200], *damaged):
        Path(MANIFEST).write_text(content)
        done = recorded("verify", MANIFEST)
        assert done.status == 2 and "manifest" in done.err, content


def test_an_input_written_during_the_run_gets_no_manifest(recorded):
    os.utime("data/prices.csv", (0, time.time() - 60))
    spec, source, started = load("half.yaml"), open_source("data"), time.time() - 30
    result = spec.calculate(source)
    assert write_manifest(spec, source, Request(), result, "levels.csv", started)
    recorded.edit("data/prices.csv", "918", "919")
    with pytest.raises(DataError, match="changed during the run"):
        write_manifest(spec, source, Request(), result, "levels.csv", started)
    assert not Path(MANIFEST).exists()


def test_a_hash_made_ahead_is_not_used_once_the_file_has_changed(recorded):
    spec, source = load("half.yaml"), open_source("data")
    hasher = hash_ahead(spec, source)
    hasher.hashes([Path("data/prices.csv").absolute()])
    recorded.edit("data/prices.csv", "918", "918.5")
    write_manifest(spec, source, Request(), spec.calculate(source), "levels.csv", hasher=hasher)
    assert sha256("data/prices.csv") in Path(MANIFEST).read_text()


def test_writing_a_manifest_loads_no_heavy_library():
    code = "import sys, rulesengine.review.record.manifest; print(*sys.modules)"
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    assert {"pandas", "lark", "yaml", "sympy", "jinja2"}.isdisjoint(done.stdout.split())
