"""Expressions to their normal form. Each rule here mirrors one of the interpreter's."""

from collections.abc import Collection, Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from rulesengine.analysis.model import Formula, Rules
from rulesengine.language import tree
from rulesengine.proofs.equivalence import meanings
from rulesengine.proofs.equivalence.joins import joins
from rulesengine.proofs.equivalence.meanings import Atoms, Meaning, absent_of, denied, effects_of
from rulesengine.proofs.equivalence.pairing import Pairing
from rulesengine.runtime.schema import Parameter
from rulesengine.runtime.values import TOLERANCE

_NEVER = frozenset[Any]()
_MOST_STEPS = 20_000
# Missing exactly where an argument is.
_PASS_ON_MISSING = ("sqrt", "exp", "ln", "round", "round_down", "round_up", "mod", "month")
_CANNOT_FAIL = ("count", "first", "last", "any", "all", "min", "max", "distinct")


@dataclass(frozen=True)
class Scope:
    variables: Mapping[str, Meaning] = field(default_factory=dict)
    places: Mapping[str, Meaning] = field(default_factory=dict)  # for `previous` and `next`
    loops: int = 0  # numbers a loop's variable, so that its name does not count
    days: int = 0  # how many `[day]` lie around it: there, a name is another value
    typed: bool = True  # false in a definition, whose types are those of just one call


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
            sheet.rows.variable: self.atoms.make(("row", self._label(sheet.name)), acts=False)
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
                return self._compare(node, scope)
            case tree.Not():
                return denied(self.read(node.value, scope))
            case tree.Logic():
                return self._logic(node, scope)
            case tree.Cases():
                return self._cases(node, scope)
            case tree.Fallback():
                return self._fallback(node, scope)
            case tree.Field():
                return self._field(node, scope)
            case tree.At(tree.Name(role="formula") as name, tree.Name(role="today")):
                return self._name(name, scope)
            case tree.At():
                there = self.read(node.value, replace(scope, days=scope.days + 1))
                return self._strict(("at", there.key()), [node.date], scope)
            case tree.Call(builtin=True):
                return self._builtin(node, scope)
            case tree.Call():
                return self._call(node, scope)
            case tree.Each():
                return self._each(node, scope)
            case tree.Shift():
                count = node.count if node.sign > 0 else tree.Negate(node.count)
                parts = [node.date, count, *filter(None, [node.calendar])]
                return self._strict("shift", parts, scope, passes_missing=True)
            case tree.Within(cell=tree.Field(tree.Lookup() as row, column)):
                return self._strict(("within", column), [row.table, *row.keys, node.age], scope)
            case tree.Window(dates=tree.Interval(first, last)):
                ends = "window", first is None, last is None
                return self._strict(ends, [node.table, *filter(None, [first, last])], scope)
            case tree.Listing():
                return self._strict("listing", node.items, scope, acts=False)
            case tree.Member(item=item, collection=tree.Listing(items)):
                sought, *among = (self.read(part, scope) for part in (item, *items))
                identity = "among", sought.result, frozenset(part.result for part in among)
                every = [sought, *among]
                return self.atoms.make(identity, effects_of(every), absent_of(every), acts=False)
            case tree.Member() | tree.Interval() | tree.Lookup() | tree.Window():
                acts = not isinstance(node, tree.Member)
                return self._strict(type(node), list(tree.children(node)), scope, acts=acts)
        raise AssertionError(f"no meaning for {node}")

    def message(self, node: tree.Expr, scope: Scope) -> Meaning:
        """Its wording is prose, but what it fills in is worked out, and may fail."""
        filled = (self.read(part, scope) for part in tree.children(node))
        return meanings.number(0).after(effects_of(filled))

    def _strict(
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
        return self.atoms.make(("word", text), absent=_NEVER, acts=False)

    def _label(self, name: str) -> Hashable:
        """A name of one side alone equals nothing on the other."""
        return self.pairing.former(name) if self.pairing.is_shared(name) else (self.side, name)

    def _is_settled(self, name: str, scope: Scope) -> bool:
        """Whether today's definition is the one that counts here."""
        return not scope.days or name not in self.pairing.history.unsteady

    def _opened(self, name: str, scope: Scope) -> Formula | None:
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

    def _inside(self, formula: Formula, scope: Scope) -> Scope:
        return replace(self.scope(formula.table), loops=scope.loops, days=scope.days)

    def _name(self, node: tree.Name, scope: Scope) -> Meaning:
        name = node.name
        if node.role == "variable":
            return scope.variables[name]
        if node.role == "word":
            return self._word(name)
        if node.role == "today":
            return self.atoms.make(("t", scope.days), absent=_NEVER, acts=False)
        if formula := self._opened(name, scope):
            if (key := (name, scope.loops, scope.days)) not in self._unfolded:
                self._unfolded[key] = self.read(formula.body, self._inside(formula, scope))
            return self._unfolded[key]
        identity, settled = ("name", self._label(name), scope.days), self._is_settled(name, scope)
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
            return self.atoms.make(identity, absent=_NEVER, acts=False)
        given = settled and all(isinstance(found, Parameter) for found in both)
        unset = any(getattr(found, "value", None) is None for found in both)
        positive = settled and all(map(_is_positive, both))
        absent = _NEVER if given else None
        return self.atoms.make(identity, _NEVER, absent, unset or not given, positive)

    def _call(self, node: tree.Call, scope: Scope) -> Meaning:
        formula = self._opened(node.name, scope)
        if formula is None:
            return self._strict(("call", self._label(node.name)), node.arguments, scope)
        values = [self.read(argument, scope) for argument in node.arguments]
        plain = (replace(value, effects=_NEVER) for value in values)
        given = dict(zip(formula.arguments or (), plain, strict=True))
        inner = replace(scope, variables={**scope.variables, **given}, typed=False)
        return self.read(formula.body, inner).after(effects_of(values))

    def _field(self, node: tree.Field, scope: Scope) -> Meaning:
        sense, acts = self._sense(node, scope)
        return self._strict(("field", sense), [node.row], scope, acts=acts)

    def _sense(self, node: tree.Field, scope: Scope) -> tuple[Hashable, bool]:
        """What the field is, and whether it may be a formula, which may fail."""
        sense = self.pairing.field_sense(self.rules, node.name)
        of_input = scope.typed and self.rules.type_of(node.row).table in self.rules.edition.inputs
        if of_input and node.name in self.pairing.disputed:
            sense = node.name, "", frozenset()
        return sense, bool(sense[1]) or not any(sense)

    # Arithmetic and conditions

    def _binary(self, node: tree.Binary, scope: Scope) -> Meaning:
        if id(node) in self._joins:
            return self._strict(("join", node.operator), [node.left, node.right], scope)
        left, right = self.read(node.left, scope), self.read(node.right, scope)
        if node.operator != "^":
            return meanings.arithmetic(node.operator, left, right)
        if right.value.is_Integer and abs(right.value) <= 8 and not right.absent:
            return meanings.whole_power(left, int(right.value)).after(right.effects)
        identity = "power", left.result, right.result
        return self.atoms.make(identity, left.effects | right.effects, left.absent | right.absent)

    def _compare(self, node: tree.Compare, scope: Scope) -> Meaning:
        """The difference is never scaled, since numbers within the tolerance count as equal."""
        left, right = self.read(node.left, scope), self.read(node.right, scope)
        if node.operator in ("<", ">="):
            left, right = right, left
        gap = meanings.arithmetic("-", left, right)
        equality = node.operator in ("==", "!=")
        identity = (
            ("zero", meanings.without_sign(gap).result) if equality else ("above", gap.result)
        )
        holds = self.atoms.make(identity, gap.effects, gap.absent, acts=False)
        return denied(holds) if node.operator in ("<=", ">=", "!=") else holds

    def _conjuncts(self, node: tree.Expr, scope: Scope, deny: bool) -> Iterator[Meaning]:
        if isinstance(node, tree.Not):
            yield from self._conjuncts(node.value, scope, not deny)
        elif isinstance(node, tree.Logic) and (node.operator == "or") == deny:
            for operand in node.operands:
                yield from self._conjuncts(operand, scope, deny)
        elif (
            isinstance(node, tree.Name)
            and node.role == "formula"
            and (formula := self._opened(node.name, scope))
        ):
            yield from self._conjuncts(formula.body, self._inside(formula, scope), deny)
        else:
            yield denied(self.read(node, scope)) if deny else self.read(node, scope)

    def _logic(self, node: tree.Logic, scope: Scope) -> Meaning:
        """It stops at the first that settles it, so only operands that do nothing new commute."""
        parts = list(self._conjuncts(node, scope, node.operator == "or"))
        runs: list[tuple[frozenset[Any], set[Hashable]]] = [(_NEVER, set())]
        done = parts[0].effects
        for part in parts:
            if further := part.further(done):
                runs.append((further, set()))
            runs[-1][1].add(part.result)
            done |= part.effects
        identity = "and", tuple((effects, frozenset(results)) for effects, results in runs)
        absent = None if absent_of(parts) else _NEVER
        every = self.atoms.make(identity, parts[0].effects, absent, acts=len(runs) > 1)
        return denied(every) if node.operator == "or" else every

    def _either(self, condition: Meaning, then: Meaning, other: Meaning) -> Meaning:
        if meanings.is_denial(condition):
            condition, then, other = denied(condition), other, then
        done = condition.effects
        identity = "if", condition.result, then.key(done), other.key(done)
        absent = None if then.absent or other.absent else condition.absent
        return self.atoms.make(
            identity, done, absent, bool(then.further(done) | other.further(done))
        )

    def _cases(self, node: tree.Cases, scope: Scope) -> Meaning:
        guarded = [
            (self.read(branch.when, scope), self.read(branch.value, scope))
            for branch in node.branches
            if branch.when
        ]
        last = node.branches[-1]
        rest = self.atoms.make("no case") if last.when else self.read(last.value, scope)
        if node.ordered or len(guarded) < 2:
            for condition, value in reversed(guarded):
                rest = self._either(condition, value, rest)
            return rest
        done = effects_of(condition for condition, _ in guarded)
        (condition, then), (opposite, other), *more = guarded
        if not more and denied(condition).result == opposite.result:
            return self._either(condition.after(done), then, other)
        keys = [(condition.result, value.key(done)) for condition, value in guarded]
        counted = frozenset((key, keys.count(key)) for key in keys)  # twice the same is an overlap
        return self.atoms.make(("cases", counted, rest.key(done)), done)

    def _fallback(self, node: tree.Fallback, scope: Scope) -> Meaning:
        if isinstance(inner := node.value, tree.Fallback):
            rest = tree.Fallback(inner.alternative, node.alternative)
            return self._fallback(tree.Fallback(inner.value, rest), scope)
        value, other = self.read(node.value, scope), self.read(node.alternative, scope)
        done = value.effects
        identity = "otherwise", value.result, other.key(done)
        absent = None if other.absent else _NEVER
        return self.atoms.make(identity, done, absent, bool(other.further(done)))

    # Built-ins and collections

    def _builtin(self, node: tree.Call, scope: Scope) -> Meaning:
        name = node.name
        match name, node.arguments:
            case "first" | "last" | "only" | "count", [tree.Each() as each]:
                items = self._each(each, scope, "search" if tree.is_search(node) else "one")
                identity = name, scope.days, (items.result,)
                return self.atoms.make(identity, items.effects, acts=name not in _CANNOT_FAIL)
            case "latest", [tree.Name(formula)]:
                return self.atoms.make((name, self._label(formula), scope.days))
            case "previous" | "next", [tree.Name(variable)]:
                place = scope.places[variable].result if variable in scope.places else object()
                return self.atoms.make((name, place), acts=False)
            case "given", [tree.Field(source, column)]:
                return self._strict((name, column), [source], scope)
            case "refuse", [message]:
                return self.atoms.make(name, self.message(message, scope).effects)
            case "has", [argument]:
                part = self.read(argument, scope)
                return self.atoms.make((name, part.absent), part.effects, _NEVER, acts=False)
            case "abs", [argument]:
                part = meanings.without_sign(self.read(argument, scope))
                return self.atoms.make((name, part.result), part.effects, part.absent, acts=False)
            case "min" | "max", [_, _, *_]:
                parts = [self.read(argument, scope) for argument in _flattened(node)]
                among = name, frozenset(part.result for part in parts)
                return self.atoms.make(among, effects_of(parts), absent_of(parts), acts=False)
        acts, passes = name not in _CANNOT_FAIL, name in _PASS_ON_MISSING
        return self._strict(name, node.arguments, scope, acts, passes)

    def _each(self, node: tree.Each, scope: Scope, taken: str = "") -> Meaning:
        """`taken` is "one" where only one element is worked out, and "search" if it stops there."""
        source = self.read(node.source, scope)
        item = {node.variable: self.atoms.make(("item", scope.loops), acts=False)}
        inner = replace(
            scope,
            variables={**scope.variables, **item},
            places={**scope.places, **item},
            loops=scope.loops + 1,
        )
        matches = [self._match(match, scope) for match in node.matches]
        clauses: list[tuple[Hashable, tree.Expr | None]] = [
            ("if", node.condition),
            *((("by", order.descending), order.key) for order in node.order),
            ("until", node.stop),
            ("element", node.element),
        ]
        parts = [(what, self.read(part, inner)) for what, part in clauses if part]
        if taken == "one" and not parts[-1][1].effects:
            taken = ""
        # Their values are all worked out first, so matches commute where no cell can be empty.
        filled = all(self._is_key(tree.match_parts(match)[0]) for match in node.matches)
        matched = (frozenset if filled else tuple)((what, value.key()) for what, value in matches)
        keys = tuple((what, part.key()) for what, part in parts)
        identity = "each", taken, scope.days, scope.loops, source.result, matched, keys
        acts = not filled or bool(effects_of(part for _, part in (*matches, *parts)))
        if taken == "search":  # its range is never listed, so it has other failures than the range
            return self.atoms.make((identity, source.effects))
        return self.atoms.make(identity, source.effects, acts=acts)

    def _match(self, match: tree.Compare | tree.Member, scope: Scope) -> tuple[Hashable, Meaning]:
        column, (_, operator, value) = next(tree.children(match)), tree.match_parts(match)
        assert isinstance(column, tree.Field)
        return (self._sense(column, scope)[0], operator), self.read(value, scope)

    def _is_key(self, name: str) -> bool:
        inputs = self.rules.edition.inputs.values()
        holders = (source for source in inputs if any(c.name == name for c in source.columns))
        only_column = not any(self.pairing.field_sense(self.rules, name)[1:])
        return only_column and all(name in source.key for source in holders)


def _flattened(node: tree.Call) -> Iterator[tree.Expr]:
    for part in node.arguments:
        nested = isinstance(part, tree.Call) and part.builtin and len(part.arguments) > 1
        if nested and isinstance(part, tree.Call) and part.name == node.name:
            yield from _flattened(part)
        else:
            yield part


def _is_positive(definition: object) -> bool:
    return any(
        (bound.operator == ">" and bound.limit >= 0)
        or (bound.operator == ">=" and bound.limit > TOLERANCE)
        for bound in getattr(definition, "bounds", ())
    )
