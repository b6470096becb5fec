"""Finds what a question means: the column, formula, table or parameter, and the row."""

import difflib
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from rulesengine.analysis.model import DAILY, Model, Output, OutputColumn, Rules
from rulesengine.interpreter.state import Row
from rulesengine.review.explain import showing
from rulesengine.review.explain.question import Question
from rulesengine.review.explain.steps import Shown
from rulesengine.review.explain.watcher import Watcher
from rulesengine.runtime import scalar
from rulesengine.runtime.errors import RulesEngineError
from rulesengine.runtime.overrides import read_value
from rulesengine.runtime.values import spell

_LISTED = 12  # rows named in a message


class NoSuchRow(RulesEngineError):
    """The keys fit no row here, though they may in another variant or output."""

    def __init__(self, message: str, has_rows: bool = False) -> None:
        super().__init__(message)
        self.has_rows = has_rows


@dataclass(frozen=True)
class Target:
    kind: Literal["column", "formula", "table", "parameter"]
    name: str
    table: str = DAILY  # of the row that the keys pick
    output: Output | None = None

    @property
    def column(self) -> OutputColumn:
        assert self.output is not None
        return next(column for column in self.output.columns if column.name == self.name)

    @property
    def reads(self) -> str:
        """Its key in `Rules.reads`."""
        return f"output {self.output.name}" if self.output else self.name


def targets(model: Model, rules: Rules, question: Question) -> list[Target]:
    """All that the name may mean. An output's column goes first, as that is what `run` shows."""
    prefix, _, name = question.name.rpartition(".")
    owner = prefix or question.table
    if owner and owner not in ("formulas", *rules.outputs, *rules.tables):
        known = ", ".join(rules.outputs)
        raise RulesEngineError(f"{model.id} has no table '{owner}'. It has: {known}.")
    found = [
        Target("column", name, output.table, output)
        for output in rules.outputs.values()
        if owner in (None, output.name) and any(column.name == name for column in output.columns)
    ]
    if formula := rules.formulas.get(name):
        if not formula.arguments:
            found.append(Target("formula", name, formula.table))
    elif name in rules.tables:
        found.append(Target("table", name, rules.tables[name].parent))
    elif name in rules.edition.parameters:
        found.append(Target("parameter", name))
    if not found:
        raise RulesEngineError(_unknown(model, rules, name))
    named = {key.partition("=")[0].strip() for key in question.keys if "=" in key}
    return [target for target in found if named <= _key_names(rules, target)] or found


def _key_names(rules: Rules, target: Target) -> set[str]:
    names = {
        name for table in rules.lineage(target.table) for name, _ in rules.row_keys(table.name)
    }
    return names | {*(target.output.key if target.output else ())}


def _unknown(model: Model, rules: Rules, name: str) -> str:
    if name in rules.formulas or name in rules.edition.inputs:
        users = [
            user
            for user, formula in rules.formulas.items()
            if not formula.arguments and any(r.name == name for r in rules.reads.get(user, ()))
        ]
        what = "takes arguments" if name in rules.formulas else "is an input"
        return f"{name} {what}. Explain a formula that uses it: {', '.join(users) or 'none does'}."
    if any(name in other.formulas or name in other.edition.parameters for other in model.rules):
        return f"The rules of this day and variant do not use {name}. Try --as-of or --variant."
    columns = [*dict.fromkeys(c.name for output in rules.outputs.values() for c in output.columns)]
    known = {n.lower(): n for n in (*rules.formulas, *rules.edition.parameters, *columns)}
    close = difflib.get_close_matches(name.lower(), known, n=1)
    advice = f"Did you mean '{known[close[0]]}'? " if close else ""
    return (
        f"{model.id} has no formula, parameter or column '{name}'. "
        f"{advice}Its outputs' columns are: {', '.join(columns)}."
    )


def _keys(machine: Watcher, target: Target, row: Row) -> dict[str, Shown]:
    """A row's own keys, and the names under which the output shows them."""
    keys, context = showing.row_keys(machine, row), machine.context(row)
    for column in target.output.columns if target.output else ():
        if target.output and column.name in target.output.key and column.name not in keys:
            with machine.blaming(column.name, row):
                value = machine.evaluate(column.value, context)
            kind = context.rules.type_of(column.value).shown_as
            keys[column.name] = showing.single(machine, value, kind, per_base=column.per_base)
    return keys


def _is(shown: Shown, text: str) -> bool:
    try:
        if isinstance(shown.plain, float):
            return scalar.eq(shown.plain, float(text)) == 1
        return shown.text in (text, text.lower()) or (
            ":" in text and shown.text == spell(read_value(text, "time"), "time")
        )
    except ValueError:
        return False


def _fits(keys: dict[str, Shown], given: str) -> bool:
    name, _, text = (part.strip() for part in given.partition("="))
    return _is(keys[name], text) if name in keys else any(_is(k, given) for k in keys.values())


def pick_row(machine: Watcher, target: Target, given: Sequence[str]) -> Row:
    day, date = machine.day(machine.today), spell(machine.today)
    if target.table == DAILY:
        if given:
            raise NoSuchRow(f"{target.name} has one value a day, so it takes no --key.")
        return day
    rows = {row: _keys(machine, target, row) for row in machine.rows_on(target.table, day)}
    what = target.output.name if target.output else target.table
    if not rows:
        raise NoSuchRow(f"{what} has no rows on {date}.")
    fitting = [row for row, keys in rows.items() if all(_fits(keys, key) for key in given)]
    if len(fitting) == 1:
        return fitting[0]
    choices = [rows[row] for row in fitting or rows]
    telling = [name for name in choices[0] if len({keys[name] for keys in choices}) > 1]
    options = [
        " ".join(f"--key {name}={keys[name].text}" for name in telling or keys) for keys in choices
    ]
    more = [f"and {len(options) - _LISTED:,} more"] * (len(options) > _LISTED)
    listed = "\n  ".join(["Pick one:", *options[:_LISTED], *more])
    if fitting:
        raise RulesEngineError(f"{what} has {len(fitting):,} such rows on {date}. {listed}")
    raise NoSuchRow(f"{what} has no row with {' and '.join(given)} on {date}. {listed}", True)
