"""From a spec's files to its model: every pass, in order."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from pathlib import Path

from rulesengine.analysis import order, pitfalls, usage
from rulesengine.analysis.assembly import Assembler
from rulesengine.analysis.checker import check_types
from rulesengine.analysis.declarations import Namespace, rule_sets, word_groups
from rulesengine.analysis.model import Model, Rules
from rulesengine.analysis.settings import Context
from rulesengine.language.diagnostics import Diagnostic, Report, SpecError
from rulesengine.language.imports import Bundle, read_bundle
from rulesengine.language.locations import (
    Reader,
    find_spec,
    folder_reader,
    read_spec_file,
    shown,
    unfit_id,
)
from rulesengine.runtime.depth import deep_stack
from rulesengine.runtime.schema import WEEKDAYS


def load_model(spec: str | Path) -> Model:
    """The model of a shipped spec's id or of a file. Raises `SpecError` with all diagnostics."""
    path = find_spec(spec)
    return read_model(shown(path), read_spec_file(path), folder_reader(path.parent))


def read_model(label: str, content: bytes, reader: Reader) -> Model:
    """Like `load_model`, for files that come from anywhere."""
    report = Report()
    try:
        with deep_stack():
            bundle = read_bundle(label, content, reader, report)
            model = _analyse(bundle, report) if bundle else None
    except SpecError as refusal:
        raise SpecError((*report.diagnostics, *refusal.diagnostics)) from None
    if model is None or report.failed:
        raise SpecError(report.diagnostics)
    return model


def _analyse(bundle: Bundle, report: Report) -> Model | None:
    _check_heading(bundle, report)
    context = Context(report, {unit for file in bundle.files for unit in file.units})
    groups: list[Mapping[str, str]] = [dict.fromkeys(WEEKDAYS, ""), *word_groups(bundle, report)]
    words: dict[str, str] = {}
    for word, meaning in (entry for group in groups for entry in group.items()):
        words[word] = "" if word in WEEKDAYS else words.get(word) or meaning

    every = checked_rules(bundle, rule_sets(bundle, report), words, groups, context)
    if not every:
        return None
    if not report.failed:  # a formula that cannot be read would make all that it uses look unused
        usage.check_usage(every, bundle, report)
    kept = usage.without_unused(every, bundle)
    return Model(str(bundle.spec.id), bundle, kept, words, report.diagnostics)


def checked_rules(
    bundle: Bundle,
    namespaces: Iterable[tuple[str, str, Namespace]],
    words: Mapping[str, str],
    groups: Sequence[Collection[str]],
    context: Context,
) -> list[Rules]:
    """The rules of each variant and first day, with what is wrong in the context's report."""
    every, report = list[Rules](), context.report
    for variant, since, names in namespaces:
        rules = Assembler(bundle, names, words, context).rules(variant, since)
        _check_words(rules, words, report)
        rules, ahead = check_types(rules, context, [frozenset(group) for group in groups])
        order.check_cycles(rules, report)
        order.check_depth(rules, report)
        pitfalls.check_rules(rules, report)
        every.append(order.check_look_ahead(rules, ahead, report))
    for variant in dict.fromkeys(rules.edition.variant for rules in every):
        order.check_revisions([r for r in every if r.edition.variant == variant], report)
    if every:
        order.check_forms(every, report)
    return every


def _check_heading(bundle: Bundle, report: Report) -> None:
    own = bundle.spec
    needed = {
        "id": (own.id, "id: my_index"),
        "calendars": (
            any("trading" in f.calendars for f in bundle.files),
            "calendars: {trading: tsx}",
        ),
        "main_input": (any(f.main_input for f in bundle.files), "main_input: prices"),
        "outputs": (
            any(f.outputs for f in bundle.files),
            "outputs: {levels: {columns: {level: I}}}",
        ),
    }
    for key, (present, example) in needed.items():
        if not present:
            what = "a calendar called 'trading'" if key == "calendars" else f"'{key}'"
            report.error("E105", f"A spec needs {what}", own.span, f"Add a line like '{example}'.")
    if own.id and (advice := unfit_id(own.id)):
        report.error("E203", f"'{own.id}' cannot be an id", own.id.span, advice)


def _check_words(rules: Rules, words: Mapping[str, str], report: Report) -> None:
    for name in words.keys() & rules.declared.keys() - {*WEEKDAYS}:
        message = f"'{name}' is both a definition and one of the words under 'values'"
        report.add(Diagnostic("E202", message, rules.declared[name].span, "Rename one of them."))
