"""Runs the manual's commands and snippets, and holds its tables to the code."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import yaml

from rulesengine.analysis.builtins import BUILTINS
from rulesengine.cli.main import app
from rulesengine.language.diagnostics import Report
from rulesengine.language.imports import read_bundle
from rulesengine.language.locations import SHIPPED, folder_reader
from rulesengine.sample import write_market
from tests.conftest import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, *tags):
    found = re.findall(r"^```(\w+)\n(.*?)^```", page.read_text(), re.MULTILINE | re.DOTALL)
    return [(tag, text) for tag, text in found if tag in tags]


@pytest.fixture(scope="session")
def demo_market(tmp_path_factory):
    write_market(folder := tmp_path_factory.mktemp("demo_market"))
    return folder


@pytest.mark.parametrize(
    "page", [p for p in PAGES if blocks(p, "sh", "python")], ids=lambda p: p.stem
)
def test_commands_and_snippets_run(page, tmp_path, demo_market):
    shutil.copytree(demo_market, tmp_path / "demo/market")
    shutil.copytree(ROOT / "docs/examples", tmp_path / "examples")
    people = {
        f"GIT_{role}_{part}": "test"
        for role in ("AUTHOR", "COMMITTER")
        for part in ("NAME", "EMAIL")
    }
    path = {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
    for tag, text in blocks(page, "sh", "python"):
        script = re.sub(r"\s+# exit 1$", " && exit 9 || test $? = 1", text, flags=re.MULTILINE)
        call = ["bash", "-ec", script] if tag == "sh" else [sys.executable, "-c", text]
        done = subprocess.run(
            call, cwd=tmp_path, env=os.environ | people | path, capture_output=True, text=True
        )
        assert done.returncode == 0, f"{text}\n{done.stdout[-2000:]}\n{done.stderr}"


@pytest.mark.parametrize(
    ("page", "folder"), [("docs/tutorial.md", ROOT / "docs/examples"), ("README.md", SHIPPED)]
)
def test_quoted_specs_are_word_for_word(page, folder):
    texts = [path.read_text() for path in folder.glob("*.yaml")]
    quoted = blocks(ROOT / page, "yaml")
    assert quoted and all(any(text in whole for whole in texts) for _, text in quoted)


def test_the_reference_uses_only_keys_that_exist():
    for _, text in blocks(ROOT / "docs/language.md", "yaml"):
        report = Report()
        read_bundle("page", f"language: 1\n{text}".encode(), folder_reader(SHIPPED), report)
        assert not report.diagnostics and yaml.compose(text)


def test_every_built_in_command_and_diagnostic_is_listed():
    manual = "\n".join(page.read_text() for page in PAGES)
    assert [
        n for n, b in BUILTINS.items() if f"| `{b.signature(n)}` | {b.doc} |" not in manual
    ] == []
    commands = (ROOT / "docs/commands.md").read_text()
    assert [c.name for c in app.registered_commands if f"`{c.name}" not in commands] == []
    sources = "\n".join(path.read_text() for path in (ROOT / "rulesengine").rglob("*.py"))
    assert {*re.findall(r'"([EW]\d{3})"', sources)} == {
        *re.findall(r"^\| `?([EW]\d{3})", manual, re.MULTILINE)
    }


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_links_lead_somewhere(page):
    for target, _, anchor in (
        link.partition("#") for link in re.findall(r"\]\((?!http)([^)]+)\)", page.read_text())
    ):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings]
