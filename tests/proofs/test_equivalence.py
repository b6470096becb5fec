"""What is proved the same, what must not be, and the proofs against the interpreter."""

import itertools
import json
import random
from collections import defaultdict

import pytest

from rulesengine.interpreter.inline import InlineData
from rulesengine.interpreter.machine import Interpreter, make_setting
from rulesengine.proofs.equivalence.meanings import Atoms
from rulesengine.proofs.equivalence.pairing import History, Pairing
from rulesengine.proofs.equivalence.proving import Written, prove_same
from rulesengine.proofs.equivalence.reading import Reader
from rulesengine.proofs.equivalence.witness import find_witness
from rulesengine.runtime.errors import RulesEngineError
from rulesengine.runtime.values import spell
from tests.review.diff.specs import model_of

SPEC = """\
language: 1
id: terms
calendars: {trading: every_day}
main_input: x
parameters:
  positive: {value: 2, range: positive > 0}
  free: 1
inputs:
  x: {columns: {date: date, a: number, b: number, c: number}}
formulas:
  a: x[t].a
  b: x[t].b
  c: x[t].c
  limited: {is: a, range: limited < 2}
  noted: {is: b, note: {when: b == 0, rule: zero, says: It is zero.}}
  pick(p, q): if p > 0 then q else 0
  joined(p, q): p + q
  earlier(p): (p + a)[t-1]
"""


def rules_with(expressions):
    columns = "".join(f"      e{n}: {json.dumps(e)}\n" for n, e in enumerate(expressions))
    return model_of(f"{SPEC}outputs:\n  o:\n    columns:\n{columns}")


def pair_of(old, new):
    rules = rules_with([old, new]).rules[0]
    return Pairing(rules, rules, History()), *(Written(c.value) for c in rules.outputs["o"].columns)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("a * 1.02", "102% * a"),
        ("(a + b)^2", "a * a + 2 * b * a + b^2"),
        ("a * b / positive", "a / positive * b"),
        ("(a / 2 + b / 2) / c", "(b + a) / (2 * c)"),
        ("a / b - 1", "(a - b) / b"),
        ("if a < b then c else 0", "if a >= b then 0 else c"),
        ("not (a > 0 and b > 0)", "a <= 0 or b <= 0"),
        ("free > 0 and positive > 3", "3 < positive and free > 0"),
        ("max(a, max(b, c))", "max(c, b, a)"),
        ("(a otherwise b) otherwise c", "a otherwise (b otherwise c)"),
        ("pick(a, 2)", "if a > 0 then 2 else 0"),
        ("sum(r.a * 2 for r in x[t-2 .. t])", "sum(s.a + s.a for s in x[t-2 .. t])"),
    ],
)
def test_the_same(old, new):
    assert prove_same(*pair_of(old, new))


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("a", "a + b - b"),  # b may be missing
        ("a", "a + 0 * b"),
        ("a * b / b", "a + 0 * b"),  # b may be zero
        ("a * b / c", "a / c * b"),  # b missing and c zero: no value, or a stop
        ("a / (b / c)", "a * c / b"),
        ("a", "a * free"),  # a run can set it
        ("a * free / free", "a"),
        ("a > b", "2 * a > 2 * b"),  # the tolerance does not scale
        ("a > b", "a >= b"),
        ("b != 0 and a / b > 1", "a / b > 1 and b != 0"),
        ("if a > 0 then b else b", "b"),
        ("a otherwise b", "b otherwise a"),
        ("pick(a, 1 / b)", "if a > 0 then 1 / b else 0"),  # an argument is always worked out
        ("limited", "a"),
        ("noted", "b"),
        ("sqrt(a)^2", "a"),
        ("earlier(a)", "(a + a)[t-1]"),
        ("first([a] + [b])", "first([b] + [a])"),
        ("first(joined([a], [b])) + joined(a, b)", "first(joined([b], [a])) + joined(a, b)"),
        ("first(1 / n for n in [a, b])", "first((1 / n for n in [a, b]) + [])"),
        ("sum(sum(m for n in [a, b]) for m in [c])", "sum(sum(n for n in [a, b]) for m in [c])"),
        ("a * 0.1", "a * 0.10000000000000002"),
    ],
)
def test_not_the_same(old, new):
    assert not prove_same(*pair_of(old, new))


def test_a_witness_is_arithmetic_that_a_reader_can_repeat():
    witness = find_witness(*pair_of("a + b", "a - b"))
    a, b = (float(dict(witness.given)[name]) for name in "ab")
    assert (float(witness.old), float(witness.new)) == (a + b, a - b)


def test_witnesses_of_missing_values_and_zero_divisors():
    witness = find_witness(*pair_of("a", "a + b - b"))
    assert (dict(witness.given)["b"], witness.new) == ("no value", "no value")
    witness = find_witness(*pair_of("a * b / b", "a + 0 * b"))
    assert (dict(witness.given)["b"], witness.old) == ("0", "the run stops")


def test_no_witness_gives_a_formula_a_value_that_its_terms_rule_out():
    assert find_witness(*pair_of("limited", "a")) is None


def _template(chance, depth):
    """An expression with holes. Filling them in other orders gives near misses."""
    if depth == 0:
        return "{}"
    forms = [
        *("(@ + @)", "(@ - @)", "(@ * @)", "(@ * @)", "(@ / @)", "(@ / @)", "(@ * @ / @)"),
        *("(@ / @ * @)", "(@ otherwise @)", "min(@, @)", "abs(@ - @)", "pick(@, @)", "(@)^2"),
        *("(if @ > @ then @ else @)", "(if @ > 0 and @ > 0 then 1 else 2)", "sqrt(@)"),
        *("(if @ == 0 or not (@ < 1 and @ < 2) then 1 else 2)", "(if has(@ + @) then 1 else 2)"),
        "sum(n * @ for n in [@, @])",
    ]
    first, *rest = chance.choice(forms).split("@")
    return first + "".join(_template(chance, chance.randrange(depth)) + text for text in rest)


def _behaviour(model, setting, node):
    for day in range(int(setting.span[0]), int(setting.span[1]) + 1):
        machine = Interpreter(model, setting)
        try:
            with machine.blaming("it", row := machine.day(float(day))):
                value = machine.evaluate(node, machine.context(row))
            yield f"{round(value, 9) + 0.0}", {event.rule for event in machine.events}
        except RulesEngineError:
            yield "stops"


@pytest.mark.parametrize("seed", range(2))
def test_equal_normal_forms_behave_alike_in_the_interpreter(seed):
    chance, expressions = random.Random(seed), set()
    leaves = ["a", "a", "b", "c", "limited", "noted", "positive", "free", "1", "2"]
    while len(expressions) < 200:
        template = _template(chance, 2)
        terms = chance.choices(leaves, k=template.count("{}"))
        expressions |= {template.format(*chance.sample(terms, len(terms))) for _ in range(6)}
    model = rules_with(sorted(expressions))
    cells = itertools.product(["", "0", "-1", "2"], repeat=3)
    rows = "".join(f"{spell(19800 + n)},{','.join(row)}\n" for n, row in enumerate(cells))
    setting = make_setting(
        model, InlineData({"x": f"date,a,b,c\n{rows}"}, ""), "", None, {"free": "0"}
    )
    rules = model.rules[0]
    reader = Reader(
        Pairing(rules, rules, History()), 0, Atoms(), set(rules.formulas) if seed % 2 else ()
    )
    groups = defaultdict(list)
    for text, column in zip(sorted(expressions), rules.outputs["o"].columns, strict=True):
        groups[reader.read(column.value, reader.scope("")).key()].append((text, column.value))
    alike = [group for group in groups.values() if len(group) > 1]
    assert len(alike) > 10
    for (text, node), *others in alike:
        expected = list(_behaviour(model, setting, node))
        for other_text, other in others:
            assert list(_behaviour(model, setting, other)) == expected, (text, other_text)
