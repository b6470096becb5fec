"""A comparison as one HTML file, to attach to a consultation paper."""

from collections.abc import Iterator
from dataclasses import dataclass

from markupsafe import Markup

from rulesengine.analysis.model import DAILY, Rules
from rulesengine.language.tree import Expr
from rulesengine.proofs.equivalence.pairing import Pairing
from rulesengine.review.diff import folder_wording, wording
from rulesengine.review.diff.change import Change
from rulesengine.review.diff.folder_report import FolderReport
from rulesengine.review.diff.impact import Impact
from rulesengine.review.diff.marks import changed_terms
from rulesengine.review.diff.report import Report
from rulesengine.site.charts import line_chart
from rulesengine.site.render import render
from rulesengine.site.typeset import typeset

_BADGES = {"material": "bad", "undecided": "warn", "equivalent": "good", "editorial": ""}


@dataclass(frozen=True)
class Charts:
    label: str
    both: Markup
    difference: Markup
    is_sample: bool


def diff_report(report: Report, notice: str = "") -> str:
    """`notice` stands under the title, for what a reader must know of the data."""
    return render("diff_report.html", heading=_heading(report), body=_body(report, notice=notice))


def folder_diff_report(report: FolderReport) -> str:
    bodies = {name: _body(found, prefix=f"{name}-") for name, found in report.changed.items()}
    return render(
        "diff_folder.html", heading="All specs", report=report, bodies=bodies, say=folder_wording
    )


def _heading(report: Report) -> str:
    model = report.comparison.new.model
    return model.bundle.spec.title or model.id


def _body(report: Report, notice: str = "", prefix: str = "") -> Markup:
    """`prefix` keeps its anchors apart from those of other specs on the page."""
    numbered = list(enumerate(report.comparison.entries, 1))
    text = render(
        "diff_spec.html",
        heading=_heading(report),
        prefix=prefix,
        report=report,
        comparison=report.comparison,
        impact=report.impact,
        notice=notice,
        say=wording,
        badges=_BADGES,
        rules=[(n, e) for n, e in numbered if e.change.verdict != "editorial"],
        editorial=[(n, e) for n, e in numbered if e.change.verdict == "editorial"],
        side_by_side=_side_by_side,
        charts=list(_charts(report.impact)) if report.impact else [],
    )
    return Markup(text)


def _side_by_side(change: Change, pairing: Pairing | None) -> tuple[Markup, Markup]:
    old, new, marked = change.old_node, change.new_node, set()
    if pairing and old and new:
        marked = changed_terms(old, new, pairing.in_old_names)

    def cell(node: Expr | None, text: str, rules: Rules | None, name: str) -> Markup:
        if node and rules:
            return typeset(node, rules, marked=marked, table=_table(change.what, name, rules))
        if not text:
            return Markup('<span class="muted">none</span>')
        short = change.verdict != "editorial" and change.old and change.new and len(text) < 40
        return Markup("<mark>{}</mark>" if short else "{}").format(text)

    before, after = (pairing.old, pairing.new) if pairing else (None, None)
    former = pairing.former(change.name) if pairing else change.name
    return cell(old, change.old, before, former), cell(new, change.new, after, change.name)


def _table(what: str, name: str, rules: Rules) -> str:
    """The table whose rows the expressions of this thing can name."""
    if what == "table":
        return rules.tables[name].parent if name in rules.tables else DAILY
    sections = {"output": rules.outputs, "check": rules.checks, "claim": rules.claims}
    return getattr(sections.get(what, rules.formulas).get(name), "table", DAILY)


def _charts(impact: Impact) -> Iterator[Charts]:
    for effect in impact.effects:
        if effect.difference and (column := effect.difference.main_column) and column.series:
            dates, old, new = column.series.dates, column.series.old, column.series.new
            label = f"{wording.label_of(effect)}: {column.column}"
            yield Charts(
                label,
                line_chart({"Old": (dates, old), "New": (dates, new)}, label),
                # Old and new have taken the first two colours.
                line_chart({"New less old": (dates, new - old)}, "New less old", first_colour=2),
                column.series.is_sample,
            )
