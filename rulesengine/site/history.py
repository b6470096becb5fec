"""The table of methodology changes, from the differences between one revision and the next."""

import itertools
from collections.abc import Iterator
from dataclasses import dataclass

from markupsafe import Markup, escape

from rulesengine.analysis.model import Model, Rules
from rulesengine.proofs.equivalence.pairing import history_of
from rulesengine.review.diff.changes import Change, compare_rules
from rulesengine.site import settings
from rulesengine.site.edition import Edition, page_name
from rulesengine.site.typeset import typeset, typeset_formula


@dataclass(frozen=True)
class Row:
    name: str
    previous: Markup  # empty where it is new
    updated: Markup  # empty where it is no longer used
    remark: str


@dataclass(frozen=True)
class Revised:
    since: str
    why: str
    rows: list[tuple[Row, str]]  # with the variants that each is for


def revisions(model: Model) -> Iterator[Revised]:
    """The latest first."""
    dates = ("", *model.revisions)
    for before, since in reversed([*itertools.pairwise(dates)]):
        old, new = Edition(model, before), Edition(model, since)
        found: dict[Row, list[str]] = {}
        for pair in zip(old.rules, new.rules, strict=True):
            variant = pair[0].edition.variant
            history = history_of(model.history(variant), model.history(variant))
            for row in dict.fromkeys(_rows(compare_rules(*pair, history), (old, new), pair)):
                found.setdefault(row, []).append(variant)
        why = " ".join(r.why for r in model.bundle.spec.revisions if r.since == since)
        yield Revised(since, why, [(row, new.only_for(v)) for row, v in found.items()])


def _rows(
    changes: list[Change], editions: tuple[Edition, Edition], rules: tuple[Rules, Rules]
) -> Iterator[Row]:
    for change in changes:
        lone = [part for part in change.parts if part.name != change.name]
        for found in (change, *lone):
            sides = zip(editions, rules, (found.old, found.new), strict=True)
            previous, updated = (_side(found, *side) for side in sides)
            if found.is_material and previous == updated:  # such as a range, or a column's unit
                previous, updated = escape(found.old), escape(found.new)
            yield Row(found.name, previous, updated, "" if found.is_material else found.summary)
        for part in change.parts:
            if part.name == change.name and part.is_material and not part.calculates:
                yield Row(part.name, escape(part.old), escape(part.new), part.summary)


def _side(change: Change, edition: Edition, rules: Rules, text: str) -> Markup:
    page, name = page_name(edition.model, edition.since), change.name

    def link(name: str) -> str | None:
        return f"{page}#{name}" if name in edition.names else None

    if not text or change.verdict == "editorial" or not change.calculates:
        return escape(text)
    if name in rules.formulas and change.what in ("formula", "scenarios", "scenario"):
        return typeset_formula(rules.formulas[name], rules, link)
    if name in rules.tables and change.what == "table":
        return typeset(rules.tables[name].rows, rules, link, table=rules.tables[name].parent)
    if name in rules.edition.parameters and change.what == "parameter":
        return escape(settings.value_of(rules.edition.parameters[name]))
    if name in rules.edition.calendars and change.what == "calendar":
        return escape(
            settings.open_days(rules.edition.calendars[name], rules.declared[name].record)
        )
    whole_input = change.what == "input" and not (change.old and change.new)
    return escape(f"An input with the columns {text}" if whole_input else text)
