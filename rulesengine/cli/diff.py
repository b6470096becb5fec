"""`rulesengine diff`"""

import functools
import shutil
from typing import TYPE_CHECKING, Annotated

import typer

from rulesengine.cli import options, reporting
from rulesengine.runtime.errors import RulesEngineError

if TYPE_CHECKING:
    from rulesengine.data.source import FileSource
    from rulesengine.review.diff.folder_report import FolderReport
    from rulesengine.review.diff.report import Report


def command(
    old: Annotated[
        str, typer.Argument(help="SPEC, SPEC@DATE for that day's rules, a folder, or GITREV:PATH.")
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

    Two folders are compared spec by spec. It exits with 0 where no change is material, and with
    1 where one is.

    \b
    Examples:
      rulesengine diff tsx60_vix@2024-01-02 tsx60_vix@2024-08-30
      rulesengine diff HEAD:my_index.yaml my_index.yaml --data market --out impact.html
      rulesengine diff v1:specs v2:specs
    """
    from rulesengine.engine.loading import Request
    from rulesengine.review.diff import folder_wording, wording
    from rulesengine.review.diff.arguments import read_both
    from rulesengine.review.diff.folder_report import make_folder_report
    from rulesengine.review.diff.folders import Folder
    from rulesengine.review.diff.report import make_report
    from rulesengine.review.diff.sides import Side

    request = Request(variant, table, None, options.pairs(settings, "--set"), start, end)
    if request != Request() and not (data or inputs):
        raise RulesEngineError("--variant, --table, --set, --from and --to need --data or --input.")

    def opened(*sides: Side) -> "FileSource":
        known = {
            name: None for side in sides for r in side.model.rules for name in r.edition.inputs
        }
        return options.source(data, inputs, known, out)

    def deliver(report: "Report | FolderReport", headline: str) -> None:
        reporting.deliver(_written(report, reporting.format_of(format, out)), out)
        if out:
            options.tell(f"{headline} The report is in {out}.")

    match read_both(old, new):
        case (Side() as before, Side() as after):
            source = opened(before, after) if data or inputs else None
            report = make_report(before, after, source, request)
            deliver(report, wording.headline(report))
            raise typer.Exit(int(report.comparison.is_material))
        case (Folder() as was, Folder() as now):
            open_data = None
            if data or inputs:
                open_data = functools.partial(opened, *was.specs.values(), *now.specs.values())
                open_data()  # a wrong --data or --input is refused even where no spec has changed
            whole = make_folder_report(was, now, open_data, request)
            deliver(whole, folder_wording.headline(whole))
            for name, why in whole.not_run.items():
                options.tell(f"error: {name} was not run on the data. {why}")
            raise typer.Exit(2 if whole.not_run else int(whole.is_material))


def _written(report: "Report | FolderReport", chosen: reporting.Format) -> str:
    from rulesengine.review.diff.document import as_document, as_folder_document
    from rulesengine.review.diff.report import Report
    from rulesengine.review.diff.text import as_text

    if chosen == "html":
        from rulesengine.site.diff_report import diff_report, folder_diff_report

        return diff_report(report) if isinstance(report, Report) else folder_diff_report(report)
    if chosen == "json":
        document = as_document(report) if isinstance(report, Report) else as_folder_document(report)
        return reporting.json_text(document)
    return as_text(report, min(shutil.get_terminal_size((100, 0)).columns, 120))
