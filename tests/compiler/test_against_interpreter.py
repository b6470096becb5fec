"""The compiled evaluator equals the interpreter: values, missing values, events and errors."""

import os
from collections import Counter

import numpy as np
import pytest

from rulesengine.analysis.pipeline import read_model
from rulesengine.compiler.cycles import find_cycles
from rulesengine.data.output import csv_text
from rulesengine.engine.loading import Request, evaluator_of
from rulesengine.interpreter.inline import InlineData
from rulesengine.interpreter.machine import Interpreter, make_setting
from rulesengine.interpreter.outputs import interpret
from rulesengine.runtime.errors import CalculationError
from rulesengine.runtime.outputs import stack
from rulesengine.runtime.values import spell
from tests.compiler.random_specs import Writer

SEEDS = range(*map(int, os.environ.get("RULESENGINE_SEEDS", "0:150").split(":")))


def case(seed):
    writer = Writer(seed)
    variant = "ab"[seed % 2]
    model = read_model("random.yaml", writer.spec().encode(), lambda name: None)
    return model, InlineData(writer.data(), variant), variant


def interpreted(model, data, variant, last):
    try:
        return interpret(Interpreter(model, make_setting(model, data, variant)), "daily", last)
    except CalculationError:
        return None


def fallbacks(result):
    # Ignored rows come of reading an input, which a loop may do in case it is needed.
    return [event for event in result.events if event.rule != "ignored row"]


@pytest.mark.parametrize("seed", SEEDS)
def test_both_agree_up_to_the_first_error_and_both_stop_there(seed, take_shortcuts):
    if seed % 3:
        take_shortcuts()
    model, data, variant = case(seed)
    evaluator = evaluator_of(model)
    first, last = make_setting(model, data, variant).span
    while (expected := interpreted(model, data, variant, last)) is None:
        with pytest.raises(CalculationError):
            evaluator.calculate(data, Request(variant, end=spell(last)))
        if last == first:
            return
        last = max(first, last - 3)
    found = evaluator.calculate(data, Request(variant, end=spell(last)))
    for ours, theirs in zip(found.columns, expected.columns, strict=True):
        np.testing.assert_allclose(
            ours.values, theirs.values, rtol=1e-9, atol=1e-11, err_msg=ours.name
        )
    assert fallbacks(found) == fallbacks(expected)


@pytest.mark.parametrize("seed", SEEDS[:60])
def test_variants_together_equal_each_alone(seed):
    model, data, _ = case(seed)
    evaluator = evaluator_of(model)
    try:
        alone = stack([evaluator.calculate(data, Request(variant)) for variant in "ab"], ["a", "b"])
    except CalculationError:
        with pytest.raises(CalculationError):
            evaluator.calculate(data)
    else:
        together = evaluator.calculate(data)
        assert (csv_text(together), fallbacks(together)) == (csv_text(alone), fallbacks(alone))


def test_the_random_specs_reach_every_kind_of_cycle_and_outcome():
    seen = Counter()
    for seed in range(40):
        model, data, variant = case(seed)
        seen.update(cycle.method for cycle in find_cycles(model))
        result = interpreted(model, data, variant, np.inf)
        seen["error"] += result is None
        if result:
            seen["missing"] += np.isnan(result.columns[1].values).any()
            seen["values"] += len(set(result.columns[1].values.round(6))) > 3
            seen["events"] += bool(fallbacks(result))
    assert {kind for kind, count in seen.items() if count} == {
        "scan", "loop", "stepped", "error", "missing", "values", "events",
    }  # fmt: skip
