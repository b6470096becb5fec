"""`diff` on the commits of a repository."""

import json
import os
import subprocess

import pytest

from tests.review.diff.specs import INDEX, PRICES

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
