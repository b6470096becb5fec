"""Tells the runtime which formulas can be worked out by date ranges, or once for all variants."""

from rulesengine.analysis.model import Model
from rulesengine.analysis.types import Type
from rulesengine.language import tree
from rulesengine.language.tree import Expr


class Portability:
    def __init__(self, model: Model) -> None:
        self.words, self.has_variants = model.words, len(model.variants) > 1
        formulas = [formula for rules in model.rules for formula in rules.formulas.values()]
        tables = [table for rules in model.rules for table in rules.tables.values()]
        parts = [(f.name, part) for f in formulas for part in f.expressions]
        parts += [(table.name, table.rows) for table in tables]
        uses = {(name, used) for name, part in parts for used in _uses(part)}
        uses |= {(f.name, f.table) for f in formulas} | {(t.name, t.parent) for t in tables}
        self.stateful = _users({_LATEST, *(f.name for f in formulas if f.start)}, uses)
        self.varying = _users(_varying(model), uses)

    def flags(self, names: set[str], *types: Type) -> dict[str, str]:
        """For a formula that is, or uses, these names."""
        return {
            "needs_state": "True" * bool(self.stateful & names),
            "shared": "True" * (self.has_variants and not self.varying & names),
            "local": "True" * any(map(self._is_local, types)),
        }

    def flags_of(self, node: Expr, table: str, *types: Type) -> dict[str, str]:
        return self.flags({table, *_uses(node)}, *types)

    def _is_local(self, found: Type) -> bool:
        """Rows, and words that come from data, are numbered differently in each run."""
        own_words = found.words is not None and found.words <= self.words.keys()
        return found.kind == "row" or (found.kind == "text" and not own_words)


def _users(names: set[str], uses: set[tuple[str, str]]) -> set[str]:
    while more := {name for name, used in uses if used in names} - names:
        names = names | more
    return names


def _varying(model: Model) -> set[str]:
    first: dict[tuple[str, str], object] = {}
    varying = set()
    for rules in model.rules:
        edition = rules.edition
        varying |= {name for name, source in edition.inputs.items() if source.variant_column}
        sections = (
            edition.parameters,
            edition.calendars,
            edition.inputs,
            rules.formulas,
            rules.tables,
        )
        for name, held in (entry for section in sections for entry in section.items()):
            if first.setdefault((edition.since, name), held) != held:
                varying.add(name)
    return varying


_LATEST = "latest()"


def _uses(node: Expr) -> set[str]:
    found = set()
    for part in tree.walk(node):
        if isinstance(part, tree.Call) and part.builtin:
            found.add(f"{part.name}()")
        elif isinstance(part, tree.Call | tree.Field) or (
            isinstance(part, tree.Name) and part.role != "variable"
        ):
            found.add(part.name)
    return found
