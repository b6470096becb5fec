"""The old spec with just one of the changes made to it, checked like any other spec."""

from dataclasses import replace

from rulesengine.analysis import usage
from rulesengine.analysis.declarations import Namespace, word_groups
from rulesengine.analysis.model import Model
from rulesengine.analysis.pipeline import checked_rules
from rulesengine.analysis.settings import Context
from rulesengine.language import spec
from rulesengine.language.diagnostics import Report
from rulesengine.language.imports import Bundle
from rulesengine.language.source import Text
from rulesengine.proofs.equivalence.pairing import history_of, names_in
from rulesengine.review.diff.comparison import Comparison, Entry, stretches
from rulesengine.runtime.depth import deep_stack
from rulesengine.runtime.errors import RulesEngineError
from rulesengine.runtime.schema import WEEKDAYS


class NotAlone(RulesEngineError):
    """The change needs others."""


def applied_alone(comparison: Comparison, entry: Entry) -> Model:
    """Its revisions are built in: for a side with a date, it needs no as-of date."""
    old, new = comparison.old, comparison.new
    if not comparison.variants:
        raise NotAlone("The sides have no variant in common.")
    if entry.change.what in ("setting", "variant"):
        raise NotAlone("It is no single definition.")
    bundle, report = _bundle(comparison, entry), Report()
    files = (*old.model.bundle.files, *new.model.bundle.files)
    context = Context(report, {unit for file in files for unit in file.units})
    words = {**old.model.words, **new.model.words}
    groups = [WEEKDAYS, *(g for s in (old, new) for g in word_groups(s.model.bundle, Report()))]
    namespaces = [
        (variant, since, _names(comparison, entry, variant, since))
        for variant in comparison.variants
        for since, _ in stretches(old, new)
    ]
    with deep_stack():
        every = checked_rules(bundle, namespaces, words, groups, context)
    if report.failed:
        first = next(found for found in report.diagnostics if found.severity == "error")
        raise NotAlone(f"Without the other changes, the spec has an error: {first.message}.")
    kept = usage.without_unused(every, bundle)
    # The compiler looks up the file that each formula comes from.
    donors = {f"new side {number}": file for number, file in enumerate(new.model.bundle.files)}
    return Model(old.model.id, Bundle(bundle.spec, donors | bundle.shared), kept, words)


def _bundle(comparison: Comparison, entry: Entry) -> Bundle:
    """The old files without their claims, which calculate nothing; and a changed output."""
    name = Text(entry.change.name)
    outputs = {n: o for file in comparison.new.model.bundle.files for n, o in file.outputs.items()}
    if entry.change.what == "output" and name not in outputs:
        raise NotAlone("It removes the output.")

    def changed(file: spec.Spec) -> spec.Spec:
        swaps = entry.change.what == "output" and name in file.outputs
        own = {**file.outputs, name: outputs[name]} if swaps else file.outputs
        return replace(file, claims={}, outputs=own)

    bundle = comparison.old.model.bundle
    return Bundle(changed(bundle.spec), {n: changed(file) for n, file in bundle.shared.items()})


def _names(comparison: Comparison, entry: Entry, variant: str, since: str) -> Namespace:
    old, new = comparison.old.in_force(variant, since), comparison.new.in_force(variant, since)
    names, change = dict(old.declared), entry.change
    applies = any(
        reach.variant == variant and reach.since <= since < (reach.until or "~")
        for reach in entry.reach
    )
    if not applies:
        return names
    root = f"output {change.name}" if change.what == "output" else change.name
    taken, pending = set(), [root]
    while pending:
        if (name := pending.pop()) not in taken and (name == root or name not in names):
            taken.add(name)
            pending += (read.name for read in new.reads.get(name, ()))
            if name in new.formulas:  # what a definition reads is listed under its callers
                pending += (
                    n for n in names_in(*new.formulas[name].expressions) if n in new.declared
                )
            pending += (n for n, d in new.declared.items() if d.owner == name and n not in names)
    history = history_of(comparison.old.history(variant), comparison.new.history(variant))
    changed = {e.change.name for e in comparison.entries if e.moves_numbers}
    if clash := taken & changed & history.renamed.keys():
        raise NotAlone(f"It is bound up with {min(clash)}, which is both renamed and changed.")
    return names | {name: new.declared[name] for name in taken if name in new.declared}
