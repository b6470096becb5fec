"""An engineer's own repository of specs: new, build, and what CI runs."""

import re

import pytest

import rulesengine
from rulesengine.cli.main import app


def test_build_check_fails_only_where_the_folder_is_stale(command, tmp_path):
    assert command("new", "mine").returncode == 0
    spec, evaluator = tmp_path / "mine/mine.yaml", tmp_path / "generated/evaluators/mine.py"
    assert command("build", "--check", spec).returncode == 1
    assert not evaluator.exists()
    assert command("build", spec).returncode == 0
    assert command("build", "--check", spec).returncode == 0
    before = evaluator.read_text().splitlines()

    spec.write_text(re.sub(r"^# (revisions|  )", r"\1", spec.read_text(), flags=re.MULTILINE))
    stale = command("build", "--check", spec)
    assert stale.returncode == 1 and "evaluators/mine.py" in stale.stderr
    command("build", spec)
    added = [line for line in evaluator.read_text().splitlines() if line not in before]
    assert len(added) <= 8 and any("exposure.revise(" in line for line in added)


def test_building_one_spec_keeps_the_others_and_foreign_files(command, tmp_path):
    command("build", "overnight_index")
    (tmp_path / "generated/docs/mine.txt").write_text("mine")
    command("build", "tsx60_futures")
    assert "overnight_index" in (tmp_path / "generated/docs/index.html").read_text()
    assert (tmp_path / "generated/docs/mine.txt").exists()


def test_new_and_demo_overwrite_nothing(command, tmp_path):
    (tmp_path / "mine").mkdir()
    (tmp_path / "mine/notes.txt").write_text("mine")
    assert [command(name, "mine").returncode for name in ("new", "demo")] == [2, 2]
    assert [path.name for path in (tmp_path / "mine").iterdir()] == ["notes.txt"]


def test_list_tells_from_when_each_input_is_needed(command):
    assert "cdor (before 2024-07-02)" in command("list", "tsx60_vix").stdout


def test_version(command):
    assert command("--version").stdout == f"rulesengine {rulesengine.__version__}\n"


@pytest.mark.parametrize("registered", app.registered_commands, ids=lambda found: found.name)
def test_each_help_has_an_example(registered):
    assert f"rulesengine {registered.name}" in registered.callback.__doc__
