"""Runs a manifest again, and tells what has changed since."""

import hashlib
from dataclasses import dataclass, replace
from typing import Literal

from rulesengine.data.output import result_bytes
from rulesengine.data.source import open_source
from rulesengine.engine.loading import Spec, load
from rulesengine.review.reconcile import wording
from rulesengine.review.reconcile.comparing import compare
from rulesengine.review.reconcile.files import our_columns, read_theirs
from rulesengine.review.record.changes import (
    Change,
    engine_changes,
    input_changes,
    output_changes,
    spec_changes,
)
from rulesengine.review.record.reading import Manifest
from rulesengine.runtime.errors import RulesEngineError
from rulesengine.runtime.results import Result

Values = Literal["identical", "equal", "extended", "different", "no result"]


@dataclass(frozen=True)
class Verification:
    manifest: Manifest
    values: Values  # "equal" is to 12 digits; "extended" is that, with later rows added
    changes: tuple[Change, ...]
    details: tuple[str, ...] = ()

    @property
    def reproduces(self) -> bool:
        """The same values from the same files. Another release of the engine may give them."""
        same_files = all(change.what == "engine" for change in self.changes)
        return same_files and self.values in ("identical", "equal")


def verify(manifest: Manifest) -> Verification:
    """Raises where the spec or the data folder cannot be found, as nothing is learnt then."""
    if manifest.folder and not manifest.folder.is_dir():
        raise RulesEngineError(
            f"The data folder {manifest.folder} is gone. Say where it is now with --data DIR."
        )
    if manifest.spec_path and not manifest.spec_path.is_file():
        raise RulesEngineError(
            f"The spec {manifest.spec_path} is gone. Say where it is now with --spec FILE."
        )
    changes = [*engine_changes(manifest), *(of_output := [*output_changes(manifest)])]
    source = None
    try:
        spec = load(manifest.spec_path or manifest.spec_id)
        changes += spec_changes(manifest, spec)
        source = open_source(manifest.folder, manifest.named)
        result = spec.calculate(source, manifest.request)
    except RulesEngineError as error:
        changes += input_changes(manifest, source, finished=False) if source else ()
        return Verification(manifest, "no result", tuple(changes), (str(error),))
    changes += input_changes(manifest, source)
    found = Verification(manifest, "identical", tuple(changes))
    if (
        hashlib.sha256(result_bytes(result, manifest.output_name)).hexdigest()
        == manifest.output_hash
    ):
        return found
    if of_output:
        rows = f"It had {manifest.rows:,} rows and has {result.size:,}."
        detail = f"{rows} Without the output as it was, the values that differ cannot be named."
        return replace(found, values="different", details=(detail,))
    values, details = _against_output(manifest, spec, result)
    return replace(found, values=values, details=tuple(details))


def _against_output(manifest: Manifest, spec: Spec, result: Result) -> tuple[Values, list[str]]:
    if not (manifest.rows and result.size):
        same = manifest.rows == result.size
        return "equal" if same else "different", [f"{manifest.rows:,} rows became {result.size:,}."]
    output = spec.evaluator.outputs[manifest.request.table or spec.tables[0]]
    with_variant = result.columns[0].name == "variant"
    key = [*["variant"] * with_variant, *output.key]
    try:
        recorded, _ = read_theirs(manifest.output, our_columns(output, with_variant), key)
        found = compare(result, recorded, key, None, is_earlier_output=True)
    except RulesEngineError as error:
        return "different", [f"The recorded output cannot be compared with the new one. {error}"]
    details = [*wording.findings(found, "now", "recorded")]
    if new := {c.name for c in result.columns} - {c.name for c in recorded.columns}:
        return "different", [f"The recorded output has no {', '.join(sorted(new))}.", *details]
    added, lost = found.only_ours, found.only_theirs
    if found.breaks(1) or lost.count or added.before or added.within:
        return "different", details
    return "extended" if added.after else "equal", details
