"""Small values of a formula's terms on which its old and its new form differ.

The interpreter works both out. Whatever would need data is a term, and is given a value.
"""

import random
from collections.abc import Collection, Hashable
from dataclasses import dataclass, replace

from rulesengine.analysis.model import Rules
from rulesengine.analysis.types import Type
from rulesengine.interpreter import expressions
from rulesengine.interpreter.inline import InlineData
from rulesengine.interpreter.machine import Interpreter
from rulesengine.interpreter.state import Context, Row, Value, is_missing
from rulesengine.language import tree
from rulesengine.language.printer import as_text
from rulesengine.proofs.equivalence.pairing import Pairing, names_in
from rulesengine.proofs.equivalence.proving import Written
from rulesengine.runtime import scalar, values
from rulesengine.runtime.errors import Failure, RulesEngineError
from rulesengine.runtime.setting import Setting

_TRIALS = 240
_PATIENCE = 24  # trials after which terms that never fit are given up
_STEPS = 5_000
_OF_ROWS = ("first", "last", "only", "count", "sum", "product", "mean", "any", "all", "min", "max")
_OF_DATA = ("latest", "given", "final_day")
_INVOLVED = (tree.Each, tree.Binary, tree.Within, tree.Cases, tree.Fallback)
_OFF_SCALE = 1e-9  # less than this is binary noise


@dataclass(frozen=True)
class Witness:
    given: tuple[tuple[str, str], ...]  # each term with its value
    old: str
    new: str
    example: str = ""  # or else the value in a worked example that differs

    def __str__(self) -> str:
        values = ", ".join(f"{term} = {value}" for term, value in self.given)
        where = f"For {self.example}" if self.example else f"With {values}" if values else "Always"
        return f"{where}: {self.old} before, {self.new} after."


class _NoWitness(Exception):
    """A term is no single value."""


class _Draw:
    """The values of one trial. Later trials bring in ties, zeros and missing values."""

    def __init__(self, trial: int, day: float, constants: list[float]) -> None:
        self.random, self.trial, self.day, self.constants = (
            random.Random(trial),
            trial,
            day,
            constants,
        )
        self.values: dict[Hashable, float | str] = {}
        self.shown: dict[str, str] = {}

    def value(self, kind: Type) -> float | str:
        pick, rare = self.random.choice, self.random.random() < 0.3
        if rare and self.trial >= _TRIALS * 2 // 3:
            return values.MISSING
        if kind.kind == "text":
            return pick(sorted(kind.words or ["a", "b"]))
        if kind.kind == "truth":
            return pick([0.0, 1.0])
        if kind.kind == "date":
            return self.day + pick([0, 0, -1, 1, -7, 7, 30])
        if kind.kind == "month":
            return values.month(values.spell(self.day)[:7]) + pick([0, 0, 1, 2, 3, 24, 60])
        if self.trial >= _TRIALS // 3 and self.random.random() < 0.6:
            return pick([0.0, 1.0, 2.0, -1.0, *self.constants])
        return pick([0.375, 0.5, 0.75]) if kind.kind == "time" else float(self.random.randint(1, 9))


@dataclass(frozen=True)
class _Unknown:
    """A row or a collection that is passed to a definition. Its fields are terms."""

    node: tree.Expr


class _Supplied(Interpreter):
    def __init__(self, pairing: Pairing, rules: Rules, setting: Setting, draw: _Draw) -> None:
        self.pairing, self.rules, self.setting, self.draw = pairing, rules, setting, draw
        self.steps_left, self.events, self.taken = _STEPS, [], set()
        self.opened: Collection[str] = ()  # shared names whose value follows from other terms
        self.involved: set[str] = set()  # terms that cannot be taken as independent of others

    def evaluate(self, node: tree.Expr, context: Context) -> Value:
        self.spend(1)
        name = node.name if isinstance(node, tree.Name | tree.Call) else ""
        shared = self.pairing.is_shared(name)
        whole = shared and self.pairing.former(name) not in self.opened
        match node:
            case tree.Name(role="today"):
                self.draw.shown["t"] = values.spell(self.draw.day)
            case tree.Name(role="parameter") if shared:
                known = self.pairing.old.edition.parameters.get(self.pairing.former(name))
                return self._term(node, context, known.value if known else None)
            case tree.Name(role="variable") if name in context.variables:
                given = context.variables[name]
                return self._term(node, context) if isinstance(given, _Unknown) else given
            case tree.Name(role="formula") if not (whole or self.rules.formulas[name].start):
                return self.evaluate(self.rules.formulas[name].body, replace(context, variables={}))
            case tree.Name(role="variable" | "formula" | "table" | "input"):
                return self._term(node, context)
            case tree.Field() | tree.At() | tree.Within() | tree.Lookup() | tree.Each():
                return self._term(node, context)
            case tree.Call(builtin=True):
                if name in _OF_DATA or (name in _OF_ROWS and len(node.arguments) == 1):
                    return self._term(node, context)
            case tree.Call():
                of_row = not all(self.rules.type_of(a).is_scalar for a in node.arguments)
                return (
                    self._term(node, context) if whole and not of_row else self._call(node, context)
                )
        return expressions.evaluate(self, node, context)

    def _call(self, node: tree.Call, context: Context) -> Value:
        formula = self.rules.formulas[node.name]
        given = {
            name: self.evaluate(argument, context)
            if self.rules.type_of(argument).is_scalar
            else _Unknown(self._chosen(argument, context))
            for name, argument in zip(formula.arguments or (), node.arguments, strict=True)
        }
        return self.evaluate(formula.body, replace(context, variables=given))

    def _chosen(self, node: tree.Expr, context: Context) -> tree.Expr:
        if not isinstance(node, tree.Cases):
            return _filled(node, context)
        if (branch := expressions.case_taken(self, node, context)) is None:
            raise _NoWitness
        return self._chosen(branch.value, context)

    def _term(self, node: tree.Expr, context: Context, fixed: float | str | None = None) -> float:
        kind, draw = self.rules.type_of(node), self.draw
        if not kind.is_scalar:
            raise _NoWitness
        node = _filled(node, context)
        key = as_text(self.pairing.in_old_names(node))
        if any(isinstance(n, _INVOLVED) for n in tree.walk(node)):
            self.involved.add(key)
        if key not in draw.values:
            value = draw.values[key] = draw.value(kind) if fixed is None else fixed
            formula = self.rules.formulas.get(getattr(node, "name", ""))
            if formula and not isinstance(value, str) and scalar.breached(value, formula.bounds):
                raise _NoWitness
            draw.shown[as_text(node)] = _spelled(value, kind)
        value = draw.values[key]
        return self.setting.words.code(value) if isinstance(value, str) else value

    def outcome(self, node: tree.Expr) -> float | str:
        """A number, or else words for what happens."""
        try:
            value = self.evaluate(node, Context(Row(self.draw.day), 0, self.rules, {}, {}))
        except (Failure, ArithmeticError):
            return "the run stops"
        if not isinstance(value, float | int):
            raise _NoWitness
        kind = self.rules.type_of(node)
        if kind.kind == "text" and not is_missing(value):
            return self.setting.words.texts[int(value)]
        return "no value" if is_missing(value) else float(value)


def _filled(node: tree.Expr, context: Context) -> tree.Expr:
    """The expression with what was passed in place of a definition's arguments."""
    if isinstance(node, tree.Name) and node.role == "variable" and node.name in context.variables:
        given = context.variables[node.name]
        if not isinstance(given, _Unknown):
            raise _NoWitness
        return given.node
    return tree.map_children(node, lambda child: _filled(child, context))


def _dependent(pairing: Pairing, old: tree.Expr, new: tree.Expr) -> set[str]:
    """The formulas that must be worked out, lest the terms be given values that contradict."""
    rules = pairing.old
    before, after = ({*map(pairing.former, names_in(root))} for root in (old, new))
    named, lone = (before | after) & rules.formulas.keys(), (before ^ after) & rules.formulas.keys()
    return {
        name
        for name in rules.formulas
        if (rules.reach([name]) - {name}) & (lone if name in before & after else named)
    }


def _spelled(value: float | str, kind: Type) -> str:
    if isinstance(value, str):
        return value
    return values.spell(float(f"{value:.10g}"), kind.shown_as)


def differ(old: float | str, new: float | str) -> bool:
    if isinstance(old, str) or isinstance(new, str):
        return old != new
    return abs(old - new) > _OFF_SCALE * max(1, abs(old), abs(new))


def find_witness(pairing: Pairing, old: Written, new: Written) -> Witness | None:
    sides = (pairing.old, old.node), (pairing.new, new.node)
    settings = [Setting([rules.edition], {}, InlineData({}, ""), False) for rules, _ in sides]
    nodes = [node for _, root in sides for node in tree.walk(root)]
    constants = [n.value for n in nodes if isinstance(n, tree.Constant) and n.value is not None]
    days = settings[0].days.days
    start = max(values.date(max(pairing.new.edition.since, "2024-01-02")), days[0])
    days = days[days >= start][:250] if days[-1] >= start else days[-250:]
    opened = _dependent(pairing, old.node, new.node)
    usable = False
    for trial in range(_TRIALS):
        if trial == _PATIENCE and not usable:
            break
        draw = _Draw(trial, float(days[trial * 11 % len(days)]), constants)
        before, after = (
            _Supplied(pairing, rules, setting, draw)
            for (rules, _), setting in zip(sides, settings, strict=True)
        )
        before.opened = after.opened = opened
        try:
            was, becomes = before.outcome(old.node), after.outcome(new.node)
        except (_NoWitness, RulesEngineError):
            continue
        usable |= before.involved == after.involved
        if differ(was, becomes) and before.involved == after.involved:
            kinds = pairing.old.type_of(old.node), pairing.new.type_of(new.node)
            shown = tuple(draw.shown.items())
            return Witness(shown, _spelled(was, kinds[0]), _spelled(becomes, kinds[1]))
    return None
