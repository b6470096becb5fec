"""The sentences that the formats of a report on two folders share."""

from collections.abc import Iterator

from rulesengine.review.diff import wording
from rulesengine.review.diff.folder_report import FolderReport
from rulesengine.review.diff.folders import Folder
from rulesengine.review.diff.sides import Side
from rulesengine.review.plain_text import counted


def about(folder: Folder) -> str:
    specs = counted(len(folder.specs), "spec")
    return f"committed on {folder.commit.date}; {specs}" if folder.commit else specs


def headline(report: FolderReport) -> str:
    groups = {
        "changed": report.changed,
        "removed": report.removed,
        "added": report.added,
        "unchanged": report.unchanged,
    }
    total = counted(sum(map(len, groups.values())), "spec")
    kinds = ", ".join(f"{len(names)} {word}" for word, names in groups.items() if names)
    return f"{'' if report.is_material else 'Nothing is material. '}{total}: {kinds}."


def outcomes(report: FolderReport) -> Iterator[tuple[str, str]]:
    """Each spec's id, and what became of it."""
    for name, found in report.changed.items():
        yield name, f"{wording.headline(found)} {wording.edited_files(found.comparison)}".strip()
    for name in report.removed:
        yield name, f"Removed, which is material. It was {_identity(report.old.specs[name])}."
    yield from (
        (name, f"Added. It is {_identity(report.new.specs[name])}.") for name in report.added
    )
    yield from ((name, "Unchanged.") for name in report.unchanged)


def _identity(side: Side) -> str:
    bundle = side.model.bundle
    return f"{bundle.spec.title or side.model.id}, in {side.label}, with SHA-256 {bundle.digest}"


def warnings(report: FolderReport) -> Iterator[str]:
    """Those of every spec, so that none is missed far down a long report."""
    for name, found in report.changed.items():
        yield from (f"{name}: {warning}" for warning in wording.warnings(found.comparison))
    yield from (
        f"{name}: It was not run on the data. {why}" for name, why in report.not_run.items()
    )


def borrowings(report: FolderReport) -> Iterator[str]:
    """Those of the unchanged specs; the others' are in their own reports."""
    for name in report.unchanged:
        if text := wording.borrowing(report.old.specs[name], report.new.specs[name]):
            yield f"{name}: {text}"
