"""On the shipped specs: the value is that of `run`, and the steps say what reviewers ask."""

import functools
import json

import numpy as np
import pytest

from rulesengine.analysis.pipeline import load_model
from rulesengine.data.source import open_source
from rulesengine.engine.loading import Request, load
from rulesengine.language.locations import shipped_ids
from rulesengine.review.explain.answering import explain
from rulesengine.review.explain.document import as_document
from rulesengine.review.explain.question import Question
from rulesengine.review.explain.text import as_tree
from rulesengine.runtime.values import spell
from rulesengine.sample import base_date

model_of = functools.cache(load_model)


def spelled(column, row):
    value = column.values[row]
    return value if column.kind == "text" else spell(value, column.kind)


@pytest.mark.parametrize("spec", shipped_ids())
def test_the_value_equals_that_of_run_to_the_last_digit(spec, short_market):
    model, loaded, source = model_of(spec), load(spec), open_source(short_market)
    variant = model.variants[-1] or None
    settings = {"base_date": base_date("2024-04-01")} if model.is_stateful else {}
    for table, output in loaded.evaluator.outputs.items():
        result = loaded.calculate(source, Request(variant, table, None, settings))
        column = next((c for c in result.columns if c.kind == "number"), None)
        filled = np.flatnonzero(~np.isnan(column.values)) if column else []
        for row in np.random.default_rng(0).choice(filled, 1) if column else ():
            keys = [f"{k}={spelled(result.column(k), row)}" for k in output.key if k != "date"]
            day = spelled(result.column("date"), row)
            question = Question(spec, column.name, day, tuple(keys), variant, table, None, settings)
            found = explain(model, loaded.evaluator, source, question)
            assert json.loads(json.dumps(as_document(found)))["value"] == column.values[row]
            assert repr(float(column.values[row])).removesuffix(".0") in as_tree(found)


# Call and put are equal at 30, so that is the forward and K0. Later days have calls only.
CHAIN = [
    *(("put", 24, 0.05, 0.10), ("put", 25, 0, 0.05), ("put", 26, 0, 0.05), ("put", 27, 0.05, "")),
    *(("put", 28, 0.20, 0.10), ("put", 29, 0.10, 0.20), ("put", 30, 0.50, 0.60)),
    *(("call", 30, 0.50, 0.60), ("call", 31, 0.10, 0.20)),
]


@pytest.fixture
def vix(desk):
    lines = [
        f"{day},{expiry},{','.join(map(str, quote))}"
        for day in ("2024-08-28", "2024-08-29", "2024-08-30")
        for expiry in ("2024-09-20", "2024-10-18")
        for quote in CHAIN
        if day == "2024-08-28" or quote[0] == "call"
    ]
    data = desk.folder / "data"
    (data / "options.csv").write_text("\n".join(["date,expiry,type,strike,bid,ask", *lines]))
    (data / "corra.csv").write_text("date,rate\n2024-08-27,4.5\n")
    (data / "tbill_yields.csv").write_text("date,m1,m2,m3\n2024-08-27,4.2,4.1,4.0\n")
    return lambda *arguments: desk("explain", "tsx60_vix", *arguments, "--data", "data")


def test_each_strike_is_listed_as_used_or_dropped_with_its_reason(vix):
    lines = [" ".join(line.split()) for line in vix("level", "--on", "2024-08-28").out.splitlines()]
    for says in (
        "put 24 0.05 0.1 dropped, as it lies past two zero bids in a row options.csv, row 2",
        "put 26 0 0.05 dropped, as its bid is zero options.csv, row 4",
        "put 27 0.05 no value dropped, as it lacks a bid or an ask options.csv, row 5",
        "put 28 0.2 0.1 dropped, as its quote is not eligible options.csv, row 6",
        "put 29 0.1 0.2 used options.csv, row 7",
        "call 31 0.1 0.2 used options.csv, row 19",
    ):
        assert any(line.endswith(says) for line in lines), says


def test_a_table_can_be_asked_for_by_name(vix):
    found = vix("candidate", "--on", "2024-08-28", "--key", "n=2", "--format", "json").json
    assert [r["strike"] for r in found["step"]["rows"] if r["verdict"] == "used"] == [29, 30, 31]


def test_a_flatline_says_why_and_from_which_day_the_level_is(vix):
    last = vix("level", "--on", "2024-08-28", "--format", "json").json
    found = vix("level", "--on", "2024-08-30", "--key", "time=16:00", "--format", "json").json
    assert found["value"] == last["value"] > 0
    assert "no strike of a term has a usable bid" in found["events"][0]["cause"]
    (leaf,) = (step for step in found["step"]["steps"] if step["kind"] == "earlier")
    assert leaf["date"] == "2024-08-28"
