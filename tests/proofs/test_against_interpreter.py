"""The prover and the interpreter must give each expression the same meaning."""

import random

import pytest

from rulesengine.interpreter.inline import InlineData
from rulesengine.interpreter.machine import Interpreter, make_setting
from rulesengine.proofs.checking import check_model
from rulesengine.runtime.errors import RulesEngineError
from rulesengine.runtime.values import date
from tests.proofs.toys import claim, toy

_NUMBERS = (
    "({n} + {n})", "({n} - {n})", "({n} * {n})", "({n} / {n})", "-{n}", "abs({n})",
    "min({n}, {n})", "max([{n}, {n}])", "round_to({n} / 4, 0.5)", "mod({n}, 2)", "({n})^2",
    "({n} otherwise {n})", "(if {c} then {n} else {n})", "mean([{n}, {n}])",
    "count(v for v in [{n}, {n}] if v > 0)", "last(v for v in [{n}, {n}] if v < 2)",
)  # fmt: skip
_CONDITIONS = (
    "{n} < {n}", "{n} >= {n}", "{n} != {n}", "({c} and {c})", "({c} or {c})", "not ({c})",
    "has({n})", "{n} in [{n}, {n}]", "any([{c}, {c}])", "all([{c}, {c}])",
)  # fmt: skip


def _random(chance: random.Random, kind: str, depth: int) -> str:
    if depth <= 0:
        return chance.choice(("a", "b", "p", "2") if kind == "n" else ("a < p", "b > 0"))
    first, *rest = chance.choice(_NUMBERS if kind == "n" else _CONDITIONS).split("{")
    return first + "".join(_random(chance, part[0], depth - 1) + part[2:] for part in rest)


@pytest.mark.parametrize("seed", range(30))
def test_the_interpreters_value_is_proved(seed):
    chance = random.Random(seed)
    formula = f'x: "{_random(chance, "n", 3)}"'
    cells = {"a": chance.choice(["-3", "1", ""]), "b": chance.choice(["2", "-1", ""]), "p": "1"}
    model = toy(formula)
    data = InlineData({"data": f"date,a,b,p\n2024-01-02,{','.join(cells.values())}"}, "")
    machine = Interpreter(model, make_setting(model, data, ""))
    try:
        value = machine.formula("x", machine.day(date("2024-01-02")))
        holds = f"has(x) and abs(x - {value:.12f}) < 0.000001" if value == value else "not has(x)"
    except RulesEngineError:
        holds = ""
    given = [f"{name} == {cell}" if cell else f"not has({name})" for name, cell in cells.items()]
    findings = check_model(toy(formula, "claims:\n" + claim(holds or "has(x)", *given)))
    # Where the run stops, the claim never applies.
    assert findings.verdicts[0].status == ("proved" if holds else "undecided")
    assert ("E605" in {found.code for found in findings.diagnostics}) == (not holds)
