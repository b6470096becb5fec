"""Normal forms of built-in functions, and of selections from collections."""

from collections.abc import Hashable, Iterator
from dataclasses import replace
from typing import TYPE_CHECKING

from rulesengine.language import tree
from rulesengine.proofs.equivalence import meanings
from rulesengine.proofs.equivalence.meanings import (
    NEVER,
    Meaning,
    Scope,
    absent_of,
    effects_of,
)

if TYPE_CHECKING:
    from rulesengine.proofs.equivalence.reading import Reader

# Missing exactly where an argument is.
_PASS_ON_MISSING = ("sqrt", "exp", "ln", "round_to", "round_down_to", "round_up_to", "mod", "month")
_CANNOT_FAIL = ("count", "first", "last", "any", "all", "min", "max", "distinct")


def builtin(reader: "Reader", node: tree.Call, scope: Scope) -> Meaning:
    name = node.name
    match name, node.arguments:
        case "first" | "last" | "only" | "count", [tree.Each() as selection]:
            items = each(reader, selection, scope, "search" if tree.is_search(node) else "one")
            identity = name, scope.days, (items.result,)
            return reader.atoms.make(identity, items.effects, acts=name not in _CANNOT_FAIL)
        case "latest", [tree.Name(formula)]:
            return reader.atoms.make((name, reader.label(formula), scope.days))
        case "previous" | "next", [tree.Name(variable)]:
            place = scope.places[variable].result if variable in scope.places else object()
            return reader.atoms.make((name, place), acts=False)
        case "given", [tree.Field(source, column)]:
            return reader.strict((name, column), [source], scope)
        case "refuse", [message]:
            return reader.atoms.make(name, reader.message(message, scope).effects)
        case "has", [argument]:
            part = reader.read(argument, scope)
            return reader.atoms.make((name, part.absent), part.effects, NEVER, acts=False)
        case "abs", [argument]:
            part = meanings.without_sign(reader.read(argument, scope))
            return reader.atoms.make((name, part.result), part.effects, part.absent, acts=False)
        case "min" | "max", [_, _, *_]:
            parts = [reader.read(argument, scope) for argument in _flattened(node)]
            among = name, frozenset(part.result for part in parts)
            return reader.atoms.make(among, effects_of(parts), absent_of(parts), acts=False)
    acts, passes = name not in _CANNOT_FAIL, name in _PASS_ON_MISSING
    return reader.strict(name, node.arguments, scope, acts, passes)


def each(reader: "Reader", node: tree.Each, scope: Scope, taken: str = "") -> Meaning:
    """`taken` is "one" where only one element is worked out, and "search" if it stops there."""
    source = reader.read(node.source, scope)
    item = {node.variable: reader.atoms.make(("item", scope.loops), acts=False)}
    inner = replace(
        scope,
        variables={**scope.variables, **item},
        places={**scope.places, **item},
        loops=scope.loops + 1,
    )
    matches = [_match(reader, match, scope) for match in node.matches]
    clauses: list[tuple[Hashable, tree.Expr | None]] = [
        ("if", node.condition),
        *((("by", order.descending), order.key) for order in node.order),
        ("until", node.stop),
        ("element", node.element),
    ]
    parts = [(what, reader.read(part, inner)) for what, part in clauses if part]
    if taken == "one" and not parts[-1][1].effects:
        taken = ""
    # Their values are all worked out first, so matches commute where no cell can be empty.
    filled = all(_is_key(reader, tree.match_parts(match)[0]) for match in node.matches)
    matched = (frozenset if filled else tuple)((what, value.key()) for what, value in matches)
    keys = tuple((what, part.key()) for what, part in parts)
    identity = "each", taken, scope.days, scope.loops, source.result, matched, keys
    acts = not filled or bool(effects_of(part for _, part in (*matches, *parts)))
    if taken == "search":  # its range is never listed, so it has other failures than the range
        return reader.atoms.make((identity, source.effects))
    return reader.atoms.make(identity, source.effects, acts=acts)


def _match(
    reader: "Reader", match: tree.Compare | tree.Member, scope: Scope
) -> tuple[Hashable, Meaning]:
    column, (_, operator, value) = next(tree.children(match)), tree.match_parts(match)
    assert isinstance(column, tree.Field)
    return (reader.sense(column, scope)[0], operator), reader.read(value, scope)


def _is_key(reader: "Reader", name: str) -> bool:
    inputs = reader.rules.edition.inputs.values()
    holders = (source for source in inputs if any(c.name == name for c in source.columns))
    only_column = not any(reader.pairing.field_sense(reader.rules, name)[1:])
    return only_column and all(name in source.key for source in holders)


def _flattened(node: tree.Call) -> Iterator[tree.Expr]:
    for part in node.arguments:
        nested = isinstance(part, tree.Call) and part.builtin and len(part.arguments) > 1
        if nested and isinstance(part, tree.Call) and part.name == node.name:
            yield from _flattened(part)
        else:
            yield part
