"""A cycle as a loop over floats, with all that does not depend on its state lifted out."""

from collections.abc import Callable

from rulesengine.analysis.model import Model, Rules
from rulesengine.compiler import python
from rulesengine.compiler.cycles import stays_in_loop
from rulesengine.compiler.portability import Portability
from rulesengine.compiler.python import call, indent, literal
from rulesengine.compiler.vector import Vector
from rulesengine.compiler.versions import Version, versions
from rulesengine.language import tree
from rulesengine.language.tree import Expr

Lines = tuple[str, ...]


class LoopWriter:
    def __init__(
        self, model: Model, members: tuple[str, ...], names: python.Names, portability: Portability
    ) -> None:
        self.portability = portability
        self.flags: dict[str, dict[str, str]] = {}
        self.model, self.members, self.names = model, members, names
        self.name = names.fresh(f"{members[0]}_loop")
        self.columns: dict[str, str] = {}  # identifier: the formula that is lifted
        self.parts: dict[str, str] = {}  # vector code: the identifier of its unnamed formula
        self.called: list[str] = []
        self.rules: Rules = model.rules[0]
        self.owner = members[0]

    def write(self) -> list[str]:
        """The unnamed formulas that are lifted, and then the loop function."""
        body = [line for name in self.members for line in self._member(name)]
        definitions = [line for name in self.called for line in self._definition(name)]
        lifts = [f"{column} = loop.lift({literal(name)})" for column, name in self.columns.items()]
        lines = []
        for code, identifier in self.parts.items():
            lines += [
                "@"
                + call(
                    "spec.formula", literal(self.columns[identifier]), **self.flags.get(code, {})
                ),
                f"def {identifier}(t: rt.Scope) -> rt.Value:",
                f"    return {code}",
            ]
        doc = python.docstring("", f"Day by day: {', '.join(self.members)}.")
        return [
            *lines,
            f"def {self.name}(loop: rt.Loop) -> None:",
            *indent([*doc, *lifts, *definitions, *body]),
        ]

    def _versions(self, name: str, write: Callable[[Rules], Lines]) -> list[Version[Lines]]:
        def content(rules: Rules) -> Lines | None:
            self.rules, self.owner = rules, name
            return write(rules) if name in rules.formulas else None

        return versions(self.model, content)

    def _in_force(self, version: Version[Lines]) -> str:
        code = call("t.in_force", *map(literal, (version.since, *version.variants)))
        return f"{self._lift(code, 'in_force')}[t]"

    def _function(self, name: str, arguments: list[str], found: list[Version[Lines]]) -> list[str]:
        formula = next(r.formulas[name] for r in self.model.rules if name in r.formulas)
        lines = python.docstring(formula.ref, formula.doc)
        for version in reversed(found[1:]):
            lines += [f"if {self._in_force(version)}:", *indent(version.content)]
        signature = ", ".join(["t: int", *(f"{argument}: float" for argument in arguments)])
        return [
            f"def {self.names[name]}({signature}) -> float:",
            *indent([*lines, *found[0].content]),
        ]

    def _member(self, name: str) -> list[str]:
        found = self._versions(name, lambda rules: self._statements(rules.formulas[name].body))
        start = None
        if any(rules.formulas[name].start for rules in self.model.rules if name in rules.formulas):
            first, *later = self._versions(name, lambda r: (self._code(r.formulas[name].start),))
            choices = [f"({v.content[0]}) if {self._in_force(v)} else " for v in reversed(later)]
            start = f"lambda t: {''.join(choices)}{first.content[0]}"
        return [
            f"@{call('loop.formula', literal(name), start=start)}",
            *self._function(name, [], found),
        ]

    def _definition(self, name: str) -> list[str]:
        own = next(r.formulas[name].arguments for r in self.model.rules if name in r.formulas) or ()
        arguments = [self.names[argument] for argument in own]

        def write(rules: Rules) -> Lines:
            formula = rules.formulas[name]
            renamed = ", ".join(self.names[argument] for argument in formula.arguments or ())
            rename = () if formula.arguments == own else (f"{renamed} = {', '.join(arguments)}",)
            return (*rename, *self._statements(formula.body))

        return self._function(name, arguments, self._versions(name, write))

    def _lift(self, code: str, label: str) -> str:
        if code not in self.parts:
            count = sum(name.startswith(f"{label} ") for name in self.columns.values()) + 1
            self.parts[code] = identifier = self.names.fresh(f"{label}_part{count}")
            self.columns[identifier] = f"{label} (part {identifier.removeprefix(f'{label}_part')})"
        return self.parts[code]

    def _statements(self, node: Expr) -> Lines:
        """Cases as `match`, which is quicker than a function for each branch."""
        if not isinstance(node, tree.Cases) or not stays_in_loop(node, self.members, self.rules):
            return (f"return {self._code(node)}",)
        guarded = [branch for branch in node.branches if branch.when]
        rest = node.branches[len(guarded) :]
        if not guarded:
            return self._statements(rest[0].value)
        if len(node.branches) > 1 and (node.ordered or len(guarded) == 1):
            later = node.branches[1:]
            other = tree.Branch(None, tree.Cases(later, True)) if later[0].when else later[0]
            subject, arms = self._code(guarded[0].when), [("1", guarded[0]), ("0", other)]
        else:
            conditions = [self._code(branch.when) for branch in guarded]
            subject = call("sc.which", *conditions, otherwise="True" * bool(rest))
            arms = [(str(number), branch) for number, branch in enumerate(guarded, 1)]
            arms += [("sc.OTHERWISE", branch) for branch in rest]
        lines = []
        for label, branch in arms:
            lines += [
                f"case {label}:{python.comment(branch.ref)}",
                *indent(self._statements(branch.value)),
            ]
        return (f"match {subject}:", *indent(lines), "return sc.MISSING")

    def _code(self, node: Expr | None, day: str = "t") -> str:
        assert node is not None

        def code(part: Expr) -> str:
            return self._code(part, day)

        def lazy(part: Expr) -> str:
            return f"lambda: {code(part)}"

        match node:
            case tree.Constant():
                return "sc.MISSING" if node.value is None else python.constant(node)
            case tree.Quoted():
                return f"loop.word({literal(''.join(map(str, node.parts)))})"
            case tree.Name(role="variable" | "word"):
                return self.names[node.name]
            case tree.Name(role="formula" | "parameter"):
                if node.name not in self.members:
                    self.columns[self.names[node.name]] = node.name
                return f"{self.names[node.name]}[{day}]"
        stays = stays_in_loop(node, self.members, self.rules)
        if isinstance(node, tree.At) and (back := python.days_back(node)):
            if stays or isinstance(node.value, tree.Name):
                return self._code(node.value, f"{day} - {back}")
        if not stays:
            lifted = Vector(self.rules, self.names).code(node)
            needs_state = self.portability.needs_state(node)
            self.flags[lifted] = self.portability.flags(needs_state, self.rules.type_of(node))
            return f"{self._lift(lifted, self.owner)}[{day}]"
        match node:
            case tree.Negate():
                return f"-{self._operand(node.value, node, day)}"
            case tree.Binary(operator="^"):
                return call("sc.power", code(node.left), code(node.right))
            case tree.Binary(operator="/") if not getattr(
                node.right, "value", None
            ) or not isinstance(node.right, tree.Constant):
                return call("sc.divide", code(node.left), code(node.right))
            case tree.Binary():
                right = self._operand(node.right, node, day, on_right=True)
                return f"{self._operand(node.left, node, day)} {node.operator} {right}"
            case tree.Compare():
                return call(
                    f"sc.{python.COMPARISONS[node.operator]}", code(node.left), code(node.right)
                )
            case tree.Not():
                return call("sc.not_", code(node.value))
            case tree.Logic():
                return call(
                    "sc.all_" if node.operator == "and" else "sc.any_", *map(lazy, node.operands)
                )
            case tree.Cases():
                parts = [
                    f"({lazy(b.when)}, {lazy(b.value)})" if b.when else f"otherwise={lazy(b.value)}"
                    for b in node.branches
                ]
                return call("sc.first_of" if node.ordered else "sc.cases", *parts)
            case tree.Fallback():
                return call("loop.otherwise", lazy(node.value), lazy(node.alternative))
            case tree.At():
                ahead = "True" * self.rules.is_known_ahead(node.value)
                return call(
                    "loop.on",
                    code(node.date),
                    day,
                    f"lambda t: {self._code(node.value)}",
                    ahead=ahead,
                )
            case tree.Call(name="has", builtin=True):
                return call("loop.has", lazy(node.arguments[0]))
            case tree.Call(builtin=True):
                return call(f"sc.{python.builtin(node.name)}", *map(code, node.arguments))
            case tree.Call():
                self.called += [] if node.name in self.called else [node.name]
                return call(self.names[node.name], day, *map(code, node.arguments))
        raise AssertionError(f"no loop code for {node}")

    def _operand(self, node: Expr, parent: Expr, day: str, on_right: bool = False) -> str:
        code = self._code(node, day)
        while isinstance(node, tree.At) and python.days_back(node):
            node = node.value  # it is written out in place, with other days in its brackets
        whole = (
            not stays_in_loop(node, self.members, self.rules)
            or code.startswith("sc.divide(")
            and isinstance(node, tree.Binary)
            and node.operator == "/"
        )
        return code if whole else python.operand(code, node, parent, on_right)
