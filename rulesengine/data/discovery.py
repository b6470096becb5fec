"""Which files hold an input."""

import glob
import os
import re
from dataclasses import dataclass
from pathlib import Path

from rulesengine.data.layout import MAPPING_FILE
from rulesengine.data.words import fold, lookalike
from rulesengine.runtime.errors import DataError

SUFFIXES = (".csv", ".csv.gz", ".tsv", ".tsv.gz", ".xlsx", ".xls", ".parquet")
_NEVER_DATA = (".md", ".pdf", ".yaml", ".yml", ".crc", ".manifest.json", "thumbs.db", "desktop.ini")


@dataclass(frozen=True)
class Files:
    paths: tuple[Path, ...]
    origin: str  # for messages
    strays: tuple[Path, ...] = ()  # in the same folder, and in no format that is read


def _stem(path: Path) -> str | None:
    """The name without its suffix; None if that is not a table's."""
    suffix = next((s for s in SUFFIXES if path.name.lower().endswith(s)), None)
    return path.name[: -len(suffix)] if suffix else None


def _is_hidden(name: str) -> bool:
    """Also the lock files of Excel and the markers of Spark."""
    return name.startswith(
        (".", "~$", "_SUCCESS", "_temporary", "_metadata", "_common_", "__MACOSX")
    )


def _entries(folder: Path) -> list[Path]:
    try:
        return sorted(path for path in folder.iterdir() if not _is_hidden(path.name))
    except OSError as error:
        raise DataError(f"Cannot read the folder {folder}: {error.strerror}.") from None


def find_mapping(folder: Path) -> Path | None:
    found = [p for p in _entries(folder) if p.name.lower() in (MAPPING_FILE, "mapping.yml")]
    if len(found) > 1:
        raise DataError(f"{folder} has both {found[0].name} and {found[1].name}. Keep one.")
    return found[0] if found else None


def named_after(folder: Path, name: str) -> Path | None:
    """The one file or folder that has the input's name."""
    found = [
        path
        for path in _entries(folder)
        if fold(path.name if path.is_dir() and not _stem(path) else _stem(path)) == fold(name)
    ]
    if len(found) > 1:
        raise DataError(
            f"{folder} has both {found[0].name} and {found[1].name} for the input {name}. "
            f"Keep one, or choose with --input {name}=PATH."
        )
    return found[0] if found else None


def near_miss(folder: Path, name: str) -> Path | None:
    """A file likely meant for the input: dividend.csv, dividends (1).csv, dividends.txt."""
    for path in _entries(folder):
        stem = re.sub(r"( ?\(\d+\)| - cop(y|ie)| copy)$", "", path.name.partition(".")[0].lower())
        if lookalike(stem, [name]) and not path.name.lower().endswith(_NEVER_DATA):
            return path
    return None


def expand(name: str, given: Path, base: Path | None = None) -> Files:
    """A file, all the tables in a folder, or those that match a pattern.

    `base` is the part of the path that is no pattern, whatever brackets it has.
    """
    if os.path.exists(given):  # noqa: PTH110 (Path.exists raises for a name that is too long)
        if not given.is_dir():
            return Files((given,), given.name)
        found = _walk(given)
    elif re.search(r"[*?\[]", str(given)) and "\0" not in str(given):
        root = base if base and given.is_relative_to(base) else Path(given.anchor)
        matches = glob.glob(str(given.relative_to(root)), root_dir=root, recursive=True)  # noqa: PTH207
        paths = [root / match for match in matches if not _is_hidden(Path(match).name)]
        found = sorted({file for p in paths for file in (_walk(p) if p.is_dir() else [p])})
    else:
        raise DataError(f"{name}: there is no file or folder {given}. Correct the path.")
    # A pattern that ends in a suffix of its own, such as *.txt, has chosen its files.
    chosen = "" if given.is_dir() or "*" in given.suffix else given.suffix
    tables = [
        path for path in found if _stem(path) is not None or (chosen and path.suffix == chosen)
    ]
    if not tables:
        raise DataError(
            f"{name}: {given} has no file that ends in {', '.join(SUFFIXES)}. Correct the path."
        )
    strays = [
        path
        for path in sorted({*found} - {*tables})
        if not path.name.lower().endswith(_NEVER_DATA)
        and not path.name.lower().startswith("readme")
    ]
    origin = tables[0].name if len(tables) == 1 else f"the {len(tables)} files of {given.name}"
    return Files(tuple(tables), origin, tuple(strays))


def _walk(folder: Path, above: tuple[Path, ...] = ()) -> list[Path]:
    real = folder.resolve()
    if real in above:  # a link back up
        return []
    return [
        file
        for path in _entries(folder)
        for file in (_walk(path, (*above, real)) if path.is_dir() else [path])
    ]
