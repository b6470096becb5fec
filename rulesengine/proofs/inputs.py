"""Parameters, and the rows and cells of inputs, as unknowns within their ranges."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from rulesengine.proofs.days import TRADING
from rulesengine.proofs.knowledge import Unknown, range_fact, usual_numbers
from rulesengine.proofs.terms import (
    FALSE,
    TRUE,
    Label,
    Sort,
    Term,
    as_number,
    choose,
    every,
    number,
    some,
    unknown,
)
from rulesengine.proofs.values import Value
from rulesengine.runtime.schema import Bound, Input, Kind

if TYPE_CHECKING:
    from rulesengine.proofs.unfolding import Unfolder


def datum(
    unfolder: "Unfolder",
    name: str,
    args: Sequence[Term],
    kind: Kind,
    words: Sequence[str] = (),
    bounds: Sequence[Bound] = (),
    *,
    usual: Sequence[Bound] = (),
    about: object = None,
    state: bool = False,
) -> Term:
    """An unknown of a kind. `bounds` always hold; `usual` only guide counterexamples."""
    known = unfolder.known
    if kind == "truth":
        truth = unknown(name, *args, sort="Bool", about=about)
        return as_number(truth)
    # A formula may add hours to a date, but a file or a parameter cannot.
    sort: Sort = "Int" if kind in ("date", "month") and not state else "Real"
    term = unknown(name, *args, sort=sort, about=about)
    if term in known.unknowns:
        return term
    codes = [known.word(word) for word in words]

    def facts() -> list[Term]:
        return [range_fact(term, bounds), some(map(term.equals, codes)) if codes else TRUE]

    def plausible() -> list[Term]:
        days = unfolder.history.setting.days
        low, high = {
            "date": (days.first + 10, days.last - 10),
            "month": (days.first // 30 + 1, days.last // 31),
            "time": (0, 1),
        }[kind]
        return [term >= low, term <= high]

    dated = kind in ("date", "month", "time")
    values = usual_numbers((*bounds, *usual)) if kind == "number" else []
    if kind == "time":
        values = [(number(hour) / 24).about for hour in (16, 10, 12, 15)]
    return known.learn(term, Unknown(facts, plausible if dated else list, usual=values))


def parameter(unfolder: "Unfolder", name: str, period: int) -> Value:
    found = unfolder.history.periods[period].edition.parameters[name]
    key, known = unfolder.history.key(name, period), unfolder.known
    term = datum(unfolder, key, [], found.kind, found.values, found.bounds, about="parameter")
    if found.value is not None:
        value = (
            known.word(found.value) if isinstance(found.value, str) else number(float(found.value))
        )
        if found.kind == "truth":
            known.settings[term.args[0]] = TRUE if found.value else FALSE
        else:
            known.settings[term] = value
    return Value(term).called(Label(name, found.kind, found.unit, found.per_base))


def _column(
    unfolder: "Unfolder", source: Input, name: str, what: str, args: Sequence[Term]
) -> Term:
    column = source.column(name)
    return datum(
        unfolder,
        what,
        args,
        column.kind,
        column.values,
        column.bounds,
        about=(unfolder.history.code(source), name),
    )


def cell(unfolder: "Unfolder", source: Input, name: str, row: Term) -> Value:
    filled = name in source.key or source.column(name).default is not None
    has = (
        TRUE
        if filled
        else unknown("filled", row, sort="Bool", about=(unfolder.history.code(source), name))
    )
    if not filled:
        unfolder.known.learn(has, Unknown(simplest=1))
    return Value(_column(unfolder, source, name, "cell", [row]), has)


def on_file(unfolder: "Unfolder", source: Input, row: Term) -> Term:
    """What holds for each row that a run can see."""
    if source.dated_by and source.off_days == "ignore":
        return unfolder.days.is_open(cell(unfolder, source, source.dated_by, row).term, TRADING)
    return TRUE


def look_up(unfolder: "Unfolder", source: Input, keys: Sequence[Value]) -> Value:
    terms = [key.term for key in keys]
    row = unknown("row", *terms, about=unfolder.history.code(source))
    exists = unknown("has row", *terms, sort="Bool", about=unfolder.history.code(source))

    def facts() -> list[Term]:
        cells = (cell(unfolder, source, name, row).term for name in source.lookup_keys)
        return [exists.implies(every(map(Term.equals, cells, terms)))]

    unfolder.known.learn(exists, Unknown(facts, simplest=1))
    return Value(row, every([*(key.has for key in keys), exists]), source=source)


def carried(
    unfolder: "Unfolder", source: Input, name: str, keys: Sequence[Value], age: Value
) -> Value:
    """`input[keys].name within age`"""
    row, terms = look_up(unfolder, source, keys), [*(key.term for key in keys), age.term]
    own = cell(unfolder, source, name, row.term).where(row.has)
    older = _column(unfolder, source, name, "older cell", terms)
    has_older = unknown(
        "has older cell", *terms, sort="Bool", about=(unfolder.history.code(source), name)
    )
    has = own.has | every([*(key.has for key in keys), age.has, has_older])
    return Value(choose(own.has, own.term, older), has)
