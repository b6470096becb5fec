"""`rulesengine serve`"""

import contextlib
import signal
import time
from pathlib import Path
from typing import Annotated

import typer

from rulesengine.cli import options
from rulesengine.language.locations import find_spec
from rulesengine.runtime.errors import RulesEngineError

_PAUSE = 0.1  # seconds between looks at the files


def command(
    specs: options.Specs = None,
    port: Annotated[
        int, typer.Option(min=0, max=65535, metavar="N", help="The port; 0 takes any free one.")
    ] = 8000,
    data: Annotated[
        Path | None, typer.Option(metavar="DIR", help="A data folder, for charts in the documents.")
    ] = None,
    inputs: options.Inputs = None,
    settings: options.Settings = None,
) -> None:
    """Show the methodology documents on this machine, and reload them when a spec is saved.

    A mistake in a spec is shown on its page. Ctrl-C stops the server.

    \b
    Example:
      rulesengine serve tsx60_vix
    """
    from rulesengine.site.preview import ChartData, Preview
    from rulesengine.site.server import serving

    paths = [find_spec(name) for name in options.chosen_specs(specs)]

    def watched() -> list[Path]:
        """A folder may gain and lose specs. A file that was named stays, even while it is away."""
        with contextlib.suppress(RulesEngineError):
            paths[:] = [find_spec(name) for name in options.chosen_specs(specs)]
        return paths

    given, parameters = options.pairs(inputs, "--input"), options.pairs(settings, "--set")
    preview = Preview(watched, ChartData(data, given, parameters) if data or given else None)
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # so that the proofs end too
    with contextlib.suppress(KeyboardInterrupt), serving(preview, port) as address:
        while preview.refresh():
            pass
        print(f"Open {address}{preview.home} (Ctrl-C stops the server).", flush=True)
        while True:
            if not preview.refresh():
                time.sleep(_PAUSE)
