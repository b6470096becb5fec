"""The checked model: the one source of evaluators, proofs, diffs and documents."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Literal

from rulesengine.analysis.timing import When
from rulesengine.analysis.types import ANY, Type
from rulesengine.language import spec, tree
from rulesengine.language.diagnostics import Diagnostic
from rulesengine.language.imports import Bundle
from rulesengine.language.source import Span
from rulesengine.language.tree import Expr
from rulesengine.runtime.errors import RulesEngineError
from rulesengine.runtime.schema import Bound, Edition, Kind

DAILY = ""  # the table of whatever has one value a day


@dataclass(frozen=True)
class Note:
    when: Expr
    rule: str
    says: Expr


@dataclass(frozen=True)
class Formula:
    """A formula, a definition with arguments, a group of scenarios or one scenario.

    A group's value is the name of the scenario that holds, and a scenario is `group == its name`.
    In the notes of a definition with arguments, its own name is a variable that holds its value.
    """

    name: str
    table: str
    body: Expr
    span: Span = field(compare=False)
    arguments: tuple[str, ...] | None = None
    start: Expr | None = None
    unit: str = ""
    per_base: float = 1.0
    bounds: tuple[Bound, ...] = ()
    notes: tuple[Note, ...] = ()
    role: Literal["formula", "scenarios", "scenario"] = "formula"
    accepted: Mapping[spec.Finding, str] = field(default_factory=dict, compare=False)
    ref: str = field(default="", compare=False)
    doc: str = field(default="", compare=False)

    @property
    def expressions(self) -> tuple[Expr, ...]:
        noted = (part for note in self.notes for part in (note.when, note.says))
        return (self.body, *filter(None, [self.start]), *noted)


@dataclass(frozen=True)
class Table:
    name: str
    parent: str
    rows: tree.Each  # its variable names the row in this table's formulas and its children's
    span: Span = field(compare=False)
    ref: str = field(default="", compare=False)
    doc: str = field(default="", compare=False)


@dataclass(frozen=True)
class OutputColumn:
    name: str
    value: Expr
    may_be_empty: Expr | None
    unit: str
    per_base: float
    doc: str = field(default="", compare=False)


@dataclass(frozen=True)
class Output:
    name: str
    table: str
    columns: tuple[OutputColumn, ...]  # after `date`, which every output has
    key: tuple[str, ...]
    through: str
    marks: Expr | None
    span: Span = field(compare=False)
    doc: str = field(default="", compare=False)

    @property
    def expressions(self) -> tuple[Expr, ...]:
        return tuple(e for c in self.columns for e in (c.value, c.may_be_empty) if e is not None)


@dataclass(frozen=True)
class Check:
    name: str
    table: str
    require: Expr
    says: Expr
    level: Literal["error", "warning"]
    span: Span = field(compare=False)
    doc: str = field(default="", compare=False)


@dataclass(frozen=True)
class Claim:
    name: str
    table: str
    holds: Expr
    given: tuple[Expr, ...]
    accepted: str
    span: Span = field(compare=False)
    doc: str = field(default="", compare=False)


@dataclass(frozen=True)
class Read:
    """One use of a name. What a called definition reads counts as read by its caller too."""

    name: str
    when: When
    span: Span
    in_start: bool = False


@dataclass(frozen=True)
class Declared:
    """A name as its author wrote it, after the variant and the revisions in force."""

    key: str  # with its arguments, if any
    record: spec.Record  # a spec.Parameter, Calendar, Input, Formula, Scenarios, Scenario or Table
    span: Span
    owner: str = ""  # the table of a formula; the group of a scenario
    revised: bool = False  # added by a revision


@dataclass(frozen=True)
class Rules:
    """All that is in force for one variant under one revision. What nothing uses is left out."""

    edition: Edition
    declared: Mapping[str, Declared]
    formulas: Mapping[str, Formula]
    tables: Mapping[str, Table]
    outputs: Mapping[str, Output]
    checks: Mapping[str, Check]
    claims: Mapping[str, Claim]
    types: Mapping[str, Type] = field(default_factory=dict)  # a table's is its row variable's
    # By the name of a formula or table, and by "output NAME", "check NAME" and "claim NAME".
    reads: Mapping[str, tuple[Read, ...]] = field(default_factory=dict)
    needs_data: frozenset[str] = frozenset()  # all but what follows from calendars and parameters
    node_types: Mapping[int, Type] = field(default_factory=dict, repr=False)

    def type_of(self, node: Expr) -> Type:
        """The type of a node of these very trees. Inside a definition, that of one of its calls."""
        return self.node_types.get(id(node), ANY)

    def reach(self, roots: Iterable[str]) -> set[str]:
        """The keys of `reads` given, and every name that they read, directly or not."""
        found, pending = set(), list(roots)
        while pending:
            if (name := pending.pop()) not in found:
                found.add(name)
                pending.extend(read.name for read in self.reads.get(name, ()))
        return found

    def inputs_of(self, root: str) -> list[str]:
        reached = self.reach([root])
        return [name for name in self.edition.inputs if name in reached]

    def checks_of(self, output: str) -> list[str]:
        """The checks that need no input beyond those of the output."""
        have = {*self.inputs_of(f"output {output}"), self.edition.main_input}
        return [name for name in self.checks if have >= {*self.inputs_of(f"check {name}")}]

    def lineage(self, table: str) -> Iterator[Table]:
        """A table, its parent, and so on up to the day."""
        while table != DAILY:
            yield self.tables[table]
            table = self.tables[table].parent

    def row_keys(self, table: str) -> tuple[tuple[str, Kind], ...]:
        """The fields that tell a table's rows apart, beyond those of its parents."""
        item, variable = self.types[table], self.tables[table].rows.variable
        if item.kind != "row":
            return ((variable, item.shown_as),)
        if item.table in self.tables:
            return self.row_keys(item.table) if item.table != table else ()
        source = self.edition.inputs[item.table]
        above = [parent.name for parent in self.lineage(self.tables[table].parent)]
        known = {name for parent in above for name, _ in self.row_keys(parent)}
        known |= {name for name, formula in self.formulas.items() if formula.table in above}
        known |= {source.dated_by or "", source.variant_column or ""}
        return tuple((name, source.column(name).kind) for name in source.key if name not in known)

    def is_known_ahead(self, node: Expr) -> bool:
        """Whether an expression reads no data, so that it may be read for a later day."""
        return not any(
            part.name in self.needs_data or (isinstance(part, tree.Call) and part.name in _OF_DATA)
            for part in tree.walk(node)
            if isinstance(part, tree.Call)
            or (isinstance(part, tree.Name) and part.role not in ("variable", "word"))
        )


_OF_DATA = ("final_day", "latest")


@dataclass(frozen=True)
class Model:
    id: str
    bundle: Bundle  # the files as written, for prose, examples and revisions' reasons
    rules: tuple[Rules, ...]  # by variant, then by date
    words: Mapping[str, str]  # every word with its meaning, the weekdays first
    warnings: tuple[Diagnostic, ...] = ()

    @property
    def variants(self) -> tuple[str, ...]:
        """Their names; one empty name where the spec has none."""
        return tuple(dict.fromkeys(rules.edition.variant for rules in self.rules))

    @property
    def revisions(self) -> tuple[str, ...]:
        return tuple(sorted({rules.edition.since for rules in self.rules} - {""}))

    @property
    def is_stateful(self) -> bool:
        return any(formula.start for rules in self.rules for formula in rules.formulas.values())

    def checks_of(self, output: str) -> list[str]:
        """The checks that go with an output under all rules."""
        fitting = [rules.checks_of(output) for rules in self.rules]
        return [name for name in fitting[0] if all(name in names for names in fitting)]

    def assumptions_of(self, output: str) -> list[str]:
        """Those that bear on a definition that the output reads, or that name none."""
        roots = [f"output {output}", "base_date", "trading"]
        reached = {name for rules in self.rules for name in rules.reach(roots)}
        made = (assumption for file in self.bundle.files for assumption in file.assumptions)
        return [a.says for a in made if not a.affects or reached & {*a.affects}]

    def column_kind(self, output: str, position: int) -> Kind:
        found = (r.type_of(r.outputs[output].columns[position].value) for r in self.rules)
        return next((kind for kind in found if kind.kind != "any"), ANY).shown_as

    def history(self, variant: str) -> tuple[Rules, ...]:
        if variant not in self.variants:
            known = ", ".join(self.variants) or "none"
            raise RulesEngineError(f"{self.id} has no variant '{variant}'. It has: {known}.")
        return tuple(rules for rules in self.rules if rules.edition.variant == variant)

    def in_force(self, variant: str, date: str) -> Rules:
        return [rules for rules in self.history(variant) if rules.edition.since <= date][-1]
