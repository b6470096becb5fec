import json

import pytest
from typer.testing import CliRunner

from rulesengine.cli.main import app
from tests.proofs.toys import claim, toy_text

_SHARED = "language: 1\nformulas:\n  sign(v): {cases: {v < 0: -1, otherwise: 1}}\n"


@pytest.fixture
def check(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(*arguments, **files):
        for name, text in files.items():
            (tmp_path / f"{name}.yaml").write_text(text)
        return CliRunner().invoke(app, ["check", *arguments])

    return run


def test_json_has_a_version_and_the_verdicts(check):
    text = toy_text("x: a + p", "claims:\n" + claim("a == b"))
    result = check("toy.yaml", "--format", "json", toy=text)
    report = json.loads(result.stdout)
    assert (result.exit_code, report["version"], report["errors"]) == (1, 1, 1)
    [spec] = report["specs"]
    assert [found["code"] for found in spec["diagnostics"]] == ["E604"]
    assert [(c["status"], c["residual"]) for c in spec["claims"]] == [("refuted", "a - b")]


def test_a_warning_fails_only_when_strict(check):
    assert check("toy.yaml", toy=toy_text("x: a / b + p")).exit_code == 0
    assert check("toy.yaml", "--strict").exit_code == 1


def test_a_broken_spec_does_not_hide_the_others(check):
    result = check("bad.yaml", "overnight_index", bad=toy_text("x: nowhere"))
    assert result.exit_code == 1
    assert "E201" in result.stdout
    assert "overnight_index: ok" in result.stdout


def test_a_shared_case_is_noted_only_if_no_spec_takes_it(check):
    def user(a, x):
        data = f'{{data: "date,a,b,p\\n2024-01-02,{a},0,1"}}'
        example = f"examples:\n  it: {{data: {data}, expect: {{2024-01-02: {{x: {x}}}}}}}\n"
        return toy_text("x: sign(a) + b * p", f"use: [shared]\n{example}")

    alone = check("up.yaml", "--strict", shared=_SHARED, up=user(5, 1), down=user(-5, -1))
    assert (alone.exit_code, alone.stdout.count("note W501")) == (0, 1)
    assert "W501" not in check("up.yaml", "down.yaml").stdout


def test_the_summary_is_in_plain_words_and_has_no_count_of_zero(check):
    assert check("toy.yaml", toy=toy_text("x: a / (1 + b * b) + p")).stdout.splitlines() == [
        "toy: ok.",
        "  Proved: 1 division, root, logarithm or power cannot fail.",
    ]
    text = toy_text("x: {cases: {a < 0: b, otherwise: p}}", "claims:\n" + claim("a * a >= 0"))
    said = check("toy.yaml", toy=text).stdout
    assert "Proved: 1 of 1 claim." in said and "division" not in said
    assert "exactly one case always applies in 1 of 1 rule with cases" in said
