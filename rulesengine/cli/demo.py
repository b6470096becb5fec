"""`rulesengine demo`"""

from pathlib import Path
from typing import Annotated

import typer

from rulesengine.cli import reporting
from rulesengine.runtime.errors import RulesEngineError

_MARK = "README.txt"
_ABOUT = "Written by 'rulesengine demo'. The market is made up; no level here is official.\n"


def command(
    folder: Annotated[Path, typer.Argument(metavar="[DIR]", help="Where to write.")] = Path("demo"),
) -> None:
    """Make up a market, check and run every shipped spec on it, and build the documents.

    \b
    Example:
      rulesengine demo
    """
    from rulesengine import sample
    from rulesengine.analysis.pipeline import load_model
    from rulesengine.data.output import write_result
    from rulesengine.data.source import open_source
    from rulesengine.engine.loading import Request, evaluator_of
    from rulesengine.language.locations import shipped_ids
    from rulesengine.proofs.audit import audit_model
    from rulesengine.site import building
    from rulesengine.site.pages import charted

    _claim(folder)
    market, results = folder / "market", folder / "results"
    print(f"Making up a market in {market}. No price or level in this demo is real.\n", flush=True)
    sample.write_market(market)
    results.mkdir(exist_ok=True)
    source, models, charts, audits = open_source(market, {}), [], {}, {}
    for name in shipped_ids():
        models.append(model := load_model(name))
        audit = audits[name] = audit_model(model)
        parameters = sample.SETTINGS.get(name, {})
        if errors := [found for found in audit.diagnostics if found.severity == "error"]:
            raise RulesEngineError(errors[0].render())
        evaluator, rows = evaluator_of(model), 0
        for table in evaluator.outputs:
            result = evaluator.calculate(source, Request(table=table, parameters=parameters))
            write_result(result, results / f"{name}_{table}.csv")
            rows += result.size
        charts[name] = charted(model, source, parameters)
        verdicts = audit.findings.verdicts if audit.findings else ()
        proved = sum(verdict.status == "proved" for verdict in verdicts)
        examples, variants = len(model.bundle.spec.examples), len(model.variants)
        counts = f"claims proved {proved}, examples {examples}, variants {variants}, rows {rows:,}"
        print(f"  {name:<22} {counts}", flush=True)
    building.write(building.generate(models, charts, audits, is_made_up=True), folder)
    reports = write_reports(market, folder / "reports")
    print(f"\nResults are in {results}, and evaluators in {folder / 'evaluators'}. Open:\n")
    for page in (folder / "docs" / "index.html", *reports):
        print(f"  {page}")


def _claim(folder: Path) -> None:
    """The demo overwrites its own files, so it keeps out of a folder that holds anyone else's."""
    mark = folder / _MARK
    ours = mark.is_file() and mark.read_bytes() == _ABOUT.encode()
    if not ours and folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
        raise RulesEngineError(f"{folder} holds other files. Name a new or empty folder.")
    folder.mkdir(parents=True, exist_ok=True)
    mark.write_bytes(_ABOUT.encode())


def write_reports(market: Path, folder: Path) -> list[Path]:
    """Writes the HTML report of each of the sample's past changes, and gives their paths."""
    from rulesengine.data.source import open_source
    from rulesengine.engine.loading import Request
    from rulesengine.review.diff.report import make_report
    from rulesengine.review.diff.sides import read_side
    from rulesengine.sample.comparisons import PAST_CHANGES
    from rulesengine.site.diff_report import diff_report

    folder.mkdir(parents=True, exist_ok=True)
    paths = []
    for past in PAST_CHANGES:
        old, new = (read_side(f"{past.spec}@{date}") for date in (past.before, past.after))
        request = Request(parameters=past.settings, end=past.end)
        report = make_report(old, new, open_source(market, {}), request)
        paths.append(folder / f"{past.name}.html")
        reporting.deliver(diff_report(report, "The market data is made up."), paths[-1])
    return paths
