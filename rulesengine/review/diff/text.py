"""The report for a terminal."""

import textwrap
from collections.abc import Iterator, Sequence

from rulesengine.review.diff import folder_wording, wording
from rulesengine.review.diff.change import Change
from rulesengine.review.diff.folder_report import FolderReport
from rulesengine.review.diff.impact import Effect, Impact
from rulesengine.review.diff.report import Report
from rulesengine.review.plain_text import aligned, printable

_LONGEST_PROSE = 240

Line = str | tuple[str, str]  # as it is; or what leads it, and text to wrap


def as_text(report: Report | FolderReport, width: int = 100) -> str:
    def wrapped(lead: str, text: str) -> str:
        return textwrap.fill(
            printable(text), max(width, 60), initial_indent=lead,
            subsequent_indent=" " * len(lead), break_on_hyphens=False, break_long_words=False,
        )  # fmt: skip

    return "".join(
        (printable(line) if isinstance(line, str) else wrapped(*line)) + "\n"
        for line in (_lines(report) if isinstance(report, Report) else _folder_lines(report))
    )


def _folder_lines(report: FolderReport) -> Iterator[Line]:
    for word, folder in (("Old", report.old), ("New", report.new)):
        yield f"{word}: ", f"{folder.label} ({folder_wording.about(folder)})"
    yield from ("", folder_wording.headline(report))
    yield from ((f"  {name}: ", outcome) for name, outcome in folder_wording.outcomes(report))
    for warning in folder_wording.warnings(report):
        yield from ("", ("WARNING: ", warning))
    for note in folder_wording.borrowings(report):
        yield from ("", ("Note: ", note))
    for name, found in report.changed.items():
        yield from ("", name, "=" * len(name))
        yield from _lines(found)


def _lines(report: Report) -> Iterator[Line]:
    comparison = report.comparison
    for word, side in (("Old", comparison.old), ("New", comparison.new)):
        yield f"{word}: ", f"{side.label} ({wording.about(side)})"
    yield from ("", wording.headline(report))
    for note in comparison.revisions:
        yield "", wording.revision_of(note)
    if edited := wording.edited_files(comparison):
        yield "", edited
    if comparison.entries:
        yield "Does a number change? ", wording.numbers_answer(report)
    for warning in wording.warnings(comparison):
        yield from ("", ("WARNING: ", warning))
    if borrowed := wording.borrowing(comparison.old, comparison.new):
        yield from ("", ("Note: ", borrowed))
    for number, entry in enumerate(comparison.entries, 1):
        change = entry.change
        flags = ", weakened" * change.weakens + ", rewrites history" * entry.rewrites_history
        yield from ("", (f"{number}. ", f"{wording.title_of(change)}: {change.verdict}{flags}"))
        yield from _change(change, "   ", change.summary)
        for part in change.parts:
            title = "" if part.name == change.name else f"{wording.title_of(part)}: "
            yield from _change(part, "     ", title + part.summary)
        if change.is_material:
            yield from (("   reaches: ", line) for line in wording.reach_of(entry, comparison))
    if report.impact:
        yield from _impact(report, report.impact)


def _change(change: Change, indent: str, summary: str) -> Iterator[Line]:
    yield indent if len(indent) == 3 else "   - ", summary
    for word, text in (("old", change.old), ("new", change.new)):
        short = textwrap.shorten(text, _LONGEST_PROSE) if change.verdict == "editorial" else text
        if text:
            yield f"{indent}{word}: ", short
    for word, days in (("now closed", change.closed), ("now open", change.opened)):
        if days:
            yield f"{indent}{word}: ", wording.listed(days, 24)
    if change.witness:
        yield indent, str(change.witness)


def _impact(report: Report, impact: Impact) -> Iterator[Line]:
    yield from ("", "On the data")
    if wording.figures(impact.effects):
        yield "  ", wording.KEY
    if scope := wording.scope_of(impact):
        yield "  ", scope
    yield from _effects(impact.effects)
    for alone in impact.alone:
        change = report.comparison.entries[alone.entry].change
        yield from ("", f"Change {alone.entry + 1} alone ({wording.title_of(change)})")
        if alone.obstacle:
            yield "  ", f"It cannot be applied alone. {alone.obstacle}"
        yield from _effects(alone.effects)


def _effects(effects: Sequence[Effect]) -> Iterator[Line]:
    if rows := wording.figures(effects):
        numeric = [heading in ("Days", "Largest", "Last", "bp") for heading in wording.HEADINGS]
        yield from (f"  {line}" for line in aligned([wording.HEADINGS, *rows], numeric))
    yield from (("  ", remark) for remark in wording.remarks(effects))
