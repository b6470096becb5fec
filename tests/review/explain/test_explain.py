import re
import shlex

import pytest

from rulesengine.review.explain.watcher import Watcher


def steps(step):
    yield step
    for inner in step.get("steps", ()):
        yield from steps(inner)


def find(document, name, date=None):
    every = (s for s in steps(document["step"]) if "id" in s and s["name"] == name)
    (found,) = (s for s in every if date in (None, s.get("date")))
    return found


def ask(desk, *arguments):
    done = desk.on_data("explain", *arguments, "--format", "json")
    assert done.status == 0, done.err
    return done.json


def test_the_formula_is_filled_in_down_to_the_rows_of_the_file(desk):
    found = ask(desk, "level", "--on", "2024-01-04")
    assert found["value"] == pytest.approx(95.95)
    index = find(found, "Index", "2024-01-04")
    assert index["formula"] == "Index[t-1] * (1 + exposure * Return)"
    assert index["filled"] == "101 * (1 + 0.5 * (-0.1))"
    assert (find(found, "Return")["value"], find(found, "Return")["unit"]) == (
        pytest.approx(-10),
        "%",
    )
    rows = {s["source"]: s["cells"] for s in steps(found["step"]) if s["kind"] == "input"}
    assert rows == {"prices.csv, row 4": {"close": 918}, "prices.csv, row 3": {"close": 1020}}


def test_the_case_taken_and_the_revision_in_force(desk):
    before, after = (ask(desk, "Index", "--on", day) for day in ("2024-01-04", "2024-01-08"))
    tested = [(c["condition"], c["holds"], c["taken"]) for c in before["step"]["cases"]]
    assert tested == [("Return < -20%", False, False), ("otherwise", True, True)]
    assert (before["revision"], before["step"]["ref"]) == (None, "1a")
    assert (after["revision"], after["step"]["ref"]) == ("2024-01-05", "1b")
    assert "The exposure is raised." in after["rules"]
    assert after["step"]["filled"] == "143.925 * 0.9"


def test_yesterday_is_a_leaf_whose_command_opens_it(desk):
    leaf = find(ask(desk, "level", "--on", "2024-01-05"), "Index", "2024-01-04")
    assert leaf["kind"] == "earlier" and "steps" not in leaf
    opened = desk(*shlex.split(leaf["command"])[1:], "--format", "json").json
    assert opened["value"] == leaf["value"] == pytest.approx(95.95)


def test_back_opens_earlier_days_under_their_own_rules(desk):
    found = ask(desk, "level", "--on", "2024-01-05", "--back", 1)
    assert find(found, "Index", "2024-01-05")["filled"] == "95.95 * (1 + 1 * 0.5)"
    assert find(found, "Index", "2024-01-04")["filled"] == "101 * (1 + 0.5 * (-0.1))"
    assert find(found, "Index", "2024-01-03")["kind"] == "earlier"


def test_as_of_and_overrides(desk):
    assert ask(desk, "level", "--on", "2024-01-03", "--as-of", "2024-06-03")["value"] == 102
    found = ask(desk, "level", "--on", "2024-01-03", "--set", "exposure=25%")
    assert found["value"] == pytest.approx(100.5)
    assert find(found, "exposure")["source"] == "--set"
    assert "--set exposure=25%" in find(found, "Index", "2024-01-02")["command"]


def test_a_parameter_needs_no_data(desk):
    done = desk("explain", "half.yaml", "exposure", "--on", "2024-01-05")
    assert "exposure on 2024-01-05 = 100%" in done.out


def test_a_carried_value_names_the_row_that_was_used(desk):
    desk.edit("data/prices.csv", "2024-01-04,918\n", "")
    found = ask(desk, "Close", "--on", "2024-01-04")
    assert [event["rule"] for event in found["events"]] == ["carried value"]
    assert find(found, "prices")["source"] == "prices.csv, row 3"


@pytest.mark.parametrize(("key", "paid"), [("id=A1", 202), ("A1", 202), ("id==1+1", 303)])
def test_a_key_picks_the_row(desk, key, paid):
    assert ask(desk, "paid", "--on", "2024-01-03", "--key", key)["value"] == pytest.approx(paid)


@pytest.mark.parametrize(
    ("arguments", "says"),
    [
        ("paid --on 2024-01-03", "--key id=A1"),
        ("paid --on 2024-01-03 --key id=B7", "no row with id=B7"),
        ("paid --on 2024-01-05", "no rows on 2024-01-05"),
        ("level --on 2024-01-03 --key id=A1", "takes no --key"),
        ("level --on 2024-01-06", "Try 2024-01-05 or 2024-01-08"),
        ("level --on 2024-02-01", "from 2024-01-02 to 2024-01-08"),
        ("level --on tomorrow", "Write a date like"),
        ("index", "Did you mean 'Index'?"),
        ("prices", "Explain a formula that uses it: Close"),
        ("level --table nothing", "no table 'nothing'"),
    ],
)
def test_a_question_without_an_answer_is_refused_with_the_mend(desk, arguments, says):
    done = desk.on_data("explain", *arguments.split())
    assert (done.status, done.out) == (2, "")
    assert says in done.err


def test_where_run_stops_the_steps_lead_to_the_cause(desk):
    desk.edit("data/prices.csv", "2024-01-08,700", "2024-01-09,700")
    done = desk.on_data("explain", "level", "--on", "2024-01-08")
    assert done.status == 2
    assert "prices[2024-01-08] = no value" in done.out


def test_a_gap_in_history_is_named_on_any_later_day(desk):
    desk.edit("data/prices.csv", "2024-01-03,1020\n2024-01-04,918\n", "")
    done = desk.on_data("explain", "level", "--on", "2024-01-08")
    assert done.status == 2 and "on 2024-01-04" in done.err


def test_a_zero_divisor_is_shown_in_its_formula(desk):
    desk.edit("data/prices.csv", "918", "0")
    done = desk.on_data("explain", "level", "--on", "2024-01-05")
    assert done.status == 2 and "divides by zero" in done.err
    assert "= 1377 / 0 - 1" in done.out


def test_no_value_is_given_where_a_data_check_stops_run(desk):
    desk.edit("data/prices.csv", "1020", "10200")
    done = desk.on_data("explain", "level", "--on", "2024-01-05", "--format", "json")
    assert done.status == 2 and done.json["value"] is None
    assert "The close is 10200." in done.json["refusal"]
    assert "run gives no such value" in desk.on_data("explain", "level").out


def test_steps_that_disagree_with_the_evaluator_are_refused(desk, monkeypatch):
    monkeypatch.setattr(Watcher, "compiled", lambda *_: 7.0)
    done = desk.on_data("explain", "Close", "--on", "2024-01-03")
    assert (done.status, done.out) == (2, "") and "fault in rulesengine" in done.err


def test_in_the_page_text_stays_text_and_links_lead_somewhere(desk):
    desk.edit("half.yaml", "doc: The level.", "doc: '<img src=x> {{ 7 * 7 }}'")
    desk.edit("data/orders.csv", "B7", "<b>7")
    assert desk.on_data("explain", "paid", "--on", "2024-01-04", "--out", "why.html").status == 0
    page = (desk.folder / "why.html").read_text()
    assert "&lt;img src=x&gt; {{ 7 * 7 }}" in page and "<img" not in page
    assert "id &lt;b&gt;7" in page and "id <b>" not in page
    assert "prices.csv, row 2" in page  # yesterday's steps are there, to be unfolded
    links = {*re.findall(r'href="#(\w+)"', page)}
    assert links and links <= {*re.findall(r' id="(\w+)"', page)}


def test_the_tree_can_be_cut_short_and_holds_no_control_codes(desk):
    desk.edit("data/orders.csv", "B7", "B\x1b[2J7")
    whole, short = (
        desk.on_data("explain", "paid", "--on", "2024-01-04", *more).out
        for more in ((), ("--depth", 1))
    )
    assert "prices.csv, row 4" in whole and "prices.csv" not in short
    assert "[2J7" in whole and "\x1b" not in whole
