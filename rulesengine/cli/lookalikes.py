"""Warns of specs that a user may think are read, but are not."""

import re
import sys
from collections.abc import Collection
from pathlib import Path

from rulesengine.language.locations import find_spec, read_spec_file, shipped_ids, spec_names


def warn_of_namesake(name: str) -> None:
    """An id always means the shipped spec."""
    if name not in shipped_ids():
        return
    for own in (Path(f"{name}.yaml"), Path("specs", f"{name}.yaml"), Path(name, f"{name}.yaml")):
        if own.is_file() and read_spec_file(own) != read_spec_file(find_spec(name)):
            _warn(f"{name} is the shipped spec. For your own, write {own}.")


def warn_of_subfolders(folder: Path, chosen: Collection[Path]) -> None:
    for path in sorted(path for path in folder.glob("[!.]*/*") if spec_names([path.name])):
        if path not in chosen and path.is_file() and re.search(rb"(?m)^id:", read_spec_file(path)):
            _warn(f"{path} is left out, as it is in a subfolder. Name {path.parent} too.")


def _warn(text: str) -> None:
    print(f"warning: {text}", file=sys.stderr)
