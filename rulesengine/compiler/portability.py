"""Tells the runtime which formulas can be worked out by date ranges, apart from the rest."""

from rulesengine.analysis.model import Model
from rulesengine.analysis.types import Type
from rulesengine.language import tree
from rulesengine.language.tree import Expr


class Portability:
    def __init__(self, model: Model) -> None:
        self.words = model.words
        self.stateful: set[str] = set()
        named = [(f.name, f.expressions) for r in model.rules for f in r.formulas.values()]
        named += [(t.name, (t.rows,)) for r in model.rules for t in r.tables.values()]
        self.stateful |= {f.name for r in model.rules for f in r.formulas.values() if f.start}
        uses = {(name, used) for name, parts in named for part in parts for used in _uses(part)}
        uses |= {(f.name, f.table) for r in model.rules for f in r.formulas.values()}
        uses |= {(t.name, t.parent) for r in model.rules for t in r.tables.values()}
        self.stateful.add(_LATEST)
        while more := {name for name, used in uses if used in self.stateful} - self.stateful:
            self.stateful |= more

    def needs_state(self, node: Expr, table: str = "") -> bool:
        return bool(self.stateful & {table, *_uses(node)})

    def is_local(self, found: Type) -> bool:
        """Rows, and words that come from data, are numbered differently in each process."""
        own_words = found.words is not None and found.words <= self.words.keys()
        return found.kind == "row" or (found.kind == "text" and not own_words)

    def flags(self, needs_state: bool, *types: Type) -> dict[str, str]:
        return {
            "needs_state": "True" * needs_state,
            "local": "True" * any(map(self.is_local, types)),
        }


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
