"""YAML as a tree of text with positions. No scalar is given a type here, and nothing is run."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import yaml

from rulesengine.language import limits
from rulesengine.language.diagnostics import Diagnostic, Report, SpecError
from rulesengine.language.source import SourceFile, Span, Text, placed


@dataclass(frozen=True)
class Items:
    items: tuple["Node", ...]
    span: Span


@dataclass(frozen=True)
class Entries:
    entries: dict[Text, "Node"]
    span: Span


Node = Text | Items | Entries

_CURLY_DOUBLE = re.compile(r"([:,-] +|[\[{])“([^“”\\]*)”(?= *([,}\]#]|$))")
_CURLY_SINGLE = re.compile(r"([:,-] +|[\[{])‘([^‘’]*)’(?= *([,}\]#]|$))")

_QUOTING = (
    "Check the indentation, which must be spaces. A text that holds ': ' or ' #', or begins with "
    "one of [ { % * & ! \", needs '>' after its key and its own indented lines. Inside { } a "
    "formula with [ ] or a comma needs quotes."
)


def read_yaml(file: SourceFile, report: Report) -> Node | None:
    try:
        return _Builder(file, report).document()
    except SpecError as refusal:
        report.add(refusal.diagnostics[0])
    except yaml.MarkedYAMLError as error:
        mark = error.problem_mark or error.context_mark
        at = mark.index if mark else 0
        advice = 'Put it in quotes: unit: "%".' if file.text[at : at + 1] == "%" else _QUOTING
        report.error("E101", f"This is not valid YAML: {error.problem}", _at(file, at), advice)
    except (yaml.YAMLError, ValueError, OverflowError) as error:
        span = _at(file, getattr(error, "position", 0))
        advice = "Retype the line, and save the file as plain text."
        report.error("E101", "The file holds a character that YAML forbids", span, advice)
    return None


def _straightened(text: str) -> str:
    """A word processor curls the quotes around a value. Each character keeps its place."""

    def mend(line: str) -> str:
        for curly, straight in ((_CURLY_DOUBLE, '"'), (_CURLY_SINGLE, "'")):
            if straight not in line and len(line) < 1000:
                line = curly.sub(rf"\1{straight}\2{straight}", line)
        return line

    return text if text.isascii() else "\n".join(map(mend, text.split("\n")))


def _at(file: SourceFile, index: int) -> Span:
    index = max(0, min(index, len(file.text) - 1))
    return Span(file, index, index + 1)


class _Builder:
    def __init__(self, file: SourceFile, report: Report) -> None:
        self.file, self.report = file, report
        self.events: Iterator[Any] = yaml.parse(_straightened(file.text), Loader=yaml.SafeLoader)
        self.anchors: dict[str, tuple[Node, int]] = {}
        self.nodes = 0

    def document(self) -> Node:
        root: Node | None = None
        for event in self.events:
            if isinstance(event, yaml.NodeEvent):
                node = self.node(event, 0)
                if root is not None and node != "":
                    self.refuse("E101", "A second document begins here", event, "Remove '---'.")
                root = node if root is None else root
        return root or Entries({}, _at(self.file, 0))

    def refuse(self, code: str, message: str, event: Any, help: str) -> None:
        raise SpecError([Diagnostic(code, message, _at(self.file, event.start_mark.index), help)])

    def node(self, event: Any, depth: int) -> Node:
        before = self.nodes
        self.nodes += 1
        anchor, is_alias = event.anchor, type(event) is yaml.AliasEvent
        if is_alias:
            if anchor not in self.anchors:
                self.refuse("E101", f"Nothing above is marked &{anchor}", event, _QUOTING)
            self.nodes += self.anchors[anchor][1]
        if depth > limits.YAML_DEPTH or self.nodes > limits.YAML_NODES:
            bounds = f"{limits.YAML_DEPTH} levels or {limits.YAML_NODES:,} values, aliases included"
            self.refuse("E108", f"The YAML has more than {bounds}", event, "Simplify the file.")
        if is_alias:
            return self.anchors[anchor][0]
        if event.tag:
            self.refuse("E101", "A spec has no YAML tags", event, "Remove the word after '!'.")
        node = self.content(event, depth)
        if anchor:
            self.anchors[anchor] = (node, self.nodes - before)
        return node

    def content(self, event: Any, depth: int) -> Node:
        span = Span(self.file, event.start_mark.index, event.end_mark.index)
        if isinstance(event, yaml.ScalarEvent):
            self.nodes += len(event.value) // 100  # or aliases could multiply one long text
            return placed(event.value.encode("utf-8", "replace").decode().strip(), span)
        children = []
        for child in self.events:
            if isinstance(child, yaml.CollectionEndEvent):
                break
            children.append(self.node(child, depth + 1))
        span = _at(self.file, span.start)
        if isinstance(event, yaml.SequenceStartEvent):
            return Items(tuple(children), span)
        entries: dict[Text, Node] = {}
        for key, value in zip(children[::2], children[1::2], strict=True):
            if not isinstance(key, Text):
                self.report.error("E101", "A key must be plain text", key.span, _QUOTING)
            elif key in entries:
                first = next(other for other in entries if other == key)
                advice = f"Keep one of them; the first is on line {first.span.line}."
                self.report.error("E102", f"'{key}' stands twice", key.span, advice)
            else:
                entries[key] = value
        return Entries(entries, span)
