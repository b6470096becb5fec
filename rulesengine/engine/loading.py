"""`load`: from a spec's id or path to something that runs."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

from rulesengine.data.source import open_source
from rulesengine.engine import cache
from rulesengine.language.locations import find_spec, folder_reader, read_spec_file, shown
from rulesengine.runtime.methodology import Methodology, Request, from_source
from rulesengine.runtime.results import Result
from rulesengine.runtime.spreading import Spreading
from rulesengine.runtime.tables import Source

if TYPE_CHECKING:
    import pandas as pd

    from rulesengine.analysis.model import Model

__all__ = ["Request", "Spec", "evaluator_of", "load"]


@dataclass(frozen=True)
class Spec:
    """A checked and compiled spec."""

    path: Path
    evaluator: Methodology = field(repr=False)
    files: Mapping[str, str] = field(repr=False)  # SHA-256 of the spec and of each file it uses
    warnings: tuple[str, ...] = field(repr=False)  # of what may give a wrong number unnoticed

    @property
    def id(self) -> str:
        return self.evaluator.id

    @property
    def variants(self) -> tuple[str, ...]:
        return self.evaluator.variants

    @property
    def tables(self) -> tuple[str, ...]:
        return tuple(self.evaluator.outputs)

    def calculate(
        self, source: Source, request: Request | None = None, spreading: Spreading | None = None
    ) -> Result:
        return self.evaluator.calculate(source, request, spreading)

    def run(
        self,
        data: "str | Path | Mapping[str, pd.DataFrame | str | Path] | None" = None,
        variant: str | None = None,
        table: str | None = None,
        as_of: Any = None,
        parameters: Mapping[str, Any] | None = None,
        *,
        start: Any = None,
        end: Any = None,
        inputs: Mapping[str, str | Path] | None = None,
    ) -> "pd.DataFrame":
        """One output table, with the run's events in its `attrs["events"]`.

        `data` is a folder, or a DataFrame or path for each input. Without a variant, all are
        calculated and the table has a `variant` column. `start` and `end` limit the rows shown.
        """
        request = Request.of(variant, table, as_of, parameters, start, end)
        return self.calculate(open_source(data, inputs or {}), request).to_frame()


def load(spec: str | Path) -> Spec:
    """The shipped spec with this id, or the spec in this file.

    Raises `SpecError`, with every diagnostic, where the spec has errors.
    """
    path = find_spec(spec)
    content, reader = read_spec_file(path), folder_reader(path.parent)
    files: dict[str, str] = {}

    def read(name: str) -> tuple[str, bytes] | None:
        found = reader(name)
        files[name] = cache.sha256(found[1]) if found else ""
        return found

    entry = cache.fetch(content)
    for name in entry.files if entry else ():
        read(name)
    if entry is None or entry.files != files:
        # Imported here, so that a run from the cache loads no parser.
        from rulesengine.analysis.pipeline import read_model
        from rulesengine.compiler.module import compile_model

        files.clear()
        model = read_model(shown(path), content, read)
        entry = cache.Entry(compile_model(model), files, _pitfalls(model))
        cache.store(content, entry)
    hashes = {path.name: cache.sha256(content), **files}
    return Spec(path, from_source(entry.code), hashes, tuple(entry.warnings))


def _pitfalls(model: "Model") -> list[str]:
    return [
        f"{found.code} at '{found.span.text[:60]}': {found.message}."
        for found in model.warnings
        if found.code.startswith("W3")
    ]


def evaluator_of(model: "Model") -> Methodology:
    """Compiles a model in memory."""
    from rulesengine.compiler.module import compile_model

    return from_source(compile_model(model))
