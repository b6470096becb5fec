"""Runs a spec for the charts of its page."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from markupsafe import Markup

from rulesengine.analysis.model import Model
from rulesengine.analysis.units import DAYS, MONTHS
from rulesengine.engine.loading import Request, evaluator_of
from rulesengine.engine.probe import Probe
from rulesengine.language import tree
from rulesengine.runtime.depth import deep_stack
from rulesengine.runtime.results import Result
from rulesengine.runtime.tables import Source
from rulesengine.runtime.values import Array, date
from rulesengine.site import wording
from rulesengine.site.charts import line_chart
from rulesengine.site.edition import Edition
from rulesengine.site.symbols import heading, in_words
from rulesengine.site.typeset import typeset

_MOST_CHARTS = 4


@dataclass(frozen=True)
class Charted:
    variant: str
    result: Result  # of the first output
    marks: Array  # day numbers


def charted(model: Model, source: Source, parameters: Mapping[str, str]) -> list[Charted]:
    evaluator, found = evaluator_of(model), []
    output = next(iter(model.rules[0].outputs.values()))
    for variant in model.variants:
        result = evaluator.calculate(source, Request(variant or None, parameters=parameters))
        days, marks = result.column("date").values, np.empty(0)
        if output.marks and len(days):
            with deep_stack():
                probe = Probe(evaluator, evaluator.setting(source, variant, None, parameters))
                dates, marked = probe.series(f"marks {output.name}", days.min(), days.max())
            marks = dates[marked == 1]
        found.append(Charted(variant, result, marks))
    return found


def charts(edition: Edition, runs: Sequence[Charted]) -> Iterator[Markup]:
    """A chart for each column of numbers, with a line for each variant."""
    rules = edition.rules[0]
    output = next(iter(rules.outputs.values()))
    numbers = [c for c in output.columns if runs[0].result.column(c.name).kind == "number"]
    # A count of days only saws up and down.
    columns = [c for c in numbers if rules.type_of(c.value).unit not in (DAYS, MONTHS)] or numbers
    marks = np.unique(np.concatenate([run.marks for run in runs]))
    label = Markup("Days on which {}").format(typeset(output.marks, rules)) if output.marks else ""
    if isinstance(output.marks, tree.Name):
        label = heading(output.marks.name)
    if any(len(run.marks) != len(marks) for run in runs):
        label += ", in any variant"
    keys = [key for key in output.key if key != "date"]
    # Of several rows a day, the day's last moment or its nearest contract is the one to follow.
    last = any(runs[0].result.column(key).kind == "time" for key in keys)
    several = any(
        len(np.unique(run.result.column("date").values)) < run.result.size for run in runs
    )
    which = f", {'last' if last else 'first'} {in_words(wording.listed(keys)) or 'row'} of each day"
    for column in columns[:_MOST_CHARTS]:
        series = {
            edition.title(run.variant) or in_words(column.name): _daily(
                run.result, column.name, last
            )
            for run in runs
        }
        unit = wording.unit_of(rules.type_of(column.value), column.unit)
        title = in_words(column.name) + f" ({unit})" * bool(unit) + which * several
        revisions = [date(since) for since in edition.model.revisions]
        yield line_chart(series, title[0].upper() + title[1:], marks, revisions, label)


def _daily(result: Result, column: str, last: bool) -> tuple[Array, Array]:
    order = slice(None, None, -1 if last else 1)
    days, rows = np.unique(result.column("date").values[order], return_index=True)
    return days, result.column(column).values[order][rows]
