"""Reads files and folders out of the git repository here."""

import os
import subprocess
from dataclasses import dataclass

from rulesengine.language import limits
from rulesengine.runtime.errors import RulesEngineError


@dataclass(frozen=True)
class Commit:
    revision: str  # as it was given
    hash: str
    date: str  # when it was committed, in the committer's time zone


def _git(*arguments: str) -> subprocess.CompletedProcess[bytes]:
    try:
        return subprocess.run(["git", *arguments], capture_output=True, check=False)
    except OSError as error:
        raise RulesEngineError(f"GITREV:PATH needs git, which does not start: {error}.") from None


def find_commit(revision: str) -> Commit:
    found = _git("rev-parse", "--verify", "--quiet", f"{revision}^{{commit}}")
    if found.returncode:
        cause = found.stderr.decode(errors="replace").strip().removeprefix("fatal: ")
        advice = f"It says: {cause}" if cause else "'git log --oneline' lists them."
        raise RulesEngineError(f"git knows no commit '{revision}' here. {advice}")
    name = found.stdout.decode().strip()
    dated = _git("rev-list", "-1", "--format=%cd", "--date=short", name, "--")
    if dated.returncode:
        raise RulesEngineError(f"git cannot read the commit '{revision}'.")
    return Commit(revision, name, dated.stdout.decode().split()[-1])


def is_commit(revision: str) -> bool:
    try:
        return not revision.startswith("-") and bool(find_commit(revision))
    except RulesEngineError:
        return False


def files_in(commit: Commit, folder: str) -> list[str] | None:
    """The names of the files directly in a folder; None where it is no folder."""
    listing = _git("ls-tree", "-z", "--full-tree", f"{commit.hash}:{folder}")
    if listing.returncode:
        return None
    entries = (entry.partition(b"\t") for entry in listing.stdout.split(b"\0"))
    return [os.fsdecode(name) for about, _, name in entries if b" blob " in about]


def read_file(commit: Commit, path: str) -> tuple[str, bytes] | None:
    """Its name for messages, and its bytes."""
    blob = _git("cat-file", "blob", f"{commit.hash}:{path}")
    content = blob.stdout[: limits.FILE_BYTES + 1]
    return None if blob.returncode else (f"{commit.revision}:{path}", content)
