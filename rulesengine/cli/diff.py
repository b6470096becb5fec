"""`rulesengine diff`"""

import shutil
from typing import Annotated

import typer

from rulesengine.cli import options, reporting
from rulesengine.runtime.errors import RulesEngineError


def command(
    old: Annotated[
        str, typer.Argument(help="SPEC, SPEC@DATE for that day's rules, or GITREV:PATH.")
    ],
    new: Annotated[str, typer.Argument(help="The same for the new side.")],
    data: options.Data = None,
    inputs: options.Inputs = None,
    variant: Annotated[
        str | None, typer.Option(metavar="NAME", help="Runs only this variant on the data.")
    ] = None,
    table: Annotated[
        str | None, typer.Option(metavar="NAME", help="Runs only this output on the data.")
    ] = None,
    settings: options.Settings = None,
    start: options.Start = None,
    end: options.End = None,
    format: reporting.FormatOption = None,
    out: options.Out = None,
) -> None:
    """Show what changed between two specs, whether it changes any number, and by how much.

    It exits with 0 where no change is material, and with 1 where one is.

    \b
    Examples:
      rulesengine diff tsx60_vix@2024-01-02 tsx60_vix@2024-08-30
      rulesengine diff HEAD:my_index.yaml my_index.yaml --data market --out impact.html
    """
    from rulesengine.engine.loading import Request
    from rulesengine.review.diff.document import as_document
    from rulesengine.review.diff.report import make_report
    from rulesengine.review.diff.sides import read_side
    from rulesengine.review.diff.text import as_text
    from rulesengine.review.diff.wording import headline

    request = Request(variant, table, None, options.pairs(settings, "--set"), start, end)
    if request != Request() and not (data or inputs):
        raise RulesEngineError("--variant, --table, --set, --from and --to need --data or --input.")
    sides = read_side(old), read_side(new)
    known = {name: None for side in sides for r in side.model.rules for name in r.edition.inputs}
    source = options.source(data, inputs, known) if data or inputs else None
    report, chosen = make_report(*sides, source, request), reporting.format_of(format, out)
    if chosen == "html":
        from rulesengine.site.diff_report import diff_report

        text = diff_report(report)
    elif chosen == "json":
        text = reporting.json_text(as_document(report))
    else:
        text = as_text(report, min(shutil.get_terminal_size((100, 0)).columns, 120))
    reporting.deliver(text, out)
    if out:
        options.tell(f"{headline(report)} The report is in {out}.")
    if report.comparison.is_material:
        raise typer.Exit(1)
