"""The arguments and options that several commands share."""

import contextlib
import itertools
import os
import sys
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from rulesengine.cli.lookalikes import in_subfolders, namesakes
from rulesengine.language.locations import shipped_ids, specs_in
from rulesengine.runtime.errors import DataError, RulesEngineError

if TYPE_CHECKING:
    from collections.abc import Collection

    from rulesengine.data.source import FileSource


def _complete_spec(incomplete: str) -> list[str]:
    files = [str(path) for pattern in ("*.yaml", "*/*.yaml") for path in Path().glob(pattern)]
    return [name for name in (*shipped_ids(), *files) if name.startswith(incomplete)]


def _one_spec(context: typer.Context, name: str) -> str:
    if not context.resilient_parsing:  # as while the shell completes a word
        warn(namesakes(name))
    return name


Spec = Annotated[
    str,
    typer.Argument(
        help="The id of a shipped spec, or a spec file.",
        autocompletion=_complete_spec,
        callback=_one_spec,
    ),
]
Specs = Annotated[
    list[str] | None,
    typer.Argument(
        help="Ids, files or folders. By default the folder specs here, or else the shipped ones.",
        autocompletion=_complete_spec,
        show_default=False,
    ),
]
Data = Annotated[
    Path | None,
    typer.Option(
        "--data", metavar="DIR", help="A folder with a file for each input, named after it."
    ),
]
Inputs = Annotated[
    list[str] | None,
    typer.Option(
        "--input", metavar="NAME=PATH", help="An input from a file, folder or glob. Repeats."
    ),
]
Variant = Annotated[
    str | None, typer.Option("--variant", metavar="NAME", help="One variant; all by default.")
]
Table = Annotated[
    str | None,
    typer.Option("--table", metavar="NAME", help="An output table; the first by default."),
]
Settings = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="NAME=VALUE", help="Overrides a parameter or calendar. Repeats."),
]
AsOf = Annotated[
    str | None,
    typer.Option("--as-of", metavar="DATE", help="Applies the rules of this date to all days."),
]
Start = Annotated[str | None, typer.Option("--from", metavar="DATE", help="The first day shown.")]
End = Annotated[str | None, typer.Option("--to", metavar="DATE", help="The last day shown.")]
Out = Annotated[Path | None, typer.Option("--out", metavar="FILE", help="Writes to this file.")]


def pairs(given: list[str] | None, option: str) -> dict[str, str]:
    """The NAME=VALUE arguments of an option that repeats."""
    found: dict[str, str] = {}
    for pair in given or ():
        name, equals, value = (part.strip() for part in pair.partition("="))
        if not (name and equals and value):
            raise RulesEngineError(f"{option} takes NAME=VALUE, not '{pair}'.")
        if found.setdefault(name, value) != value:
            raise RulesEngineError(f"{option} gives '{name}' twice. Keep one.")
    return found


def source(
    data: Path | None, inputs: list[str] | None, known: "Collection[str]", *outs: Path | None
) -> "FileSource":
    """The files of --data and --input, none of which may be among the `outs`.

    `known` names the spec's inputs.
    """
    from rulesengine.data.source import open_source

    paths = pairs(inputs, "--input")
    for name in paths.keys() - {*known}:
        raise RulesEngineError(f"The spec has no input '{name}'. It has: {', '.join(known)}.")
    opened = open_source(data, paths)
    for out, name in itertools.product(filter(os.path.exists, filter(None, outs)), known):
        with contextlib.suppress(DataError):  # the run reports it, if it needs this input
            files = opened.find(name)
            refuse_overwriting(out, files.paths if files else (), f"the input {name}")
    return opened


def refuse_overwriting(out: Path, others: Iterable[Path], what: str) -> None:
    from rulesengine.data.atomic import is_stream

    if not is_stream(out) and any(_is_same_file(out, other) for other in others):
        raise RulesEngineError(f"Writing {out} would overwrite {what}. Name another file.")


def _is_same_file(one: Path, other: Path) -> bool:
    try:
        return one.samefile(other)  # also where the file system ignores case
    except OSError:  # one is still to be written
        return os.path.realpath(one) == os.path.realpath(other)


def chosen_specs(given: list[str] | None) -> list[str]:
    """Each spec that the arguments stand for."""
    found: list[str] = []
    for name in given or ["specs"] * any(Path("specs").glob("*.y*ml")):
        if name in shipped_ids() or not Path(name).is_dir():
            found.append(name)
        elif files := specs_in(Path(name)):
            found += map(str, files)
        else:
            raise RulesEngineError(f"The folder {name} holds no spec.")
    for name in given or ["specs"]:
        warn(namesakes(name))
        warn(in_subfolders(Path(name), {*map(Path, found)}))
    return found or shipped_ids()


def warn(messages: Iterable[str]) -> None:
    for message in messages:
        tell(f"warning: {message}")


def tell(message: str) -> None:
    print(message, file=sys.stderr)
