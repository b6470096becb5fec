"""A reconciliation as text and as JSON."""

from dataclasses import asdict
from typing import Any

from rulesengine.review.plain_text import counted, printable
from rulesengine.review.reconcile import wording
from rulesengine.review.reconcile.comparing import Pair
from rulesengine.review.reconcile.reconciling import Reconciliation

VERSION = 1
_WARNINGS = 5


def title(found: Reconciliation) -> str:
    run = " ".join(filter(None, [found.spec_id, found.request.variant, found.request.table]))
    return f"{run} against {found.against}" + ", an earlier output" * found.is_earlier_output


def verdict(found: Reconciliation) -> str:
    comparison = found.comparison
    if found.agrees:
        rows = counted(len(comparison.dates), "row")
        outcome = "Nothing is restated" if found.is_earlier_output else "They agree"
        return f"{outcome} on the {rows} in common."
    broken = sum(len(column.breaks) for column in comparison.columns)
    faults = [counted(broken, "break")] * bool(broken)
    faults += [f"{counted(found.unmatched, 'row')} that one side lacks"] * bool(found.unmatched)
    return (
        f"{'It is restated' if found.is_earlier_output else 'They differ'}: {' and '.join(faults)}."
    )


def as_text(found: Reconciliation) -> str:
    lines = [title(found), verdict(found), ""]
    lines += wording.findings(found.comparison, *found.sides, every=True)
    if found.changes:
        lines += ["", "Since that output was written:", *(f"  {text}" for text in found.changes)]
    for first in found.comparison.breaks(1):
        events = [f"  {event.rule}: {event.cause}" for event in found.events_on(first)]
        lines += ["", "Events on the day of the first break:", *events] if events else []
        lines += ["", "To see how the first break came about:", f"  {found.explaining(first)}"]
    lines += [""] * bool(found.warnings) + [f"warning: {w}" for w in found.warnings[:_WARNINGS]]
    if len(found.warnings) > _WARNINGS:
        lines.append(f"warning: There are {len(found.warnings) - _WARNINGS} more.")
    return "".join(f"{printable(line)}\n" for line in lines)


def as_document(found: Reconciliation) -> dict[str, Any]:
    def cells(pair: Pair | None) -> dict[str, Any] | None:
        return {**asdict(pair), "difference": pair.difference} if pair else None

    comparison = found.comparison
    breaks = comparison.breaks()
    return {
        "version": VERSION,
        "spec": found.spec_id,
        "variant": found.request.variant,
        "table": found.request.table,
        "against": found.against,
        "earlier_output": found.is_earlier_output,
        "agrees": found.agrees,
        "rows_in_common": len(comparison.dates),
        "first_break": cells(breaks[0]) if breaks else None,
        "explain": found.explaining(breaks[0]) if breaks else None,
        "columns": [
            {
                "name": column.ours.name,
                "tolerance": asdict(column.tolerance),
                "compared": int(column.counts.sum()),
                "breaks": len(column.breaks),
                "worst": cells(comparison.worst(column)),
            }
            for column in comparison.columns
        ],
        "only_ours": asdict(comparison.only_ours),
        "only_theirs": asdict(comparison.only_theirs),
        "changes": found.changes,
        "warnings": found.warnings,
        "breaks": [*map(cells, breaks)],
    }
