"""Which name of the old rules is which name of the new.

Any pairing is sound, since each pair is then compared. A poor guess only costs a proof.
"""

from collections import defaultdict
from collections.abc import Callable, Collection, Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from rulesengine.analysis.model import Formula, Rules, Table
from rulesengine.analysis.timing import TODAY
from rulesengine.language import tree
from rulesengine.runtime.schema import CalendarRule, Input, Parameter

Definition = Formula | Table | Parameter | CalendarRule | Input

RESERVED = ("base_date", "trading")  # a run reads these by name


def definitions(rules: Rules) -> dict[str, Definition]:
    edition = rules.edition
    return {
        **edition.calendars,
        **edition.parameters,
        **edition.inputs,
        **rules.tables,
        **rules.formulas,
    }


def expressions_of(definition: Definition) -> tuple[tree.Expr, ...]:
    if isinstance(definition, Table):
        return (definition.rows,)
    return definition.expressions if isinstance(definition, Formula) else ()


def names_in(*roots: tree.Expr | None) -> Iterator[str]:
    """Every name that may stand for a definition, fields included."""
    for node in (node for root in roots if root for node in tree.walk(root)):
        match node:
            case tree.Name(role="variable" | "word" | "today") | tree.Call(builtin=True):
                pass
            case tree.Name(name) | tree.Call(name) | tree.Field(name=name):
                yield name


@dataclass(frozen=True)
class History:
    """What a comparison of two days' rules must know of the other days'."""

    renamed: Mapping[str, str] = field(default_factory=dict)  # the old name, by the new
    unsteady: frozenset[str] = frozenset()  # not the same under every revision
    read_across: frozenset[str] = frozenset()  # read on one day for another, on both sides


def history_of(old: Sequence[Rules], new: Sequence[Rules]) -> History:
    """For one variant's rules on each side, oldest first."""
    unsteady: set[str] = set()
    firsts, across = [], []
    for side in (old, new):
        periods = [definitions(rules) for rules in side]
        first = {name: found for period in reversed(periods) for name, found in period.items()}
        unsteady |= {n for n in first if any(period.get(n) != first[n] for period in periods)}
        firsts.append(first)
        reads = (read for rules in side for found in rules.reads.values() for read in found)
        across.append({read.name for read in reads if read.when != TODAY})
    renamed = _renamings(firsts[0], firsts[1], _docs(old), _docs(new))
    both = across[0] & {renamed.get(name, name) for name in across[1]}
    both |= {name for name, former in renamed.items() if former in both}
    unsteady |= {name for pair in renamed.items() if unsteady & {*pair} for name in pair}
    return History(renamed, frozenset(unsteady), frozenset(both))


def _docs(side: Sequence[Rules]) -> dict[str, str]:
    return {
        name: getattr(declared.record, "doc", "")
        for rules in reversed(side)
        for name, declared in rules.declared.items()
    }


def _renamings(
    old: Mapping[str, Definition],
    new: Mapping[str, Definition],
    old_docs: Mapping[str, str],
    new_docs: Mapping[str, str],
) -> dict[str, str]:
    lone = (old.keys() ^ new.keys()) - {*RESERVED}
    renamed: dict[str, str] = {}

    def outline(found: Definition, doc: str) -> Hashable:
        if isinstance(found, Parameter):
            return found.value, found.kind
        if isinstance(found, CalendarRule):
            return found
        return tuple(_outline(root, lone) for root in expressions_of(found))

    def state(found: Definition, doc: str) -> Hashable:
        return isinstance(found, Table) or bool(getattr(found, "start", None)) or None

    clues: list[tuple[Callable[[Definition, str], Hashable], bool]] = [
        (lambda found, doc: (outline(found, doc), doc), True),
        (outline, True),
        (lambda found, doc: doc or None, False),
        (state, False),
    ]
    for clue, in_order in clues:
        groups: dict[Hashable, tuple[list[str], list[str]]] = defaultdict(lambda: ([], []))
        taken = {*renamed, *renamed.values()}
        for side, (known, docs) in enumerate([(old, old_docs), (new, new_docs)]):
            for name, found in known.items():
                # An input's name is that of its file, so another name is other data.
                free = name in lone and name not in taken and not isinstance(found, Input)
                if free and (key := clue(found, docs.get(name, ""))) is not None:
                    groups[type(found).__name__, key][side].append(name)
        for before, after in groups.values():
            if in_order or len(before) == len(after) == 1:
                renamed.update(zip(after, before, strict=False))
    return renamed


def _outline(node: tree.Expr, blanked: Collection[str]) -> tree.Expr:
    if isinstance(node, tree.Name | tree.Call | tree.Field) and node.name in blanked:
        node = replace(node, name="")
    if isinstance(node, tree.Quoted) and node.parts and node.parts[0] in blanked:
        return tree.Quoted(())
    return tree.map_children(node, lambda child: _outline(child, blanked))


@dataclass(frozen=True)
class Pairing:
    old: Rules
    new: Rules
    history: History

    @cached_property
    def defined(self) -> tuple[dict[str, Definition], dict[str, Definition]]:
        return definitions(self.old), definitions(self.new)

    def former(self, name: str) -> str:
        """The name by which both sides know a definition: its old one."""
        return self.history.renamed.get(name, name)

    def in_old_names(self, node: tree.Expr) -> tree.Expr:
        """For showing and for matching terms; no proof rests on it."""
        if isinstance(node, tree.Name | tree.Call | tree.Field):
            node = replace(node, name=self.former(node.name))
        if (
            isinstance(node, tree.Quoted)
            and len(node.parts) == 1
            and isinstance(node.parts[0], str)
        ):
            return tree.Quoted((self.former(node.parts[0]),))
        return tree.map_children(node, self.in_old_names)

    @cached_property
    def pairs(self) -> dict[str, str]:
        """The new name, by the old, of each definition that plays one part on both sides."""
        old, new = self.defined
        return {
            self.former(name): name
            for name, found in new.items()
            if self.former(name) in old and self._alike(old[self.former(name)], found)
        }

    def is_shared(self, name: str) -> bool:
        return self.former(name) in self.pairs

    def _alike(self, old: Definition, new: Definition) -> bool:
        if not (isinstance(old, Formula | Parameter) and isinstance(new, Formula | Parameter)):
            return type(old) is type(new)
        before, after = (getattr(found, "arguments", None) or () for found in (old, new))
        reordered = before != after and sorted(before) == sorted(after)
        same_table = getattr(old, "table", "") == self.former(getattr(new, "table", ""))
        return same_table and len(before) == len(after) and not reordered

    def field_sense(self, rules: Rules, name: str) -> tuple[str, str, frozenset[str]]:
        """All that `row.name` can be: a column, a table's formula, or the item of some tables."""
        formula, tables = rules.formulas.get(name), rules.tables.values()
        own = "" if formula is None or not formula.table else self.former(name)
        if own and not self.is_shared(name):
            own += " (old)" if rules is self.old else " (new)"
        items = frozenset(self.former(t.name) for t in tables if t.rows.variable == name)
        return name if name in self._columns else "", own, items

    def private_tags(self, rules: Rules) -> set[int]:
        """The id() of each scenario's name, where nothing but its own group can see the word."""
        seen = set(self.history.read_across)
        for reader, reads in rules.reads.items():
            if reader not in rules.formulas or rules.formulas[reader].role != "scenario":
                seen |= {read.name for read in reads}
        tags: list[tree.Expr] = []
        for name, formula in rules.formulas.items():
            if formula.role == "scenarios" and name not in seen:
                tags += [b.value for b in getattr(formula.body, "branches", ())]
            elif formula.role == "scenario" and rules.declared[name].owner not in seen:
                tags += tree.children(formula.body)
        return set(map(id, tags))

    @cached_property
    def _columns(self) -> set[str]:
        inputs = (*self.old.edition.inputs.values(), *self.new.edition.inputs.values())
        return {column.name for schema in inputs for column in schema.columns}

    @cached_property
    def disputed(self) -> set[str]:
        """The names that mean one thing in the old rules and another, or nothing, in the new."""
        old, new = self.defined
        variables = {t.rows.variable for r in (self.old, self.new) for t in r.tables.values()}
        return {name for name in {*old, *new} if self.pairs.get(name) != name} | {
            name
            for name in variables
            if self.field_sense(self.old, name) != self.field_sense(self.new, name)
        }
