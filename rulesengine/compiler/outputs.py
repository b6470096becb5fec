"""The checks and outputs of an evaluator."""

from collections.abc import Callable, Iterator

from rulesengine.analysis.model import DAILY, Output, Rules
from rulesengine.compiler import python
from rulesengine.compiler.python import call, literal, sequence
from rulesengine.compiler.vector import Vector
from rulesengine.compiler.writer import Function, Writer
from rulesengine.language import tree
from rulesengine.language.tree import Expr

Pick = Callable[[Rules], Expr | None]


def checks_and_outputs(writer: Writer) -> Iterator[str]:
    rules, lines = writer.model.rules[0], ["\n# Checks and outputs\n"]
    checks = {name: _check(writer, name, lines) for name in rules.checks}
    for output in rules.outputs.values():
        _output(
            writer, output, [checks[name] for name in writer.model.checks_of(output.name)], lines
        )
    yield from lines


def _formula(writer: Writer, name: str, table: str, pick: Pick, lines: list[str]) -> str:
    """Adds a formula for an expression that has no name, and gives its identifier."""
    if (node := pick(writer.model.rules[0])) is None:
        return ""
    identifier = writer.names.fresh(name.replace(" ", "_"))
    types = [rules.type_of(pick(rules) or node) for rules in writer.model.rules]
    flags = writer.portability.flags_of(node, table, *types)
    lines += writer.function(
        name, identifier, "formula", table, lambda v: Function(v.code(pick(v.rules))), flags
    )
    return identifier


def _named(writer: Writer, name: str, table: str, pick: Pick, lines: list[str]) -> str:
    """As `_formula`, but a formula of the table serves as it is."""
    match pick(writer.model.rules[0]):
        case tree.Name(own, "formula") if writer.formulas[own].table == table:
            return writer.names[own]
    return _formula(writer, name, table, pick, lines)


def _check(writer: Writer, name: str, lines: list[str]) -> str:
    rules, identifier = writer.model.rules[0], writer.names.fresh(name)
    check = rules.checks[name]
    require = _named(writer, f"check {name}", check.table, lambda r: r.checks[name].require, lines)
    says = f"lambda t: {Vector(rules, writer.names).message(check.says)}"
    warning = "True" * (check.level == "warning")
    lines.append(
        f"{identifier} = {call('rt.Check', literal(name), require, says, warning=warning)}"
    )
    return identifier


def _column(writer: Writer, output: Output, at: int, lines: list[str]) -> str:
    name, column = output.name, output.columns[at]
    label, kind = f"{name} {column.name}", writer.model.column_kind(name, at)
    value = _named(writer, label, output.table, lambda r: r.outputs[name].columns[at].value, lines)
    empty = _named(
        writer,
        f"{label} may_be_empty",
        output.table,
        lambda r: r.outputs[name].columns[at].may_be_empty,
        lines,
    )
    return call(
        "rt.OutputColumn",
        literal(column.name),
        value,
        kind="" if kind == "number" else literal(kind),
        per_base="" if column.per_base == 1 else literal(column.per_base),
        may_be_empty=empty,
    )


def _output(writer: Writer, output: Output, checks: list[str], lines: list[str]) -> None:
    name = output.name
    _formula(writer, f"marks {name}", DAILY, lambda rules: rules.outputs[name].marks, lines)
    columns = [_column(writer, output, at, lines) for at in range(len(output.columns))]
    declared = call(
        "rt.Output",
        literal(name),
        sequence(columns),
        per=output.table and writer.names[output.table],
        key=literal(output.key) if output.key != ("date",) else "",
        through=literal(output.through),
        checks=sequence(checks),
        assumptions=literal(tuple(map(python.one_line, writer.model.assumptions_of(name)))),
    )
    lines.append(f"spec.output({declared})")
