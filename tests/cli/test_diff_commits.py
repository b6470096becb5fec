"""`diff` on the commits of a repository."""

import json
import os
import re
import subprocess

import pytest

from rulesengine.review.diff.folders import read_folder
from tests.review.diff.specs import INDEX, PRICES, edited

REVISED = INDEX + "revisions: [{from: 2024-01-04, why: A fee., parameters: {fee: 1%}}]\n"


@pytest.fixture
def folder(tmp_path, monkeypatch):
    (tmp_path / "specs").mkdir()
    (tmp_path / "prices.csv").write_text(PRICES)
    monkeypatch.chdir(tmp_path)
    subprocess.run(["git", "init", "-q"], check=True)
    return tmp_path


def commit(tag, day):
    who = ["-c", "user.name=Test", "-c", "user.email=test@example.com"]
    dated = {**os.environ, "GIT_COMMITTER_DATE": f"{day}T12:00:00+00:00"}
    for step in (["add", "-A"], [*who, "commit", "-qm", tag], ["tag", tag]):
        subprocess.run(["git", *step], check=True, env=dated)


@pytest.mark.parametrize("form", ["text", "json", "html"])
def test_a_backdated_revision_and_the_commit_dates_are_in_every_format(folder, command, form):
    (folder / "specs/a.yaml").write_text(INDEX)
    commit("v1", "2023-12-01")
    (folder / "specs/a.yaml").write_text(REVISED)
    commit("v2", "2024-02-01")
    said = command("diff", "v1:specs/a.yaml", "v2:specs/a.yaml", "--format", form).stdout
    assert "A revision is backdated" in said and "History is rewritten" not in said
    assert "2023-12-01" in said and "2024-02-01" in said
    if form == "json":
        found = json.loads(said)
        assert (found["new"]["commit_date"], found["revisions"][0]["backdated"]) == (
            "2024-02-01",
            True,
        )


def write(folder, **specs):
    for name, text in specs.items():
        (folder / f"specs/{name}.yaml").write_text(text.replace("id: small", f"id: {name}"))


@pytest.fixture
def versions(folder):
    user = edited(INDEX, {"  fee: 0%\n": "", "units:": "use: [fees]\nunits:"})
    fees = "language: 1\nparameters: {fee: 0%}\n"
    write(folder, gone=INDEX, kept=INDEX, revised=INDEX, user=user, fees=fees, mapping="mapping: 1")
    commit("v1", "2023-12-01")
    (folder / "specs/gone.yaml").unlink()
    (folder / "specs/kept.yaml").rename(folder / "specs/moved.yml")
    write(folder, fresh=INDEX, revised=REVISED, fees=fees.replace("0%", "1%"))
    commit("v2", "2024-02-01")
    return folder


@pytest.mark.parametrize("new", ["v2:specs", "specs"])
def test_folders_are_matched_by_id(versions, command, new):
    done = command("diff", "v1:specs/", new, "--format", "json")
    found = json.loads(done.stdout)
    assert (done.returncode, found["version"], found["material"]) == (1, 1, True)
    assert (found["added"], found["removed"], found["unchanged"]) == (["fresh"], ["gone"], ["kept"])
    changes = {name: [c["name"] for c in one["changes"]] for name, one in found["changed"].items()}
    assert changes == {"revised": ["fee"], "user": ["fee"]}


def test_folders_as_text_and_as_one_page(versions, command):
    page = command("diff", "v1:specs", "v2:specs", "--data", ".", "--format", "html").stdout
    assert page.count("<html") == 1 and page.count("Yes. On this data") == 2
    assert "<script" not in page and not re.search(r'(src|href)="(?!#|data:)', page)
    ids = re.findall(r' id="(.*?)"', page)
    assert len(ids) == len({*ids}) and {"spec-revised", "spec-user"} <= {*ids}
    said = command("diff", "v1:specs", "v2:specs").stdout
    assert "5 specs: 2 changed, 1 removed, 1 added, 1 unchanged." in said
    assert "WARNING: revised: A revision is backdated" in said
    assert "Shared files that differ: fees.yaml." in said and "fees.yaml" in page
    assert "v1:specs/gone.yaml" in page and "v2:specs/fresh.yaml" in page
    assert said.count("1. parameter fee: material") == 2


def test_the_folder_here_in_a_commit_and_with_a_date(versions, monkeypatch):
    monkeypatch.chdir(versions / "specs")
    specs = read_folder("v1:.@2024-01-03").specs
    assert [*specs] == ["gone", "kept", "revised", "user"]
    assert (specs["user"].as_of, specs["user"].borrowed) == ("2024-01-03", ())


def test_a_removed_spec_is_material_and_an_added_one_is_not(folder, command):
    write(folder, a=INDEX)
    commit("v1", "2023-12-01")
    write(folder, b=INDEX)
    assert command("diff", "v1:specs", "specs").returncode == 0
    assert command("diff", "specs", "v1:specs").returncode == 1


def test_a_spec_that_does_not_run_hides_no_other(folder, command):
    write(folder, a=INDEX, b=INDEX.replace("prices", "absent"))
    commit("v1", "2023-12-01")
    write(folder, a=REVISED, b=REVISED.replace("prices", "absent"))
    done = command("diff", "v1:specs", "specs", "--data", ".", "--format", "json")
    found = json.loads(done.stdout)
    assert (done.returncode, [*found["not_run"]]) == (2, ["b"])
    assert found["changed"]["a"]["impact"] and found["changed"]["b"]["changes"]


@pytest.mark.parametrize(
    ("sides", "extra", "cause"),
    [
        ("v1 HEAD", "", "rulesengine diff v1:specs HEAD:specs"),
        ("v1:specs specs/a.yaml", "", "'v1:specs' is a folder and 'specs/a.yaml' a spec"),
        ("v1:spces specs", "", "has no file or folder spces"),
        ("v1:. .", "", "holds no spec"),
        ("v1:specs specs", INDEX.replace("id: small", "id: a"), "have the same id, 'a'"),
        ("v1:specs specs", INDEX.replace("id: small\n", ""), "specs/b.yaml"),
    ],
    ids=["revisions", "mixed", "absent", "empty", "one id twice", "broken"],
)
def test_what_cannot_be_compared(folder, command, sides, extra, cause):
    write(folder, a=INDEX)
    commit("v1", "2023-12-01")
    if extra:
        write(folder, b=extra)
    done = command("diff", *sides.split())
    assert done.returncode == 2 and cause in done.stderr
