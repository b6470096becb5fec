"""An expression as code on the floats of one day `t` of a loop."""

import functools
from collections.abc import Callable
from dataclasses import dataclass, replace

from rulesengine.analysis.model import Rules
from rulesengine.compiler import python
from rulesengine.compiler.cycles import stays_in_loop
from rulesengine.compiler.python import call, indent, literal
from rulesengine.language import spec, tree
from rulesengine.language.tree import Expr


@dataclass(frozen=True)
class Steps:
    rules: Rules
    members: tuple[str, ...]
    names: python.Names
    lift: Callable[[Expr], str]  # gives the column that holds a part worked out beforehand
    called: list[str]  # grows by the definitions that the code calls
    unkept: frozenset[str]  # the members that are called, as they are not kept

    def _member(self, name: str, day: str) -> str:
        return self.names[name] + (f"({day})" if name in self.unkept else f"[{day}]")

    def _stays(self, node: Expr) -> bool:
        return stays_in_loop(node, self.members, self.rules)

    def statements(self, node: Expr) -> tuple[str, ...]:
        """Cases as `match`, which is quicker than a function for each branch."""
        if not self._stays(node):
            return (f"return {self.code(node)}",)
        match node:
            case tree.Binary("+" | "-" | "*", tree.Cases() as cases, tree.Name(role="variable")):
                branches = (replace(b, value=replace(node, left=b.value)) for b in cases.branches)
                node = replace(cases, branches=tuple(branches)) if self._stays(cases) else node
        if not isinstance(node, tree.Cases):
            return (f"return {self.code(node)}",)
        guarded = [branch for branch in node.branches if branch.when]
        rest = node.branches[len(guarded) :]
        if not guarded:
            return self.statements(rest[0].value)
        if group := self._scenarios(node):
            subject = self._member(group, "t")
            arms = [(" | ".join(map(self._word, _options(b.when))), b) for b in guarded]
            arms += [(f"_ if {subject} == {subject}", branch) for branch in rest]
        elif len(node.branches) > 1 and (node.ordered or len(guarded) == 1):
            later = node.branches[1:]
            other = tree.Branch(None, tree.Cases(later, True)) if later[0].when else later[0]
            # Labels of the subject's own type are the quickest to match.
            compared = isinstance(when := guarded[0].when, tree.Compare) and self._stays(when)
            labels = ("True", "False") if compared else ("1.0", "0.0")
            subject, arms = self.code(when), [*zip(labels, (guarded[0], other), strict=True)]
        else:
            subject, arms = self._which(node), [(f"{n}.0", b) for n, b in enumerate(guarded, 1)]
            arms += [("sc.OTHERWISE", branch) for branch in rest]
        lines = []
        for label, branch in arms:
            lines += [
                f"case {label}:{python.comment(branch.ref)}",
                *indent(self.statements(branch.value)),
            ]
        return (f"match {subject}:", *indent(lines), "return sc.MISSING")

    def _scenarios(self, node: tree.Cases) -> str:
        """The group, where the cases share out all its scenarios or leave some to `otherwise`."""
        named = [option for branch in node.branches for option in _options(branch.when)]
        declared = [self.rules.declared.get(getattr(name, "name", "")) for name in named]
        if not all(isinstance(n, tree.Name) and n.role == "formula" for n in named):
            return ""
        groups = {d.owner if d and isinstance(d.record, spec.Scenario) else "" for d in declared}
        group = groups.pop() if len(groups) == 1 and len({*named}) == len(named) else ""
        every = sum(found.owner == group for found in self.rules.declared.values())
        complete = node.branches[-1].when is None or len(named) == every
        return group if group in self.members and complete else ""

    def _word(self, node: Expr) -> str:
        assert isinstance(node, tree.Name)
        return f"scenarios.{self.names[node.name]}"

    def _which(self, node: tree.Cases) -> str:
        """The number of the case that holds. It is lifted whole where no condition has state."""
        conditions = [branch.when for branch in node.branches if branch.when]
        if any(map(self._stays, conditions)):
            otherwise = "True" * (len(conditions) < len(node.branches))
            full = call("sc.which", *map(self.code, conditions), otherwise=otherwise)
            gates = {_gate(condition) for condition in conditions if self._stays(condition)}
            if len(gates) > 1 or self._stays(gate := gates.pop()):
                return full
            # Where the gate is shut, as on most days, the case follows without the state.
            shut = tree.Constant("truth", "false", 0.0)
            branches = (
                replace(b, when=shut) if b.when and self._stays(b.when) else b
                for b in node.branches
            )
            without = numbered(replace(node, branches=tuple(branches)))
            lifted = tree.Cases(
                (
                    tree.Branch(gate, tree.Constant("none", "none", None)),
                    tree.Branch(None, without),
                ),
                True,
                inline=True,
            )
            return f"{self.lift(lifted)}[t] if {self.code(gate)} == 0.0 else {full}"
        return f"{self.lift(numbered(node))}[t]"

    def code(self, node: Expr | None, day: str = "t") -> str:
        assert node is not None

        def code(part: Expr) -> str:
            return self.code(part, day)

        def lazy(part: Expr) -> str:
            return f"lambda: {code(part)}"

        match node:
            case tree.Constant():
                return "sc.MISSING" if node.value is None else python.constant(node)
            case tree.Quoted():
                text = "".join(map(str, node.parts))
                formula = self.rules.formulas.get(text)
                if formula and formula.role == "scenario":
                    return self._word(tree.Name(text))
                return f"loop.word({literal(text)})"
            case tree.Name(role="variable" | "word"):
                return self.names[node.name]
            case _ if not self._stays(node):
                return f"{self.lift(node)}[{day}]"
            case tree.Name():
                return self._member(node.name, day)
            case tree.At() if back := python.days_back(node):
                return self.code(node.value, f"{day} - {back}")
            case tree.At(tree.Name(name, "formula")) if (
                name in self.members and name not in self.unkept
            ):
                return call("loop.at", self.names[name], code(node.date), day)
            case tree.At():
                ahead = "True" * self.rules.is_known_ahead(node.value)
                value = f"lambda t: {self.code(node.value)}"
                return call("loop.on", code(node.date), day, value, ahead=ahead)
            case tree.Negate():
                return f"-{self._operand(node.value, node, day)}"
            case tree.Binary(operator="^"):
                return call("sc.power", code(node.left), code(node.right))
            case tree.Binary() if _may_divide_by_zero(node):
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
            case tree.Logic(operands=(first, *_)):
                both = node.operator == "and"
                whole = call("sc.all_" if both else "sc.any_", *map(lazy, node.operands))
                if self._stays(first) and not isinstance(first, tree.Name):
                    return whole
                # Most days are decided by the first operand, with no function to make.
                return f"({code(first)} {'!= 0.0 and' if both else '== 1.0 or'} {whole})"
            case tree.Cases():
                parts = [
                    f"({lazy(b.when)}, {lazy(b.value)})" if b.when else f"otherwise={lazy(b.value)}"
                    for b in node.branches
                ]
                return call("sc.first_of" if node.ordered else "sc.cases", *parts)
            case tree.Fallback():
                return call("loop.otherwise", lazy(node.value), lazy(node.alternative))
            case tree.Call(name="has", builtin=True):
                return call("loop.has", lazy(node.arguments[0]))
            case tree.Call(name="abs", builtin=True):
                return call("abs", code(node.arguments[0]))
            case tree.Call(name="min" | "max", builtin=True):
                pair = functools.partial(call, f"sc.{python.builtin(node.name)}")
                return functools.reduce(pair, map(code, node.arguments))
            case tree.Call(builtin=True):
                return call(f"sc.{python.builtin(node.name)}", *map(code, node.arguments))
            case tree.Call():
                self.called.extend({node.name} - {*self.called})
                return call(
                    self.names[node.name], day, *(self._used(a, day) for a in node.arguments)
                )
        raise AssertionError(f"no loop code for {node}")

    def _used(self, argument: Expr, day: str) -> str:
        """An argument counts as read, with its events, even if the definition does not need it."""
        code = self.code(argument, day)
        is_own = isinstance(argument, tree.Name) and argument.role == "variable"
        computed = isinstance(argument, tree.Binary) and self._stays(argument)
        return (
            code if is_own or computed or isinstance(argument, tree.Constant) else f"float({code})"
        )

    def _operand(self, node: Expr, parent: Expr, day: str, on_right: bool = False) -> str:
        code = self.code(node, day)
        while isinstance(node, tree.At) and python.days_back(node):
            node = node.value  # it is written out in place, with other days in its brackets
        whole = not self._stays(node) or _may_divide_by_zero(node)
        return code if whole else python.operand(code, node, parent, on_right)


def _options(condition: Expr | None) -> tuple[Expr, ...]:
    if isinstance(condition, tree.Logic) and condition.operator == "or":
        return condition.operands
    return (condition,) if condition else ()


def _gate(condition: Expr) -> Expr:
    """What must hold for the rest of a condition to be looked at."""
    both = isinstance(condition, tree.Logic) and condition.operator == "and"
    return next(tree.children(condition)) if both else condition


def _may_divide_by_zero(node: Expr) -> bool:
    if not isinstance(node, tree.Binary) or node.operator != "/":
        return False
    return not (isinstance(node.right, tree.Constant) and node.right.value)


def numbered(node: tree.Cases) -> tree.Cases:
    """The same cases, each giving its number from 1, and `otherwise` 0."""
    numbers = (at * (branch.when is not None) for at, branch in enumerate(node.branches, 1))
    values = (tree.Constant("number", str(number), float(number)) for number in numbers)
    return replace(node, branches=tuple(tree.Branch(b.when, next(values)) for b in node.branches))
