"""What OLD and NEW stand for: two specs, or two folders."""

from rulesengine.language.locations import shipped_ids
from rulesengine.review.diff.commits import is_commit
from rulesengine.review.diff.folders import Folder, read_folder
from rulesengine.review.diff.sides import Side, exists, read_side
from rulesengine.runtime.errors import RulesEngineError


def read_both(old: str, new: str) -> tuple[Side, Side] | tuple[Folder, Folder]:
    if _is_bare_revision(old) and _is_bare_revision(new):
        raise RulesEngineError(
            f"'{old}' and '{new}' are git revisions, not specs. Add the folder or file to compare: "
            f"rulesengine diff {old}:specs {new}:specs"
        )
    before, after = (read_folder(label) or read_side(label) for label in (old, new))
    if isinstance(before, Side) and isinstance(after, Side):
        return before, after
    if isinstance(before, Folder) and isinstance(after, Folder):
        return before, after
    folder, spec = (old, new) if isinstance(before, Folder) else (new, old)
    raise RulesEngineError(f"'{folder}' is a folder and '{spec}' a spec. Give two of one kind.")


def _is_bare_revision(label: str) -> bool:
    is_side = ":" in label or label in shipped_ids() or exists(label)
    return not is_side and is_commit(label)
