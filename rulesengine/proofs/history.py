"""One variant's rules over time, and its real calendars."""

import functools
from dataclasses import replace

from rulesengine.analysis.model import Model, Rules
from rulesengine.interpreter.inline import InlineData
from rulesengine.interpreter.machine import Interpreter, make_setting
from rulesengine.language import tree
from rulesengine.proofs.days import TRADING
from rulesengine.proofs.findings import Cover
from rulesengine.runtime.calendars import Calendar
from rulesengine.runtime.schema import Input

_MOST_STEPS = 20_000


def _definition(rules: Rules, name: str) -> object:
    edition = rules.edition
    kinds = (rules.formulas, rules.tables, edition.parameters, edition.calendars, edition.inputs)
    return next(kind[name] for kind in kinds if name in kind)


class History:
    def __init__(self, model: Model, variant: str) -> None:
        self.model, self.variant, self.periods = model, variant, model.history(variant)
        self.setting = make_setting(model, InlineData({}, variant), variant)
        sources = [source for rules in self.periods for source in rules.edition.inputs.values()]
        self._interpreter = Interpreter(model, self.setting)
        self._codes = {id(source): sources.index(source) for source in sources}
        first: dict[str, object] = {}
        self.revised = {
            name
            for rules in self.periods
            for name in rules.declared
            if first.setdefault(name, _definition(rules, name)) != _definition(rules, name)
        }

    def code(self, source: Input) -> int:
        """A number for each different input, which is quicker to compare."""
        return self._codes[id(source)]

    def cover(self, period: int) -> Cover:
        return self.variant, self.periods[period].edition.since

    def includes(self, other: "History") -> bool:
        """Whether another variant is this one with other values of the parameters."""
        return self.revised >= other.revised and self._form == other._form

    @functools.cached_property
    def _form(self) -> list[object]:
        def form(rules: Rules) -> object:
            free = {n: replace(p, value=None) for n, p in rules.edition.parameters.items()}
            edition = replace(rules.edition, variant="", parameters=free)
            return edition, rules.formulas, rules.tables, rules.outputs, rules.checks, rules.claims

        return [form(rules) for rules in self.periods]

    def key(self, name: str, period: int) -> str:
        """A name that means one thing on all days."""
        return f"{name} in period {period}" if name in self.revised else name

    def varies(self, node: tree.Expr) -> bool:
        """Whether a revision can change what an expression gives."""
        if not self.revised:
            return False
        names = {part.name for part in tree.walk(node) if isinstance(part, tree.Name | tree.Call)}
        # A table's row leads on to all the formulas of its table.
        return any(rules.reach(names) & {*self.revised, *rules.tables} for rules in self.periods)

    @functools.cached_property
    def calendars(self) -> dict[str, Calendar]:
        own = {
            self.key(name, period): self.setting.calendar(period, name)
            for period, rules in enumerate(self.periods)
            for name in rules.edition.calendars
        }
        return {**own, TRADING: self.setting.days}

    def without_data(self) -> Interpreter:
        """It works out what follows from calendars and parameters alone."""
        self._interpreter.steps_left = _MOST_STEPS
        return self._interpreter
