"""All that `diff` finds out, for any of its formats."""

from dataclasses import dataclass

from rulesengine.data.source import FileSource
from rulesengine.engine.loading import Request
from rulesengine.review.diff.comparison import Comparison, compare
from rulesengine.review.diff.examples import with_example_witnesses
from rulesengine.review.diff.impact import Impact, measure, with_evidence
from rulesengine.review.diff.sides import Side


@dataclass(frozen=True)
class Report:
    comparison: Comparison
    impact: Impact | None = None  # None without data


def make_report(
    old: Side, new: Side, source: FileSource | None = None, request: Request | None = None
) -> Report:
    report = Report(with_example_witnesses(compare(old, new)))
    return report if source is None else with_impact(report, source, request or Request())


def with_impact(report: Report, source: FileSource, request: Request) -> Report:
    impact = measure(report.comparison, source, request)
    return Report(with_evidence(report.comparison, impact), impact)
