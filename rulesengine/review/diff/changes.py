"""Every change between two sets of rules, each with its verdict."""

from collections.abc import Iterator
from dataclasses import replace

from rulesengine.analysis.model import Formula, Rules, Table
from rulesengine.language import tree
from rulesengine.proofs.equivalence.pairing import (
    RESERVED,
    Definition,
    History,
    Pairing,
    expressions_of,
    history_of,
    names_in,
)
from rulesengine.review.diff import formulas, settings
from rulesengine.review.diff.change import Change, gravest, place
from rulesengine.review.diff.safeguards import safeguard_changes
from rulesengine.review.diff.subject import Subject, prose_of
from rulesengine.runtime.schema import CalendarRule, Input, Parameter

__all__ = ["Change", "compare_rules"]

_WHAT = {Parameter: "parameter", CalendarRule: "calendar", Input: "input", Table: "table"}


def compare_rules(old: Rules, new: Rules, history: History | None = None) -> list[Change]:
    """The gravest first. Without a `history`, each side's rules are taken to apply on all days.

    A name that only one side has is no change of its own: it is among the `parts` of those that
    bring it in or drop it.
    """
    pairing = Pairing(old, new, history or history_of([old], [new]))
    found = [*_shared(pairing), *_outputs(pairing), *safeguard_changes(pairing)]
    changes = [change for change in found if change]
    changes += _read_by_the_run(pairing, changes)
    changes = _with_lone_names(pairing, changes)
    reached = _reached(old, pairing.history), _reached(new, pairing.history)
    mains = old.edition.main_input, new.edition.main_input
    return sorted((_reaching(change, mains, *reached) for change in changes), key=place)


def _what(found: Definition) -> str:
    return found.role if isinstance(found, Formula) else _WHAT[type(found)]


def _shared(pairing: Pairing) -> Iterator[Change | None]:
    for former, name in pairing.pairs.items():
        old, new = pairing.defined[0][former], pairing.defined[1][name]
        subject = Subject(pairing, name, _what(new))
        before, after = pairing.old.declared[former], pairing.new.declared[name]
        aspects = [*_aspects(subject, old, new)]
        if former != name:
            aspects.append(subject.change("equivalent", "It is renamed.", former, name))
        aspects.append(subject.prose(prose_of(before.record), prose_of(after.record)))
        change, doc = gravest(aspects), " ".join(getattr(after.record, "doc", "").split())
        yield change and replace(change, former=former * (former != name), doc=doc)


def _aspects(subject: Subject, old: Definition, new: Definition) -> Iterator[Change | None]:
    match old, new:
        case Formula(), Formula():
            yield from formulas.formula_changes(subject, old, new)
        case Table(), Table():
            yield from formulas.table_changes(subject, old, new)
        case Parameter(), Parameter():
            yield from settings.parameter_changes(subject, old, new)
        case CalendarRule(), CalendarRule():
            yield from settings.calendar_changes(subject, old, new)
        case Input(), Input():
            yield from settings.input_changes(subject, old, new)
        case _:
            assert isinstance(old, Formula | Parameter) and isinstance(new, Formula | Parameter)
            yield settings.changed_section(subject, old, new)


def _outputs(pairing: Pairing) -> Iterator[Change | None]:
    old, new = pairing.old.outputs, pairing.new.outputs
    for name in {**old, **new}:
        subject = Subject(pairing, name, "output")
        if name in old and name in new:
            yield gravest(formulas.output_changes(subject, old[name], new[name]))
            continue
        columns = (side[name].columns if name in side else () for side in (old, new))
        texts = (", ".join(column.name for column in side) for side in columns)
        summary = f"The output is {'added' if name in new else 'removed'}."
        yield subject.change("material", summary, *texts, adds=name in new)
    first = next(iter(old)), next(iter(new))
    if first[0] != first[1]:
        subject = Subject(pairing, first[1], "output")
        summary = "It becomes the output that a run gives by default."
        yield subject.change("material", summary, *first, calculates=False)


def _read_by_the_run(pairing: Pairing, changes: list[Change]) -> Iterator[Change]:
    """What a run depends on although no formula says so."""
    old, new = pairing.old, pairing.new
    mains = old.edition.main_input, new.edition.main_input
    if mains[0] != mains[1] and not any((c.old, c.new) == mains for c in changes):
        summary = "Another input sets the days of a run."
        yield Change("main_input", "setting", "material", summary, *mains)
    for side, defined in enumerate(pairing.defined):
        for name, found in defined.items():
            # On the next revision's first day, yesterday's value would be there on one side only.
            carried = name in pairing.history.read_across & pairing.history.unsteady
            if (carried or name in RESERVED) and not pairing.is_shared(name):
                yield replace(_lone(pairing, side, name, found), verdict="material")
    if not any(change.is_material for change in changes):
        for output in old.outputs:
            if len(old.checks_of(output)) != len(new.checks_of(output)):
                texts = (", ".join(side.checks_of(output)) or "none" for side in (old, new))
                summary = "Other data checks run with it."
                yield Change(output, "output", "material", summary, *texts, calculates=False)


def _lone(pairing: Pairing, side: int, name: str, found: Definition) -> Change:
    declared = (pairing.old, pairing.new)[side].declared[name]
    text, node = settings.describe(found), next(iter(expressions_of(found)), None)
    doc = " ".join(getattr(declared.record, "doc", "").split())
    change = Change(name, _what(found), "equivalent", "", doc=doc)
    if side:
        return replace(change, summary="It comes into use.", new=text, new_node=node)
    return replace(change, summary="It is no longer used.", old=text, old_node=node)


def _with_lone_names(pairing: Pairing, changes: list[Change]) -> list[Change]:
    def brought(side: int, roots: list[tree.Expr | None]) -> Iterator[Change]:
        defined, seen = pairing.defined[side], set()
        pending = list(names_in(*roots))
        while pending:
            name = pending.pop(0)
            if name in defined and name not in seen and not pairing.is_shared(name):
                seen.add(name)
                pending += names_in(*expressions_of(defined[name]))
                yield _lone(pairing, side, name, defined[name])

    def completed(change: Change) -> Change:
        aspects = (change, *change.parts)
        lone = [
            *brought(0, [aspect.old_node for aspect in aspects]),
            *brought(1, [aspect.new_node for aspect in aspects]),
        ]
        parts = (replace(part, verdict=change.verdict) for part in lone if part.name != change.name)
        return replace(change, parts=(*change.parts, *parts))

    return [completed(change) for change in changes]


def _reached(rules: Rules, history: History) -> dict[str, set[str]]:
    """For each output: all that can change it, or stop it."""
    found = {}
    # What these rules keep only for a later revision's first day may reach any output there.
    carried = rules.reach(history.read_across) - rules.reach(n for n in rules.reads if " " in n)
    for name, output in rules.outputs.items():
        checks = (f"check {check}" for check in rules.checks_of(name))
        roots = [*RESERVED, rules.edition.main_input, "main_input", output.through, *checks]
        found[name] = rules.reach([f"output {name}", *roots]) | carried
    return found


def _reaching(
    change: Change, mains: tuple[str, str], old: dict[str, set[str]], new: dict[str, set[str]]
) -> Change:
    prefix = f"{change.what} " if change.what in ("output", "check", "claim") else ""
    names = {prefix + change.name, prefix + (change.former or change.name)}
    if (change.old, change.new) == mains:
        names.add("main_input")
    outputs = (name for side in (new, old) for name, reached in side.items() if names & reached)
    return replace(change, outputs=tuple(dict.fromkeys(outputs)))
