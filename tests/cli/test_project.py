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


def test_a_copy_holds_its_shared_files_and_is_told_from_the_shipped_spec(command, tmp_path):
    command("new", "tsx60_futures", "--from", "tsx60_futures")
    assert (tmp_path / "lib/corra.yaml").is_file()
    assert "warning" not in command("list", "tsx60_futures").stderr
    with (tmp_path / "tsx60_futures.yaml").open("a") as file:
        file.write("# mine\n")
    for name in ("list", "run"):
        assert "For your own, write tsx60_futures.yaml" in command(name, "tsx60_futures").stderr


def test_a_spec_in_a_subfolder_is_not_left_out_in_silence(command, tmp_path):
    command("new", "one")
    command("new", "two")
    (tmp_path / "one").rename(tmp_path / "specs")
    (tmp_path / "two").rename(tmp_path / "specs/two")
    assert "two.yaml is left out" in command("list").stderr
    assert command("list", "specs", "specs/two").stderr == ""


def test_an_id_can_be_imported(command):
    done = command("new", "yield")
    assert (done.returncode, "yield_index" in done.stderr) == (2, True)


def test_a_run_repeats_a_pitfall_and_a_build_a_failing_example(command, tmp_path):
    command("new", "one")
    spec = tmp_path / "one/one.yaml"
    slip = "mean(prices[t].close for d in trading[t-1 .. t]) + 1 point"
    spec.write_text(spec.read_text().replace("prices[t].close", slip))
    for _ in ("compiled", "cached"):
        assert "warning: W303" in command("run", spec, "--data", "one/data").stderr
    assert "one fails its checks" in command("build", spec).stderr


def test_a_spec_with_a_mistake_can_be_copied(command, tmp_path):
    (tmp_path / "draft.yaml").write_text("language: 1\nid: draft\nuse: [lib/expiries]\n")
    assert command("new", "second", "--from", "draft.yaml").returncode == 0
    assert "id: second" in (tmp_path / "second.yaml").read_text()
    assert (tmp_path / "lib/expiries.yaml").is_file()
