"""`rulesengine run`"""

import contextlib
import sys
import time
from pathlib import Path
from typing import Annotated

import typer

from rulesengine.cli import options


def command(
    spec: options.Spec,
    data: options.Data = None,
    inputs: options.Inputs = None,
    variant: options.Variant = None,
    table: options.Table = None,
    settings: options.Settings = None,
    as_of: options.AsOf = None,
    start: options.Start = None,
    end: options.End = None,
    out: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE", help=".csv, .parquet, .xlsx or .json. A manifest goes beside it."
        ),
    ] = None,
    events: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Writes every fallback and warning there.")
    ] = None,
    workers: Annotated[
        int | None, typer.Option(min=1, metavar="N", help="Starts a local Dask cluster.")
    ] = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Joins a running Dask cluster.")
    ] = None,
) -> None:
    """Calculate one output table.

    \b
    Example:
      rulesengine run tsx60_covered_call --data demo/market --variant monthly --out levels.csv
    """
    from rulesengine.cli import display
    from rulesengine.cli.memory import keep_freed_memory
    from rulesengine.data.output import csv_text, output_format, write_result
    from rulesengine.engine.loading import Request, load
    from rulesengine.runtime.spreading import Spreading

    keep_freed_memory()
    for path in filter(None, (out, events)):
        output_format(path)  # refused now, not after a long run
    if out:
        from rulesengine.review.record.manifest import hash_ahead, manifest_path, write_manifest

        if events:
            options.refuse_overwriting(events, [out, manifest_path(out)], "the output")
    loaded, started = load(spec), time.time()
    source = options.source(data, inputs, loaded.evaluator.inputs, out, events)
    if out:
        hasher = hash_ahead(loaded, source)
    request = Request(variant, table, as_of, options.pairs(settings, "--set"), start, end)
    with contextlib.ExitStack() as stack:
        send = None
        if workers or scheduler:
            from rulesengine.engine.cluster import cluster

            send = stack.enter_context(cluster(loaded.evaluator, request, workers, scheduler))
        result = loaded.calculate(source, request, Spreading(send, display.progress_bar(stack)))
    if events:
        write_result(result.events_table(), events)
    if out:
        write_result(result, out)
        write_manifest(loaded, source, request, result, out, started, hasher)
    elif sys.stdout.isatty():
        display.print_table(result)
    else:
        sys.stdout.write(csv_text(result))
    options.warn(f"{text} 'rulesengine check' says how to mend it." for text in loaded.warnings)
    for line in display.summary(result, listed=events is not None):
        options.tell(line)
