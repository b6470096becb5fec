"""`rulesengine reconcile`"""

from pathlib import Path
from typing import Annotated

import typer

from rulesengine.cli import options, reporting


def command(
    spec: options.Spec,
    against: Annotated[
        Path, typer.Option(metavar="FILE", help="A publisher's file, or an earlier output.")
    ],
    columns: Annotated[
        list[str] | None,
        typer.Option(
            "--column", metavar="NAME=HEADER", help="The file's header for our column. Repeats."
        ),
    ] = None,
    where: Annotated[
        list[str] | None,
        typer.Option(metavar="HEADER=CELL", help="Keeps only such rows of the file. Repeats."),
    ] = None,
    tolerance: Annotated[
        str | None,
        typer.Option(metavar="AMOUNT", help="0.005, 0.01% or 1bp. By default the file's decimals."),
    ] = None,
    decimals: Annotated[
        int | None,
        typer.Option(min=0, max=15, metavar="N", help="Their figures are ours to N decimals."),
    ] = None,
    data: options.Data = None,
    inputs: options.Inputs = None,
    variant: options.Variant = None,
    table: options.Table = None,
    settings: options.Settings = None,
    as_of: options.AsOf = None,
    start: options.Start = None,
    end: options.End = None,
    format: reporting.FormatOption = None,
    out: options.Out = None,
) -> None:
    """Set our values beside a publisher's, or beside an earlier output.

    \b
    Example:
      rulesengine reconcile tsx60_futures --data demo/market --against yesterday.csv
    """
    from rulesengine.engine.loading import Request, load
    from rulesengine.review.explain.question import Question
    from rulesengine.review.reconcile import report, tolerances
    from rulesengine.review.reconcile.reconciling import reconcile

    if out:
        options.refuse_overwriting(out, [against], "the file of --against")
    stated, loaded = tolerances.stated(tolerance, decimals), load(spec)
    found = reconcile(
        loaded,
        options.source(data, inputs, loaded.evaluator.inputs, out),
        Request(variant, table, as_of, options.pairs(settings, "--set"), start, end),
        against,
        columns or (),
        options.pairs(where, "--where"),
        stated,
        Question(spec, "", data_arguments=reporting.data_arguments(data, inputs)),
    )
    chosen = reporting.format_of(format, out)
    if chosen == "html":
        from rulesengine.site.reconcile_page import reconcile_page

        text = reconcile_page(found)
    elif chosen == "json":
        text = reporting.json_text(report.as_document(found))
    else:
        text = report.as_text(found)
    reporting.deliver(text, out)
    if out:
        options.tell(report.verdict(found))
    if not found.agrees:
        raise typer.Exit(1)
