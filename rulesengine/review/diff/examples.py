"""Settles undecided changes on the data of the specs' own worked examples."""

from dataclasses import replace

from rulesengine.analysis.model import Model
from rulesengine.interpreter.examples import run_examples
from rulesengine.interpreter.inline import InlineData
from rulesengine.interpreter.machine import Interpreter, make_setting
from rulesengine.interpreter.state import Row, is_missing
from rulesengine.language import limits, spec
from rulesengine.proofs.equivalence.witness import Witness, differ
from rulesengine.review.diff.alone import NotAlone, applied_alone
from rulesengine.review.diff.comparison import Comparison, Entry
from rulesengine.runtime.depth import deep_stack
from rulesengine.runtime.errors import RulesEngineError
from rulesengine.runtime.values import spell

_MOST_CHANGES = 12  # each costs a check of the spec and a run of its examples
Probe = tuple[str, spec.Example, str, Row]  # an example, and a formula that it expects on a row


def with_example_witnesses(comparison: Comparison) -> Comparison:
    undecided = [
        e for e in comparison.entries if e.moves_numbers and e.change.verdict == "undecided"
    ]
    if not undecided:
        return comparison
    probes = [
        (outcome.name, outcome.example, expected.name, expected.row)
        for outcome in run_examples(comparison.old.model)
        for expected in outcome.expectations
    ]
    settled = {
        id(entry): _settled(comparison, entry, probes) for entry in undecided[:_MOST_CHANGES]
    }
    return replace(comparison, entries=tuple(settled.get(id(e), e) for e in comparison.entries))


def _settled(comparison: Comparison, entry: Entry, probes: list[Probe]) -> Entry:
    try:
        alone = applied_alone(comparison, entry)
    except NotAlone:
        return entry
    old, machines = comparison.old, {}
    for title, example, name, row in probes:
        variant = str(example.variant or old.model.variants[0])
        if variant not in comparison.variants:
            continue
        try:
            if title not in machines:
                machines[title] = [
                    _machine(old.model, example, variant, old.as_of or example.as_of),
                    _machine(alone, example, variant, example.as_of),
                ]
        except RulesEngineError:
            continue
        before, after = (_value(machine, name, row) for machine in machines[title])
        if before is not None and after is not None and differ(before, after):
            was, now = (v if isinstance(v, str) else f"{v:.10g}" for v in (before, after))
            witness = Witness((), was, now, f"{name} on {spell(row.day)} in the example {title}")
            summary = entry.change.summary.partition(" It is not proved")[0]
            change = replace(entry.change, verdict="material", summary=summary, witness=witness)
            return replace(entry, change=change)
    return entry


def _machine(model: Model, example: spec.Example, variant: str, as_of: str | None) -> Interpreter:
    data = InlineData({str(name): text for name, text in example.data.items()}, variant)
    overrides = {str(name): text for name, text in example.set.items()}
    setting = make_setting(model, data, variant, as_of, overrides)
    return Interpreter(model, setting, limits.EXAMPLE_STEPS)


def _value(machine: Interpreter, name: str, like: Row) -> float | str | None:
    """None where the example does not serve, as when it lacks the data that these rules need."""
    day = machine.day(like.day)
    rules = machine.context(day).rules
    output, _, column = name.rpartition(".")
    try:
        with deep_stack():
            rows = [row for row in machine.rows_on(like.table, day) if _path(row) == _path(like)]
            if len(rows) != 1 or not (output or name in rules.formulas):
                return None
            if output:
                node = next(c.value for c in rules.outputs[output].columns if c.name == column)
                with machine.blaming(name, rows[0]):
                    value, kind = (
                        machine.evaluate(node, machine.context(rows[0])),
                        rules.type_of(node),
                    )
            else:
                value, kind = machine.formula(name, rows[0]), rules.types[name]
    except (RulesEngineError, StopIteration):
        return None
    if is_missing(value) or kind.kind not in ("number", "text"):
        return spell(value, kind.shown_as)
    return machine.setting.words.texts[int(value)] if kind.kind == "text" else float(value)


def _path(row: Row) -> list[int]:
    return [*_path(row.parent), row.position] if row.parent else []
