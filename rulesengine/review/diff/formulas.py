"""Changes to formulas, tables and outputs."""

import itertools
from collections.abc import Iterator

from rulesengine.analysis.model import Formula, Output, OutputColumn, Table
from rulesengine.language import tree
from rulesengine.language.printer import as_text
from rulesengine.proofs.equivalence.proving import Written
from rulesengine.review.diff.change import Change
from rulesengine.review.diff.subject import Subject


def formula_changes(subject: Subject, old: Formula, new: Formula) -> Iterator[Change | None]:
    def written(node: tree.Expr | None, of: Formula) -> Written | None:
        return Written(node, of.table, of.arguments or ()) if node else None

    part = "The choice of scenario" if new.role == "scenarios" else "The formula"
    yield subject.expression(part, written(old.body, old), written(new.body, new))
    yield subject.expression("The starting value", written(old.start, old), written(new.start, new))
    yield subject.limits("Its range", old.bounds, new.bounds)
    yield from _note_changes(subject, old, new)
    if old.unit != new.unit:
        # An output column that shows the formula in this unit is compared in its own turn.
        summary = "Its declared unit changes. That is checked, and scales nothing."
        yield subject.change("equivalent", summary, old.unit or "none", new.unit or "none")
    for finding, reason in new.accepted.items():
        if finding not in old.accepted:
            summary = f"The finding '{finding}' is now accepted."
            yield subject.change("material", summary, "", reason, weakens=True, calculates=False)


def _note_changes(subject: Subject, old: Formula, new: Formula) -> Iterator[Change | None]:
    def written(of: Formula, node: tree.Expr, is_message: bool = False) -> Written:
        arguments = (*of.arguments, of.name) if of.arguments else ()
        return Written(node, of.table, arguments, is_message)

    notes = (sorted(found.notes, key=lambda note: note.rule) for found in (old, new))
    for before, after in itertools.zip_longest(*notes):
        part = f"The condition for the event '{(after or before).rule}'"
        conditions = (
            written(old, before.when) if before else None,
            written(new, after.when) if after else None,
        )
        yield subject.expression(part, *conditions, calculates=False, weakens=after is None)
        if before and after:
            yield subject.differs("The name of an event", before.rule, after.rule, calculates=False)
            messages = written(old, before.says, True), written(new, after.says, True)
            yield subject.expression("The message", *messages, calculates=False)


def table_changes(subject: Subject, old: Table, new: Table) -> Iterator[Change | None]:
    if old.parent != subject.pairing.former(new.parent):
        yield subject.differs("The table that it is made for", old.parent, new.parent)
    rows = Written(old.rows, old.parent), Written(new.rows, new.parent)
    yield subject.expression("The choice of rows", *rows)


def output_changes(subject: Subject, old: Output, new: Output) -> Iterator[Change | None]:
    if old.table != subject.pairing.former(new.table):
        yield subject.differs("The table that gives its rows", old.table, new.table)
    yield subject.differs("Its key", old.key, new.key)
    yield subject.differs("The input that ends it", old.through, new.through)
    before, after = ({column.name: column for column in side.columns} for side in (old, new))
    for name in {**before, **after}:
        was, now = before.get(name), after.get(name)
        values = (
            Written(was.value, old.table) if was else None,
            Written(now.value, new.table) if now else None,
        )
        yield subject.expression(f"The column {name}", *values, adds=was is None)
        if was and now:
            yield from _column_changes(subject, was, now, old.table, new.table)
    if [name for name in before if name in after] != [name for name in after if name in before]:
        orders = ", ".join(before), ", ".join(after)
        yield subject.change("equivalent", "Its columns come in another order.", *orders)
    marks = (Written(side.marks) if side.marks else None for side in (old, new))
    if (marked := subject.expression("", *marks)) and marked.is_material:
        texts = (as_text(side.marks) if side.marks else "" for side in (old, new))
        yield subject.change("editorial", "Charts mark other days.", *texts)
    yield subject.prose(*([side.doc, *(c.doc for c in side.columns)] for side in (old, new)))


def _column_changes(
    subject: Subject, old: OutputColumn, new: OutputColumn, old_table: str, new_table: str
) -> Iterator[Change | None]:
    pairing = subject.pairing
    before, after = pairing.old.type_of(old.value), pairing.new.type_of(new.value)
    yield subject.differs(f"The type of the column {new.name}", before.shown_as, after.shown_as)
    units = before.unit, after.unit
    if old.per_base != new.per_base or (None not in units and units[0] != units[1]):
        texts = old.unit or before.describe(), new.unit or after.describe()
        yield subject.change("material", f"The unit of the column {new.name} changes.", *texts)
    yield subject.expression(
        f"The condition on which {new.name} may be empty",
        Written(old.may_be_empty, old_table) if old.may_be_empty else None,
        Written(new.may_be_empty, new_table) if new.may_be_empty else None,
        calculates=False,
    )
