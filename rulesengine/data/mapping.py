"""Reads mapping.yaml, which says how vendors' files are laid out."""

import re
import zoneinfo
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import yaml

from rulesengine.data.cells import Unusable, quoted
from rulesengine.data.decoding import decode, marked_encoding
from rulesengine.data.layout import Layout, Side
from rulesengine.data.numbers import PER_BASE
from rulesengine.data.words import fold, suggestion
from rulesengine.runtime.errors import DataError

VERSION = 1
_MOST_BYTES = 200_000
_MOST_DEPTH = 10
_KEYS = (
    *("file", "sheet", "columns", "codes", "constants", "sides", "where"),
    *("date_format", "time_zone", "decimal", "unit", "missing", "encoding"),
)


def read_mapping(path: Path) -> dict[str, Layout]:
    try:
        with path.open("rb") as file:
            content = file.read(_MOST_BYTES + 1)
        if len(content) > _MOST_BYTES:
            raise Unusable(f"It is over {_MOST_BYTES:,} bytes long. Shorten it.")
        encoding = marked_encoding(content)
        text = content.decode(encoding, "replace") if encoding else decode(content)[0]
        return _layouts(_document(text))
    except OSError as error:
        raise DataError(f"Cannot read {path}: {error.strerror}.") from None
    except Unusable as error:
        raise DataError(f"{path}{f', line {error.row}' if error.row else ''}: {error}") from None


def entry_layout(entry: Mapping[str, Any]) -> Layout:
    """One input's entry, given as Python values."""
    try:
        return _layout(_document(yaml.safe_dump(dict(entry), sort_keys=False)))
    except (Unusable, yaml.YAMLError) as error:
        raise DataError(f"In the mapping: {error}") from None


def _document(text: str) -> Any:
    """Nodes, not values: every scalar stays text, and keeps its line."""
    text = text.translate({0xA0: " ", 0x201C: '"', 0x201D: '"'})
    try:
        depth = 0
        for event in yaml.parse(text, yaml.BaseLoader):
            depth += isinstance(event, yaml.CollectionStartEvent)
            depth -= isinstance(event, yaml.CollectionEndEvent)
            if isinstance(event, yaml.AliasEvent):
                raise _problem(event, "Aliases (*name) are not allowed. Write it out, or quote it.")
            if depth > _MOST_DEPTH:
                raise _problem(event, "This is nested too deeply. Remove the extra brackets.")
        return yaml.compose(text, yaml.BaseLoader)
    except (yaml.YAMLError, ValueError, OverflowError) as error:
        mark = getattr(error, "problem_mark", None)
        raise Unusable(
            f"This is not valid YAML ({getattr(error, 'problem', 'a forbidden character')}). "
            "Indent with spaces, and put quotes around a text with any of % # * , : in it.",
            mark and mark.line + 1,
        ) from None


def _problem(node: Any, text: str) -> Unusable:
    return Unusable(text, node and node.start_mark.line + 1)


def _text(node: Any) -> str:
    if not isinstance(node, yaml.ScalarNode):
        raise _problem(node, "One value belongs here. Put quotes around it if it has brackets.")
    return node.value.strip()


def _texts(node: Any) -> tuple[str, ...]:
    return tuple(map(_text, node.value if isinstance(node, yaml.SequenceNode) else [node]))


def _entries(node: Any, known: tuple[str, ...] = ()) -> dict[str, Any]:
    if not isinstance(node, yaml.MappingNode):
        raise _problem(node, "Lines of the form `name: value` belong here.")
    entries = {}
    for key, value in node.value:
        name = _text(key)
        if name in entries:
            raise _problem(key, f"{quoted(name)} is given twice. Keep one.")
        if known and name not in known:
            raise _problem(key, f"Unknown key {quoted(name)}. {suggestion(name, known)}")
        entries[name] = value
    return entries


def _pairs(node: Any) -> dict[str, str]:
    return {name: _text(value) for name, value in _entries(node).items()} if node else {}


def _layouts(document: Any) -> dict[str, Layout]:
    # The version comes first: a newer file's keys are not slips.
    version = _entries(document).get("mapping") if document else None
    if version is None or not re.fullmatch(r"[1-9]\d{0,5}", _text(version), re.A):
        raise _problem(version, f"Begin the file with the line `mapping: {VERSION}`.")
    if int(_text(version)) > VERSION:
        raise _problem(
            version,
            f"It is in version {_text(version)} of the mapping format, and this release reads "
            f"version {VERSION}. Upgrade rulesengine.",
        )
    inputs = _entries(document, ("mapping", "inputs")).get("inputs")
    if inputs is None or not inputs.value:
        return {}
    return {name: _layout(node) for name, node in _entries(inputs).items()}


def _layout(node: Any) -> Layout:
    entry = _entries(node, _KEYS)

    def each(key: str) -> dict[str, Any]:
        return _entries(entry[key]) if key in entry else {}

    return Layout(
        file=_text(entry["file"]) if "file" in entry else "",
        sheet=_text(entry["sheet"]) if "sheet" in entry else "",
        columns=_pairs(entry.get("columns")),
        constants=_pairs(entry.get("constants")),
        sides=_sides(entry["sides"]) if "sides" in entry else (),
        codes={name: _pairs(codes) for name, codes in each("codes").items()},
        where={header: _texts(cells) for header, cells in each("where").items()},
        units=_units(entry["unit"]) if "unit" in entry else {},
        missing=_texts(entry["missing"]) if "missing" in entry else (),
        date_order=_date_order(entry["date_format"]) if "date_format" in entry else "",
        decimal=_decimal(entry["decimal"]) if "decimal" in entry else "",
        encoding=_encoding(entry["encoding"]) if "encoding" in entry else "",
        time_zone=_time_zone(entry["time_zone"]) if "time_zone" in entry else "",
    )


def _sides(node: Any) -> tuple[Side, ...]:
    if not isinstance(node, yaml.SequenceNode):
        raise _problem(node, "'sides' takes a list. Begin each side with a dash.")
    sides = [_entries(side, ("columns", "constants")) for side in node.value]
    return tuple(Side(_pairs(side.get("columns")), _pairs(side.get("constants"))) for side in sides)


def _units(node: Any) -> dict[str, str]:
    units = _entries(node) if isinstance(node, yaml.MappingNode) else {"": node}
    for unit in units.values():
        if fold(_text(unit)) not in PER_BASE:
            raise _problem(unit, f"Unknown unit {quoted(unit.value)}. Use percent, bp or fraction.")
    return {name: fold(_text(unit)) for name, unit in units.items()}


def _date_order(node: Any) -> str:
    """Only the order of the parts counts, so DD/MM/YYYY and %d-%b-%y say the same."""
    text = re.split(r"%[HI]|[hH]", _text(node))[0].lower().replace("%b", "m")
    order = "".join(dict.fromkeys(re.findall("[dmy]", text)))
    if order not in ("dmy", "mdy", "ymd"):
        raise _problem(node, "Give 'date_format' as DD/MM/YYYY, MM/DD/YYYY or YY/MM/DD.")
    return order


def _decimal(node: Any) -> str:
    if _text(node) not in (".", ","):
        raise _problem(node, """Give 'decimal' as "." or ",", with the quotes.""")
    return _text(node)


def _encoding(node: Any) -> str:
    try:
        "a".encode(_text(node))
    except (LookupError, ValueError):
        raise _problem(node, "Unknown encoding. Give a name such as utf-8 or cp1252.") from None
    return _text(node)


def _time_zone(node: Any) -> str:
    try:
        return zoneinfo.ZoneInfo(_text(node)).key
    except (KeyError, ValueError, OSError):
        raise _problem(node, "Unknown time zone. Give a name such as America/Toronto.") from None
