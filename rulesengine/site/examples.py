"""Worked examples as a page shows them: the data, the steps with numbers in, and the results."""

import csv
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from markupsafe import Markup

from rulesengine.analysis.model import Rules
from rulesengine.interpreter.examples import Expectation, Outcome
from rulesengine.interpreter.machine import Interpreter
from rulesengine.interpreter.state import Context, Row, is_missing
from rulesengine.language import limits, tree
from rulesengine.language.tree import Expr
from rulesengine.runtime.errors import Failure, RulesEngineError
from rulesengine.runtime.schema import Kind
from rulesengine.runtime.values import spell
from rulesengine.site import wording
from rulesengine.site.symbols import in_words
from rulesengine.site.typeset import typeset

_DIGITS = 9
_DEPTH = 2  # how far below an expected value the steps go
_ARITHMETIC = ("abs", "min", "max", "sqrt", "exp", "ln", "round_to", "round_down_to", "round_up_to")


@dataclass(frozen=True)
class Step:
    name: str  # a formula, or an output's column
    ref: str  # of the case that was taken
    working: Markup  # empty where there is no arithmetic
    value: str
    expected: str = ""
    agrees: bool = True


@dataclass(frozen=True)
class Worked:
    outcome: Outcome
    data: dict[str, list[list[str]]]  # what it does not take over from another example
    places: dict[str, list[Step]]  # by day and keys

    @property
    def faults(self) -> list[str]:
        return [f"{found.message}. {found.help}" for found in self.outcome.diagnostics]


def worked(outcome: Outcome, own_data: list[str]) -> Worked:
    lines = {str(n): text.splitlines() for n, text in outcome.example.data.items() if n in own_data}
    data = {
        name: [
            [" to ".join(map(str.strip, cell.split(".."))) for cell in row]
            for row in csv.reader(rows)
            if row
        ]
        for name, rows in lines.items()
    }
    places: dict[str, list[Step]] = {}
    if machine := outcome.machine:
        machine.steps_left = limits.EXAMPLE_STEPS
        for row in dict.fromkeys(expected.row for expected in outcome.expectations):
            keys = (f"{in_words(name)} = {value}" for name, value in machine.keys(row).items())
            expected = [found for found in outcome.expectations if found.row is row]
            places[", ".join([spell(row.day), *keys])] = [*_Steps(machine, row).of(expected)]
    return Worked(outcome, data, places)


class _Steps:
    """The steps on one row, each after those that it uses."""

    def __init__(self, machine: Interpreter, row: Row) -> None:
        self.machine, self.row = machine, row
        self.context: Context = machine.context(row)
        self.rules: Rules = self.context.rules
        self.found: dict[str, Step] = {}

    def of(self, expectations: list[Expectation]) -> Iterator[Step]:
        columns = {f"{o.name}.{c.name}": c for o in self.rules.outputs.values() for c in o.columns}
        for expected in expectations:
            column = columns.get(expected.name)
            if column is None:
                step = self._step(expected.name, 0)
            elif isinstance(column.value, tree.Name) and column.value.name in self.row.known:
                step = self._step(column.value.name, 0)
            else:
                step = self._step(column.name, 0, column.value)
            wanted = {"none": "no value"}.get(expected.expected, in_words(expected.expected))
            unit = next((unit for unit in ("%", "bp") if wanted.endswith(unit)), "")
            digits = max(_DIGITS, len("".join(filter(str.isdigit, wanted)).lstrip("0")))
            value = self._shown(expected.value, expected.type.shown_as, unit, digits)
            step = replace(step, value=value, expected=wanted, agrees=expected.agrees)
            twice = step.name in self.found and self.found[step.name].expected
            self.found[expected.name if twice else step.name] = step
        yield from self.found.values()

    def _shown(self, value: float, kind: Kind, unit: str = "", digits: int = _DIGITS) -> str:
        if kind == "text" and not is_missing(value):
            return in_words(self.machine.setting.words.texts[int(value)])
        return wording.amount(value * {"%": 100, "bp": 10_000}.get(unit, 1), kind, unit, digits)

    def _step(self, name: str, depth: int, node: Expr | None = None) -> Step:
        formula = None if node else self.rules.formulas.get(name)
        if formula:
            starts = self.row.day == self.machine.setting.span[0]
            node = formula.start if formula.start and starts else formula.body
        trail = _Trail()
        try:
            filled = node and self._filled(node, self.context, trail, whole=True)
        except (RulesEngineError, Failure, ArithmeticError):  # a part that the run never needed
            filled, trail = None, _Trail()
        for inner in trail.used if depth < _DEPTH else ():
            if inner not in self.found and inner != name:
                step = self._step(inner, depth + 1)
                if step.working:
                    self.found[inner] = step
        shows = filled is not None and not isinstance(filled, tree.Constant)
        value = self.row.known.get(name) if formula else None
        return Step(
            name,
            next(filter(None, trail.refs), ""),
            typeset(filled, self.rules) if filled and shows else Markup(),
            self._shown(value, self.rules.types[name].shown_as) if isinstance(value, float) else "",
        )

    def _filled(self, node: Expr, context: Context, trail: "_Trail", whole: bool = False) -> Expr:
        """The arithmetic of the case that applies, with numbers in base scale for all else.

        A definition is written out where its call is the `whole` of a value.
        """
        evaluate = self.machine.evaluate
        value = evaluate(node, context)
        if not isinstance(value, float | int) or is_missing(value):
            return tree.Constant("none", "none", None)
        match node:
            case tree.Cases():
                taken = next(b for b in node.branches if not b.when or evaluate(b.when, context))
                trail.refs.append(taken.ref)
                return self._filled(taken.value, context, trail, whole)
            case tree.Fallback():
                absent = is_missing(evaluate(node.value, context))
                return self._filled(
                    node.alternative if absent else node.value, context, trail, whole
                )
            case tree.Call(builtin=False) if whole:
                called = self.rules.formulas[node.name]
                values = (evaluate(argument, context) for argument in node.arguments)
                given = dict(zip(called.arguments or (), values, strict=True))
                inner = replace(context, variables={**context.variables, **given})
                return self._filled(called.body, inner, trail, whole)
            case tree.Name(role="formula") if node.name in self.row.known:
                trail.used.append(node.name)
        if self._is_arithmetic(node):
            whole = whole and isinstance(node, tree.Call) and node.name.startswith("round")
            return tree.map_children(node, lambda part: self._filled(part, context, trail, whole))
        text = self._shown(value, self.rules.type_of(node).shown_as)
        return tree.Constant("number", text.replace("−", "-"), value)

    def _is_arithmetic(self, node: Expr) -> bool:
        called = isinstance(node, tree.Call) and node.builtin and node.name in _ARITHMETIC
        if not (called or isinstance(node, tree.Binary | tree.Negate)):
            return False
        return all(self.rules.type_of(part).kind == "number" for part in tree.children(node))


@dataclass
class _Trail:
    refs: list[str] = field(default_factory=list)  # of the cases taken
    used: list[str] = field(default_factory=list)  # the same row's formulas
