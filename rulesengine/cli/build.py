"""`rulesengine build`"""

from pathlib import Path
from typing import Annotated

import typer

from rulesengine.cli import options


def command(
    specs: options.Specs = None,
    out: Annotated[Path, typer.Option(metavar="DIR", help="The folder to write to.")] = Path(
        "generated"
    ),
    check: Annotated[
        bool, typer.Option("--check", help="Writes nothing, and exits 1 where the folder is stale.")
    ] = False,
    data: Annotated[
        Path | None, typer.Option(metavar="DIR", help="A data folder, for charts in the documents.")
    ] = None,
    inputs: options.Inputs = None,
    settings: options.Settings = None,
) -> None:
    """Write evaluators to OUT/evaluators and methodology documents to OUT/docs.

    Specs that were built into the folder before stay in it and in its catalogue, unless no SPEC is
    named: then the folder is made to hold exactly the default specs.

    \b
    Example:
      rulesengine build tsx60_vix --out generated
    """
    from rulesengine.proofs.audit import audit_model
    from rulesengine.site import building

    models = building.models_for(options.chosen_specs(specs), out if specs else None)
    charts = None
    if data or inputs:
        known = {name: None for model in models for r in model.rules for name in r.edition.inputs}
        source, parameters = options.source(data, inputs, known), options.pairs(settings, "--set")
        charts = building.charts_for(models, source, parameters, options.tell)
    audits = {model.id: audit_model(model) for model in models}
    files = building.generate(models, charts, audits)
    failing = (name for name, audit in audits.items() if audit.count("error"))
    options.warn(f"{name} fails its checks. 'rulesengine check' says why." for name in failing)
    if not check:
        changed = building.write(files, out)
        options.tell(
            f"{len(files)} files in {out}, {len(changed)} changed. Open {out}/docs/index.html."
        )
    elif stale := building.stale(files, out):
        options.tell("\n".join(f"stale: {out / name}" for name in stale))
        options.tell("Run 'rulesengine build' without --check, and commit the result.")
        raise typer.Exit(1)
    else:
        options.tell(f"{out} is up to date.")
