"""What the parts of the module writer share."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from rulesengine.analysis.model import Model
from rulesengine.compiler import python
from rulesengine.compiler.portability import Portability
from rulesengine.compiler.python import call, indent, literal
from rulesengine.compiler.vector import Vector
from rulesengine.compiler.versions import versions

Keywords = tuple[tuple[str, str], ...]


@dataclass(frozen=True)
class Function:
    """One version of a generated function: what it returns, and its decorator's keywords."""

    code: str
    keywords: Keywords = ()
    doc: tuple[str, ...] = ()


class Writer:
    def __init__(self, model: Model) -> None:
        self.model, self.portability = model, Portability(model)
        self.formulas = {n: f for rules in reversed(model.rules) for n, f in rules.formulas.items()}
        declared = [name for rules in model.rules for name in rules.declared]
        arguments = [a for r in model.rules for f in r.formulas.values() for a in f.arguments or ()]
        self.names = python.Names([*declared, *model.words, *arguments])

    def flags(self, name: str) -> dict[str, str]:
        types = [rules.types[name] for rules in self.model.rules if name in rules.types]
        return self.portability.flags({name}, *types)

    def function(
        self,
        name: str,
        identifier: str,
        method: str,
        table: str,
        content: Callable[[Vector], Function | None],
        fixed: dict[str, str],
    ) -> Iterator[str]:
        """A decorated function for each version. Later ones are called `_`."""
        found = versions(self.model, lambda rules: content(Vector(rules, self.names)))
        named = [] if name == identifier else [literal(name)]
        per = self.names[table] if table and method != "definition" else ""
        for number, version in enumerate(found):
            function = version.content
            keywords = {**version.keywords, **dict(function.keywords)}
            if number == 0:
                yield "@" + call(f"spec.{method}", *named, per=per, **fixed, **keywords)
            else:
                yield "@" + call(f"{identifier}.revised", **keywords)
            yield f"def {'_' if number else identifier}(t: rt.Scope) -> rt.Value:"
            doc = function.doc if number == 0 or function.doc != found[0].content.doc else ()
            yield from indent([*doc, f"return {function.code}"])
