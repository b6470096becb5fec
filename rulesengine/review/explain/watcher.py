"""The interpreter, watched: it keeps a trace of every expression that it works out."""

import bisect
import contextlib
import functools
from collections.abc import Hashable, Iterator
from dataclasses import dataclass, field

import numpy as np

from rulesengine.analysis.model import Formula, Model
from rulesengine.engine.probe import Probe
from rulesengine.interpreter import expressions
from rulesengine.interpreter.machine import Interpreter
from rulesengine.interpreter.state import Context, Row, Value, is_missing
from rulesengine.language import tree
from rulesengine.language.tree import Expr
from rulesengine.runtime.methodology import Methodology
from rulesengine.runtime.setting import Setting
from rulesengine.runtime.tables import Event
from rulesengine.runtime.values import MISSING


@dataclass(eq=False, slots=True)
class Trace:
    node: Expr
    context: Context
    value: Value = MISSING
    failed: bool = True  # until it has come to a value
    parts: list["Trace"] = field(default_factory=list)
    read: tuple[Value, str] | None = None  # the row and the field that gave the value
    events: tuple[Event, ...] = ()

    def part(self, node: Expr | None) -> "Trace | None":
        return next((part for part in self.parts if part.node is node), None)


class Watcher(Interpreter):
    """State from before the day `since` comes from the compiled evaluator, and has no trace."""

    def __init__(
        self, model: Model, evaluator: Methodology, setting: Setting, day: float, back: int
    ) -> None:
        super().__init__(model, setting)
        self.evaluator, self.today = evaluator, day
        days = setting.days.days
        self.since = float(days[max(0, bisect.bisect_left(days, day) - back)])
        self.traces: dict[tuple[str, Row], Trace] = {}  # of formulas and tables
        self.latest_rows: dict[tuple[str, Row], Row] = {}
        self._open: list[Trace] = []
        self._contexts: dict[Row, Context] = {}
        self._calls: dict[Hashable, Trace] = {}
        self._bodies = {
            id(formula.body): sorted({*formula.arguments, *tree.free_variables(formula.body)})
            for rules in self.periods
            for formula in rules.formulas.values()
            if formula.arguments and not any(map(tree.is_neighbour, tree.walk(formula.body)))
        }
        self._stateful: dict[tuple[int, str], bool] = {}

    @functools.cached_property
    def probe(self) -> Probe:
        return Probe(self.evaluator, self.setting, self.today)

    def context(self, row: Row) -> Context:
        if row not in self._contexts:
            self._contexts[row] = super().context(row)
        return self._contexts[row]

    def evaluate(self, node: Expr, context: Context) -> Value:
        call = self._call_of(node, context) if id(node) in self._bodies else None
        trace = self._calls.get(call) or Trace(node, context)
        if self._open:
            self._open[-1].parts.append(trace)
        if not trace.failed:
            return trace.value
        self._open.append(trace)
        try:
            trace.value, trace.failed = expressions.evaluate(self, node, context), False
        finally:
            self._close()
        if call:
            self._calls[call] = trace
        return trace.value

    def _call_of(self, body: Expr, context: Context) -> Hashable:
        """What a definition's value depends on, where its arguments are single values.

        A filter may call one for each of thousands of rows, with a handful of different dates.
        """
        arguments = [context.variables.get(name) for name in self._bodies[id(body)]]
        single = all(isinstance(argument, float) for argument in arguments)
        return (id(body), context.row, *arguments) if single else None

    def _close(self) -> None:
        """Events that no inner expression has claimed belong to the one that ends."""
        trace = self._open.pop()
        if self.events:
            trace.events, self.events = (*trace.events, *self.events), []

    @contextlib.contextmanager
    def apart(self, row: Row) -> Iterator[Trace]:
        """Collects traces that are no part of the expression in hand."""
        waiting, self.events = self.events, []
        self._open.append(holder := Trace(Expr(), self.context(row)))
        try:
            yield holder
        finally:
            self._close()
            self.events = waiting

    @contextlib.contextmanager
    def keeping(self, name: str, row: Row) -> Iterator[None]:
        with self.apart(row) as holder:
            try:
                yield
            finally:
                if holder.parts:
                    self.traces[name, row] = trace = holder.parts[0]
                    trace.events += holder.events

    def work_out(self, formula: Formula, row: Row) -> Value:
        with self.keeping(formula.name, row):
            return super().work_out(formula, row)

    def rows(self, table: str, parent: Row) -> Value:
        with self.keeping(table, parent):
            return super().rows(table, parent)

    def enforce(self, formula: Formula, value: Value, context: Context) -> None:
        if not (formula.notes or formula.bounds):
            return
        with self.apart(context.row) as holder:
            super().enforce(formula, value, context)
        self._open[-1].events += holder.events

    def message(self, node: Expr, context: Context) -> str:
        with self.apart(context.row):
            return super().message(node, context)

    def field(self, row: Value, name: str) -> Value:
        if self._open:
            self._open[-1].read = row, name
        return super().field(row, name)

    def formula(self, name: str, row: Row) -> Value:
        if name in row.known:
            return row.known[name]
        context = self.context(row)
        formula = context.rules.formulas.get(name)
        if formula is None or (formula.start and row.day < self.setting.span[0]):
            return MISSING
        if row.day < self.since and self._is_state(name, context):
            row.known[name] = self.compiled(name, row)
            return row.known[name]
        return self.work_out(formula, row)

    def _is_state(self, name: str, context: Context) -> bool:
        key, rules = (context.period, name), context.rules
        if key not in self._stateful:
            reached = (rules.formulas.get(other) for other in rules.reach([name]))
            started = any(formula and formula.start for formula in reached)
            self._stateful[key] = started and rules.types[name].is_scalar
        return self._stateful[key]

    def compiled(self, name: str, row: Row) -> float:
        """The evaluator's value of a formula on a row."""
        _, values = self.probe.series(name, row.day, row.day)
        return float(values[self.rows_on(row.table, self.day(row.day)).index(row)])

    def latest(self, name: str, row: Row) -> Value:
        """Looks back in ever longer strides, so as to learn the row that the value is from."""
        value, start = self.formula(name, row), self.setting.span[0]
        if not is_missing(value) or row.day < start:
            return value
        rows = self.rows_on(row.table, self.day(row.day))
        later, last, stride = len(rows) - rows.index(row), row.day, 8
        while last >= start:
            dates, values = self.probe.series(name, max(start, last - stride), last)
            if (filled := np.flatnonzero(~np.isnan(values[: len(values) - later]))).size:
                date = float(dates[at := filled[-1]])
                place = at - np.searchsorted(dates, date)
                self.latest_rows[name, row] = self.rows_on(row.table, self.day(date))[place]
                return float(values[at])
            later, last, stride = 0, last - stride - 1, stride * 8
        return MISSING
