"""The pieces of a spec that a run works out, each with its steps on any day and row."""

from collections.abc import Iterator
from dataclasses import dataclass

from rulesengine.analysis.model import DAILY, Rules
from rulesengine.proofs import calls, expressions
from rulesengine.proofs.days import TODAY
from rulesengine.proofs.steps import Steps, in_turn, only_if, possibly
from rulesengine.proofs.unfolding import Unfolder
from rulesengine.proofs.values import MISSING


@dataclass(frozen=True)
class Piece:
    kind: str  # formula, notes, table, output, marks or check
    name: str
    table: str
    lazy: bool = False  # it is worked out only where another piece reads it

    @property
    def key(self) -> str:
        """Its name in `Rules.reads`."""
        return (
            self.name if self.kind in ("formula", "notes", "table") else f"{self.kind} {self.name}"
        )


def pieces(rules: Rules) -> Iterator[Piece]:
    for name, formula in rules.formulas.items():
        if not formula.arguments:
            yield Piece("formula", name, formula.table, lazy=not formula.start)
            if formula.notes:
                yield Piece("notes", name, formula.table)
    yield from (Piece("table", name, table.parent) for name, table in rules.tables.items())
    yield from (Piece("check", name, check.table) for name, check in rules.checks.items())
    for name, output in rules.outputs.items():
        yield Piece("output", name, output.table)
        if output.marks:
            yield Piece("marks", name, DAILY)


def steps_of(unfolder: Unfolder, piece: Piece) -> Steps:
    def work() -> Steps:
        row, exists = unfolder.any_row(piece.table)
        rules, context = unfolder.rules(row), unfolder.context(row, piece.key)
        match piece.kind:
            case "formula":
                steps = unfolder.worked_out(rules.formulas[piece.name], row, context).steps
                return only_if(exists, steps)
            case "notes":
                return only_if(
                    exists, expressions.note_steps(unfolder, rules.formulas[piece.name], context)
                )
            case "table":
                return only_if(exists, unfolder.value(rules.tables[piece.name].rows, context).steps)
            case "check":
                test = unfolder.value(rules.checks[piece.name].require, context)
                says = calls.message(unfolder, rules.checks[piece.name].says, context)
                steps = in_turn(test.steps, only_if(test.false, says))
            case _:
                output = rules.outputs[piece.name]
                nodes = (
                    output.expressions if piece.kind == "output" else filter(None, [output.marks])
                )
                steps = in_turn(*(possibly(unfolder.value(node, context).steps) for node in nodes))
        return only_if(exists & unfolder.in_run(TODAY), steps)

    return unfolder.once(piece, lambda: MISSING.after(work())).steps
