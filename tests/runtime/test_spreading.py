"""Date ranges, in memory or streamed, give the very results and events of one piece."""

import gc
import weakref

import numpy as np
import pyarrow.parquet as pq
import pytest

import rulesengine
from rulesengine.data.output import csv_text
from rulesengine.data.source import open_source
from rulesengine.engine.loading import Request, evaluator_of
from rulesengine.runtime import spreading
from rulesengine.runtime.errors import CalculationError
from rulesengine.runtime.spreading import Spreading
from rulesengine.runtime.values import spell
from tests.compiler.test_against_interpreter import case

BASE = {"base_date": "2024-04-15"}
RUNS = {
    "tsx60_vix": Request(),
    "tsx60_covered_call": Request(parameters=BASE),
    "tsx60_dynamic_income": Request("monthly", parameters=BASE),
    "tsx60_straddle": Request("vega_10", parameters=BASE),
}


def weekly_files(market, folder):
    """The options in a file a week, with no quotes from a Wednesday to the next Tuesday."""
    table = pq.read_table(market / "options.parquet")
    days = table["date"].cast("int32").to_numpy()
    gap = np.datetime64("2024-08-07").astype(int)
    kept = (days < gap) | (days > gap + 6)
    for week in np.unique((days + 3) // 7):
        pq.write_table(table.filter(kept & ((days + 3) // 7 == week)), folder / f"{week}.parquet")
    return {"options": folder}


@pytest.mark.parametrize("name", RUNS)
def test_shortcuts_change_nothing(name, short_market, tmp_path, take_shortcuts):
    spec = rulesengine.load(name)
    source = open_source(short_market, weekly_files(short_market, tmp_path))
    plain = spec.calculate(source, RUNS[name])
    take_shortcuts()
    quick = spec.calculate(source, RUNS[name])
    assert csv_text(quick) == csv_text(plain)
    assert quick.events == plain.events != ()


@pytest.mark.parametrize("name", RUNS)
def test_a_range_is_freed_without_the_collector(name, short_market, tmp_path, take_shortcuts):
    inputs, windows, most = weekly_files(short_market, tmp_path), weakref.WeakValueDictionary(), []
    source = open_source(short_market, inputs, stream_from_rows=3000)
    read = source.window

    def window(*arguments):
        table = read(*arguments)
        most.append(len(windows))
        windows[len(most)] = table.columns["bid"]
        return table

    source.window = window
    take_shortcuts()
    gc.disable()
    try:
        rulesengine.load(name).calculate(source, RUNS[name], Spreading(None, None, 1000, 1000))
    finally:
        gc.enable()
    assert len(most) > 15
    assert max(most) <= 5  # one for each thread, and one more


@pytest.mark.parametrize("name", RUNS)
@pytest.mark.parametrize("stream_from_rows", [10**9, 3000], ids=["in memory", "streamed"])
def test_ranges_change_nothing(name, stream_from_rows, short_market, tmp_path):
    spec, inputs, progress = rulesengine.load(name), weekly_files(short_market, tmp_path), []
    whole = spec.calculate(open_source(short_market, inputs), RUNS[name])
    source = open_source(short_market, inputs, stream_from_rows=stream_from_rows)
    spreading = Spreading(None, lambda *step: progress.append(step), 4000, 4000)
    ranged = spec.calculate(source, RUNS[name], spreading)
    assert csv_text(ranged) == csv_text(whole)
    assert ranged.events == whole.events
    across = {e.date for e in whole.events if e.rule in ("flatline", "carried quote")}
    assert across >= {"2024-08-09", "2024-08-12"}
    assert bool(progress) == (stream_from_rows == 3000)


def outcome(evaluator, source, request, spreading=None):
    try:
        result = evaluator.calculate(source, request, spreading)
    except CalculationError:
        return "error"
    return csv_text(result), [event for event in result.events if event.rule != "ignored row"]


@pytest.mark.parametrize("seed", range(40))
def test_random_specs_stream_to_the_same_outcome(seed, tmp_path):
    model, data, variant = case(seed)
    for name, text in data.texts.items():
        header, *lines = text.splitlines()
        (tmp_path / name).mkdir()
        for at in range(0, len(lines), 25):
            (tmp_path / name / f"{at}.csv").write_text("\n".join([header, *lines[at : at + 25]]))
    evaluator, request = evaluator_of(model), Request(variant, end=spell(19909))
    streamed = open_source(tmp_path, stream_from_rows=40)
    assert outcome(evaluator, streamed, request, Spreading(rows_streamed=20)) == outcome(
        evaluator, data, request
    )


def test_a_gap_in_a_streamed_input_is_still_named(short_market, tmp_path):
    inputs = weekly_files(short_market, tmp_path)
    (tmp_path / f"{(np.datetime64('2024-06-20').astype(int) + 3) // 7}.parquet").unlink()
    source = open_source(short_market, inputs, stream_from_rows=3000)
    with pytest.raises(
        CalculationError, match=r"on 2024-06-21: options has no fitting row for 2024-06-20"
    ):
        rulesengine.load("tsx60_covered_call").calculate(
            source, RUNS["tsx60_covered_call"], Spreading(rows_streamed=4000)
        )


@pytest.mark.parametrize("collects", [True, False])
def test_the_collector_is_as_the_host_had_it_while_streaming_and_after(
    collects, short_market, tmp_path
):
    source = open_source(short_market, weekly_files(short_market, tmp_path), stream_from_rows=3000)
    spec, seen = rulesengine.load("tsx60_vix"), set()
    spreading = Spreading(None, lambda *_: seen.add(gc.isenabled()), 4000, 4000)
    (gc.enable if collects else gc.disable)()
    try:
        spec.calculate(source, Request(), spreading)
        with pytest.raises(rulesengine.RulesEngineError):
            spec.calculate(source, Request(table="none"))
        assert (seen, gc.isenabled()) == ({collects}, collects)
    finally:
        gc.enable()


@pytest.mark.parametrize(("many", "is_shared"), [(10, True), (10_000, False)])
def test_an_input_that_fits_one_range_is_shared_only_for_many_results(
    many, is_shared, short_market, monkeypatch
):
    jobs, answer = [], spreading.answer
    monkeypatch.setattr(spreading, "answer", lambda run, job: jobs.append(job) or answer(run, job))
    monkeypatch.setattr(spreading, "_MANY_RESULTS", many)
    rows = pq.read_metadata(short_market / "options.parquet").num_rows
    source, request = open_source(short_market), Request(as_of="2024-08-30")
    rulesengine.load("tsx60_vix").calculate(source, request, Spreading(rows_in_memory=rows + 1))
    assert (len(jobs) > 1) == is_shared
