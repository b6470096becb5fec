"""Fills the records of `spec.py` from a YAML tree, and describes them as a JSON Schema."""

import dataclasses
import functools
import types
from collections.abc import Mapping
from typing import Any, Literal, Union, get_args, get_origin

from rulesengine.language.diagnostics import Report, suggest
from rulesengine.language.source import Span, Text, placed
from rulesengine.language.spec import Record, Spec
from rulesengine.language.yamltree import Entries, Items, Node

_TRUTHS = {"true": True, "yes": True, "false": False, "no": False}


@functools.cache
def _keys(record: Any) -> dict[str, dataclasses.Field[Any]]:
    return {f.metadata["spelled"] or f.name: f for f in dataclasses.fields(record) if f.metadata}


def _main_key(record: Any) -> str | None:
    return next((name for name, f in _keys(record).items() if f.metadata.get("main")), None)


def _required(shape: Any) -> Any:
    return get_args(shape)[0] if get_origin(shape) in (Union, types.UnionType) else shape


def read(node: Node, shape: Any, where: Span, report: Report) -> Any:
    """`node` as the annotation `shape`, or None after an error. `where` is its key."""
    shape = _required(shape)
    if get_origin(shape) is Mapping:
        return _mapping(node, shape, where, report)
    if get_origin(shape) is tuple:
        items = node.items if isinstance(node, Items) else () if node == "" else (node,)
        found = [read(item, get_args(shape)[0], item.span, report) for item in items]
        return tuple(item for item in found if item is not None)
    if isinstance(shape, type) and issubclass(shape, Record):
        return _record(node, shape, where, report)
    if not isinstance(node, Text):
        advice = "Write one value here. Put it in quotes if it holds ': ' or begins with [ or {."
        report.error("E104", "Expected a single value, not a list or keys", node.span, advice)
        return None
    if shape in (str, Text):
        return str(node) if shape is str else node if node else placed("", where)
    choices = _TRUTHS if shape is bool else {choice: choice for choice in get_args(shape)}
    if node.lower() not in choices:
        advice = f"Write one of: {', '.join(choices)}."
        report.error("E104", f"'{node}' is not allowed here", node.span, advice)
    return choices.get(node.lower())


def _mapping(node: Node, shape: Any, where: Span, report: Report) -> dict[Any, Any]:
    key_shape, value_shape = get_args(shape)
    if isinstance(node, Items) and value_shape is str:  # a list of names without their meanings
        names = read(node, tuple[key_shape, ...], where, report)  # type: ignore[valid-type]
        return dict.fromkeys(names, "")
    if not isinstance(node, Entries):
        if node != "":
            advice = "Write indented 'name: value' lines under the key."
            report.error("E104", "Expected names with values", node.span, advice)
        return {}
    pairs = [
        (read(name, key_shape, name.span, report), read(value, value_shape, name.span, report))
        for name, value in node.entries.items()
    ]
    return {name: value for name, value in pairs if name is not None and value is not None}


def _record(node: Node, record: Any, where: Span, report: Report) -> Any:
    keys, main = _keys(record), _main_key(record)
    if isinstance(node, Entries):
        entries = node.entries
    elif main:
        entries = {placed(main, where): node}
    else:
        report.error("E104", "Expected keys here", node.span, f"The keys are: {', '.join(keys)}.")
        return None
    values = {}
    for name, value in entries.items():
        if name in keys:
            values[keys[name].name] = read(value, keys[name].type, name.span, report)
        else:
            advice = f"The keys here are: {', '.join(keys)}."
            if "parameters" in keys and isinstance(value, str) and value:
                advice += f" A parameter goes under its heading: parameters: {{{name}: VALUE}}."
            advice = suggest(name, keys, advice)
            if value == "" and name[:1].isdigit():
                advice = "Write a number with no comma in it: 1000, or 0.5."
            elif value == "":
                advice += " Inside { }, a text with a comma needs quotes."
            report.error("E103", f"Unknown key '{name}'", name.span, advice)
    lacking = [name for name, f in keys.items() if f.metadata["need"] and name not in entries]
    for absent in lacking:
        advice = f"Add it. {keys[absent].metadata['help']}"
        report.error("E105", f"The key '{absent}' is missing", where, advice)
    if lacking or any(f.metadata["need"] and values[f.name] is None for f in keys.values()):
        return None
    return record(span=where, **{name: v for name, v in values.items() if v is not None})


def json_schema() -> dict[str, Any]:
    """What editors with the YAML language server need to complete keys and show help."""
    definitions: dict[str, Any] = {}
    _describe(Spec, definitions)
    return {
        "$schema": "http://json-schema.org/draft-07/schema#",
        "title": "rulesengine spec",
        **definitions.pop("Spec"),
        "definitions": definitions,
    }


def _describe(shape: Any, definitions: dict[str, Any]) -> dict[str, Any]:
    shape = _required(shape)
    if get_origin(shape) is Mapping:
        names, values = (_describe(part, definitions) for part in get_args(shape))
        mapping = {"type": "object", "additionalProperties": values}
        if "enum" in names:
            mapping["propertyNames"] = names
        listed = {"type": "array", "items": names}
        return {"anyOf": [mapping, listed]} if get_args(shape)[1] is str else mapping
    if get_origin(shape) is tuple:
        item = _describe(get_args(shape)[0], definitions)
        return {"anyOf": [{"type": "array", "items": item}, item]}
    if get_origin(shape) is Literal:
        return {"enum": list(get_args(shape))}
    if shape is bool:
        return {"type": "boolean"}
    if shape in (str, Text):
        return {"type": ["string", "number", "boolean"]}
    keys, main = _keys(shape), _main_key(shape)
    properties = {
        name: {"description": f.metadata["help"], **_describe(f.type, definitions)}
        for name, f in keys.items()
    }
    full = {
        "type": "object",
        "properties": properties,
        "required": [name for name, f in keys.items() if f.metadata["need"]],
        "additionalProperties": False,
    }
    definitions[shape.__name__] = {"anyOf": [full, properties[main]]} if main else full
    return {"allOf": [{"$ref": f"#/definitions/{shape.__name__}"}]}
