"""Reads a spec together with the files that it uses."""

import hashlib
import re
from dataclasses import dataclass

from rulesengine.language import limits
from rulesengine.language.diagnostics import Report, suggest
from rulesengine.language.locations import SHIPPED, Reader
from rulesengine.language.records import read
from rulesengine.language.source import SourceFile, Span, Text, decode
from rulesengine.language.spec import LANGUAGE_VERSION, Spec
from rulesengine.language.yamltree import Entries, read_yaml

_USE = re.compile(r"[A-Za-z0-9_][\w-]*(/[A-Za-z0-9_][\w-]*)*", re.ASCII)


@dataclass(frozen=True)
class Bundle:
    spec: Spec
    shared: dict[str, Spec]  # by the name in `use`, each after those that it uses

    @property
    def files(self) -> tuple[Spec, ...]:
        return (*self.shared.values(), self.spec)

    @property
    def digest(self) -> str:
        """SHA-256 over the text of every file; encoding and line ends do not count."""
        texts = (file.span.file.text for file in self.files)
        return hashlib.sha256("\0".join(texts).encode()).hexdigest()


def read_bundle(path: str, content: bytes, reader: Reader, report: Report) -> Bundle | None:
    spec = _read_file(path, content, report)
    shared: dict[str, Spec] = {}
    seen: set[str] = set()

    def follow(user: Spec) -> None:
        for name in user.use:
            if name in seen:
                continue
            seen.add(name)
            used = _read_used(name, len(seen), reader, report)
            if used is not None:
                follow(used)
                shared[str(name)] = used

    if spec is None:
        return None
    follow(spec)
    return Bundle(spec, shared) if len(shared) == len(seen) else None


def _read_used(name: Text, count: int, reader: Reader, report: Report) -> Spec | None:
    if count > limits.IMPORTED_FILES:
        message = f"More than {limits.IMPORTED_FILES} files are used"
        report.error("E108", message, name.span, "Merge some of them.")
        return None
    if not _USE.fullmatch(name):
        advice = "Name a file in or below the spec's folder, without '.yaml', such as lib/corra."
        report.error("E107", f"'{name}' cannot be used", name.span, advice)
        return None
    found = reader(f"{name}.yaml")
    if found is None:
        shipped = [f"lib/{file.stem}" for file in (SHIPPED / "lib").glob("*.yaml")]
        advice = suggest(name, shipped, f"Put {name}.yaml in the spec's folder.")
        report.error("E107", f"There is no file {name}.yaml", name.span, advice)
        return None
    used = _read_file(*found, report)
    if used is not None and (used.id or used.variants or used.revisions or used.examples):
        advice = "Move what is shared into a file with no id, variants, revisions or examples."
        report.error("E107", f"'{name}' is a spec, not shared definitions", name.span, advice)
        return None
    return used


def _read_file(path: str, content: bytes, report: Report) -> Spec | None:
    file = SourceFile(path, decode(content[: limits.FILE_BYTES]))
    top = Span(file, 0, 1)
    if len(content) > limits.FILE_BYTES:
        message = f"The file has more than {limits.FILE_BYTES:,} bytes"
        report.error("E108", message, top, "Keep data in inputs, not in the spec.")
        return None
    tree = read_yaml(file, report)
    if tree is None:
        return None
    version = tree.entries.get(Text("language")) if isinstance(tree, Entries) else None
    if isinstance(version, Text) and version != str(LANGUAGE_VERSION):
        message = f"The file is in language {version}; this release reads language 1"
        advice = "Upgrade rulesengine." if version.isdigit() else "Write 'language: 1'."
        report.error("E109", message, version.span, advice)
        return None
    return read(tree, Spec, top, report)
