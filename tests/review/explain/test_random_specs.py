"""Whatever a spec's formulas are, each can be explained and shown, with the plain value."""

import json
import os

import pytest

from rulesengine.analysis.pipeline import read_model
from rulesengine.engine.loading import evaluator_of
from rulesengine.interpreter.inline import InlineData
from rulesengine.interpreter.machine import Interpreter, make_setting
from rulesengine.review.explain.answering import explain
from rulesengine.review.explain.document import as_document
from rulesengine.review.explain.question import Question
from rulesengine.review.explain.text import as_tree
from rulesengine.runtime.errors import CalculationError
from rulesengine.runtime.values import spell
from rulesengine.site.explain_page import explain_page
from tests.compiler.random_specs import Writer

SEEDS = range(*map(int, os.environ.get("RULESENGINE_SEEDS", "0:8").split(":")))


@pytest.mark.parametrize("seed", SEEDS)
def test_each_daily_number_is_explained_or_refused_as_the_interpreter_has_it(seed):
    writer = Writer(seed)
    model = read_model("random.yaml", writer.spec().encode(), lambda name: None)
    data, evaluator = InlineData(writer.data(), "a"), evaluator_of(model)
    setting = make_setting(model, data, "a")
    days = Interpreter(model, setting).days(*setting.span)
    day = days[seed % len(days)].day
    rules = model.in_force("a", spell(day))
    for name, formula in rules.formulas.items():
        if formula.table or formula.arguments or rules.types[name].kind != "number":
            continue
        question = Question("random", f"formulas.{name}", spell(day), variant="a", back=seed % 2)
        found = explain(model, evaluator, data, question)
        value = json.loads(json.dumps(as_document(found), allow_nan=False))["value"]
        assert name in as_tree(found, every_row=True) and "<details" in explain_page(found)
        plain = Interpreter(model, setting)
        try:
            expected = plain.formula(name, plain.day(day)) * formula.per_base
        except CalculationError:
            assert found.refusal
        else:
            assert not found.refusal
            assert value == (pytest.approx(expected) if expected == expected else None)
