"""`rulesengine explain`"""

import gc
import shutil
from typing import Annotated

import typer

from rulesengine.cli import options, reporting
from rulesengine.runtime.errors import CalculationError

_OBJECTS_BETWEEN_COLLECTIONS = 200_000  # traces are many small objects, and none is garbage


def command(
    spec: options.Spec,
    name: Annotated[
        str, typer.Argument(help="An output's column, a formula, a table or a parameter.")
    ],
    on: Annotated[
        str | None, typer.Option(metavar="DATE", help="The day; the run's last by default.")
    ] = None,
    keys: Annotated[
        list[str] | None,
        typer.Option(
            "--key", metavar="NAME=VALUE", help="Picks the row, as contract=2025-03. Repeats."
        ),
    ] = None,
    data: options.Data = None,
    inputs: options.Inputs = None,
    variant: Annotated[
        str | None, typer.Option(metavar="NAME", help="By default the first that has the row.")
    ] = None,
    table: Annotated[
        str | None, typer.Option(metavar="NAME", help="The output that the column is of.")
    ] = None,
    settings: options.Settings = None,
    as_of: options.AsOf = None,
    back: Annotated[
        int | None,
        typer.Option(
            min=0, max=10, metavar="N", help="Opens N earlier days' state too; 1 in HTML, else 0."
        ),
    ] = None,
    depth: Annotated[
        int | None, typer.Option(min=0, metavar="N", help="Stops the text tree after N levels.")
    ] = None,
    every_row: Annotated[
        bool, typer.Option("--all", help="Lists the rows of every selection in the text tree.")
    ] = False,
    format: reporting.FormatOption = None,
    out: options.Out = None,
) -> None:
    """Show how one value came about, down to the rows of the inputs.

    \b
    Example:
      rulesengine explain tsx60_covered_call level --on 2024-06-21 --data demo/market
    """
    from rulesengine.analysis.pipeline import load_model
    from rulesengine.engine.loading import load
    from rulesengine.review.explain.answering import explain
    from rulesengine.review.explain.document import as_document
    from rulesengine.review.explain.question import Question
    from rulesengine.review.explain.text import as_tree

    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    chosen = reporting.format_of(format, out)
    model, evaluator = load_model(spec), load(spec).evaluator
    question = Question(
        spec, name, on, tuple(keys or ()), variant, table, as_of, options.pairs(settings, "--set"),
        reporting.data_arguments(data, inputs), int(chosen == "html") if back is None else back,
    )  # fmt: skip
    found = explain(model, evaluator, options.source(data, inputs, evaluator.inputs, out), question)
    if chosen == "html":
        from rulesengine.site.explain_page import explain_page

        text = explain_page(found)
    elif chosen == "json":
        text = reporting.json_text(as_document(found))
    else:
        text = as_tree(found, depth, every_row, shutil.get_terminal_size((120, 0)).columns)
    reporting.deliver(text, out)
    if not variant and len(model.variants) > 1:
        others = ", ".join(v for v in model.variants if v != found.question.variant)
        options.tell(f"This is the variant {found.question.variant}. --variant picks: {others}.")
    if found.refusal:
        raise CalculationError(found.refusal)
