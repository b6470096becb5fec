"""The keys of a spec. The loader and the JSON Schema are both driven by these records."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from rulesengine.language.source import NOWHERE, Span, Text

LANGUAGE_VERSION = 1

Finding = Literal["gap", "overlap", "dead_case", "zero_divisor", "out_of_range", "untested_case"]
KindName = Literal["number", "date", "month", "time", "text", "truth"]


def key(help: str, default: Any = None, *, spelled: str = "", need: bool = False) -> Any:
    """`spelled` is the YAML key, where that cannot be a Python name."""
    about = {"help": help, "spelled": spelled, "need": need}
    if default == {}:
        return field(default_factory=dict, metadata=about)
    return field(default=default, metadata=about)


def main_key(help: str, default: Any = None, *, spelled: str = "", need: bool = False) -> Any:
    """The key whose value may stand alone for the whole record."""
    about = {"help": help, "spelled": spelled, "need": need, "main": True}
    return field(default=default, metadata=about)


@dataclass(frozen=True)
class Record:
    span: Span = field(default=NOWHERE, compare=False, repr=False)


@dataclass(frozen=True)
class Source(Record):
    publisher: str = key("Who published the text.", "", need=True)
    title: str = key("The document's title.", "", need=True)
    edition: str = key("Its date or version.", "")
    section: str = key("The part of it that this spec encodes.", "")


@dataclass(frozen=True)
class Published(Record):
    name: str = key("The publisher's name for the index or contract.", "", need=True)
    variant: str = key("The variant that calculates it.", "")
    tickers: tuple[str, ...] = key("Its codes.", ())
    launch_date: str = key("The day it went live.", "")
    base_date: str = key("Its published base date.", "")
    base_value: str = key("Its published base value.", "")


@dataclass(frozen=True)
class Calendar(Record):
    like: tuple[Text, ...] = main_key(
        "Shipped calendars, 'weekdays' or 'every_day'. A day is open where all of them are.", ()
    )
    closed: Mapping[Text, str] = key("More closures, as date: reason.", {})
    open: Mapping[Text, str] = key("Days that are open after all, as date: reason.", {})
    first: Text | None = key("The first day that the calendar covers.", spelled="from")
    last: Text | None = key("The last day that the calendar covers.", spelled="to")
    doc: str = key("What the calendar is for.", "")


@dataclass(frozen=True)
class Parameter(Record):
    value: Text | None = main_key(
        "A number with its unit, a date, month, time, word or true/false."
    )
    type: KindName | None = key("Needed only where no value is given anywhere.")
    unit: Text | None = key("The unit, where the value does not show it.")
    values: Mapping[Text, str] = key("The words that it may be.", {})
    range: Text | None = key("Its limits, such as 0 < m <= 200%.")
    doc: str = key("What it means.", "")


@dataclass(frozen=True)
class Column(Record):
    type: KindName = main_key("What its cells hold.", "number")
    unit: Text | None = key("The unit that files give it in, such as '%' or CAD/share.")
    values: Mapping[Text, str] = key("The words that it may hold.", {})
    optional: bool = key("A file may lack the column.", False)
    default: Text | None = key("Stands for an absent column or an empty cell.")
    synonyms: tuple[str, ...] = key("Other headers that publishers give it.", ())
    range: Text | None = key("Its limits, such as close > 0. A cell outside is an error.")
    doc: str = key("What it means.", "")


@dataclass(frozen=True)
class Input(Record):
    columns: Mapping[Text, Column] = key("The columns, by name.", {}, need=True)
    dated_by: Text | None = key("The column that dates a row; 'date' by default.")
    optional: bool = key("No file means no rows.", False)
    off_days: Literal["ignore", "error", "keep"] | None = key(
        "What becomes of a row dated on a day without trading; 'ignore' by default."
    )
    variant_column: Text | None = key("A column that names the variant that each row is for.")
    only: Mapping[Text, str] = key("Where a file has this header, keep rows with this cell.", {})
    doc: str = key("What the input is, and who publishes it.", "")
    key: tuple[Text, ...] = key("The columns that tell rows apart; the date by default.", ())


@dataclass(frozen=True)
class Case(Record):
    value: Text | None = main_key("The value in this case.", spelled="is", need=True)
    ref: str = key("The equation number in the source.", "")
    doc: str = key("What the case means.", "")


@dataclass(frozen=True)
class Note(Record):
    when: Text | None = key("The condition under which a fallback was used.", need=True)
    rule: str = key("A short name for the fallback, by which events are counted.", "", need=True)
    says: Text | None = key("The cause. A {formula} in braces is filled in.", need=True)


@dataclass(frozen=True)
class Formula(Record):
    value: Text | None = main_key("The formula.", spelled="is")
    cases: Mapping[Text, Case] = key("Conditions of which exactly one holds, or 'otherwise'.", {})
    first_of: Mapping[Text, Case] = key("Conditions tried in order, then 'otherwise'.", {})
    start: Text | None = key("The value on base_date. A recurrence needs one.")
    unit: Text | None = key("The unit that the formula must come out in.")
    values: Mapping[Text, str] = key("Words that it may be, each with its meaning.", {})
    range: Text | None = key("Limits that every run enforces and proofs may assume.")
    note: tuple[Note, ...] = key("Events to record where the formula is used.", ())
    accepted: Mapping[Finding, str] = key("Findings that are kept, each with its reason.", {})
    ref: str = key("The equation number in the source.", "")
    doc: str = key("What it means.", "")


@dataclass(frozen=True)
class Scenario(Record):
    when: Text | None = main_key("Its condition, or 'otherwise'.", need=True)
    ref: str = key("Where the source describes it.", "")
    doc: str = key("What happens in it.", "")


@dataclass(frozen=True)
class Scenarios(Record):
    cases: Mapping[Text, Scenario] = key("Scenarios of which exactly one holds.", {}, need=True)
    accepted: Mapping[Finding, str] = key("Findings that are kept, each with its reason.", {})
    ref: str = key("Where the source describes them.", "")
    doc: str = key("What the scenarios decide.", "")


@dataclass(frozen=True)
class Table(Record):
    rows: Text | None = key("Its rows: NAME in COLLECTION, then any of if, by and until.")
    per: Text | None = key("The table for each row of which it is made; each day by default.")
    formulas: Mapping[Text, Formula] = key("Formulas with a value on each row.", {})
    ref: str = key("Where the source describes it.", "")
    doc: str = key("What a row is.", "")


@dataclass(frozen=True)
class OutputColumn(Record):
    value: Text | None = main_key("The formula shown.", spelled="is", need=True)
    may_be_empty: Text | None = key("Where no value is fine. Anywhere else it stops the run.")
    unit: Text | None = key("The unit that it is written in; the formula's by default.")
    doc: str = key("What it means.", "")


@dataclass(frozen=True)
class Output(Record):
    columns: Mapping[Text, OutputColumn] = key("The columns after 'date'.", {}, need=True)
    per: Text | None = key("The table that gives its rows; each day by default.")
    through: Text | None = key("An input whose last date ends it, in place of main_input's.")
    marks: Text | None = key("A daily condition that charts mark, such as roll days.")
    doc: str = key("What the table is.", "")
    key: tuple[Text, ...] = key("The columns that tell rows apart; 'date' by default.", ())


@dataclass(frozen=True)
class Check(Record):
    require: Text | None = key("What the data must satisfy.", need=True)
    says: Text | None = key("The message, with the mend. {formulas} are filled in.", need=True)
    level: Literal["error", "warning"] = key("Whether a breach stops the run.", "error")
    per: Text | None = key("The table on whose rows it is tested; each day by default.")
    doc: str = key("Why it is checked.", "")


@dataclass(frozen=True)
class Claim(Record):
    holds: Text | None = main_key("The identity or inequality to prove.", need=True)
    given: tuple[Text, ...] = key("The conditions under which it is claimed.", ())
    per: Text | None = key("The table on whose rows it holds; each day by default.")
    accepted: str = key("Why it is kept although it is refuted.", "")
    doc: str = key("The claim in words.", "")


@dataclass(frozen=True)
class Example(Record):
    doc: str = key("What it shows, and how the numbers are worked out.", "")
    like: Text | None = key("An earlier example whose settings and data it starts from.")
    variant: Text | None = key("The variant; the first by default.")
    as_of: Text | None = key("Applies the rules of this date throughout.")
    set: Mapping[Text, Text] = key("Parameters and calendars to override.", {})
    data: Mapping[Text, Text] = key("Each input as comma-separated lines under a header.", {})
    expect: Mapping[Text, Mapping[Text, Text]] = key(
        "Under 'DATE' or 'DATE, key = value': formula: value, 'about' a value, or none.", {}
    )
    events: tuple[Text, ...] = key("The rules of fallbacks and warnings that must be recorded.", ())
    refused: Text | None = key("Words of the error with which the run must stop.")


@dataclass(frozen=True)
class Erratum(Record):
    printed: str = key("What the source prints.", "", need=True)
    instead: str = key("What the spec does.", "", need=True)
    why: str = key("The reason.", "", need=True)
    ref: str = key("Where in the source.", "")
    affects: tuple[Text, ...] = key("The definitions that it bears on.", ())


@dataclass(frozen=True)
class Assumption(Record):
    says: str = main_key("What is assumed, and why.", "", need=True)
    affects: tuple[Text, ...] = key("The definitions that rely on it.", ())


@dataclass(frozen=True)
class Definitions(Record):
    """What both a file and a revision may hold."""

    calendars: Mapping[Text, Calendar] = key("Calendars by name. 'trading' sets the days.", {})
    parameters: Mapping[Text, Parameter] = key("Fixed values that a run can override.", {})
    inputs: Mapping[Text, Input] = key("The data files.", {})
    scenarios: Mapping[Text, Scenarios] = key("Groups of named situations.", {})
    formulas: Mapping[Text, Formula] = key("Daily formulas, and definitions such as mid(o).", {})
    tables: Mapping[Text, Table] = key("Rows made for each day, with formulas of their own.", {})
    variants: Mapping[Text, Mapping[Text, Text]] = key(
        "For each variant: its 'title', and its own parameters, calendars and formulas.", {}
    )


@dataclass(frozen=True)
class Revision(Definitions):
    since: Text | None = key("The first day under the new rules.", spelled="from", need=True)
    why: str = key("The reason for the change.", "", need=True)


@dataclass(frozen=True)
class Spec(Definitions):
    language: Text | None = key("The version of the spec language: 1.", need=True)
    id: Text | None = key("The spec's name, in lower case. A shared file has none.")
    title: str = key("The name that documents show.", "")
    objective: str = key("What the methodology measures.", "")
    source: tuple[Source, ...] = key("The published texts.", ())
    published: tuple[Published, ...] = key("Official names, tickers and bases.", ())
    use: tuple[Text, ...] = key("Files of shared definitions, such as lib/corra.", ())
    units: Mapping[Text, str] = key("Units of measure, such as CAD and share.", {})
    main_input: Text | None = key("The input whose last date ends a run.")
    outputs: Mapping[Text, Output] = key("The tables that a run can give.", {})
    revisions: tuple[Revision, ...] = key("Dated changes, oldest first.", ())
    checks: Mapping[Text, Check] = key("Tests of the data, made on every run.", {})
    claims: Mapping[Text, Claim] = key("Statements that 'check' proves.", {})
    examples: Mapping[Text, Example] = key("Worked examples that 'check' runs.", {})
    errata: tuple[Erratum, ...] = key("Where the source is wrong.", ())
    assumptions: tuple[Assumption, ...] = key("What the publisher has not confirmed.", ())
    out_of_scope: Mapping[Text, str] = key("Rules that are not encoded, as rule: reason.", {})
    notes: Mapping[Text, str] = key("Further prose, as heading: text.", {})
