"""Finds the definitions that nothing uses, and leaves them out of the model."""

from collections.abc import Sequence
from dataclasses import replace

from rulesengine.analysis.model import Rules
from rulesengine.analysis.timing import TODAY
from rulesengine.language import spec
from rulesengine.language.diagnostics import Diagnostic, Report, suggest
from rulesengine.language.imports import Bundle


def used_names(rules: Rules, bundle: Bundle) -> set[str]:
    roots = [name for name in rules.reads if " " in name]
    roots += [output.through for output in rules.outputs.values()]
    roots += ["base_date", "trading", rules.edition.main_input]
    used = rules.reach([*roots, *(file.main_input or "" for file in bundle.files)])
    scenarios = {n for n, d in rules.declared.items() if isinstance(d.record, spec.Scenario)}
    return used | {name for name in scenarios if rules.declared[name].owner in used}


def check_usage(every: Sequence[Rules], bundle: Bundle, report: Report) -> None:
    used = {name for rules in every for name in used_names(rules, bundle)}
    declared = {name: found for rules in every for name, found in rules.declared.items()}
    for name, found in declared.items():
        if name in used or found.span.file != bundle.spec.span.file:
            continue
        if found.revised:  # a misspelt name would leave the old rule silently in force
            advice = suggest(name, used & declared.keys(), "Use it in a formula, or remove it.")
            report.error(
                "E205", f"The revision sets '{name}', which nothing uses", found.span, advice
            )
        else:
            advice = "Remove it, or use it in a formula, output, check or claim."
            report.add(Diagnostic("W201", f"Nothing uses '{name}'", found.span, advice, "warning"))
    fitting = [[{*rules.checks_of(output)} for rules in every] for output in every[0].outputs]
    run = {name for checks in fitting for name in set.intersection(*checks)}
    for name in bundle.spec.checks.keys() - run:
        if name in every[0].checks:
            advice = "A check runs only with an output that reads all the inputs that it reads."
            report.add(
                Diagnostic("W202", f"The check '{name}' never runs", name.span, advice, "warning")
            )
    remarks: list[spec.Erratum | spec.Assumption] = [*bundle.spec.errata, *bundle.spec.assumptions]
    for name in (name for remark in remarks for name in remark.affects if name not in declared):
        advice = suggest(name, declared, "Name a parameter, input, calendar, formula or table.")
        report.error("E201", f"Unknown name '{name}'", name.span, advice)


def _needed_names(every: Sequence[Rules], bundle: Bundle) -> list[set[str]]:
    """For each of the rules: what they use, and what other days' rules read under them."""
    needed = [used_names(rules, bundle) for rules in every]
    while True:
        across: dict[str, set[str]] = {rules.edition.variant: set() for rules in every}
        for rules, names in zip(every, needed, strict=True):
            reads = (read for name in names for read in rules.reads.get(name, ()))
            across[rules.edition.variant] |= {read.name for read in reads if read.when != TODAY}
        wider = [
            names | rules.reach(across[rules.edition.variant])
            for rules, names in zip(every, needed, strict=True)
        ]
        if wider == needed:
            return needed
        needed = wider


def without_unused(every: Sequence[Rules], bundle: Bundle) -> tuple[Rules, ...]:
    return tuple(map(_only, every, _needed_names(every, bundle)))


def _only(rules: Rules, used: set[str]) -> Rules:
    edition = rules.edition
    return replace(
        rules,
        edition=replace(
            edition,
            parameters={n: p for n, p in edition.parameters.items() if n in used},
            calendars={n: c for n, c in edition.calendars.items() if n in used},
            inputs={n: i for n, i in edition.inputs.items() if n in used},
        ),
        declared={n: d for n, d in rules.declared.items() if n in used},
        formulas={n: f for n, f in rules.formulas.items() if n in used},
        tables={n: t for n, t in rules.tables.items() if n in used},
        types={n: t for n, t in rules.types.items() if n in used},
        reads={n: r for n, r in rules.reads.items() if n in used},
    )
