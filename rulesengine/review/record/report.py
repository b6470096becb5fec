"""A verification as text and as JSON."""

from dataclasses import asdict
from typing import Any

from rulesengine.language.locations import shown
from rulesengine.review.plain_text import counted, printable
from rulesengine.review.record.verifying import Verification

VERSION = 1


def as_text(found: Verification) -> str:
    manifest, rows = found.manifest, counted(found.manifest.rows, "row")
    outcome = {
        "identical": f"A new run gives the recorded {rows}, byte for byte",
        "equal": f"A new run gives the recorded {rows}, to 12 significant digits",
        "extended": f"A new run gives the recorded {rows}, and later ones too",
        "different": "A new run gives other values",
        "no result": "A new run stops with an error",
    }[found.values]
    if found.reproduces:
        verdict, outcome = "reproduces", f"{outcome}, from the same spec and inputs"
    elif found.values in ("different", "no result"):
        verdict = "does not reproduce"
    else:
        verdict, outcome = "does not match its record", f"{outcome}, but files have changed"
    lines = [
        f"{shown(manifest.output)} {verdict} ({manifest.spec_id}, written {manifest.written}).",
        f"{outcome}.",
        *(f"  {line}" for detail in found.details for line in detail.splitlines()),
    ]
    if found.changes:
        lines += ["What has changed:", *(f"  {change.says}" for change in found.changes)]
    elif not found.reproduces:
        lines += ["No change was found in the engine, the spec or the inputs that were read."]
    return "".join(f"{printable(line)}\n" for line in lines)


def as_document(found: Verification) -> dict[str, Any]:
    return {
        "version": VERSION,
        "output": shown(found.manifest.output),
        "reproduces": found.reproduces,
        "values": found.values,
        "details": found.details,
        "changes": [asdict(change) for change in found.changes],
    }
