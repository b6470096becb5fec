"""Each file in bad/ marks its faulty lines with the codes that one run must report."""

import re
from pathlib import Path

import pytest

from rulesengine.analysis.pipeline import load_model
from rulesengine.language.diagnostics import SpecError
from tests.small_specs import model_of


@pytest.mark.parametrize(
    "path", sorted((Path(__file__).parent / "bad").glob("*.yaml")), ids=lambda p: p.stem
)
def test_one_run_reports_exactly_the_marked_lines(path):
    marked = {
        (number, code)
        for number, line in enumerate(path.read_text().splitlines(), 1)
        for code in re.findall(r"[EW]\d{3}", line.partition("  # ")[2])
    }
    with pytest.raises(SpecError) as raised:
        load_model(path)
    assert {(found.span.line, found.code) for found in raised.value.diagnostics} == marked
    assert all(found.help for found in raised.value.diagnostics)


def message_of(body, files=None):
    with pytest.raises(SpecError) as raised:
        model_of(body, files)
    return str(raised.value)


def test_a_unit_clash_underlines_both_sides_even_in_a_folded_formula():
    assert message_of("formulas:\n  x: >\n    2 CAD * 3\n    + 4 CAD/share\n") == (
        "small.yaml:18:7: error E302: The two sides of '+' have different units\n"
        "   17 |     2 CAD * 3\n"
        "      |     ^^^^^^^^^ a number in CAD\n"
        "   18 |     + 4 CAD/share\n"
        "      |       ^^^^^^^^^^^ a number in CAD/share\n"
        "  help: Look for a factor or divisor that is missing or too many, "
        "or give a number its unit."
    )


def test_an_unknown_name_gets_a_suggestion():
    assert "Did you mean 'prices'?" in message_of("formulas:\n  x: price[t].close")


def test_a_cycle_is_shown_as_its_path():
    assert "on the same day: x -> y -> z -> x" in message_of("formulas: {x: y, y: z, z: x + 1}")


def test_a_fault_inside_a_shared_definition_points_at_the_call_too():
    message = message_of(
        "use: [lib/a]\nformulas:\n  x: plus_one(2 CAD)",
        {"lib/a.yaml": "language: 1\nformulas:\n  plus_one(v): v + 1"},
    )
    assert message.startswith("lib/a.yaml:3:20: error E302")
    assert "in small.yaml:" in message and "as used here" in message


def test_a_newer_language_is_refused_before_its_keys_are_judged():
    message = message_of("use: [lib/a]", {"lib/a.yaml": "language: 2\nnovelty: 1"})
    assert "E109" in message and "Upgrade rulesengine" in message and "novelty" not in message


@pytest.mark.parametrize(
    ("formula", "outside"),
    [
        ("sum(1 for d in trading[t-3 .. t]) + D[d]", True),
        ("D[d] * product(2 for d in trading[t-3 .. t])", True),
        ("sum(count(d for d in trading[e .. t]) * D[d] for e in trading[t-3 .. t])", True),
        ("sum(1 for e in trading[t-3 .. t]) + D[d]", False),
        ("sum(1 for d in trading[d .. t])", False),
    ],
)
def test_a_variable_outside_its_brackets_is_not_taken_for_a_misspelling(formula, outside):
    message = message_of(f"formulas:\n  D: 1\n  x: {formula}\n")
    assert "Unknown name 'd'" in message
    assert ("only inside the brackets that hold 'for d in'" in message) == outside
    assert ("Did you mean 'D'?" in message) != outside
