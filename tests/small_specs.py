"""Small specs around a few formulas, for tests of the language."""

import textwrap

from rulesengine.analysis.pipeline import read_model
from rulesengine.engine.loading import Request, evaluator_of
from rulesengine.interpreter.inline import InlineData

HEAD = """\
language: 1
id: small
units: [CAD, share]
main_input: prices
inputs:
  prices: {columns: {date: date, close: number}}
  quotes:
    key: [date, side, strike]
    columns: {date: date, side: {values: [buy, sell]}, strike: number, bid: number}
outputs:
  levels: {columns: {x: x}}
"""
DEFAULTS = {
    "calendars": "calendars: {trading: tsx}",
    "parameters": "parameters: {base_date: 2024-06-27}",
}
# Thursday, Friday, and the Tuesday after Canada Day.
PRICES = "date,close\n2024-06-26,9\n2024-06-27,10\n2024-06-28,11\n2024-07-02,12"
QUOTES = "date,side,strike,bid\n2024-06-27,buy,1,0.3\n2024-06-27,buy,2,0\n2024-06-27,sell,3,"


def text_of(body):
    body = textwrap.dedent(body)
    lacking = [line for key, line in DEFAULTS.items() if f"\n{key}:" not in f"\n{body}"]
    return "\n".join([HEAD, *lacking, body])


def model_of(body, files=None):
    def reader(name):
        return (name, files[name].encode()) if name in (files or {}) else None

    return read_model("small.yaml", text_of(body).encode(), reader)


def result_of(body, prices=PRICES, **request):
    data = InlineData({"prices": prices, "quotes": QUOTES}, "")
    return evaluator_of(model_of(body)).calculate(data, Request(**request))


def values_of(body, **request):
    frame = result_of(body, **request).to_frame()
    return frame.x.astype(str).tolist() if frame.x.dtype.kind == "M" else frame.x.tolist()
