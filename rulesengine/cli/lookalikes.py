"""Finds specs that a user may think are read, but are not. Each comes as a sentence."""

import re
from collections.abc import Collection, Iterator
from pathlib import Path

from rulesengine.language.locations import (
    files_called,
    find_spec,
    read_spec_file,
    shipped_ids,
    spec_names,
)


def namesakes(name: str) -> Iterator[str]:
    """An id always means the shipped spec."""
    if name not in shipped_ids():
        return
    for own in map(Path, files_called(name)):
        if read_spec_file(own) != read_spec_file(find_spec(name)):
            yield f"{name} is the shipped spec. For your own, write {own}."


def in_subfolders(folder: Path, chosen: Collection[Path]) -> Iterator[str]:
    for path in sorted(path for path in folder.glob("[!.]*/*") if spec_names([path.name])):
        if path not in chosen and path.is_file() and re.search(rb"(?m)^id:", read_spec_file(path)):
            yield f"{path} is left out, as it is in a subfolder. Name {path.parent} too."
