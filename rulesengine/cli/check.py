"""`rulesengine check`"""

import enum
import json
from typing import Annotated

import typer

from rulesengine.cli import options


class Format(enum.StrEnum):
    text = "text"
    json = "json"


def command(
    specs: options.Specs = None,
    form: Annotated[
        Format, typer.Option("--format", help="Text for people, or JSON for programs.")
    ] = Format.text,
    strict: Annotated[bool, typer.Option("--strict", help="Fails on warnings too.")] = False,
) -> None:
    """Finds errors in specs without any data: units, proofs and worked examples.

    Exits with 1 if there is an error.

    \b
    Example:
      rulesengine check tsx60_dynamic_income
    """
    from rulesengine.language.locations import find_spec
    from rulesengine.proofs import audit, summary

    paths = [find_spec(name) for name in options.chosen_specs(specs)]
    once = {path.resolve(): path for path in paths}.values()
    audits = audit.audit_all([*once])
    if form is Format.json:
        print(json.dumps(summary.as_json(audits), indent=2))
    else:
        print(summary.as_text(audits))
    if any(found.count("error") or (strict and found.count("warning")) for found in audits):
        raise typer.Exit(1)
