"""Verdicts, reach and warnings, on edits to a small spec."""

import pytest

from rulesengine.language.printer import as_text
from rulesengine.language.tree import walk
from rulesengine.review.diff import wording
from rulesengine.review.diff.marks import changed_terms
from tests.review.diff.specs import INDEX, edited, report_on, verdicts

REVISED = INDEX + "revisions:\n  - {from: 2024-07-02, why: More., parameters: {exposure: 60%}}\n"


def test_no_change():
    assert wording.headline(report_on({})) == "Nothing changes."


@pytest.mark.parametrize(
    ("edits", "expected"),
    [
        ({"The level.": "The index level."}, {"Index": "editorial"}),
        ({"title: Small": "title: Large"}, {"title": "editorial"}),
        ({"formulas:": "# A comment\nformulas:"}, {"layout": "editorial"}),
        ({"Check the close.": "Look again."}, {"plausible": "editorial"}),
        ({"Return": "Gain"}, {"Gain": "equivalent"}),
        ({"Index": "Level"}, {"Level": "equivalent"}),
        ({"exposure": "weight"}, {"weight": "equivalent"}),
        (
            {"value: 50%, range: 0 < exposure <= 200%": "value: 0.5, range: 0 < exposure <= 2"},
            {"exposure": "equivalent"},
        ),
        (
            {"Close / Close[t-1] - 1": "Ratio - 100%\n  Ratio: Close / Close[t-1]"},
            {"Return": "equivalent"},
        ),
        (
            {"trading: tsx": "trading: {like: tsx, closed: {2024-12-25: Christmas}}"},
            {"trading": "equivalent"},
        ),
        ({"value: 50%": "value: 60%"}, {"exposure": "material"}),
        ({"- fee)": "+ fee * Return)"}, {"Index": "undecided"}),
        ({"start: 100": "start: 1000"}, {"Index": "material"}),
        ({"Close[t-1] - 1": "Close[t-2] - 1"}, {"Return": "material"}),
        (
            {"    columns:\n      date": "    off_days: error\n    columns:\n      date"},
            {"prices": "material"},
        ),
        ({"level: Index": "level: Index\n      gain: Return"}, {"levels": "material"}),
        ({"level: Index": "value: Index"}, {"levels": "material"}),
        ({"base_date: 2024-01-02": "base_date: 2024-01-03"}, {"base_date": "material"}),
        ({"outputs:": "variants: {a: {fee: 0%}}\noutputs:"}, {"a": "material"}),
    ],
)
def test_verdicts(edits, expected):
    assert verdicts(report_on(edits)) == expected


def test_a_new_unit_of_an_output_is_material():
    shown = edited(INDEX, {"level: Index": "level: Index\n      gain: Return"})
    report = report_on(
        {"Return: Close / Close[t-1] - 1": "Return: {unit: '%', is: 'Close / Close[t-1] - 1'}"},
        text=shown,
    )
    assert verdicts(report) == {"levels": "material", "Return": "equivalent"}


def test_a_calendar_changes_by_days():
    edit = "trading: {like: tsx, closed: {2024-03-05: Storm}, open: {2024-07-01: Special}}"
    (entry,) = report_on({"trading: tsx": edit}).comparison.entries
    assert (entry.change.closed, entry.change.opened) == (("2024-03-05",), ("2024-07-01",))
    assert entry.reach[0].outputs == ("levels",)


@pytest.mark.parametrize(
    ("edits", "name"),
    [
        ({"< 20%": "< 90%"}, "plausible"),
        ({"says: Check": "level: warning, says: Check"}, "plausible"),
        (
            {"checks:\n  plausible: {require: abs(Return) < 20%, says: Check the close.}\n": ""},
            "plausible",
        ),
        ({"[t > base_date]": "[t > base_date, Return > 0]"}, "flat"),
        ({"holds: Index > 0 points": "holds: Index > 0 points, accepted: It fails."}, "flat"),
        ({"Index > 0 points": "Index > -5 points"}, "flat"),
        ({"{Index: 101}": "{Index: about 101}"}, "rise"),
        ({INDEX[INDEX.index("examples:") :]: ""}, "rise"),
        ({"<= 200%": "<= 300%"}, "exposure"),
        ({", range: close > 0": ""}, "prices"),
    ],
)
def test_a_weaker_safeguard_is_shown_but_moves_no_number(edits, name):
    (entry,) = report_on(edits).comparison.entries
    assert (entry.change.name, entry.change.weakens, entry.change.is_material) == (name, True, True)
    assert not (entry.moves_numbers or entry.rewrites_history)


@pytest.mark.parametrize(
    ("text", "edits", "days", "rewrites"),
    [
        (INDEX, {"value: 50%": "value: 60%"}, ("", ""), True),
        (INDEX, {INDEX: REVISED}, ("2024-07-02", ""), False),
        (INDEX, {INDEX: REVISED.replace("2024-07-02", "2000-01-04")}, ("2000-01-04", ""), True),
        (REVISED, {"60%": "70%"}, ("2024-07-02", ""), True),
        (REVISED, {"2024-07-02": "2024-06-03"}, ("2024-06-03", "2024-07-02"), True),
        (REVISED, {REVISED: INDEX}, ("2024-07-02", ""), True),
        (REVISED, {"value: 50%": "value: 40%"}, ("", "2024-07-02"), True),
    ],
)
def test_reach_in_time_and_the_warning_on_history(text, edits, days, rewrites):
    comparison = report_on(edits, text=text).comparison
    (entry,) = comparison.entries
    assert [(reach.since, reach.until) for reach in entry.reach] == [days]
    assert any("History is rewritten" in w for w in wording.warnings(comparison)) == rewrites


def test_a_revised_step_is_not_the_same_on_the_day_before():
    """On 2 July, step[t-1] is under the earlier rule, while (2 * Close)[t-1] is not."""
    revision = "revisions:\n  - {from: 2024-07-02, why: Twice., formulas: {%s}}\n"
    old = edited(INDEX, {"Close / Close[t-1] - 1": "Close / step[t-1]\n  step: Close"})
    old += revision % "step: 2 * Close"
    new = edited(INDEX, {"Close / Close[t-1] - 1": "Close / Close[t-1]"})
    new += revision % "Return: 'Close / (2 * Close)[t-1]'"
    assert report_on({old: new}, text=old).comparison.is_material


def test_a_new_formula_that_hides_a_column_changes_untouched_text():
    table = "tables:\n  day: {rows: 'p in prices[t .. t]'%s}\noutputs:"
    old = edited(INDEX, {"prices[t].close": "sum(d.close for d in day)", "outputs:": table % ""})
    edits = {table % "": table % ", formulas: {close: 2 * p.close}"}
    assert report_on(edits, text=old).comparison.entries[0].change.name == "Close"
    assert report_on(edits, text=old).comparison.is_material


def test_an_example_settles_what_made_up_terms_cannot():
    edit = {"prices[t].close": "sum(p.close for p in prices[.. t])"}
    (entry,) = report_on(edit).comparison.entries
    # The closes become 1000 and 2020, so the index is 100 * (1 + 50% * 1.02).
    assert (entry.change.witness.old, entry.change.witness.new) == ("101", "151")
    assert entry.change.verdict == "material"


def test_only_the_changed_terms_are_marked():
    (entry,) = report_on(
        {"exposure * Return - fee": "exposure * abs(Return) - 2 * fee"}
    ).comparison.entries
    old, new = entry.change.old_node, entry.change.new_node
    marked = changed_terms(old, new, entry.pairing.in_old_names)
    assert {as_text(node) for node in walk(new) if id(node) in marked} == {"abs(Return)", "2"}


def test_a_formula_that_only_the_next_revision_reads_still_reaches_the_outputs():
    old = edited(INDEX, {"  Close: p": "  reference: Close\n  Close: p"})
    formulas = "{Return: 'Close / reference[t-1] - 1', reference: Close}"
    old += f"revisions:\n  - {{from: 2024-07-02, why: Other., formulas: {formulas}}}\n"
    (entry,) = report_on(
        {"  reference: Close\n": "  reference: 2 * Close\n"}, text=old
    ).comparison.entries
    assert entry.moves_numbers and entry.reach[0].until == "2024-07-02"
