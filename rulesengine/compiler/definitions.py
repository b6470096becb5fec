"""The tables and formulas of an evaluator."""

import functools
from collections.abc import Iterator, Mapping
from itertools import groupby

from rulesengine.analysis.model import Formula, Model, Rules
from rulesengine.compiler import python
from rulesengine.compiler.cycles import Cycle, as_scan, reads_state
from rulesengine.compiler.loops import LoopWriter
from rulesengine.compiler.python import call, literal, sequence
from rulesengine.compiler.vector import Vector
from rulesengine.compiler.versions import versions
from rulesengine.compiler.writer import Function, Keywords, Writer


def tables(writer: Writer) -> Iterator[str]:
    homes = {name: rules for rules in writer.model.rules for name in rules.tables}
    yield "\n# Tables\n" if homes else ""
    for name in sorted(homes, key=lambda name: len([*homes[name].lineage(name)])):
        table = homes[name].tables[name]
        about = {"row": literal(table.rows.variable), "keys": literal(homes[name].row_keys(name))}
        rows = functools.partial(_rows, name)
        yield from writer.function(
            name, writer.names[name], "table", table.parent, rows, about | writer.flags(name)
        )


def _rows(name: str, vector: Vector) -> Function | None:
    if (table := vector.rules.tables.get(name)) is None:
        return None
    return Function(vector.code(table.rows), (), (*python.docstring(table.ref, table.doc),))


def formulas(writer: Writer, cycles: Mapping[str, Cycle]) -> Iterator[str]:
    """In the order of the spec, its own file first. A loop stands where its first formula does."""
    model = writer.model
    origins = {model.bundle.spec.span.file: model.id}
    origins |= {file.span.file: name for name, file in reversed(model.bundle.shared.items())}
    ordered = sorted(
        writer.formulas.values(), key=lambda f: ([*origins].index(f.span.file), f.span.start)
    )
    for file, found in groupby(ordered, lambda formula: formula.span.file):
        yield f"\n# Formulas of {origins[file]}.yaml\n"
        for formula in found:
            cycle = cycles.get(formula.name)
            if cycle is None or cycle.method != "loop":
                yield from _formula(writer, formula, cycle)
                continue
            members = tuple(f.name for f in ordered if f.name in cycle.members)
            on_columns = _read_from_outside(model, members)
            if formula.name == members[0]:
                yield from _loop(writer, members, on_columns)
            if formula.name in on_columns:
                yield from _formula(writer, formula, None)


def _read_from_outside(model: Model, members: tuple[str, ...]) -> set[str]:
    """The formulas of a loop, other than its state, that are needed outside it.

    They get vector code as well, as the loop itself may need them on a few days only.
    """
    reads = {
        (n, read.name)
        for rules in model.rules
        for n, found in rules.reads.items()
        for read in found
    }
    state = {n for rules in model.rules for n, formula in rules.formulas.items() if formula.start}
    groups = {
        n for rules in model.rules for n, f in rules.formulas.items() if f.role == "scenarios"
    }
    steps, found = {*members} - state - groups, set[str]()
    outside = {name for name, _ in reads if name not in members and not name.startswith("claim ")}
    while (
        more := {used for name, used in reads if name in outside | found and used in steps} - found
    ):
        found |= more
    return found


def _hooks(formula: Formula, vector: Vector) -> Keywords:
    notes = [
        call(
            "rt.Note",
            literal(n.rule),
            vector.function(n.when),
            f"lambda t: {vector.message(n.says)}",
        )
        for n in formula.notes
    ]
    return ("bounds", literal(formula.bounds)), ("notes", sequence(notes))


def _formula(writer: Writer, formula: Formula, cycle: Cycle | None) -> Iterator[str]:
    name = formula.name
    kinds = {rules.types[name].kind for rules in writer.model.rules if name in rules.types}
    method, flags = "collection" if "list" in kinds else "formula", writer.flags(name)
    if formula.arguments or "input" in kinds:
        method, flags = "definition", {}
    elif formula.start:
        method = "stepped" if cycle and cycle.method == "stepped" else method
        del flags["needs_state"]  # it goes without saying

    def content(vector: Vector) -> Function | None:
        if (found := vector.rules.formulas.get(name)) is None:
            return None
        code = vector.code(found.body)
        scans = cycle and cycle.method == "scan" and reads_state(found.body, [name], vector.rules)
        if scans and (scan := as_scan(name, found.body, vector.rules)):
            code = call(
                f"rt.{scan.function}", "t", writer.names[name], *map(vector.code, scan.arguments)
            )
        keywords = (
            ("arguments", literal(found.arguments or ())),
            ("start", f"lambda t: {vector.code(found.start)}" if found.start else ""),
            *_hooks(found, vector),
        )
        return Function(code, keywords, (*python.docstring(found.ref, found.doc),))

    return writer.function(name, writer.names[name], method, formula.table, content, flags)


def _loop(writer: Writer, members: tuple[str, ...], on_columns: set[str]) -> Iterator[str]:
    loop = LoopWriter(writer.model, members, writer.names, writer.portability)
    yield from loop.write()

    def hooks(name: str, rules: Rules) -> Keywords | None:
        found = rules.formulas.get(name)
        return None if found is None else _hooks(found, Vector(rules, writer.names))

    for name in (name for name in members if name not in on_columns):
        first, *later = versions(writer.model, functools.partial(hooks, name))
        keywords = first.keywords | dict(first.content) | writer.flags(name) | {"needs_state": ""}
        yield f"{writer.names[name]} = {call('spec.looped', literal(name), loop.name, **keywords)}"
        for version in later:
            keywords = version.keywords | dict(version.content)
            yield f"{call(f'{writer.names[name]}.revised', **keywords)}({loop.name})"
