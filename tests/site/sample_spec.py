"""A small spec that has every kind of section, and a place for text in each field of prose."""

import json

from rulesengine.analysis.pipeline import read_model

TEXT = """\
language: 1
id: sample
title: PROSE
objective: PROSE
source: {publisher: PROSE, title: PROSE, edition: PROSE, section: PROSE}
published:
  - {name: PROSE, tickers: [PROSE], launch_date: PROSE, base_date: PROSE, base_value: PROSE}
calendars: {trading: {like: weekdays, closed: {2024-07-01: PROSE}, doc: PROSE}}
main_input: prices
parameters:
  base_date: 2024-06-27
  fee: {value: 1%, range: 0 <= fee <= 5%, doc: PROSE}
  w_1: {doc: PROSE}
variants:
  single: {title: PROSE, w_1: 1}
  double: {w_1: 2}
inputs:
  prices:
    doc: PROSE
    only: {PROSE: PROSE}
    columns: {date: date, close: {range: close > 0, doc: PROSE, synonyms: [PROSE]}}
scenarios:
  move:
    doc: PROSE
    ref: PROSE
    cases:
      up: {when: gain > 0, doc: PROSE, ref: PROSE}
      down: otherwise
formulas:
  I:
    doc: PROSE
    ref: PROSE
    start: 100
    cases:
      up: {is: "I[t-1] * (1 + w_1 * gain - fee)", ref: PROSE, doc: PROSE}
      otherwise: I[t-1]
    note: {when: down, rule: PROSE, says: It fell.}
  gain: P / P[t-1] - 1
  P: {is: "prices[t].close", doc: The close.}
  mood: {is: if gain > 1 then wild else calm, values: {wild: PROSE, calm: PROSE}}
tables:
  leg: {rows: "n in [1, 2]", doc: PROSE, ref: PROSE, formulas: {part: I / n}}
revisions:
  - {from: 2024-07-02, why: PROSE, parameters: {fee: 2%}, formulas: {gain: "ln(P / P[t-1])"}}
outputs:
  levels: {doc: PROSE, marks: t > base_date and up, columns: {level: {is: I, doc: PROSE}}}
  legs: {per: leg, key: [date, n], columns: {n: n, part: part, mood: mood}}
checks:
  modest: {require: P < 1000, says: Too high., doc: PROSE}
claims:
  positive: {holds: P > 0, doc: PROSE}
  small: {holds: P < 5, accepted: PROSE}
examples:
  rise:
    doc: PROSE
    data:
      prices: |
        date, close
        2024-06-27, 10
        2024-06-28, 11
        2024-07-02, 9
    expect:
      2024-06-28: {levels.level: 109}
      2024-07-02: {I: 109}
errata: [{printed: PROSE, instead: PROSE, why: PROSE, ref: PROSE, affects: [I]}]
assumptions: [{says: PROSE, affects: [fee]}]
out_of_scope: {PROSE: PROSE}
notes: {PROSE: PROSE}
"""
PRICES = "date,close\n2024-06-27,10\n2024-06-28,11\n2024-07-02,9\n2024-07-03,12\n"


def sample_text(prose="Plain words."):
    return TEXT.replace("PROSE", json.dumps(prose))


def sample_model(text=None):
    return read_model("sample.yaml", (text or sample_text()).encode(), lambda _: None)
