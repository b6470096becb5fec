"""The numbered formulas of a page, in sections, with what each reads and what reads it."""

import functools
from collections.abc import Iterator
from dataclasses import dataclass

from markupsafe import Markup

from rulesengine.analysis.builtins import BUILTINS
from rulesengine.analysis.model import DAILY, Formula, Rules
from rulesengine.analysis.types import ANY
from rulesengine.language import spec, tree
from rulesengine.language.tree import Expr
from rulesengine.site import settings, symbols, wording
from rulesengine.site.edition import Edition
from rulesengine.site.typeset import typeset, typeset_formula

# What a reader cannot be expected to know from the way it is written.
_EXPLAINED = ("black_scholes", "implied_volatility", "delta", "vega", "month_number", "nth_weekday")


@dataclass(frozen=True)
class Section:
    title: str
    table: str
    names: list[str]


@dataclass(frozen=True)
class Term:
    """A line of a 'where' list."""

    name: str
    doc: str
    detail: str  # a formula's number, or what else it is
    value: str = ""  # a parameter's


@dataclass(frozen=True)
class Entry:
    name: str
    number: int
    formula: Formula  # the first variant's
    equations: list[tuple[Markup, str]]  # with the variants that each is for
    where: list[Term]
    functions: list[tuple[str, str, str]]  # built-ins: name, arguments, meaning
    unit: str
    limits: list[tuple[str, str]]
    words: dict[str, str]
    cases: list[tuple[Markup, str]]  # those that the author describes
    notes: list[tuple[str, Markup]]  # the rule, and when it is recorded


def mentions(rules: Rules, table: str, *nodes: Expr) -> list[str]:
    """The names that a reader sees in these expressions, in the order of reading."""
    seen: list[str] = []
    for node in nodes:
        typeset(node, rules, seen.append, table=table)
    return list(dict.fromkeys(seen))


class Formulas:
    def __init__(self, edition: Edition) -> None:
        self.edition = edition
        self.reads: dict[str, list[str]] = {}  # by name, and by "output NAME" and the like
        for rules in edition.rules:
            for key, table, nodes in _readers(rules):
                known = [n for n in mentions(rules, table, *nodes) if n in edition.names]
                self.reads[key] = list(dict.fromkeys([*self.reads.get(key, []), *known]))
        self.sections = self._sections()
        numbered = (name for section in self.sections for name in section.names)
        self.numbers = {name: number for number, name in enumerate(numbered, 1)}

    def _of_role(self, role: str) -> dict[str, Formula]:
        found = (f for rules in self.edition.rules for f in rules.formulas.values())
        return {formula.name: formula for formula in found if formula.role == role}

    def _sections(self) -> list[Section]:
        """Those nearest to the outputs come first. Within one, the author's order is kept."""
        files = self.edition.files
        place = {file.span.file: at for at, file in enumerate(files)}
        sections: dict[str | int, Section] = {}
        formulas = sorted(
            self._of_role("formula").values(), key=lambda f: place.get(f.span.file, 0)
        )
        for formula in (f for f in formulas if f.table == DAILY):
            at = place.get(formula.span.file, 0)
            title = files[at].title or "Shared definitions" if at else "Daily calculation"
            sections.setdefault(at, Section(title, DAILY, [])).names.append(formula.name)
        for table in dict.fromkeys(name for rules in self.edition.rules for name in rules.tables):
            names = [formula.name for formula in formulas if formula.table == table]
            sections[table] = Section(f"{symbols.heading(table)} table", table, names)
        distance = self._distances()

        def nearest(section: Section) -> int:
            return min(
                distance.get(name, len(distance)) for name in (section.table, *section.names)
            )

        first = min((nearest(s) for s in sections.values() if s.table), default=0)
        return sorted(sections.values(), key=lambda s: first if s.table else nearest(s))

    def _distances(self) -> dict[str, int]:
        found = {f"output {name}": 0 for name in self.edition.rules[0].outputs}
        pending = list(found)
        for name in pending:  # it grows meanwhile
            for read in self.reads.get(name, ()):
                if read not in found:
                    found[read] = found[name] + 1
                    pending.append(read)
        return found

    @functools.cached_property
    def users(self) -> dict[str, list[str]]:
        found: dict[str, list[str]] = {}
        for reader in sorted(
            self.reads, key=lambda key: self.numbers.get(key, len(self.numbers) + 1)
        ):
            for name in self.reads[reader]:
                if name != reader:
                    found.setdefault(name, []).append(reader)
        return found

    @property
    def scenarios(
        self,
    ) -> list[tuple[Formula, list[tuple[str, tree.Branch, list[tuple[Markup, str]]]]]]:
        """Each group, with the name, description and condition of each scenario."""

        def condition(group: str, name: str, rules: Rules) -> Expr | None:
            branch = _scenario_branches(rules.formulas.get(group)).get(name)
            return branch and (branch.when or tree.Name("otherwise", "word"))

        def rows(group: str) -> Iterator[tuple[str, tree.Branch, list[tuple[Markup, str]]]]:
            every = (_scenario_branches(rules.formulas.get(group)) for rules in self.edition.rules)
            for name, branch in {n: b for branches in every for n, b in branches.items()}.items():
                versions = self.edition.versions(functools.partial(condition, group, name))
                yield name, branch, [(typeset(c, r, self.edition.link), v) for c, r, v in versions]

        return [(group, [*rows(name)]) for name, group in self._of_role("scenarios").items()]

    def rows_of(self, table: str) -> list[tuple[Markup, str]]:
        versions = self.edition.versions(lambda rules: rules.tables.get(table))
        return [(typeset(t.rows, r, self.edition.link, table=t.parent), v) for t, r, v in versions]

    def could_clash(self, name: str) -> bool:
        """Whether it takes a proof to see that exactly one of a formula's cases applies."""
        bodies = (r.formulas[name].body for r in self.edition.rules if name in r.formulas)
        lists = (n for body in bodies for n in tree.walk(body) if isinstance(n, tree.Cases))
        return any(c.branches[-1].when or (not c.ordered and len(c.branches) > 2) for c in lists)

    def where(self, key: str) -> list[Term]:
        names, scenarios = (
            (n for n in self.reads.get(key, ()) if n != key),
            self._of_role("scenario"),
        )
        return [self._term(name, key) for name in sorted(names, key=scenarios.__contains__)]

    def _term(self, name: str, reader: str) -> Term:
        rules, doc = self.edition.names[name], self.edition.doc(name)
        if name in self.numbers:
            return Term(name, doc, f"({self.numbers[name]})")
        if name in rules.edition.parameters:
            values = [value for value, _ in settings.values_of(self.edition, name)]
            if len(values) > 1:
                return Term(name, doc, "(by variant)")
            if rules.edition.parameters[name].value is None:
                return Term(name, doc, f"({values[0]})")
            return Term(name, doc, "", values[0])
        inside = rules.formulas[reader].table if reader in rules.formulas else DAILY
        if any(table.name == name for table in rules.lineage(inside)):
            row = symbols.in_words(rules.tables[name].rows.variable)
            return Term(name, doc, f"(table; {row} is the row at hand)")
        record = rules.declared[name].record
        if name in rules.edition.calendars:
            doc = doc or settings.open_days(rules.edition.calendars[name], record)
        return Term(name, doc, f"({type(record).__name__.lower()})")

    def entry(self, name: str) -> Entry:
        link = self.edition.link
        versions = self.edition.versions(lambda rules: rules.formulas.get(name))
        formula, rules, _ = versions[0]
        found, record = rules.types.get(name, ANY), rules.declared[name].record
        nodes = (node for f, _, _ in versions for root in f.expressions for node in tree.walk(root))
        called = {node.name for node in nodes if isinstance(node, tree.Call) and node.builtin}
        equations = [(typeset_formula(f, r, link), variants) for f, r, variants in versions]
        unit = wording.unit_of(found, formula.unit)

        def shown(node: Expr, rules: Rules) -> Markup:
            return typeset(node, rules, link, table=formula.table)

        notes = ((note, r) for f, r, _ in versions for note in f.notes)
        bounded = self.edition.versions(
            lambda r: r.formulas[name].bounds if name in r.formulas else None
        )
        return Entry(
            name,
            self.numbers[name],
            formula,
            equations,
            self.where(name),
            [
                (function, ", ".join(BUILTINS[function].arguments), BUILTINS[function].doc)
                for function in _EXPLAINED
                if function in called and function.replace("_", "\xa0") + "</mi>" in equations[0][0]
            ],
            "" if formula.arguments and not formula.unit else unit,
            [
                (wording.limits(b, found.shown_as, unit, formula.per_base), v)
                for b, _, v in bounded
                if b
            ],
            {str(w): m for w, m in record.values.items() if m and m != w}
            if isinstance(record, spec.Formula)
            else {},
            [
                (shown(b.when, rules) if b.when else Markup("Otherwise"), b.doc)
                for b in tree.walk(formula.body)
                if isinstance(b, tree.Branch) and b.doc
            ],
            list(dict.fromkeys((n.rule, shown(n.when, r)) for n, r in notes)),
        )


def _scenario_branches(group: Formula | None) -> dict[str, tree.Branch]:
    branches = group.body.branches if group and isinstance(group.body, tree.Cases) else ()
    return {str(b.value.parts[0]): b for b in branches if isinstance(b.value, tree.Quoted)}


def _readers(rules: Rules) -> Iterator[tuple[str, str, tuple[Expr, ...]]]:
    for name, formula in rules.formulas.items():
        conditions = (note.when for note in formula.notes)
        yield name, formula.table, (formula.body, *filter(None, [formula.start]), *conditions)
    for name, table in rules.tables.items():
        yield name, table.parent, (table.rows,)
    for name, output in rules.outputs.items():
        yield f"output {name}", output.table, output.expressions
    for name, check in rules.checks.items():
        yield f"check {name}", check.table, (check.require,)
    for name, claim in rules.claims.items():
        yield f"claim {name}", claim.table, (claim.holds, *claim.given)
