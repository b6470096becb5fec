"""Checks that the formulas can be worked out in some order, day after day."""

import itertools
from collections.abc import Callable, Sequence
from dataclasses import replace

from rulesengine.analysis import graph
from rulesengine.analysis.advice import for_equation
from rulesengine.analysis.model import Read, Rules
from rulesengine.analysis.timing import TODAY
from rulesengine.analysis.types import unify
from rulesengine.language import limits
from rulesengine.language.diagnostics import Diagnostic, Report
from rulesengine.language.tree import Expr

Edges = dict[str, dict[str, Read]]


def _edges(rules: Rules, keep: Callable[[str, Read], bool]) -> Edges:
    return {
        name: {read.name: read for read in reversed(reads) if keep(name, read)}
        for name, reads in rules.reads.items()
    }


def _report_cycle(part: list[str], edges: Edges, code: str, says: str, help: str) -> Diagnostic:
    path = graph.shortest_cycle(part[0], {name: edges[name] for name in part})
    steps = list(zip(path, [*path[1:], path[0]], strict=True))
    labels = tuple((edges[a][b].span, f"{a} reads {b}") for a, b in steps)
    message = f"{says}: {' -> '.join([*path, path[0]])}"
    return Diagnostic(code, message, labels[0][0], help, labels=labels)


def check_cycles(rules: Rules, report: Report) -> None:
    started = {name for name, formula in rules.formulas.items() if formula.start}
    tangled: set[str] = set()
    for first_day in (False, True):
        edges = _edges(
            rules,
            lambda name, read, first_day=first_day: (  # type: ignore[misc]
                read.when.latest >= 0 and read.in_start == (first_day and name in started)
            ),
        )
        for part in graph.cycles(edges):
            advice = (
                "Read one of them on an earlier day, as in x[t-1]. A date in brackets counts as "
                "earlier only where its formula shows it, as last(d for d in trading[.. t-1] if "
                "CONDITION) does."
            )
            formulas = [rules.formulas[name] for name in part if name in rules.formulas]
            if any(formula.table for formula in formulas):
                advice = (
                    "A table's rows are made anew each day and carry nothing over. Read the table "
                    "on the earlier day that set it, as holding[last(d for d in trading[.. t-1] "
                    "if rebalancing[d])]. That range must end at t-1."
                )
            advice = next(filter(None, (for_equation(f.name, f.body) for f in formulas)), advice)
            says = "These formulas need each other on the same day"
            if not tangled & {*part}:
                report.add(_report_cycle(part, edges, "E401", says, advice))
            tangled.update(part)
    edges = _edges(rules, lambda name, _: name not in started and name not in tangled)
    for part in graph.cycles(edges):
        advice = f"Give '{part[0]}' a 'start', its value on base_date."
        report.add(_report_cycle(part, edges, "E402", "This recurrence has no start", advice))
    base = rules.edition.parameters.get("base_date")
    if started and (base is None or base.kind != "date"):
        span = rules.formulas[min(started)].span
        advice = "Add it under 'parameters': the day on which start values apply."
        report.error("E403", "A formula with a start needs the date 'base_date'", span, advice)


def check_depth(rules: Rules, report: Report) -> None:
    edges = _edges(rules, lambda _, __: True)
    depth: dict[str, int] = {}
    for part in graph.components(edges):
        below = max((depth.get(read, 0) for name in part for read in edges[name]), default=0)
        depth |= dict.fromkeys(part, below + len(part))
        if below + len(part) > limits.DEPENDENCY_DEPTH and part[0] in rules.declared:
            message = f"Formulas build on each other more than {limits.DEPENDENCY_DEPTH} deep"
            report.error("E108", message, rules.declared[part[0]].span, "Use fewer steps.")
            return


def check_look_ahead(rules: Rules, ahead: list[tuple[Expr, Expr]], report: Report) -> Rules:
    """Marks what needs data, and objects where that is read for a day after `t`."""
    marked = {*rules.edition.inputs, *(n for n, formula in rules.formulas.items() if formula.start)}
    while True:
        rules = replace(rules, needs_data=frozenset(marked))
        marked |= {n for n, reads in rules.reads.items() if any(r.name in marked for r in reads)}
        marked |= {n for n, f in rules.formulas.items() if not rules.is_known_ahead(f.body)}
        if marked == rules.needs_data:
            break
    for node, value in ahead:
        if not rules.is_known_ahead(value):
            advice = "Only what follows from calendars and parameters is known ahead. End at t."
            report.error("E404", "This reads data from after t", node.span, advice)
    return rules


def check_revisions(history: Sequence[Rules], report: Report) -> None:
    """What carries over a revision must mean the same on both sides of it."""
    for old, new in itertools.pairwise(history):
        earlier = [r for reads in new.reads.values() for r in reads if r.when != TODAY]
        for read in earlier:
            before, after = old.types.get(read.name), new.types.get(read.name)
            fits = before and after and (not after.is_scalar or unify(before, after))
            if read.name not in old.declared or (after and not fits):
                message = f"'{read.name}' is read for a day before {new.edition.since}"
                message += (
                    ", when it had another type or unit" if before else ", when it was not defined"
                )
                advice = "Define it in the first rules too, with the same unit."
                report.error("E405", message, read.span, advice)
        for name in old.formulas.keys() & new.formulas.keys():
            a, b = old.formulas[name], new.formulas[name]
            if bool(a.start) != bool(b.start) or len(a.arguments or ()) != len(b.arguments or ()):
                advice = "Give it its start or arguments in the first rules, or use a new name."
                report.error(
                    "E405", f"A revision changes the form of '{name}'", b.body.span, advice
                )
        for name in new.formulas.keys() - old.formulas.keys():
            if new.formulas[name].start:
                advice = "State begins on base_date, so define it in the first rules."
                message = f"A revision adds '{name}', which has a start"
                report.error("E405", message, new.formulas[name].span, advice)
        for name in old.tables.keys() & new.tables.keys():
            a_table, b_table = old.tables[name], new.tables[name]
            if (a_table.parent, a_table.rows.variable) != (b_table.parent, b_table.rows.variable):
                advice = "Keep its 'per' and the name of its row."
                message = f"A revision changes the form of '{name}'"
                report.error("E405", message, b_table.rows.span, advice)


def check_forms(every: Sequence[Rules], report: Report) -> None:
    """A name keeps its form, and a column its meaning, under every variant and revision."""
    first = every[0]
    shapes: dict[str, str] = {}
    for rules in every:
        for name, found in rules.types.items():
            shape = "a single value" if found.is_scalar else found.kind
            if found.kind != "any" and shapes.setdefault(name, shape) != shape:
                advice = "Keep it a value, a row, a collection or an input throughout."
                message = f"'{name}' changes its form between variants or revisions"
                report.error("E405", message, rules.declared[name].span, advice)
        for name, output in rules.outputs.items():
            for a, b in zip(first.outputs[name].columns, output.columns, strict=True):
                if not unify(first.type_of(a.value), rules.type_of(b.value)) or a.unit != b.unit:
                    message = f"The column '{a.name}' changes its type or unit"
                    advice = "Keep it the same under every variant and revision."
                    report.error("E405", message, b.value.span, advice)
