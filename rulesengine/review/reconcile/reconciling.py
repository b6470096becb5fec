"""Runs a spec, and sets the result beside a file."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from rulesengine.data.layout import Layout
from rulesengine.data.source import FileSource
from rulesengine.engine.loading import Request, Spec
from rulesengine.review.explain.question import Question
from rulesengine.review.reconcile import files
from rulesengine.review.reconcile.comparing import Comparison, Pair, compare, keep
from rulesengine.review.reconcile.tolerances import Tolerance
from rulesengine.review.record.changes import input_changes, request_changes, spec_changes
from rulesengine.review.record.manifest import manifest_path
from rulesengine.review.record.reading import read_manifest
from rulesengine.runtime.errors import RulesEngineError
from rulesengine.runtime.overrides import read_date
from rulesengine.runtime.results import Result
from rulesengine.runtime.schema import Column
from rulesengine.runtime.tables import Event
from rulesengine.runtime.values import spell


@dataclass(frozen=True)
class Reconciliation:
    spec_id: str
    request: Request  # with the table and the variant that were settled on
    against: str
    is_earlier_output: bool
    comparison: Comparison
    changes: tuple[str, ...]  # since the earlier output, by its manifest
    warnings: tuple[str, ...]
    events: tuple[Event, ...]  # of our run
    question: Question  # the same run, as `explain` takes it

    @property
    def sides(self) -> tuple[str, str]:
        return ("now", "before") if self.is_earlier_output else ("ours", "theirs")

    @property
    def unmatched(self) -> int:
        """The rows of one side that count against agreement. Histories may differ in length."""
        ours, theirs = self.comparison.only_ours, self.comparison.only_theirs
        return theirs.count + len(ours.within) if self.is_earlier_output else len(theirs.within)

    @property
    def agrees(self) -> bool:
        return not (self.unmatched or self.comparison.breaks(1))

    def explaining(self, pair: Pair) -> str:
        keys = {name: text for name, text in pair.key.items() if name not in ("variant", "date")}
        question = self.question.about(pair.column, pair.key["date"], keys)
        variant = pair.key.get("variant", self.request.variant)
        return replace(question, variant=variant, table=self.question.table).command()

    def events_on(self, pair: Pair) -> list[Event]:
        day, variant = pair.key["date"], pair.key.get("variant")
        return [e for e in self.events if e.date == day and variant in (None, e.variant)]


def reconcile(
    spec: Spec,
    source: FileSource,
    request: Request,
    against: Path,
    headers: Sequence[str] = (),
    where: Mapping[str, str] | None = None,
    tolerance: Tolerance | None = None,
    question: Question | None = None,
) -> Reconciliation:
    """Each of `headers` is OURS=HEADER, a column of ours, or the header of the main figure.

    `where` keeps the file's rows that have these cells under these headers.
    """
    manifest = read_manifest(against) if against.name and manifest_path(against).is_file() else None
    if manifest and manifest.spec_id == spec.id:
        then = manifest.request
        request = replace(
            request, variant=request.variant or then.variant, table=request.table or then.table
        )
    table = spec.evaluator.choose("table", request.table or spec.tables[0], spec.tables)
    output = spec.evaluator.outputs[table]
    columns = files.our_columns(output, with_variant=bool(spec.variants))
    key = [*["variant"] * bool(spec.variants), *output.key]
    layout = _layout(source.layout(files.AGAINST, against.absolute()), headers, columns, key)
    filters = {header: (cell,) for header, cell in (where or {}).items()}
    layout = replace(layout, where={**layout.where, **filters})
    theirs, warnings = files.read_theirs(against, columns, key, layout)
    is_earlier_output = manifest is not None or (
        not layout.columns and _looks_ours(theirs, columns)
    )

    request = replace(request, table=table, variant=_variant(spec, request, theirs))
    result = spec.calculate(source, request)
    theirs = _in_scope(theirs, request)
    if not (result.size and theirs.size):
        raise RulesEngineError(f"{against if result.size else 'The run'} has no rows to compare.")
    key = [name for name in key if name != "variant" or not request.variant]
    comparison = compare(result, theirs, key, tolerance, is_earlier_output)
    if not any(column.counts.any() for column in comparison.columns):
        raise RulesEngineError(
            f"There is nothing to compare: our rows are {_span(result)}, and those of "
            f"{against.name} are {_span(theirs)}, with no value on a row in common."
        )
    changes = (
        [
            *spec_changes(manifest, spec),
            *request_changes(manifest, request),
            *input_changes(manifest, source),
        ]
        if manifest
        else []
    )
    question = replace(
        question or Question(spec.id, ""),
        table=table if len(spec.tables) > 1 else None,
        as_of=request.as_of,
        parameters=request.parameters,
    )
    warnings += dict.fromkeys(event.cause for event in result.events if event.warning)
    return Reconciliation(
        spec.id, request, against.name, is_earlier_output, comparison,
        tuple(change.says for change in changes), tuple(warnings), result.events, question,
    )  # fmt: skip


def _layout(
    mapped: Layout, headers: Sequence[str], columns: Sequence[Column], key: Sequence[str]
) -> Layout:
    names, chosen = [column.name for column in columns], dict[str, str]()
    for given in headers:
        name, equals, header = (part.strip() for part in given.partition("="))
        if not equals:
            name, header = name if name in names else files.main_column(columns, key), name
        if not header or chosen.setdefault(name, header) != header:
            raise RulesEngineError(f"Give one header for {name}, as in --column {name}=HEADER.")
    return replace(mapped, columns={**mapped.columns, **chosen})


def _looks_ours(theirs: Result, columns: Sequence[Column]) -> bool:
    """A copy of an output has all our columns, and figures with more digits than anyone prints."""
    numbers = [column.values.tolist() for column in theirs.columns if column.kind == "number"]
    lacking = {column.name for column in columns} - {column.name for column in theirs.columns}
    return lacking <= {"variant"} and any(
        float(f"{n:.15g}") != n for cells in numbers for n in cells if n == n
    )


def _variant(spec: Spec, request: Request, theirs: Result) -> str | None:
    if request.variant or not spec.variants:
        return request.variant
    if theirs.columns[0].name == "variant":
        found = {*theirs.columns[0].values}
        return found.pop() if len(found) == 1 else None
    if len(spec.variants) == 1:
        return spec.variants[0]
    raise RulesEngineError(
        f"The file does not say which variant it is. Give --variant: {', '.join(spec.variants)}."
    )


def _in_scope(theirs: Result, request: Request) -> Result:
    """Without the rows that --variant, --from and --to leave out of ours."""
    wanted = np.ones(theirs.size, bool)
    for column in theirs.columns:
        if column.name == "variant" and request.variant:
            wanted &= column.values == request.variant
        if column.name == "date" and request.start:
            wanted &= column.values >= read_date(request.start, "--from")
        if column.name == "date" and request.end:
            wanted &= column.values <= read_date(request.end, "--to")
    columns = (c for c in theirs.columns if c.name != "variant" or not request.variant)
    return keep(Result(tuple(columns)), wanted)


def _span(table: Result) -> str:
    dates = next((column.values for column in table.columns if column.name == "date"), None)
    return "undated" if dates is None else f"from {spell(dates.min())} to {spell(dates.max())}"
