"""Spec files as people save them, and as they get them wrong."""

import json
import random

import jsonschema
import pytest
import yaml

from rulesengine.analysis.pipeline import load_model, read_model
from rulesengine.compiler.module import compile_model
from rulesengine.engine.loading import evaluator_of
from rulesengine.interpreter.examples import run_examples
from rulesengine.language import tree
from rulesengine.language.diagnostics import Report, SpecError
from rulesengine.language.locations import SHIPPED, folder_reader, shipped_ids
from rulesengine.language.parser import parse
from rulesengine.language.printer import as_text
from rulesengine.language.records import json_schema
from rulesengine.language.source import standalone
from tests.conftest import ROOT
from tests.small_specs import model_of, result_of, text_of

SPEC = text_of("title: Montréal – test\nformulas:\n  x: 3 - 1\n")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_a_spec_saved_on_windows_is_the_same_spec(encoding):
    saved = read_model("a", SPEC.replace("\n", "\r\n").encode(encoding), lambda name: None)
    assert saved.bundle.spec.title == "Montréal – test"
    assert saved.bundle.digest == read_model("a", SPEC.encode(), lambda name: None).bundle.digest


def test_scalars_mean_what_they_look_like():
    model = model_of(
        "title: no\nparameters: {a: 09:30, b: 1e-3, c: 010}\n"
        "formulas: {x: (a - 00:00) / 1 hour + b + c}"
    )
    assert model.bundle.spec.title == "no"
    assert [p.value for p in model.rules[0].edition.parameters.values()] == [9.5 / 24, 0.001, 10]


def test_curly_quotes_around_a_value_are_quotes():
    model = model_of("title: A “fair” one\nformulas:\n  x: {is: “max(1, −2)”, doc: ‘a, b’}")
    formula = model.rules[0].formulas["x"]
    assert (as_text(formula.body), formula.doc) == ("max(1, -2)", "a, b")
    assert model.bundle.spec.title == "A “fair” one"


def test_what_is_pasted_from_a_pdf_reads_as_typed():
    pasted, typed = (
        parse(standalone(t, ""), Report()) for t in ("a – b × c ≤ “d”", 'a - b * c <= "d"')
    )
    assert pasted == typed and isinstance(typed, tree.Compare)


@pytest.mark.parametrize(
    "text",
    [
        "a - (b - c) / (d * e) + -f^(2 * g)",
        "(if a then b else c) * 2 otherwise not (d or e) and f",
        "last(o.k for o in q[.. t-1] if o.a == 1 by o.b descending, o.c until o.d in [1, 2])",
        "0 < a <= b and c",
        "x[t + (n + 1) cds days].y within 7 days",
    ],
)
def test_printing_a_tree_gives_its_text_back(text):
    assert as_text(parse(standalone(text, ""), Report())).replace("t - 1", "t-1") == text


@pytest.mark.parametrize("name", ["../outside", "/etc/passwd", "lib/../../outside", "link"])
def test_an_import_cannot_leave_its_folder(tmp_path, name):
    (tmp_path / "outside.yaml").write_text("language: 1\nformulas: {x: 1}")
    (tmp_path / "specs").mkdir()
    (tmp_path / "specs" / "link.yaml").symlink_to(tmp_path / "outside.yaml")
    with pytest.raises(SpecError, match="E107"):
        read_model("a", text_of(f"use: [{name}]").encode(), folder_reader(tmp_path / "specs"))


def test_an_id_cannot_be_a_path():
    with pytest.raises(SpecError, match="E203"):
        read_model("a", SPEC.replace("id: small", "id: ../small").encode(), lambda name: None)


def test_no_text_or_name_becomes_code():
    text = "a\"\"\"\nraise SystemExit\r#\\\u2028 ''' \\"
    quoted = json.dumps(text)
    result = result_of(f"""
    title: {quoted}
    parameters: {{rt: 1, spec: 2, loop: 3, lambda: 4, base_date: 2024-06-27}}
    assumptions: [{quoted}]
    formulas:
      x:
        doc: {quoted}
        start: 0
        note: {{when: x > 0, rule: {quoted}, says: {quoted}}}
        cases: {{"x[t-1] < 5": {{is: "import(sc)", ref: {quoted}}}, otherwise: "x[t-1]"}}
      sc: {{is: rt + spec + loop + lambda, ref: {quoted}}}
      import(class): class + x[t-1]
    """)
    assert result.column("x").values.tolist() == [0, 10, 10]
    assert {(event.rule, event.cause) for event in result.events} == {(text, text)}


@pytest.mark.parametrize("path", sorted(SHIPPED.rglob("*.yaml")), ids=lambda path: path.stem)
def test_the_json_schema_accepts_the_shipped_files(path):
    document = yaml.load(path.read_text(), Loader=yaml.BaseLoader)
    text = json.dumps(document).replace('"optional": "true"', '"optional": true')
    jsonschema.validate(json.loads(text), json_schema())


def test_the_json_schema_rejects_an_unknown_key():
    with pytest.raises(jsonschema.ValidationError):
        jsonschema.validate({"language": 1, "formulas": {"x": {"iz": 1}}}, json_schema())


def test_the_kept_spec_of_language_1_still_gives_its_examples():
    model = load_model(ROOT / "tests/fixtures/language_1/every_key.yaml")
    outcomes = run_examples(model)
    assert sum(len(outcome.expectations) for outcome in outcomes) >= 10
    assert [found.render() for outcome in outcomes for found in outcome.diagnostics] == []


SCRAPS = [
    *"()[]{}:,.-*/^'\"#&!|>%\t\0é", "\n", "\n  ", " .. ", " if ", " for o in ",
    " by ", "[t-1]", "[t+1]", " within ", "sum(", "latest(",
    "none", "t", "0", "1e999", "2024-02-30", "etf", "trading", " otherwise ",
]  # fmt: skip


@pytest.mark.parametrize("seed", range(8))
def test_a_damaged_spec_gives_a_model_or_diagnostics(seed):
    chance, outcomes = random.Random(seed), set()
    paths = [
        *sorted((ROOT / "docs/examples").glob("*.yaml")),
        ROOT / "tests/fixtures/language_1/every_key.yaml",
    ]
    for _ in range(25):
        path = chance.choice(paths)
        text = path.read_text()
        words = text.split()
        for _ in range(chance.choice([1, 1, 2, 4])):
            word = chance.choice(words)
            at = text.find(word, chance.randrange(len(text) // 2))
            new = chance.choice(
                [chance.choice(SCRAPS), chance.choice(words), word + chance.choice(SCRAPS), ""]
            )
            text = text[:at] + new + text[at + len(word) :] if at >= 0 else text
        try:
            model = read_model("a", text.encode(), folder_reader(path.parent))
        except SpecError as error:
            outcomes.add("refused")
            assert all(found.span.line >= 1 and found.help for found in error.diagnostics)
        else:
            outcomes.add("read")
            assert evaluator_of(model).id == model.id
            run_examples(model)
    assert "refused" in outcomes


@pytest.mark.parametrize("name", shipped_ids())
def test_a_shipped_spec_has_no_warning_and_compiles_the_same_each_time(name):
    model = load_model(name)
    assert model.warnings == ()
    assert compile_model(model) == compile_model(load_model(name))
