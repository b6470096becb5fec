import multiprocessing
import sys

import pytest

from rulesengine.proofs import processes
from rulesengine.proofs.audit import audit_spec
from tests.proofs.toys import claim, toy_text


@pytest.mark.parametrize("method", ["spawn", "fork"] if sys.platform == "linux" else ["spawn"])
def test_a_second_process_changes_no_finding(method, tmp_path, monkeypatch):
    monkeypatch.setattr(processes, "starter", lambda: multiprocessing.get_context(method))
    spec = tmp_path / "toy.yaml"
    spec.write_text(toy_text("x: a / b + p", "claims:\n" + claim("a == b")))
    alone, shared = audit_spec(spec), audit_spec(spec, in_two=True)
    assert {found.code for found in shared.diagnostics} == {"E604", "W601"}
    assert [d.render() for d in shared.diagnostics] == [d.render() for d in alone.diagnostics]
    assert shared.findings.verdicts == alone.findings.verdicts
