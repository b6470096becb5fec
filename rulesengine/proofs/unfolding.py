"""Formulas as terms: the interpreter's counterpart for data that are not known."""

import functools
from collections.abc import Callable, Iterable
from dataclasses import replace

from rulesengine.analysis.model import DAILY, Formula, Rules
from rulesengine.language import tree
from rulesengine.language.printer import ATOM, as_text, binding
from rulesengine.proofs import expressions, inputs, selections
from rulesengine.proofs.days import TODAY, TRADING, Days, days_from_today
from rulesengine.proofs.history import History
from rulesengine.proofs.knowledge import Knowledge, Unknown
from rulesengine.proofs.steps import NO_STEPS, in_turn, of_formula, only_if, requiring
from rulesengine.proofs.terms import TRUE, Label, Term, as_number, bare, choose, number, unknown
from rulesengine.proofs.values import MISSING, Context, Row, Value, Variable, either, in_range
from rulesengine.runtime import values

_MOST_NODES = 60_000
_AS_OF = unknown("one day's rules apply throughout", sort="Bool")


class TooLarge(Exception):
    """The formulas unfold into more than a proof can take."""


class Unfolder:
    """Today is under one period's rules. Recurrences are unfolded on `depth` days before it."""

    def __init__(self, history: History, period: int, depth: int = 0) -> None:
        self.history, self.depth, self.today = history, depth, Row(TODAY, period)
        self.known = Knowledge(words={word: at for at, word in enumerate(history.model.words)})
        self.days = Days(self.known, history.calendars)
        self.known.learn(TODAY, Unknown(lambda: [self.days.is_open(TODAY, TRADING)]))
        self.known.learn(_AS_OF, Unknown(plausible=lambda: [~_AS_OF]))
        self._memo: dict[object, Value] = {}
        self._nodes_left = _MOST_NODES

    def rules(self, row: Row) -> Rules:
        return self.history.periods[row.period]

    def value(self, node: tree.Expr, context: Context) -> Value:
        self._nodes_left -= 1
        if self._nodes_left < 0:
            raise TooLarge
        return expressions.unfold(self, node, context)

    def renew(self) -> None:
        """Gives the next question its own allowance."""
        self._nodes_left = _MOST_NODES

    def once(self, key: object, work: Callable[[], Value]) -> Value:
        if key not in self._memo:
            self._memo[key] = work()
        return self._memo[key]

    # Names for messages

    def text(self, node: tree.Expr, context: Context) -> str:
        def argument(part: tree.Expr) -> str | None:
            if isinstance(part, tree.Name) and part.role == "variable":
                return found.text if (found := context.variables.get(part.name)) else None
            return None

        text = as_text(node, argument)
        return text if binding(node) == ATOM else f"({text})"

    def label(self, node: tree.Expr, context: Context) -> Label:
        kind = self.rules(context.row).type_of(node).shown_as
        return Label(self.text(node, context) + context.day_text, kind)

    # Days and rows

    @functools.cached_property
    def base_date(self) -> Term:
        if "base_date" not in self.history.periods[0].edition.parameters:
            return unknown("first day of the run", sort="Int")
        return inputs.parameter(self, "base_date", 0).term

    @property
    def any_day(self) -> Term:
        """What holds whichever trading day today is."""
        if not self.history.model.is_stateful:
            return TRUE
        return self.days.is_open(self.base_date, TRADING) & self.days.none_skipped(self.base_date)

    def in_run(self, day: Term) -> Term:
        return day >= self.base_date if self.history.model.is_stateful else TRUE

    def on_day(
        self, day: Term, context: Context, node: tree.Expr, work: Callable[[Context], Value]
    ) -> Value:
        """What `work` gives under the rules of another day, of which it reads those in `node`."""
        day, here = bare(day), context.row
        if (offset := days_from_today(day)) is not None:
            context = replace(context, day_text=f"[t{offset:+}]" if offset else "")

        def under(period: int) -> Value:
            return work(replace(context, row=Row(day, period), row_text=""))

        if day is TODAY or not self.history.varies(node):
            return under(self.today.period if day is TODAY else here.period)
        found = MISSING
        for period in range(len(self.history.periods)):
            applies, value = self._period_of(day).equals(period), under(period)
            steps = in_turn(found.steps, only_if(applies, value.steps))
            found = (either(applies, value, found) if period else value).after(steps)
        return found

    def _period_of(self, day: Term) -> Term:
        def by_date(date: Term) -> Term:
            starts = (values.date(rules.edition.since) for rules in self.history.periods[1:])
            return sum((as_number(date >= number(start)) for start in starts), number(0))

        own, period = number(self.today.period), unknown("period", day, sort="Int")
        fact = choose(
            _AS_OF, period.equals(own), period.equals(by_date(day)) & by_date(TODAY).equals(own)
        )
        return self.known.learn(period, Unknown(lambda: [fact]))

    def context(self, row: Row, formula: str, seen_from: Context | None = None) -> Context:
        """The context of a formula's own text, with the variables of its table."""
        day_text = seen_from.day_text if seen_from else ""
        row_text = seen_from.row_text if seen_from and seen_from.row == row else ""
        if row.parent is None:
            return Context(row, formula, {}, day_text)
        above = self.context(row.parent, formula, seen_from)
        rows = selections.table_items(self, row.table, row.parent, seen_from)
        assert rows.items
        name = self.rules(row).tables[row.table].rows.variable
        item = rows.items.at(row.place)[1].after(NO_STEPS)
        text = f"{row_text}.{name}" if row_text else name
        variable = Variable(item, text, (rows.term, row.place), rows.items)
        return replace(above, row=row, row_text=row_text).binding(name, variable)

    def any_row(self, table: str) -> tuple[Row, Term]:
        """A row of today that stands for each of a table's, and the condition that it is one."""
        if table == DAILY:
            return self.today, TRUE
        parent, exists = self.any_row(self.rules(self.today).tables[table].parent)
        rows, place = selections.table_items(self, table, parent), unknown("any row", about=table)
        is_row = rows.items.at(place)[0] if rows.items else ~TRUE
        row = Row(TODAY, parent.period, table, parent, place)
        return row, exists & rows.steps.passes & rows.has & is_row

    # Formulas

    def formula(self, name: str, row: Row, seen_from: Context | None = None) -> Value:
        formula = self.rules(row).formulas.get(name)
        if formula is None:
            return MISSING
        row = row.above(formula.table)

        def work() -> Value:
            context = self.context(row, name, seen_from)
            offset = days_from_today(row.day)
            hidden = bool(formula.start) and not (offset is not None and -self.depth <= offset <= 0)
            found = self._state(formula, row) if hidden else self.worked_out(formula, row, context)
            text = f"{context.row_text}.{name}" if context.row_text else name
            kind = self.rules(row).types[name].shown_as
            found = found.called(
                Label(text + context.day_text, kind, formula.unit, formula.per_base)
            )
            return found.after(
                of_formula(name, found.steps, in_range(formula, found), hidden=hidden)
            )

        return self.once((name, row), work)

    def worked_out(self, formula: Formula, row: Row, context: Context) -> Value:
        found = self.value(formula.body, context)
        if formula.start:
            start = self.value(formula.start, context)
            starts, later = row.day.equals(self.base_date), row.day > self.base_date
            # A run works a recurrence out for every earlier day first.
            before = self._on(formula.name, self.days.shift(row.day, number(-1)), row)
            caught_up = requiring(before.steps.passes)
            steps = in_turn(only_if(starts, start.steps), only_if(later, caught_up, found.steps))
            found = either(later, found, start).where(self.in_run(row.day)).after(steps)
        return found

    def _on(self, name: str, day: Term, row: Row) -> Value:
        node = tree.Name(name, "formula")
        return self.on_day(day, Context(row), node, lambda there: self.value(node, there))

    def _state(self, formula: Formula, row: Row) -> Value:
        """A recurrence on a day that is not unfolded: any value that its type and range allow."""
        types = [r.types[formula.name] for r in self.history.periods if formula.name in r.types]
        listed = all(found.words for found in types)
        words = sorted({word for found in types for word in found.words or ()}) if listed else []

        def unfolded_days() -> Iterable[Term]:
            for back in range(1, self.depth + 1) if days_from_today(row.day) is None else ():
                day = self.days.shift(TODAY, number(-back))
                there = self._on(formula.name, day, self.today)
                same = choose(there.has, has & term.equals(there.term), ~has)
                yield row.day.equals(day).implies(same)

        kind, name = types[0].shown_as, formula.name
        term = inputs.datum(
            self, "state", [row.day], kind, words, usual=formula.bounds, about=name, state=True
        )
        has = unknown("has state", row.day, sort="Bool", about=name)
        passes = unknown("state is worked out", row.day, sort="Bool", about=name)
        self.known.learn(has, Unknown(unfolded_days, lambda: [~row.day.equals(TODAY)], simplest=1))
        self.known.learn(passes, Unknown(plausible=lambda: [passes], simplest=1))
        present = self.in_run(row.day) & has
        return Value(term, present, requiring(self.in_run(row.day).implies(passes)))
