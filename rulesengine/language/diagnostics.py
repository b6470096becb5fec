"""What is wrong with a spec, where, and what to do about it."""

import difflib
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

from rulesengine.language.source import Span
from rulesengine.runtime.errors import RulesEngineError

Severity = Literal["error", "warning", "note"]


@dataclass(frozen=True)
class Diagnostic:
    code: str
    message: str
    span: Span
    help: str
    severity: Severity = "error"
    labels: tuple[tuple[Span, str], ...] = ()  # underlined in place of `span`, each with its words

    def render(self) -> str:
        lines = [
            f"{self.span.file.path}:{self.span.line}:{self.span.column}: "
            f"{self.severity} {self.code}: {self.message}"
        ]
        shown = None
        for span, label in self.labels or ((self.span, ""),):
            if span.file != self.span.file:
                lines.append(f"  in {span.file.path}:")
            source, underline = _underline(span)
            if shown != (span.file, span.line):
                lines.append(f"{span.line:>5} | {source}")
            shown = (span.file, span.line)
            lines.append(f"      | {underline} {label}".rstrip())
        return "\n".join([*lines, f"  help: {self.help}"])

    def as_json(self) -> dict[str, object]:
        return {
            "code": self.code,
            "severity": self.severity,
            "file": self.span.file.path,
            "line": self.span.line,
            "column": self.span.column,
            "message": self.message,
            "help": self.help,
            "labels": [
                {"file": span.file.path, "line": span.line, "column": span.column, "text": text}
                for span, text in self.labels
            ],
        }


def _underline(span: Span) -> tuple[str, str]:
    begins = span.start - span.column + 1
    line = span.file.text[begins:].partition("\n")[0]
    cut = max(0, span.column - 120)
    source = "".join(c if c.isprintable() else " " for c in line[cut : cut + 200])
    indent = span.column - 1 - cut
    return source, " " * indent + "^" * max(1, min(span.end - span.start, len(source) - indent))


class Report:
    """Collects diagnostics, each once, so that one run shows them all."""

    def __init__(self) -> None:
        self._found: dict[Diagnostic, None] = {}

    def add(self, diagnostic: Diagnostic) -> None:
        self._found[diagnostic] = None

    def error(self, code: str, message: str, span: Span, help: str) -> None:
        self.add(Diagnostic(code, message, span, help))

    @property
    def diagnostics(self) -> tuple[Diagnostic, ...]:
        return tuple(sorted(self._found, key=lambda d: (d.span.file.path, d.span.start, d.code)))

    @property
    def failed(self) -> bool:
        return any(found.severity == "error" for found in self._found)


class SpecError(RulesEngineError):
    """A spec has errors. `diagnostics` holds them all."""

    def __init__(self, diagnostics: Iterable[Diagnostic]) -> None:
        self.diagnostics = tuple(diagnostics)
        super().__init__("\n\n".join(found.render() for found in self.diagnostics))


def suggest(name: str, known: Iterable[str], otherwise: str) -> str:
    """Names the closest known name, or gives the general advice."""
    by_lower = {candidate.lower(): candidate for candidate in sorted(known)}
    close = difflib.get_close_matches(name.lower(), by_lower, n=1, cutoff=0.65)
    return f"Did you mean '{by_lower[close[0]]}'?" if close else otherwise
