"""The `rulesengine` command."""

import atexit
import gc
import importlib
import os
import sys
from typing import Annotated

import typer

from rulesengine.cli.options import tell
from rulesengine.runtime.errors import RulesEngineError
from rulesengine.version import __version__

_COMMANDS = (
    "demo", "list", "new", "check", "build", "run", "explain", "diff", "reconcile", "verify",
    "serve", "schema",
)  # fmt: skip

app = typer.Typer(no_args_is_help=True, rich_markup_mode=None, pretty_exceptions_enable=False)
for _name in _COMMANDS:
    _command = importlib.import_module(f"rulesengine.cli.{_name}").command
    app.command(_name, short_help=_command.__doc__.partition("\n")[0])(_command)


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"rulesengine {__version__}")
        raise typer.Exit


@app.callback()
def _root(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """Checks, runs, compares and documents index and futures methodologies.

    Exit status: 0 fine; 1 the answer is no; 2 the call or its data could not be used.

    \b
    Example:
      rulesengine demo
    """


def main() -> None:
    # No calculation here uses BLAS, whose threads take longer to start than most runs to finish.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Imports and proofs make many objects that last, and looking them over again costs time.
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)  # nor need they be looked over on the way out
    for stream in (sys.stdout, sys.stderr):
        stream.reconfigure(errors="backslashreplace")  # type: ignore[union-attr]
    try:
        app(prog_name="rulesengine")
    except RulesEngineError as error:
        tell(str(error) if hasattr(error, "diagnostics") else f"error: {error}")
        sys.exit(2)
    except OSError as error:
        tell(f"error: {error.filename or 'A file'} cannot be used: {error.strerror or error}.")
        sys.exit(2)
    except MemoryError:
        tell("error: The run needs more memory than there is. Use fewer days or narrower ranges.")
        sys.exit(2)
