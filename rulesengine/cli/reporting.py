"""What the commands that report as text, JSON or HTML have in common."""

import enum
import json
import sys
from pathlib import Path
from typing import Annotated, Any

import typer

from rulesengine.runtime.errors import RulesEngineError


class Format(enum.StrEnum):
    text = "text"
    json = "json"
    html = "html"


FormatOption = Annotated[
    Format | None, typer.Option("--format", help="By default that of --out's ending, or text.")
]


def format_of(chosen: Format | None, out: Path | None) -> Format:
    endings = {".json": Format.json, ".html": Format.html, ".htm": Format.html}
    return chosen or endings.get(out.suffix.lower() if out else "", Format.text)


def json_text(document: Any) -> str:
    return json.dumps(document, indent=1, ensure_ascii=False, allow_nan=False) + "\n"


def deliver(text: str, out: Path | None) -> None:
    if out is None:
        sys.stdout.write(text)
    elif out.suffix.lower() in (".yaml", ".yml"):
        raise RulesEngineError(f"{out} is named as specs are. End it in .txt, .json or .html.")
    else:
        from rulesengine.data.atomic import write_atomically

        write_atomically(out, text.encode(errors="backslashreplace"))


def data_arguments(data: Path | None, inputs: list[str] | None) -> tuple[str, ...]:
    """--data and --input again, for a command that is suggested."""
    words = ["--data", str(data)] if data else []
    return (*words, *(word for pair in inputs or () for word in ("--input", pair)))
