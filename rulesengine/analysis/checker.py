"""Works out the type and unit of every expression, and notes what each one reads."""

from dataclasses import dataclass, field, replace

from rulesengine.analysis import calls, operators, selections, types
from rulesengine.analysis.inference import Inference, Place
from rulesengine.analysis.model import DAILY, Formula, Read, Rules
from rulesengine.analysis.settings import Context
from rulesengine.analysis.timing import AFTER, TODAY, UNKNOWN, When
from rulesengine.analysis.types import ANY, Type
from rulesengine.language import limits, tree
from rulesengine.language.diagnostics import Diagnostic, Report, SpecError
from rulesengine.language.tree import Expr
from rulesengine.runtime.schema import Parameter

_MOST_ROUNDS = 12


@dataclass
class Checker(Inference):
    """One round of inference. A recurrence is read with the type that the last round gave it."""

    assumed: dict[str, Type] = field(default_factory=dict)
    found: dict[str, Type] = field(default_factory=dict)
    node_types: dict[int, Type] = field(default_factory=dict)
    open: list[str] = field(default_factory=list)
    uses: dict[object, tuple[Type, list[Read], int]] = field(default_factory=dict)
    recurring: set[str] = field(default_factory=set)
    calls_left: int = limits.CALLS

    @property
    def is_settled(self) -> bool:
        return all(self.assumed.get(name, ANY) == self.found[name] for name in self.recurring)

    def infer(self, node: Expr, place: Place) -> Type:
        found = self._infer(node, place)
        if found.kind != "any" and self.node_types.get(id(node), ANY).is_scalar:
            self.node_types[id(node)] = found
        return found

    def _infer(self, node: Expr, place: Place) -> Type:
        match node:
            case tree.Constant(kind="none"):
                return ANY
            case tree.Constant():
                unit = self.dimension(node.unit) if node.value or node.unit else None
                sign = When(*[int(bool(node.value))] * 2)
                return Type("number", unit, when=sign) if node.kind == "number" else Type(node.kind)  # type: ignore[arg-type]
            case tree.Quoted(parts=parts):
                if any(isinstance(part, Expr) for part in parts):
                    advice = "Braces are filled in only in refuse(...), notes and checks."
                    return self.fail("E301", "This text has a formula in it", node, place, advice)
                return Type("text", words=frozenset(["".join(map(str, parts))]))
            case tree.Name():
                return self._name(node, place)
            case tree.Call(builtin=True):
                return calls.builtin(self, node, place)
            case tree.Call():
                return self._call(node, place)
            case tree.At():
                return self._at(node, place)
            case tree.Field() | tree.Lookup() | tree.Window() | tree.Within() | tree.Each():
                return selections.infer(self, node, place)
        return operators.infer(self, node, place)

    def _name(self, node: tree.Name, place: Place) -> Type:
        name = node.name
        if node.role == "unresolved":
            return ANY
        if node.role == "today":
            return Type("date", when=TODAY)
        if node.role == "variable":
            return place.variables.get(name, ANY)
        if node.role == "word":
            return Type("text", words=frozenset([name]))
        place.read(name, node)
        if node.role == "parameter":
            return self._parameter(self.rules.edition.parameters[name])
        if node.role in ("input", "calendar"):
            return Type("input", table=name) if node.role == "input" else types.CALENDAR
        if node.role == "table":
            visible = self._visible(self.rules.tables[name].parent, node, place)
            return types.list_of(Type("row", table=name, when=TODAY)) if visible else ANY
        return (
            self.named(name) if self._visible(self.rules.formulas[name].table, node, place) else ANY
        )

    def _parameter(self, parameter: Parameter) -> Type:
        # A run may set any value in range, so only the range tells the sign.
        floors = [b for b in parameter.bounds if b.operator[0] == ">" and b.limit >= 0]
        positive = any(bound.limit > 0 or bound.operator == ">" for bound in floors)
        sign = AFTER if positive else When(0, 1) if floors else UNKNOWN
        words = frozenset(parameter.values) or None
        when = sign if parameter.kind == "number" else UNKNOWN
        return Type(parameter.kind, self.dimension(parameter.unit), words, when=when)

    def _visible(self, table: str, node: tree.Name | tree.Call, place: Place) -> bool:
        if table == DAILY or any(t.name == table for t in self.rules.lineage(place.table)):
            return True
        message = f"'{node.name}' has a value on each row of '{table}', and no such row is at hand"
        advice = (
            f"Pick rows of the table, as in sum(x.{node.name} for x in {table}) or {table}[t-1]."
        )
        self.fail("E305", message, node, place, advice)
        return False

    def _at(self, node: tree.At, place: Place) -> Type:
        when = self.expect(node.date, place, types.DATE).when
        if when == AFTER:
            self.ahead.append((node, node.value))
        variables = {name: types.seen_from(held, UNKNOWN) for name, held in place.variables.items()}
        day = place.day.plus(when if when == AFTER else when.up_to_today())
        found = self.infer(node.value, replace(place, table=DAILY, variables=variables, day=day))
        if found.kind in ("input", "calendar"):
            advice = "Put the date straight after the input's own name, as in etf[t-1]."
            return self.fail("E301", "This cannot be read for another day", node, place, advice)
        return types.seen_from(found, when)

    def _call(self, node: tree.Call, place: Place) -> Type:
        formula = self.rules.formulas[node.name]
        given = [self.infer(argument, place) for argument in node.arguments]
        place.read(node.name, node)
        if any(call.name == node.name for call in place.calls):
            advice = "A definition cannot use itself. Write a daily formula with a start."
            return self.fail("E401", f"'{node.name}' calls itself", node, place, advice)
        self.calls_left -= 1
        if self.calls_left < 0 or len(place.calls) + len(self.open) > limits.DEPENDENCY_DEPTH:
            raise _too_deep(node)
        if not self._visible(formula.table, node, place):
            return ANY
        for argument, found in zip(node.arguments, given, strict=True):
            if found.kind == "input":
                advice = "Pass its rows, such as options[t], or one of its values."
                return self.fail("E301", "A whole input cannot be passed", argument, place, advice)
        # A definition is checked once for each way in which it is used.
        use = (node.name, (*given,), place.day, place.in_start, place.noted)
        if use not in self.uses:
            inner, calls_left = self.place(formula.table, []), self.calls_left
            variables = {
                **inner.variables,
                **dict(zip(formula.arguments or (), given, strict=True)),
            }
            inner = replace(
                place,
                table=formula.table,
                variables=variables,
                reads=inner.reads,
                calls=(*place.calls, node),
                ordered=inner.ordered,
            )
            found = self._formula(formula, inner)
            self.uses[use] = found, list(dict.fromkeys(inner.reads)), calls_left - self.calls_left
            self.calls_left = calls_left
        found, reads, calls = self.uses[use]
        place.reads.extend(reads)
        self.calls_left -= calls
        return found

    def place(self, table: str, reads: list[Read]) -> Place:
        lineage = list(self.rules.lineage(table))
        variables = {table.rows.variable: self.named(table.name) for table in lineage}
        reads += [Read(table.name, TODAY, table.span) for table in lineage]
        return Place(table, variables, reads, ordered=frozenset(variables))

    def named(self, name: str) -> Type:
        if name in self.open:
            self.recurring.add(name)
            return self.assumed.get(name, ANY)
        if name not in self.found:
            self.open.append(name)
            reads = self.reads[name] = []
            if name in self.rules.tables:
                table = self.rules.tables[name]
                found = self.infer(table.rows, self.place(table.parent, reads)).item or ANY
            else:
                formula = self.rules.formulas[name]
                if len(self.open) > limits.DEPENDENCY_DEPTH:
                    raise _too_deep(formula.body)
                found = self._formula(formula, self.place(formula.table, reads))
            self.open.pop()
            self.found[name] = found
        return self.found[name]

    def _formula(self, formula: Formula, place: Place) -> Type:
        found = self.infer(formula.body, place)
        if formula.unit or formula.bounds:
            unit = self.dimension(formula.unit) if formula.unit else None
            found = self.hold(formula.body, found, Type("number", unit), place, formula.name)
        if formula.start:
            start = self.infer(formula.start, replace(place, in_start=True))
            bare = isinstance(formula.start, tree.Constant) and not formula.start.unit
            if bare and start.kind == "number" and formula.unit and formula.per_base == 1:
                start = found
            found = self.same(
                [(formula.start, start), (formula.body, found)], place, "The start and the formula"
            )
            if not found.is_scalar:
                advice = "Carry a value, such as the row's strike or date, and look the row up."
                self.fail(
                    "E403", "Only a single value can be carried", formula.start, place, advice
                )
        if found.kind == "input" and not (
            isinstance(formula.body, tree.Name) and not formula.arguments
        ):
            advice = "Choose between inputs in a variant or a revision, or between their rows."
            return self.fail(
                "E301", "An input can be renamed, no more", formula.body, place, advice
            )
        noting = replace(
            place, variables={**place.variables, formula.name: found}, noted=formula.name
        )
        for note in formula.notes:
            self.expect(note.when, noting, types.TRUTH)
            self.message(note.says, noting)
        return found

    def roots(self) -> None:
        rules = self.rules
        for name in (*rules.tables, *(n for n, f in rules.formulas.items() if not f.arguments)):
            self.named(name)
        for name, output in rules.outputs.items():
            place = self.place(output.table, self.reads.setdefault(f"output {name}", []))
            for column in output.columns:
                found = self.scalar(column.value, place)
                if column.unit:
                    wanted = Type("number", self.dimension(column.unit))
                    self.hold(column.value, found, wanted, place, column.name)
                if column.may_be_empty:
                    self.expect(column.may_be_empty, place, types.TRUTH)
            if output.marks:
                place = self.place(DAILY, self.reads.setdefault(f"marks {name}", []))
                self.expect(output.marks, place, types.TRUTH)
        for name, check in rules.checks.items():
            place = self.place(check.table, self.reads.setdefault(f"check {name}", []))
            self.expect(check.require, place, types.TRUTH)
            self.message(check.says, place)
        for name, claim in rules.claims.items():
            place = self.place(claim.table, self.reads.setdefault(f"claim {name}", []))
            for condition in (claim.holds, *claim.given):
                self.expect(condition, place, types.TRUTH)


def _too_deep(node: Expr) -> SpecError:
    message = (
        f"Definitions nest more than {limits.DEPENDENCY_DEPTH} deep, "
        f"or come to more than {limits.CALLS:,} calls"
    )
    return SpecError([Diagnostic("E108", message, node.span, "Use fewer layers of definitions.")])


def check_types(
    rules: Rules, context: Context, word_groups: list[frozenset[str]]
) -> tuple[Rules, list[tuple[Expr, Expr]]]:
    """The rules with their types and reads, and each use of a later day with what it reads."""
    # The types that the previous variant or revision settled on mostly hold for this one too.
    checker = Checker(rules, Report(), context.units, word_groups, assumed=context.last_types)
    checker.roots()
    if context.last_types and (checker.report.failed or not checker.is_settled):
        checker = Checker(rules, Report(), context.units, word_groups)
        checker.roots()
    for _ in range(_MOST_ROUNDS):
        if checker.is_settled or checker.report.failed:
            break
        checker = Checker(rules, Report(), context.units, word_groups, assumed=checker.found)
        checker.roots()
    context.last_types = checker.found
    for diagnostic in checker.report.diagnostics:
        context.report.add(diagnostic)
    reads = {name: tuple(dict.fromkeys(found)) for name, found in checker.reads.items()}
    typed = replace(rules, types=checker.found, reads=reads, node_types=checker.node_types)
    return typed, checker.ahead
