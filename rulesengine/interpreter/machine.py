"""Formulas on rows: each worked out when it is first needed, and kept."""

import contextlib
from collections.abc import Iterator, Mapping
from dataclasses import replace

from rulesengine.analysis.model import DAILY, Formula, Model
from rulesengine.interpreter import expressions
from rulesengine.interpreter.state import Context, InputRow, Row, Value, is_missing
from rulesengine.language import tree
from rulesengine.language.source import Span
from rulesengine.runtime import scalar
from rulesengine.runtime.errors import Failure, RulesEngineError, failed
from rulesengine.runtime.setting import Setting
from rulesengine.runtime.tables import Event, Source
from rulesengine.runtime.values import MISSING, spell


def make_setting(
    model: Model,
    source: Source,
    variant: str,
    as_of: object = None,
    parameters: Mapping[str, object] | None = None,
) -> Setting:
    editions = [rules.edition for rules in model.history(variant)]
    return Setting(editions, model.words, source, model.is_stateful, as_of, parameters)


class Interpreter:
    """To watch a calculation, override `evaluate`; to supply values, override `formula`."""

    def __init__(self, model: Model, setting: Setting, steps: float = float("inf")) -> None:
        self.model, self.setting, self.steps_left = model, setting, steps
        self.periods = [model.in_force(setting.variant, e.since) for e in setting.editions]
        self.events: list[Event] = []
        self.taken: set[Span] = set()  # the cases that were taken
        self._days: dict[float, Row] = {}
        self._reached: dict[str, int] = {}  # how many days of a formula with a start are done
        self._latest: dict[str, tuple[Iterator[Row], dict[Row, Value]]] = {}

    def evaluate(self, node: tree.Expr, context: Context) -> Value:
        self.spend(1)
        return expressions.evaluate(self, node, context)

    def spend(self, steps: int) -> None:
        self.steps_left -= steps
        if self.steps_left < 0:
            raise RulesEngineError("It takes too many steps. Use less data, or narrower ranges.")

    # Rows

    def day(self, date: float) -> Row:
        return self._days.get(date) or self._days.setdefault(date, Row(date))

    def days(self, first: float, last: float) -> list[Row]:
        days = self.setting.days.days
        return [
            self.day(date)
            for date in days[days.searchsorted(first) : days.searchsorted(last, "right")].tolist()
        ]

    def context(self, row: Row) -> Context:
        if row.parent is None:
            period = self.setting.period(row.day)
            return Context(row, period, self.periods[period], {}, {})
        above = self.context(row.parent)
        variable = above.rules.tables[row.table].rows.variable
        return replace(above, row=row).binding(variable, row.items, row.position)

    def rows(self, table: str, parent: Row) -> Value:
        """The rows of a table under one row of its parent."""
        if table not in parent.known:
            context = self.context(parent)
            with self.blaming(table, parent):
                items = self.evaluate(context.rules.tables[table].rows, context)
            parent.known[table] = (
                items
                if is_missing(items)
                else [
                    Row(parent.day, table, parent, items, position)
                    for position in range(len(items))
                ]
            )
        return parent.known[table]

    def rows_on(self, table: str, day: Row) -> list[Row]:
        """All rows of a table on a day, at any depth. A missing table has none."""
        if table == DAILY:
            return [day]
        tables = self.context(day).rules.tables
        parents = self.rows_on(tables[table].parent, day) if table in tables else []
        found = (self.rows(table, parent) for parent in parents)
        return [row for rows in found if not is_missing(rows) for row in rows]

    def field(self, row: Value, name: str) -> Value:
        if is_missing(row):
            return MISSING
        if isinstance(row, InputRow):
            cell = float(row.table.columns[name][row.index])
            if name not in row.table.labels:
                return cell
            return (
                self.setting.words.code(row.table.labels[name][int(cell)]) if cell >= 0 else MISSING
            )
        rules = self.periods[self.setting.period(row.day)]
        if name == rules.tables[row.table].rows.variable:
            return row.item
        if name in rules.formulas and rules.formulas[name].table == row.table:
            return self.formula(name, row)
        return self.field(row.item, name)

    def keys(self, row: Row) -> dict[str, str]:
        """What tells a row from the others of its day, spelled out."""
        if row.parent is None:
            return {}
        own = self.context(row).rules.row_keys(row.table)
        spelled = {name: self.setting.spell(self.field(row, name), kind) for name, kind in own}
        return self.keys(row.parent) | spelled

    def describe(self, row: Row) -> str:
        return ", ".join(f"{name} {value}" for name, value in self.keys(row).items())

    @contextlib.contextmanager
    def blaming(self, name: str, row: Row) -> Iterator[None]:
        try:
            yield
        except (Failure, ArithmeticError) as error:
            raise failed(name, spell(row.day), self.describe(row), error) from None

    # Formulas

    def formula(self, name: str, row: Row) -> Value:
        """The value of a formula on a row of its own table."""
        if name not in row.known:
            formula = self.context(row).rules.formulas.get(name)
            if formula is None or (formula.start and row.day < self.setting.span[0]):
                return MISSING
            if formula.start:
                self._catch_up(name, row)
            self.work_out(formula, row)
        return row.known[name]

    def _catch_up(self, name: str, row: Row) -> None:
        for earlier in self.days(self._reached.get(name, self.setting.span[0]), row.day - 1):
            self._reached[name] = int(earlier.day)
            self.formula(name, earlier)

    def work_out(self, formula: Formula, row: Row) -> Value:
        context = self.context(row)
        starts = formula.start and row.day == self.setting.span[0]
        with self.blaming(formula.name, row):
            value = self.evaluate(
                formula.start if starts and formula.start else formula.body, context
            )
            row.known[formula.name] = value
            self.enforce(formula, value, context)
        return value

    def enforce(self, formula: Formula, value: Value, context: Context) -> None:
        if formula.bounds and (bound := scalar.breached(value, formula.bounds)):
            raise scalar.out_of_range(value, bound)
        for note in formula.notes:
            if self.evaluate(note.when, context) == 1:
                where = "" if formula.arguments else self.describe(context.row)
                cause = self.message(note.says, context)
                self.events.append(Event(spell(context.row.day), note.rule, cause, where))

    def message(self, node: tree.Expr, context: Context) -> str:
        assert isinstance(node, tree.Quoted)
        return "".join(
            part
            if isinstance(part, str)
            else self.setting.spell(
                self.evaluate(part, context), context.rules.type_of(part).shown_as
            )
            for part in node.parts
        )

    def latest(self, name: str, row: Row) -> Value:
        """`latest(name)`. Every row from the run's first day up to this one is worked out."""
        if row.day < self.setting.span[0]:
            return self.formula(name, row)
        days = (
            self.days(self.setting.span[0], self.setting.days.last)
            if name not in self._latest
            else []
        )
        every = (found for day in days for found in self.rows_on(row.table, day))
        pending, carried = self._latest.setdefault(name, (every, {}))
        while row not in carried:
            value = self.formula(name, found := next(pending))
            carried[found] = (
                next(reversed(carried.values()), MISSING) if is_missing(value) else value
            )
        return carried[row]
