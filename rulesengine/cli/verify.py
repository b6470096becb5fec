"""`rulesengine verify`"""

import enum
import sys
from pathlib import Path
from typing import Annotated

import typer

from rulesengine.cli import options, reporting


class Format(enum.StrEnum):
    text = "text"
    json = "json"


def command(
    manifest: Annotated[Path, typer.Argument(help="A manifest, or the output beside it.")],
    spec: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Where the spec is now, if it has moved.")
    ] = None,
    data: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Where the data is now, if it has moved.")
    ] = None,
    inputs: options.Inputs = None,
    format: Annotated[Format, typer.Option(help="The report's form.")] = Format.text,
) -> None:
    """Run a recorded output again, and say whether it reproduces and what has changed.

    \b
    Example:
      rulesengine verify levels.csv.manifest.json
    """
    from dataclasses import replace

    from rulesengine.review.record import report
    from rulesengine.review.record.reading import read_manifest
    from rulesengine.review.record.verifying import verify

    recorded = read_manifest(manifest)
    named = {name: Path(path) for name, path in options.pairs(inputs, "--input").items()}
    found = verify(
        replace(
            recorded,
            spec_path=spec or recorded.spec_path,
            folder=data or recorded.folder,
            named={**recorded.named, **named},
        )
    )
    as_json = format == "json"
    sys.stdout.write(
        reporting.json_text(report.as_document(found)) if as_json else report.as_text(found)
    )
    if not found.reproduces:
        raise typer.Exit(1)
