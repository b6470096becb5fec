import hashlib
import html
import json
import re
import subprocess

import pytest

from rulesengine.cli.demo import write_reports
from rulesengine.review.diff.report import make_report
from rulesengine.review.diff.sides import read_side
from rulesengine.runtime.errors import RulesEngineError
from tests.review.diff.specs import INDEX, PRICES, edited, verdicts


@pytest.fixture
def folder(tmp_path, monkeypatch):
    (tmp_path / "old.yaml").write_text(INDEX)
    (tmp_path / "prices.csv").write_text(PRICES)
    monkeypatch.chdir(tmp_path)
    return tmp_path


def test_exit_codes(folder, command):
    (folder / "same.yaml").write_text(edited(INDEX, {"Return": "Gain"}))
    done = command("diff", "old.yaml", "same.yaml")
    assert (done.returncode, "Nothing is material" in done.stdout) == (0, True)
    (folder / "broken.yaml").write_text(edited(INDEX, {"* Return": "* Retrun"}))
    done = command("diff", "old.yaml", "broken.yaml")
    assert (done.returncode, "Unknown name 'Retrun'" in done.stderr) == (2, True)


def test_json(folder, command):
    (folder / "new.yaml").write_text(edited(INDEX, {"value: 50%": "value: 100%"}))
    done = command("diff", "old.yaml", "new.yaml", "--data", ".", "--format", "json")
    document = json.loads(done.stdout)
    assert (done.returncode, document["version"], document["material"]) == (1, 1, True)
    assert [(c["name"], c["old"], c["new"]) for c in document["changes"]] == [
        ("exposure", "50%", "100%")
    ]
    assert document["impact"]["outputs"][0]["difference"]["first"] == "2024-01-03"


def test_html_stands_alone_and_escapes_the_spec(folder, command):
    edits = {"* Return": "* Return * 2", "The level.": "<script>alert(1)</script>"}
    (folder / "new.yaml").write_text(edited(INDEX, edits))
    assert command("diff", "old.yaml", "new.yaml", "--data", ".", "--out", "a.html").returncode == 1
    page = (folder / "a.html").read_text()
    assert "<script" not in page and not re.search(r'(src|href)="(?!#|data:)', page)
    assert page.index("Summary") < page.index('class="marked"') < page.index("<svg")
    assert all(hashlib.sha256(text.encode()).hexdigest() in page for text in (INDEX, PRICES))


def test_a_commit_brings_its_own_shared_files(folder):
    (folder / "specs/lib").mkdir(parents=True)
    (folder / "specs/a.yaml").write_text(
        edited(INDEX, {"  fee: 0%\n": "", "units:": "use: [lib/fee]\nunits:"})
    )
    (folder / "specs/lib/fee.yaml").write_text("language: 1\nparameters: {fee: 0%}\n")
    who = ["-c", "user.name=Test", "-c", "user.email=test@example.com"]
    for step in (["init", "-q"], ["add", "specs"], [*who, "commit", "-qm", "First"]):
        subprocess.run(["git", *step], check=True)
    (folder / "specs/lib/fee.yaml").write_text("language: 1\nparameters: {fee: 1%}\n")
    for label in ("HEAD:specs/a.yaml", "HEAD@{0}:specs/a.yaml@2024-01-02"):
        assert verdicts(make_report(read_side(label), read_side("specs/a.yaml"))) == {
            "fee": "material"
        }
    with pytest.raises(RulesEngineError, match="has no file specs/b"):
        read_side("HEAD:specs/b.yaml")


@pytest.mark.parametrize(
    ("label", "cause"),
    [
        ("old.yaml@2024-13-01", "2024-13-01"),
        ("old.yaml@", "no date after"),
        ("absent.yaml", "neither a shipped spec"),
        ("nowhere:old.yaml", "no commit 'nowhere'"),
        ("--all:old.yaml", "is no GITREV:PATH"),
    ],
)
def test_a_side_that_cannot_be_read(folder, label, cause):
    with pytest.raises(RulesEngineError, match=cause):
        read_side(label)


def test_the_reports_of_the_demo(short_market, tmp_path):
    cdor, lag = (path.read_text() for path in write_reports(short_market, tmp_path))
    assert "tbill_yields in place of cdor" in cdor and "parameter settlement_lag" in lag
    assert all("Yes. On this data" in page and "not compared" not in page for page in (cdor, lag))


def test_the_answer_names_the_limits_of_the_run(folder, command):
    (folder / "new.yaml").write_text(edited(INDEX, {"value: 50%": "value: 100%"}))
    limits = ["--from", "2024-01-04", "--to", "2024-01-05", "--set", "fee=1%", "--table", "levels"]
    said = " ".join(command("diff", "old.yaml", "new.yaml", "--data", ".", *limits).stdout.split())
    answer = said[said.index("Does a number change?") : said.index("WARNING")]
    assert "first on 2024-01-04 of the days compared. Earlier days may differ too." in answer
    assert "fee set to 1%; only the output levels; days from 2024-01-04; days up to" in answer
    assert "'Largest' is by absolute difference" in said


def test_the_page_tells_the_difference_from_the_sides(folder, command):
    (folder / "new.yaml").write_text(edited(INDEX, {"value: 50%": "value: 100%"}))
    page = command("diff", "old.yaml", "new.yaml", "--data", ".", "--format", "html").stdout
    assert re.findall(r'class="line (c\d)"', page) == ["c0", "c1", "c2"]
    assert "The value of 'level' differs on 3 of the 4 days compared" in html.unescape(page)
    assert "The largest absolute difference is +5 " in page


def test_an_added_output_that_becomes_the_default_is_said_to(folder, command):
    first = edited(INDEX, {"outputs:\n": "outputs:\n  other: {columns: {level: 1}}\n"})
    (folder / "new.yaml").write_text(first)
    assert "that a run gives by default" in command("diff", "old.yaml", "new.yaml").stdout


def test_a_report_is_not_written_over_a_spec(folder, command):
    assert command("diff", "old.yaml", "old.yaml", "--out", "old.yaml").returncode == 2
    assert (folder / "old.yaml").read_text() == INDEX
