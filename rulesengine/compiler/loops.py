"""A cycle as a loop over floats, with all that does not depend on its state lifted out."""

from collections.abc import Callable

from rulesengine.analysis.model import DAILY, Model, Rules
from rulesengine.compiler import python
from rulesengine.compiler.guards import guards
from rulesengine.compiler.portability import Portability
from rulesengine.compiler.python import call, indent, literal
from rulesengine.compiler.schedule import daily_order, reach, unkept
from rulesengine.compiler.steps import Steps
from rulesengine.compiler.vector import Vector
from rulesengine.compiler.versions import Version, versions
from rulesengine.language import tree
from rulesengine.language.printer import as_text
from rulesengine.language.tree import Expr

Lines = tuple[str, ...]


class LoopWriter:
    def __init__(
        self, model: Model, members: tuple[str, ...], names: python.Names, portability: Portability
    ) -> None:
        self.model, self.members, self.names, self.portability = model, members, names, portability
        self.name = names.fresh(f"{members[0]}_loop")
        self.guards = {id(rules): guards(members, rules) for rules in model.rules}
        self.columns: dict[str, str] = {}  # identifier: the name of the formula that is lifted
        self.needed: dict[str, dict[Expr | None, Rules]] = {}  # identifier: its guards
        self.parts: dict[str, tuple[str, str]] = {}  # code: identifier and name of its formula
        self.above: list[str] = []  # the source of those formulas
        self.called: list[str] = []
        self.unkept = unkept(model, members)

    def write(self) -> list[str]:
        """The unnamed formulas that are lifted, and then the loop function."""
        body = [line for name in self.members for line in self._member(name)]
        definitions = [line for name in self.called for line in self._definition(name)]
        lifts = [
            f"{column} = {call('loop.lift', literal(name), when=self._guard(column))}"
            for column, name in self.columns.items()
        ]
        formulas = (f for rules in self.model.rules for f in rules.formulas.values())
        named = dict.fromkeys(f.name for f in formulas if f.role == "scenario")
        if any("scenarios." in line for line in body):
            words = (f"{self.names[name]}={literal(name)}" for name in named)
            lifts.append(f"scenarios = {call('loop.words', *words)}")
        doc = python.docstring("", f"Day by day: {', '.join(self.members)}.")
        heading = f"def {self.name}(loop: rt.Loop) -> None:"
        days, jumps = reach(self.model, self.members)
        order = map(literal, daily_order(self.model, self.members))
        plan = call("loop.plan", *order, reach=str(days), jumps="True" * jumps)
        return [*self.above, heading, *indent([*doc, plan, *lifts, *definitions, *body])]

    def _guard(self, column: str) -> str:
        needed = self.needed.get(column, {})
        if len(needed) != 1:
            return ""
        ((guard, rules),) = needed.items()
        alike = all(guard in self.guards[id(other)].values() for other in self.model.rules)
        return (
            literal(self._formula(guard, rules, f"{column}_needed")[1]) if guard and alike else ""
        )

    def _formula(self, node: Expr, rules: Rules, wanted: str) -> tuple[str, str]:
        """The identifier and name of a formula with this value; one is added where needed."""
        if isinstance(node, tree.Name) and node.role in ("formula", "parameter"):
            return self.names[node.name], node.name
        flags = self.portability.flags_of(node, DAILY, rules.type_of(node))
        return self._part(Vector(rules, self.names).code(node), wanted, as_text(node), flags)

    def _part(self, code: str, wanted: str, doc: str, flags: dict[str, str]) -> tuple[str, str]:
        if code not in self.parts:
            identifier = self.names.fresh(wanted)
            name = (
                identifier.replace("_part", " part ") if "_part" in identifier else f"{identifier} "
            )
            self.parts[code] = identifier, name
            self.above += [
                "@" + call("spec.formula", literal(name), **flags),
                f"def {identifier}(t: rt.Scope) -> rt.Value:",
                *indent([*python.docstring("", doc), f"return {code}"]),
            ]
        return self.parts[code]

    def _lift(self, node: Expr, rules: Rules, owner: str) -> str:
        count = sum(identifier.startswith(f"{owner}_part") for identifier, _ in self.parts.values())
        wanted = f"{owner}_part{count + 1}"
        if (
            isinstance(node, tree.At)
            and isinstance(node.value, tree.Name)
            and python.days_back(node) == 1
        ):
            wanted = f"previous_{node.value.name}"
        identifier, name = self._formula(node, rules, wanted)
        self.columns[identifier] = name
        costly = not (isinstance(node, tree.Name) and node.role == "parameter")
        guard = self.guards[id(rules)].get(node) if costly else None
        # Equal guards of other rules are other nodes, whose types only those rules know.
        self.needed.setdefault(identifier, {}).setdefault(guard, rules)
        return identifier

    def _versions(self, name: str, write: Callable[[Steps], Lines]) -> list[Version[Lines]]:
        def content(rules: Rules) -> Lines | None:
            steps = Steps(
                rules,
                self.members,
                self.names,
                lambda n: self._lift(n, rules, name),
                self.called,
                self.unkept,
            )
            return write(steps) if name in rules.formulas else None

        return versions(self.model, content)

    def _in_force(self, version: Version[Lines]) -> str:
        code = call("t.in_force", *map(literal, (version.since, *version.variants)))
        identifier, name = self._part(code, "in_force", "", {})
        self.columns[identifier] = name
        return f"{identifier}[t]"

    def _function(self, name: str, arguments: list[str], found: list[Version[Lines]]) -> list[str]:
        formula = next(r.formulas[name] for r in self.model.rules if name in r.formulas)
        lines = python.docstring(formula.ref, formula.doc)
        for version in reversed(found[1:]):
            lines += [f"if {self._in_force(version)}:", *indent(version.content)]
        signature = ", ".join(["t: int", *(f"{argument}: float" for argument in arguments)])
        heading = f"def {self.names[name]}({signature}) -> float:"
        return [heading, *indent([*lines, *found[0].content])]

    def _member(self, name: str) -> list[str]:
        found = self._versions(
            name, lambda steps: steps.statements(steps.rules.formulas[name].body)
        )
        start = None
        if any(rules.formulas[name].start for rules in self.model.rules if name in rules.formulas):
            first, *later = self._versions(name, lambda s: (s.code(s.rules.formulas[name].start),))
            choices = [f"({v.content[0]}) if {self._in_force(v)} else " for v in reversed(later)]
            start = f"lambda t: {''.join(choices)}{first.content[0]}"
        method = "loop.step" if name in self.unkept else "loop.formula"
        decorator = "@" + call(method, literal(name), start=start)
        return [decorator, *self._function(name, [], found)]

    def _definition(self, name: str) -> list[str]:
        own = next(r.formulas[name].arguments for r in self.model.rules if name in r.formulas) or ()
        arguments = [self.names[argument] for argument in own]

        def write(steps: Steps) -> Lines:
            formula = steps.rules.formulas[name]
            renamed = ", ".join(self.names[argument] for argument in formula.arguments or ())
            rename = () if formula.arguments == own else (f"{renamed} = {', '.join(arguments)}",)
            return (*rename, *steps.statements(formula.body))

        return self._function(name, arguments, self._versions(name, write))
