"""A small spec, and comparisons of edits to it."""

from rulesengine.analysis.pipeline import read_model
from rulesengine.language.locations import SHIPPED, folder_reader
from rulesengine.review.diff.report import make_report
from rulesengine.review.diff.sides import Side

INDEX = """\
language: 1
id: small
title: Small
units: [point]
calendars: {trading: tsx}
main_input: prices
parameters:
  base_date: 2024-01-02
  exposure: {value: 50%, range: 0 < exposure <= 200%, doc: The share that is invested.}
  fee: 0%
inputs:
  prices:
    columns:
      date: date
      close: {unit: points, range: close > 0}
formulas:
  Index:
    doc: The level.
    start: 100 points
    is: Index[t-1] * (1 + exposure * Return - fee)
  Return: Close / Close[t-1] - 1
  Close: prices[t].close
outputs:
  levels:
    columns:
      level: Index
checks:
  plausible: {require: abs(Return) < 20%, says: Check the close.}
claims:
  flat: {given: [t > base_date], holds: Index > 0 points}
examples:
  rise:
    data:
      prices: |
        date, close
        2024-01-02, 1000
        2024-01-03, 1020
    expect:
      2024-01-03: {Index: 101}
"""
PRICES = "date,close\n2024-01-02,1000\n2024-01-03,1100\n2024-01-04,990\n2024-01-05,990\n"


def model_of(text):
    return read_model("small.yaml", text.encode(), folder_reader(SHIPPED))


def edited(text, edits):
    for old, new in edits.items():
        assert old in text, old
        text = text.replace(old, new)
    return text


def report_on(edits, source=None, text=INDEX):
    return make_report(
        Side("old", model_of(text)), Side("new", model_of(edited(text, edits))), source
    )


def verdicts(report):
    return {entry.change.name: entry.change.verdict for entry in report.comparison.entries}
