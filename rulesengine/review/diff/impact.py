"""Runs both sides on data, and then the old side with each material change alone."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from pathlib import Path

from rulesengine.analysis.model import Model
from rulesengine.data.source import FileSource
from rulesengine.engine.loading import Request, evaluator_of
from rulesengine.language.locations import shown
from rulesengine.review.diff.alone import NotAlone, applied_alone
from rulesengine.review.diff.change import Change
from rulesengine.review.diff.comparison import Comparison, Entry, continued_variants
from rulesengine.review.diff.differences import Difference, difference
from rulesengine.review.record.hashing import Hasher
from rulesengine.runtime.errors import RulesEngineError
from rulesengine.runtime.results import Result

Target = tuple[str, str]  # a variant and an output


@dataclass(frozen=True)
class Effect:
    variant: str
    output: str
    difference: Difference | None  # None where a side stops
    old_stops: str = ""  # the message with which it does
    new_stops: str = ""
    old_events: int = 0  # fallbacks and warnings
    new_events: int = 0

    @property
    def differs(self) -> bool:
        if self.difference:
            return bool(self.difference.first)
        return bool(self.old_stops) != bool(self.new_stops)


@dataclass(frozen=True)
class Alone:
    entry: int  # its place among the comparison's entries
    effects: tuple[Effect, ...] = ()
    obstacle: str = ""  # why it cannot be applied alone


@dataclass(frozen=True)
class Impact:
    request: Request
    effects: tuple[Effect, ...]
    alone: tuple[Alone, ...]  # empty unless several changes may move numbers
    files: Mapping[str, str]  # the SHA-256 of each file that was read


class _Runner:
    def __init__(self, model: Model, as_of: str | None, source: FileSource, request: Request):
        self.evaluator, self.source = evaluator_of(model), source
        known = settable(model)
        own = {name: value for name, value in request.parameters.items() if name in known}
        self.request = replace(request, as_of=as_of, parameters=own)

    def run(self, target: Target) -> Result | str:
        variant = target[0] if self.evaluator.variants else None
        request = replace(self.request, variant=variant, table=target[1])
        try:
            return self.evaluator.calculate(self.source, request)
        except RulesEngineError as error:
            return str(error)


def settable(model: Model) -> set[str]:
    return {name for r in model.rules for name in (*r.edition.parameters, *r.edition.calendars)}


def measure(comparison: Comparison, source: FileSource, request: Request) -> Impact:
    """`request` may choose a variant, an output, the days shown, and values for parameters."""
    old, new = comparison.old, comparison.new
    _check_settings(comparison, request)
    runners = [_Runner(side.model, side.as_of, source, request) for side in (old, new)]
    before = {target: runners[0].run(target) for target in _targets(comparison, request)}

    def effect(target: Target, runner: _Runner) -> Effect:
        was, now = before[target], runner.run(target)
        if isinstance(was, str) or isinstance(now, str):
            old_stops, new_stops = (r if isinstance(r, str) else "" for r in (was, now))
            return Effect(*target, None, old_stops, new_stops)
        found = difference(was, now, new.model.rules[0].outputs[target[1]].key)
        return Effect(*target, found, "", "", *(sum(e.count for e in r.events) for r in (was, now)))

    effects = tuple(effect(target, runners[1]) for target in before)
    if all(found.old_stops and found.new_stops for found in effects):
        raise RulesEngineError(f"Neither side runs on the data. {effects[0].new_stops}")
    moving = {at: entry for at, entry in enumerate(comparison.entries) if entry.moves_numbers}
    alone = []
    for at, entry in moving.items() if len(moving) > 1 else ():
        try:
            runner = _Runner(applied_alone(comparison, entry), None, source, request)
        except NotAlone as obstacle:
            alone.append(Alone(at, obstacle=str(obstacle)))
            continue
        reached = {(reach.variant, output) for reach in entry.reach for output in reach.outputs}
        runs = (target for target, was in before.items() if not isinstance(was, str))
        alone.append(Alone(at, tuple(effect(t, runner) for t in runs if t in reached)))
    return Impact(request, effects, tuple(alone), _hashes(source))


def _hashes(source: FileSource) -> dict[str, str]:
    hashes = Hasher().hashes(path for paths in source.files_read().values() for path in paths)

    def name(path: Path) -> str:
        """A report is passed on, so it does not say where the data folder lies."""
        inside = source.folder and path.is_relative_to(source.folder)
        return path.relative_to(source.folder or "").as_posix() if inside else shown(path)

    return {name(path): hashes[path] for path in sorted(hashes)}


def _check_settings(comparison: Comparison, request: Request) -> None:
    old, new = settable(comparison.old.model), settable(comparison.new.model)
    changed = {entry.change.name for entry in comparison.entries if entry.moves_numbers}
    for name in request.parameters:
        if name not in old & new:
            raise RulesEngineError(f"--set needs a name that both sides have, and not '{name}'.")
        if name in changed:
            raise RulesEngineError(f"--set {name} would hide the change to it. Leave it out.")


def _targets(comparison: Comparison, request: Request) -> Iterator[Target]:
    old, new = (side.model.rules[0].outputs for side in (comparison.old, comparison.new))
    variants = continued_variants(comparison.old, comparison.new)
    shared = {"variant": variants, "output": tuple(n for n in new if n in old)}
    for (what, known), chosen in zip(shared.items(), (request.variant, request.table), strict=True):
        if not known:
            raise RulesEngineError(f"The sides have no {what} in common, so none can be compared.")
        if chosen and chosen not in known:
            have = ", ".join(known) or "none"
            raise RulesEngineError(f"The sides share no {what} '{chosen}'. They share: {have}.")
    for variant in [request.variant] if request.variant else shared["variant"]:
        for output in [request.table] if request.table else shared["output"]:
            yield variant, output


def with_evidence(comparison: Comparison, impact: Impact) -> Comparison:
    """What the data shows to differ is material, whatever could be decided without it."""
    entries = list(comparison.entries)
    moving = [at for at, entry in enumerate(entries) if entry.moves_numbers]
    differs = any(effect.differs for effect in impact.effects)
    shown = [a.entry for a in impact.alone if any(e.differs for e in a.effects)]
    sole = len(moving) == 1 and any(e.differs and e.difference for e in impact.effects)
    for at in moving if sole else shown:
        if (change := entries[at].change).verdict == "undecided":
            summary = change.summary.partition(" It is not proved")[0]
            change = replace(change, verdict="material", summary=f"{summary} The data shows it.")
            entries[at] = replace(entries[at], change=change)
    if differs and not comparison.is_material:
        summary = (
            "The results differ although the rules agree in exact arithmetic. "
            "A rewritten formula loses other digits to rounding on this data."
        )
        entries.append(Entry(Change("results", "data", "material", summary)))
    return replace(comparison, entries=tuple(entries))
