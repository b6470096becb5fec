"""Expressions to their normal form. Each rule here mirrors one of the interpreter's."""

from collections.abc import Collection, Hashable, Sequence
from dataclasses import replace

from rulesengine.analysis.model import Formula, Rules
from rulesengine.language import tree
from rulesengine.proofs.equivalence import builtins, conditions, meanings
from rulesengine.proofs.equivalence.joins import joins
from rulesengine.proofs.equivalence.meanings import (
    NEVER,
    Atoms,
    Meaning,
    Scope,
    absent_of,
    denied,
    effects_of,
)
from rulesengine.proofs.equivalence.pairing import Pairing
from rulesengine.runtime.schema import Parameter
from rulesengine.runtime.values import TOLERANCE

_MOST_STEPS = 20_000


class Reader:
    """Reads one side. A shared name is an atom, unless it is among those to `unfold`."""

    def __init__(self, pairing: Pairing, side: int, atoms: Atoms, unfold: Collection[str]) -> None:
        self.pairing, self.side, self.atoms, self.unfold = pairing, side, atoms, unfold
        self.rules: Rules = (pairing.old, pairing.new)[side]
        self.met: set[str] = set()  # the shared names that were left as atoms
        self._joins, self._steps = joins(self.rules), 0
        self._tags = pairing.private_tags(self.rules)
        self._unfolded: dict[tuple[str, int, int], Meaning] = {}

    def scope(self, table: str, arguments: Sequence[str] = ()) -> Scope:
        rows = {
            sheet.rows.variable: self.atoms.make(("row", self.label(sheet.name)), acts=False)
            for sheet in self.rules.lineage(table)
        }
        given = {n: self.atoms.make(("given", at), acts=False) for at, n in enumerate(arguments)}
        return Scope(rows | given, rows, typed=not arguments)

    def read(self, node: tree.Expr, scope: Scope) -> Meaning:
        self._steps += 1
        if self._steps > _MOST_STEPS:
            raise meanings.TooLarge
        match node:
            case tree.Constant(value=None):
                return self.atoms.make("none", acts=False)
            case tree.Constant(value=value):
                return meanings.number(float(value or 0))
            case tree.Quoted():
                text = "".join(map(str, node.parts))
                return self._word(self.pairing.former(text) if id(node) in self._tags else text)
            case tree.Name():
                return self._name(node, scope)
            case tree.Negate():
                return meanings.negated(self.read(node.value, scope))
            case tree.Binary():
                return self._binary(node, scope)
            case tree.Compare():
                return conditions.compare(self, node, scope)
            case tree.Not():
                return denied(self.read(node.value, scope))
            case tree.Logic():
                return conditions.logic(self, node, scope)
            case tree.Cases():
                return conditions.cases(self, node, scope)
            case tree.Fallback():
                return conditions.fallback(self, node, scope)
            case tree.Field():
                return self._field(node, scope)
            case tree.At(tree.Name(role="formula") as name, tree.Name(role="today")):
                return self._name(name, scope)
            case tree.At():
                there = self.read(node.value, replace(scope, days=scope.days + 1))
                return self.strict(("at", there.key()), [node.date], scope)
            case tree.Call(builtin=True):
                return builtins.builtin(self, node, scope)
            case tree.Call():
                return self._call(node, scope)
            case tree.Each():
                return builtins.each(self, node, scope)
            case tree.Shift():
                count = node.count if node.sign > 0 else tree.Negate(node.count)
                parts = [node.date, count, *filter(None, [node.calendar])]
                return self.strict("shift", parts, scope, passes_missing=True)
            case tree.Within(cell=tree.Field(tree.Lookup() as row, column)):
                return self.strict(("within", column), [row.table, *row.keys, node.age], scope)
            case tree.Window(dates=tree.Interval(first, last)):
                ends = "window", first is None, last is None
                return self.strict(ends, [node.table, *filter(None, [first, last])], scope)
            case tree.Listing():
                return self.strict("listing", node.items, scope, acts=False)
            case tree.Member(item=item, collection=tree.Listing(items)):
                sought, *among = (self.read(part, scope) for part in (item, *items))
                identity = "among", sought.result, frozenset(part.result for part in among)
                every = [sought, *among]
                return self.atoms.make(identity, effects_of(every), absent_of(every), acts=False)
            case tree.Member() | tree.Interval() | tree.Lookup() | tree.Window():
                acts = not isinstance(node, tree.Member)
                return self.strict(type(node).__name__, list(tree.children(node)), scope, acts=acts)
        raise AssertionError(f"no meaning for {node}")

    def message(self, node: tree.Expr, scope: Scope) -> Meaning:
        """Its wording is prose, but what it fills in is worked out, and may fail."""
        filled = (self.read(part, scope) for part in tree.children(node))
        return meanings.number(0).after(effects_of(filled))

    def strict(
        self,
        what: Hashable,
        nodes: Sequence[tree.Expr],
        scope: Scope,
        acts: bool = True,
        passes_missing: bool = False,
    ) -> Meaning:
        """An operation that works out all its operands first."""
        parts = [self.read(node, scope) for node in nodes]
        identity = what, scope.days, tuple(part.result for part in parts)
        absent = absent_of(parts) if passes_missing else None
        return self.atoms.make(identity, effects_of(parts), absent, acts)

    # Names

    def _word(self, text: str) -> Meaning:
        return self.atoms.make(("word", text), absent=NEVER, acts=False)

    def label(self, name: str) -> Hashable:
        """A name of one side alone equals nothing on the other."""
        return self.pairing.former(name) if self.pairing.is_shared(name) else (self.side, name)

    def _is_settled(self, name: str, scope: Scope) -> bool:
        """Whether today's definition is the one that counts here."""
        return not scope.days or name not in self.pairing.history.unsteady

    def opened(self, name: str, scope: Scope) -> Formula | None:
        """The formula, where its body may and should stand in for its name."""
        formula = self.rules.formulas.get(name)
        if not formula or formula.start or formula.bounds or formula.notes:
            return None
        if not self._is_settled(name, scope) or (scope.days and formula.table):
            return None
        if self.pairing.is_shared(name) and self.pairing.former(name) not in self.unfold:
            self.met.add(self.pairing.former(name))
            return None
        return formula

    def inside(self, formula: Formula, scope: Scope) -> Scope:
        return replace(self.scope(formula.table), loops=scope.loops, days=scope.days)

    def _name(self, node: tree.Name, scope: Scope) -> Meaning:
        name = node.name
        if node.role == "variable":
            return scope.variables[name]
        if node.role == "word":
            return self._word(name)
        if node.role == "today":
            return self.atoms.make(("t", scope.days), absent=NEVER, acts=False)
        if formula := self.opened(name, scope):
            if (key := (name, scope.loops, scope.days)) not in self._unfolded:
                self._unfolded[key] = self.read(formula.body, self.inside(formula, scope))
            return self._unfolded[key]
        identity, settled = ("name", self.label(name), scope.days), self._is_settled(name, scope)
        old, new = self.pairing.defined
        if self.pairing.is_shared(name):
            former = self.pairing.former(name)
            both = [old[former], new[self.pairing.pairs[former]]]
        else:
            both = [(old, new)[self.side].get(name)]  # type: ignore[list-item]
            value = getattr(both[0], "value", None)
            if settled and value is not None:  # a constant that one side has given a name
                return self._word(value) if isinstance(value, str) else meanings.number(value)
        if node.role == "calendar":
            return self.atoms.make(identity, absent=NEVER, acts=False)
        given = settled and all(isinstance(found, Parameter) for found in both)
        unset = any(getattr(found, "value", None) is None for found in both)
        positive = settled and all(map(_is_positive, both))
        absent = NEVER if given else None
        return self.atoms.make(identity, NEVER, absent, unset or not given, positive)

    def _call(self, node: tree.Call, scope: Scope) -> Meaning:
        formula = self.opened(node.name, scope)
        if formula is None:
            return self.strict(("call", self.label(node.name)), node.arguments, scope)
        values = [self.read(argument, scope) for argument in node.arguments]
        plain = (replace(value, effects=NEVER) for value in values)
        given = dict(zip(formula.arguments or (), plain, strict=True))
        inner = replace(scope, variables={**scope.variables, **given}, typed=False)
        return self.read(formula.body, inner).after(effects_of(values))

    def _field(self, node: tree.Field, scope: Scope) -> Meaning:
        sense, acts = self.sense(node, scope)
        return self.strict(("field", sense), [node.row], scope, acts=acts)

    def sense(self, node: tree.Field, scope: Scope) -> tuple[Hashable, bool]:
        """What the field is, and whether it may be a formula, which may fail."""
        sense = self.pairing.field_sense(self.rules, node.name)
        of_input = scope.typed and self.rules.type_of(node.row).table in self.rules.edition.inputs
        if of_input and node.name in self.pairing.disputed:
            sense = node.name, "", frozenset()
        return sense, bool(sense[1]) or not any(sense)

    # Arithmetic

    def _binary(self, node: tree.Binary, scope: Scope) -> Meaning:
        if id(node) in self._joins:
            return self.strict(("join", node.operator), [node.left, node.right], scope)
        left, right = self.read(node.left, scope), self.read(node.right, scope)
        if node.operator != "^":
            return meanings.arithmetic(node.operator, left, right)
        if right.value.is_Integer and abs(right.value) <= 8 and not right.absent:
            return meanings.whole_power(left, int(right.value)).after(right.effects)
        identity = "power", left.result, right.result
        return self.atoms.make(identity, left.effects | right.effects, left.absent | right.absent)


def _is_positive(definition: object) -> bool:
    return any(
        (bound.operator == ">" and bound.limit >= 0)
        or (bound.operator == ">=" and bound.limit > TOLERANCE)
        for bound in getattr(definition, "bounds", ())
    )
