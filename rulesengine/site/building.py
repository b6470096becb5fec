"""The generated folder: evaluators and documents, written or compared."""

import json
import os
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path

from rulesengine.analysis.model import Model
from rulesengine.analysis.pipeline import load_model
from rulesengine.compiler.layout import laid_out
from rulesengine.compiler.module import compile_model
from rulesengine.data.atomic import write_atomically
from rulesengine.language.locations import SHIPPED
from rulesengine.proofs.audit import Audit
from rulesengine.runtime.errors import RulesEngineError
from rulesengine.runtime.tables import Source
from rulesengine.site.pages import Charted, build_site, charted

# What was built into a folder, so that a later build removes nothing but its own files.
CONTENTS = "contents.json"

Files = dict[str, bytes]


def _contents(out: Path) -> dict[str, list[str]]:
    try:
        found = json.loads((out / CONTENTS).read_bytes())
        return {key: [str(item) for item in found[key]] for key in ("specs", "files")}
    except (OSError, ValueError, LookupError, TypeError):
        return {"specs": [], "files": []}


def _origin(model: Model) -> str:
    path = Path(model.bundle.spec.span.file.path).resolve()
    return model.id if path.parent == SHIPPED else Path(os.path.relpath(path)).as_posix()


def models_for(specs: Sequence[str], joining: Path | None) -> list[Model]:
    """The specs, and those that the folder `joining` was built from and that still exist."""
    models: dict[str, Model] = {}
    for model in map(load_model, specs):
        if _origin(models.setdefault(model.id, model)) != _origin(model):
            both = f"{_origin(models[model.id])} and {_origin(model)}"
            raise RulesEngineError(f"{both} have the same id, '{model.id}'. Change one.")
    named = {_origin(model) for model in models.values()}
    for origin in _contents(joining)["specs"] if joining else ():
        if origin not in named and (
            Path(origin).is_file() or (SHIPPED / f"{origin}.yaml").is_file()
        ):
            model = load_model(origin)
            models.setdefault(model.id, model)
    return [models[name] for name in sorted(models)]


def charts_for(
    models: Sequence[Model],
    source: Source,
    parameters: Mapping[str, str],
    tell: Callable[[str], None],
) -> dict[str, list[Charted]]:
    """A spec that cannot be run on the data gets no chart, and `tell` says why."""
    charts, unused = {}, set(parameters)
    for model in models:
        own = {n for r in model.rules for n in (*r.edition.parameters, *r.edition.calendars)}
        unused -= own
        try:
            charts[model.id] = charted(
                model, source, {n: v for n, v in parameters.items() if n in own}
            )
        except RulesEngineError as error:
            tell(f"warning: {model.id} has no chart. {error}")
    if unused:
        raise RulesEngineError(f"No spec has a parameter or calendar '{min(unused)}'.")
    if not charts:
        raise RulesEngineError("No spec could be run on this data. Mend it, or leave --data out.")
    return charts


def generate(
    models: Sequence[Model],
    charts: dict[str, list[Charted]] | None = None,
    audits: dict[str, Audit] | None = None,
    is_made_up: bool = False,
) -> Files:
    files = {f"evaluators/{m.id}.py": laid_out(compile_model(m)).encode() for m in models}
    site = build_site(models, charts, audits, is_made_up)
    files |= {f"docs/{name}": content for name, content in site.items()}
    listed = {"specs": [_origin(model) for model in models], "files": sorted(files)}
    return files | {CONTENTS: json.dumps(listed, indent=1).encode() + b"\n"}


def _holds(path: Path, content: bytes) -> bool:
    """Git may have checked a text file out with Windows line ends."""
    found = path.read_bytes() if path.is_file() else None
    return found is not None and content in (found, found.replace(b"\r\n", b"\n"))


def stale(files: Files, out: Path) -> list[str]:
    """The files that are absent, different, or left over from an earlier build."""
    differing = [name for name, content in files.items() if not _holds(out / name, content)]
    earlier = (name for name in _contents(out)["files"] if name not in files)
    inside = (name for name in earlier if (out / name).resolve().is_relative_to(out.resolve()))
    return differing + [name for name in inside if (out / name).is_file()]


def write(files: Files, out: Path) -> list[str]:
    changed = stale(files, out)
    for name in changed:
        if name in files:
            (out / name).parent.mkdir(parents=True, exist_ok=True)
            write_atomically(out / name, files[name])
        else:
            (out / name).unlink()
    return changed
