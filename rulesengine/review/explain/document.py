"""An explanation as JSON."""

from dataclasses import asdict
from typing import Any

from rulesengine.review.explain.steps import SOURCE, Explanation, Step
from rulesengine.runtime.tables import Event

VERSION = 1
_HEADINGS = {SOURCE: "source"}


def as_document(found: Explanation) -> dict[str, Any]:
    question, root = found.question, found.root
    return {
        "version": VERSION,
        "spec": found.spec_id,
        "digest": found.digest,
        "variant": question.variant,
        "as_of": question.as_of,
        "parameters": dict(question.parameters),
        "revision": found.revision or None,
        "rules": found.rules,
        "name": root.name,
        "date": found.date,
        "keys": dict(root.keys),
        "value": root.value.plain if root.value and not found.refusal else None,
        "refusal": found.refusal or None,
        "events": [*map(_event, found.events)],
        "step": _step(root, root, root.homes(), {s: n for n, s in enumerate(root.walk(), 1)}),
    }


def _event(event: Event) -> dict[str, Any]:
    return {name: getattr(event, name) for name in ("date", "rule", "cause", "where", "warning")}


def _step(step: Step, user: Step, homes: dict[Step, Step], ids: dict[Step, int]) -> dict[str, Any]:
    """A step is given in full once. Wherever else it is used, `same_as` holds its id."""
    head: dict[str, Any] = {"kind": step.kind, "name": step.name}
    if step.value:
        head["value"] = step.value.plain
    if homes[step] is not user:
        return head | {"same_as": ids[step]}
    rows = step.listing.rows if step.listing else []
    rest = {
        "unit": step.value and step.value.unit,
        "meaning": step.value and step.value.meaning,
        **{n: getattr(step, n) for n in ("date", "keys", "doc", "ref", "source", "remark")},
        "cases": [asdict(case) for case in step.cases],
        "formula": step.formula,
        "filled": step.filled,
        "cells": {name: cell.plain for name, cell in step.cells.items()},
        "rows": [{_HEADINGS.get(name, name): cell.plain for name, cell in r.items()} for r in rows],
        "meanings": {c.text: c.meaning for row in rows for c in row.values() if c.meaning},
        "events": [*map(_event, step.events)],
        "command": step.opened_by and step.opened_by.command(),
        "steps": [_step(inner, step, homes, ids) for inner in step.steps],
    }
    return {"id": ids[step], **head, **{name: value for name, value in rest.items() if value}}
