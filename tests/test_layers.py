"""Imports run one way, and the engine knows no index."""

import ast
import re

from rulesengine.language.locations import shipped_ids
from tests.conftest import ROOT

# A package may import those on later lines.
LAYERS = [
    {"cli", "__main__"},
    {"site"},
    {"review"},
    {"proofs"},
    {"__init__"},
    {"engine"},
    {"data", "sample", "interpreter", "compiler"},
    {"analysis"},
    {"language"},
    {"runtime"},
    {"version"},
]
DEPTH = {name: depth for depth, names in enumerate(LAYERS) for name in names}
SOURCES = {
    path: path.relative_to(ROOT / "rulesengine").parts[0].removesuffix(".py")
    for path in (ROOT / "rulesengine").rglob("*.py")
}


def imported(path):
    for node in ast.walk(ast.parse(path.read_text())):
        if isinstance(node, ast.ImportFrom):
            assert node.level == 0, f"{path} has a relative import"
            yield from (f"{node.module}.{alias.name}" for alias in node.names)
        elif isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)


def test_imports_run_one_way():
    upward = [
        (str(path), name)
        for path, own in SOURCES.items()
        for name in imported(path)
        if name.startswith("rulesengine.") and (other := name.split(".")[1]) != own
        if DEPTH.get(other, DEPTH["__init__"]) <= DEPTH[own] and own != "__main__"
    ]
    assert upward == []


def test_evaluators_import_only_the_runtime():
    names = {
        name for path in (ROOT / "generated/evaluators").glob("*.py") for name in imported(path)
    }
    assert names == {"rulesengine.runtime.api", "rulesengine.runtime.scalar"}


def test_the_engine_names_no_methodology():
    # The command line's examples and the demo name shipped specs, as a user would.
    names = re.compile("|".join([*shipped_ids(), r"\bXIU\b", r"\bVIX\b"]))
    knowing = [
        str(p)
        for p, own in SOURCES.items()
        if own not in ("sample", "cli") and names.search(p.read_text())
    ]
    assert knowing == []
