"""A small spec to which each test adds its own formulas and claims."""

from rulesengine.analysis.model import Model
from rulesengine.analysis.pipeline import read_model
from rulesengine.proofs.checking import check_model
from rulesengine.proofs.findings import Findings, Verdict

_HEAD = """\
language: 1
id: toy
calendars: {trading: tsx}
main_input: data
inputs:
  data:
    columns:
      date: date
      a: number
      b: number
      p: {range: p > 0}
  legs:
    optional: true
    key: [date, n]
    columns:
      date: date
      n: number
      w: {range: w > 0}
outputs:
  levels:
    columns: {x: x}
  inputs:
    columns: {a: a, b: b, p: p, legs: "count(legs[t])"}
"""


def toy_text(formulas: str = "x: a", more: str = "") -> str:
    lines = ["a: data[t].a", "b: data[t].b", "p: data[t].p", *formulas.splitlines()]
    return _HEAD + "formulas:\n" + "".join(f"  {line}\n" for line in lines) + more


def toy(formulas: str = "x: a", more: str = "") -> Model:
    return read_model("toy.yaml", toy_text(formulas, more).encode(), lambda _: None)


def claim(holds: str, *given: str, name: str = "it", also: str = "") -> str:
    conditions = ", ".join(f'"{condition}"' for condition in given)
    return f'  {name}: {{holds: "{holds}", given: [{conditions}], {also}}}\n'


def verdict(holds: str, *given: str, formulas: str = "x: a", more: str = "") -> Verdict:
    [found] = check_model(toy(formulas, f"{more}claims:\n{claim(holds, *given)}")).verdicts
    return found


def codes(findings: Findings) -> list[str]:
    return [found.code for found in findings.diagnostics]
