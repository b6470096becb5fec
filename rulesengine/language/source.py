"""Spec text, and places in it."""

import codecs
from dataclasses import dataclass, field


@dataclass(frozen=True)
class SourceFile:
    path: str  # as messages show it
    text: str = field(repr=False)


@dataclass(frozen=True)
class Span:
    file: SourceFile
    start: int
    end: int

    @property
    def line(self) -> int:
        return self.file.text.count("\n", 0, self.start) + 1

    @property
    def column(self) -> int:
        return self.start - self.file.text.rfind("\n", 0, self.start)

    @property
    def text(self) -> str:
        """What stands there, on one line."""
        return " ".join(self.file.text[self.start : self.end].split())


NOWHERE = Span(SourceFile("", ""), 0, 0)


class Text(str):
    """A YAML scalar that knows where each of its characters stands in the file."""

    span: Span = NOWHERE

    def within(self, start: int, end: int) -> Span:
        """The place of `self[start:end]`."""
        if "_offsets" not in self.__dict__:
            self._offsets = self._align()
        last = len(self._offsets) - 1
        first = self._offsets[min(start, last)]
        return Span(self.span.file, first, self._offsets[min(max(start, end - 1), last)] + 1)

    def _align(self) -> list[int]:
        # Folding and quoting change only spaces and quotes, so the rest can be matched in order.
        raw, at = self.span.file.text, self.span.start
        if raw[at : at + 1] in ("|", ">"):
            at = max(at, raw.find("\n", at, self.span.end))
        offsets = []
        for character in self:
            found = -1 if character.isspace() else raw.find(character, at, self.span.end)
            offsets.append(at if found < 0 else found)
            at = max(at, found + 1)
        return offsets or [at]


def placed(value: str, span: Span) -> Text:
    text = Text(value)
    text.span = span
    return text


def standalone(value: str, label: str) -> Text:
    """Text that comes from no file, such as a command-line argument."""
    return placed(value, Span(SourceFile(label, value), 0, len(value)))


def decode(content: bytes) -> str:
    """The text of a spec, however an editor saved it, with plain line ends."""
    if content.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        text = content.decode("utf-32", "replace")
    elif content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        text = content.decode("utf-16", "replace")
    elif b"\0" in content[:2]:
        text = content.decode("utf-16-be" if content[0] == 0 else "utf-16-le", "replace")
    else:
        try:
            text = content.decode("utf-8-sig")
        except UnicodeDecodeError:
            text = content.decode("cp1252", "replace")
    text = text.replace("\r\n", "\n").replace("\r", "\n").removesuffix("\x1a")
    return text.translate(_INVISIBLE)


_INVISIBLE = {0xA0: " ", 0x202F: " ", 0x2009: " ", 0x200B: None, 0xFEFF: None}
