"""The report as JSON. A key that changes its meaning, or goes, raises the version."""

from dataclasses import asdict
from typing import Any

from rulesengine.review.diff import folder_wording, wording
from rulesengine.review.diff.change import Change
from rulesengine.review.diff.commits import Commit
from rulesengine.review.diff.differences import ColumnDifference, Gap
from rulesengine.review.diff.folder_report import FolderReport
from rulesengine.review.diff.folders import Folder
from rulesengine.review.diff.impact import Effect, Impact
from rulesengine.review.diff.report import Report
from rulesengine.review.diff.sides import Side
from rulesengine.version import __version__

VERSION = 1
FOLDER_VERSION = 1


def as_document(report: Report) -> dict[str, Any]:
    comparison = report.comparison
    return {
        "version": VERSION,
        "rulesengine": __version__,
        "old": _side(comparison.old),
        "new": _side(comparison.new),
        "material": comparison.is_material,
        "warnings": list(wording.warnings(comparison)),
        "notes": [*filter(None, [wording.borrowing(comparison.old, comparison.new)])],
        "shared_files": comparison.edited_files,
        "revisions": [asdict(note) for note in comparison.revisions],
        "changes": [
            {
                "number": number,
                **_change(entry.change),
                "may_change_numbers": entry.moves_numbers,
                "rewrites_history": entry.rewrites_history,
                "reach": [
                    {
                        "variant": reach.variant or None,
                        "from": reach.since or None,
                        "before": reach.until or None,
                        "outputs": reach.outputs,
                    }
                    for reach in entry.reach
                ],
            }
            for number, entry in enumerate(comparison.entries, 1)
        ],
        "impact": report.impact and _impact(report.impact),
    }


def as_folder_document(report: FolderReport) -> dict[str, Any]:
    return {
        "version": FOLDER_VERSION,
        "rulesengine": __version__,
        "old": _folder(report.old),
        "new": _folder(report.new),
        "material": report.is_material,
        "warnings": list(folder_wording.warnings(report)),
        "notes": list(folder_wording.borrowings(report)),
        "added": report.added,
        "removed": report.removed,
        "unchanged": report.unchanged,
        "changed": {name: as_document(found) for name, found in report.changed.items()},
        "not_run": dict(report.not_run),
    }


def _folder(folder: Folder) -> dict[str, Any]:
    specs = {name: _side(side) for name, side in folder.specs.items()}
    return {"given": folder.label, **_commit(folder.commit), "specs": specs}


def _commit(commit: Commit | None) -> dict[str, Any]:
    return {"commit": commit and commit.hash, "commit_date": commit and commit.date}


def _side(side: Side) -> dict[str, Any]:
    return {
        "given": side.label,
        "id": side.model.id,
        "as_of": side.as_of,
        **_commit(side.commit),
        "sha256": side.model.bundle.digest,
    }


def _change(change: Change) -> dict[str, Any]:
    witness = change.witness
    return {
        **{key: getattr(change, key) for key in ("name", "what", "verdict", "summary")},
        "old": change.old or None,
        "new": change.new or None,
        "renamed_from": change.former or None,
        "weakens": change.weakens,
        "days_closed": change.closed,
        "days_opened": change.opened,
        "witness": witness
        and {**asdict(witness), "given": dict(witness.given), "example": witness.example or None},
        "parts": [_change(part) for part in change.parts],
    }


def _impact(impact: Impact) -> dict[str, Any]:
    request = impact.request
    return {
        "variant": request.variant,
        "table": request.table,
        "set": dict(request.parameters),
        "from": request.start,
        "to": request.end,
        "files": dict(impact.files),
        "outputs": [_effect(effect) for effect in impact.effects],
        "alone": [
            {
                "change": alone.entry + 1,
                "obstacle": alone.obstacle or None,
                "outputs": [_effect(effect) for effect in alone.effects],
            }
            for alone in impact.alone
        ],
    }


def _effect(effect: Effect) -> dict[str, Any]:
    found = effect.difference
    return {
        "variant": effect.variant or None,
        "output": effect.output,
        "old_stops": effect.old_stops or None,
        "new_stops": effect.new_stops or None,
        "difference": found
        and {
            "days": found.days,
            "first": found.first or None,
            "days_that_differ": found.days_that_differ,
            "rows_appeared": found.appeared,
            "rows_vanished": found.vanished,
            "old_events": effect.old_events,
            "new_events": effect.new_events,
            "columns": [_column(column) for column in found.columns],
        },
    }


def _column(column: ColumnDifference) -> dict[str, Any]:
    counts = ("column", "first", "days", "rows", "emptied", "filled")
    gaps = {"largest": _gap(column.largest), "last": _gap(column.last)}
    return {key: getattr(column, key) for key in counts} | gaps


def _gap(gap: Gap | None) -> dict[str, Any] | None:
    if gap is None:
        return None
    return {**asdict(gap), "difference": gap.difference, "basis_points": gap.basis_points}
