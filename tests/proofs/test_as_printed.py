"""Formulas as their publishers printed them, and two classic slips.

Each file in as_printed/ names a shipped spec and the text to replace in it. Below the dashes
stands what `check` must say, less the line numbers.
"""

import re
from pathlib import Path

import pytest
import yaml

from rulesengine.language.locations import SHIPPED
from rulesengine.proofs.audit import audit_spec

FILES = sorted(Path(__file__).with_name("as_printed").glob("*.txt"))


def said_about(case: dict[str, str], folder: Path) -> str:
    for name in {case["spec"], changed := case.get("file", case["spec"])}:
        text = (SHIPPED / f"{name}.yaml").read_text()
        if name == changed:
            assert text.count(case["shipped"]) == 1
            text = text.replace(case["shipped"], case["printed"])
        # The slip must be found without the spec's own claims and examples.
        text = re.sub(r"(?m)^(claims|examples):\n(( .*)?\n)*", "", text)
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / f"{name}.yaml").write_text(text)
    found = audit_spec(folder / f"{case['spec']}.yaml").diagnostics
    said = "\n\n".join(error.render() for error in found if error.severity == "error")
    return re.sub(r"(?m)^ *\d+ \|", "      |", re.sub(r"(?m)^\S+:\d+:\d+: ", "", said))


@pytest.mark.parametrize("file", FILES, ids=lambda file: file.stem)
def test_check_rejects_it(file, tmp_path):
    case, expected = file.read_text().split("\n---\n")
    assert expected.startswith("error")
    assert said_about(yaml.safe_load(case), tmp_path) == expected.rstrip("\n")
