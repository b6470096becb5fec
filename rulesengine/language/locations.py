"""Finds spec files. It loads no parser, so a cached run can use it."""

import difflib
import fnmatch
import keyword
import re
from collections.abc import Callable, Iterable
from pathlib import Path

from rulesengine.language import limits
from rulesengine.runtime.errors import RulesEngineError

# Given a path below the spec's folder: the file's name for messages and its bytes, or None.
Reader = Callable[[str], tuple[str, bytes] | None]

_PACKAGE = Path(__file__).resolve().parent.parent
# A wheel carries the specs inside the package; a checkout has them beside it.
SHIPPED = _PACKAGE / "specs" if (_PACKAGE / "specs").is_dir() else _PACKAGE.parent / "specs"


def shipped_ids() -> list[str]:
    return sorted(path.stem for path in SHIPPED.glob("*.yaml"))


def unfit_id(name: str) -> str:
    """How to mend a name that cannot be an id, which is also that of a Python module."""
    if not re.fullmatch(r"[a-z][a-z0-9_]{0,79}", name):
        return "Use small letters, digits and _, beginning with a letter: my_index."
    return f"Python reserves that word. Write {name}_index." if keyword.iskeyword(name) else ""


def spec_names(names: Iterable[str]) -> list[str]:
    """Of the files in a folder, those that may be specs."""
    return sorted(n for n in fnmatch.filter(names, "*.y*ml") if Path(n).stem != "mapping")


def specs_in(folder: Path) -> list[Path]:
    files = (path.name for path in folder.glob("*") if not path.is_dir())
    return [folder / name for name in spec_names(files)]


def find_spec(name: str | Path) -> Path:
    """The file of a shipped spec's id, or of a path."""
    if isinstance(name, str) and name in shipped_ids():
        return SHIPPED / f"{name}.yaml"
    if _is_file(Path(name)):
        return Path(name)
    close = files_called(name) + difflib.get_close_matches(str(name), shipped_ids(), n=1)
    advice = f"Did you mean '{close[0]}'?" if close else "'rulesengine list' shows the shipped ids."
    raise RulesEngineError(f"'{name}' is neither a shipped spec nor a spec file. {advice}")


def files_called(name: str | Path) -> list[str]:
    """The user's own files that a bare name may stand for."""
    guesses = [f"{name}.yaml", f"specs/{name}.yaml", f"{name}/{Path(name).name}.yaml"]
    return [guess for guess in guesses if _is_file(Path(guess))]


def _is_file(path: Path) -> bool:
    try:
        return path.is_file()
    except OSError:  # such as a name that is too long
        return False


def shown(path: Path) -> str:
    """A path as short as messages can give it."""
    full = path.absolute()
    return str(full.relative_to(Path.cwd()) if full.is_relative_to(Path.cwd()) else path)


def read_spec_file(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            return file.read(limits.FILE_BYTES + 1)
    except OSError as error:
        raise RulesEngineError(f"{path} cannot be read: {error.strerror}.") from None


def read_within(folder: Path, name: str) -> tuple[str, bytes] | None:
    """A file below a folder. A link that leads out of the folder does not count."""
    path = folder / name
    if not _is_file(path) or not path.resolve().is_relative_to(folder.resolve()):
        return None
    return shown(path), read_spec_file(path)


def folder_reader(folder: Path) -> Reader:
    """Looks beside the spec first, then among the shipped files."""
    return lambda name: read_within(folder, name) or read_within(SHIPPED, name)
