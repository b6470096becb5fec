"""Two folders compared, spec by spec."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

from rulesengine.data.source import FileSource
from rulesengine.engine.loading import Request
from rulesengine.review.diff.folders import Folder
from rulesengine.review.diff.report import Report, make_report, with_impact
from rulesengine.runtime.errors import RulesEngineError


@dataclass(frozen=True)
class FolderReport:
    old: Folder
    new: Folder
    added: tuple[str, ...]  # all by id
    removed: tuple[str, ...]
    unchanged: tuple[str, ...]
    changed: Mapping[str, Report]
    not_run: Mapping[str, str]  # why a changed spec could not be run on the data

    @property
    def is_material(self) -> bool:
        return bool(self.removed) or any(r.comparison.is_material for r in self.changed.values())


def make_folder_report(
    old: Folder, new: Folder, open_data: Callable[[], FileSource] | None, request: Request
) -> FolderReport:
    """The data is opened anew for each spec, so that its report lists only the files it read."""
    unchanged, changed, not_run = [], {}, {}
    for name in sorted(old.specs.keys() & new.specs.keys()):
        before, after = old.specs[name], new.specs[name]
        same = (before.model.bundle.digest, before.as_of) == (
            after.model.bundle.digest,
            after.as_of,
        )
        if same or not (report := make_report(before, after)).comparison.entries:
            unchanged.append(name)
            continue
        try:
            changed[name] = with_impact(report, open_data(), request) if open_data else report
        except RulesEngineError as error:  # one spec's data must not hide the others' changes
            changed[name], not_run[name] = report, str(error)
    added, removed = (
        tuple(sorted(a.specs.keys() - b.specs.keys())) for a, b in ((new, old), (old, new))
    )
    return FolderReport(old, new, added, removed, tuple(unchanged), changed, not_run)
