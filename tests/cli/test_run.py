import shutil

import pytest

import rulesengine

CALL = ("run", "tsx60_covered_call", "--data", "market", "--set", "base_date=2024-04-15")


@pytest.fixture
def market(short_market, tmp_path):
    return shutil.copytree(short_market, tmp_path / "market")


def edit(path, change):
    path.write_text("".join(map(change, path.read_text().splitlines(keepends=True))))


def refused(done, tmp_path, *words):
    assert (done.returncode, done.stdout) == (2, "")
    assert all(word in done.stderr for word in words), done.stderr
    assert not list(tmp_path.glob("*out.csv*"))


def test_all_variants_come_with_a_column_and_messages_go_to_standard_error(command, market):
    done = command(*CALL, "--to", "2024-04-15")
    assert (
        done.stdout
        == "variant,date,level,strike\nmonthly,2024-04-15,100,\nquarterly,2024-04-15,100,\n"
    )
    assert done.stderr.startswith("2 rows.")


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["--variant", "montly"], ["no variant 'montly'", "Did you mean 'monthly'?"]),
        (["--table", "x"], ["no table 'x'", "levels"]),
        (["--as-of", "June"], ["'June'", "2024-06-03"]),
        (["--set", "m"], ["NAME=VALUE"]),
        (["--set", "m=103"], ["103% or 10300%"]),
        (["--set", "m=300%"], ["must be <= 200 %"]),
        (["--input", "et=x.csv"], ["no input 'et'"]),
        (["--from", "2024-06-01", "--to", "2024-05-01"], ["is after"]),
        (["--from", "2031-01-01"], ["2031-01-01", "ends on 2024-09-30"]),
    ],
)
def test_a_bad_option_is_refused(command, market, tmp_path, arguments, words):
    refused(command(*CALL, *arguments, "--out", "out.csv"), tmp_path, *words)


def test_a_missing_file_is_named(command, market, tmp_path):
    (market / "corra.csv").unlink()
    refused(command(*CALL, "--out", "out.csv"), tmp_path, "corra.csv", "--input corra=")


def test_a_missing_close_is_named_with_its_file_and_date(command, market, tmp_path):
    edit(market / "etf.csv", lambda line: "" if line.startswith("2024-05-14") else line)
    refused(
        command(*CALL, "--out", "out.csv"),
        tmp_path,
        "etf has no row for date 2024-05-14",
        "etf.csv",
    )


def test_a_close_that_halves_with_no_split_on_file_stops_the_run(command, market, tmp_path):
    edit(
        market / "etf.csv",
        lambda line: (
            f"2024-05-14,{float(line[11:]) / 2}\n" if line.startswith("2024-05-14") else line
        ),
    )
    refused(command(*CALL, "--out", "out.csv"), tmp_path, "2024-05-14", "corporate_actions")


def test_a_dividend_on_a_holiday_is_refused_and_a_close_on_one_is_counted(
    command, market, tmp_path
):
    with (market / "etf.csv").open("a") as file:
        file.write("2024-07-01,30\n")
    done = command(*CALL, "--variant", "monthly", "--events", "events.csv")
    assert "ignored row 1" in done.stderr
    assert "2024-07-01,monthly,,ignored row,etf has a row" in (tmp_path / "events.csv").read_text()
    with (market / "dividends.csv").open("a") as file:
        file.write("2024-07-01,0.1\n")
    refused(command(*CALL), tmp_path, "dividends has a row dated 2024-07-01")


def test_only_the_inputs_of_the_rules_in_force_are_needed(command, market):
    for name in ("cdor", "index_options"):
        for path in market.glob(f"{name}.*"):
            path.unlink()
    assert command("run", "tsx60_vix", "--data", "market", "--as-of", "2024-08-30").returncode == 0
    assert "cdor" in command("run", "tsx60_vix", "--data", "market").stderr


def test_variants_run_together_give_what_each_gives_alone(short_market):
    spec, base = rulesengine.load("tsx60_straddle"), {"base_date": "2024-04-15"}
    together = spec.run(short_market, parameters=base).groupby("variant").excess_return.last()
    alone = [
        spec.run(short_market, name, parameters=base).excess_return.iloc[-1]
        for name in spec.variants
    ]
    assert together.tolist() == alone and alone[0] != alone[1]


@pytest.mark.parametrize(
    "call",
    [
        (*CALL, "--out", "market/corra.csv"),
        (*CALL, "--events", "market/../market/corra.csv"),
        (*CALL, "--out", "out.csv", "--events", "out.csv"),
        ("explain", *CALL[1:], "level", "--out", "market/corra.csv"),
        ("diff", CALL[1], *CALL[1:], "--out", "market/corra.csv"),
        ("reconcile", *CALL[1:], "--against", "market/etf.csv", "--out", "market/corra.csv"),
    ],
)
def test_no_command_writes_over_an_input_or_its_own_output(command, market, tmp_path, call):
    before = (market / "corra.csv").read_bytes()
    refused(command(*call), tmp_path, "would overwrite")
    assert (market / "corra.csv").read_bytes() == before


def test_a_misspelt_entry_of_the_mapping_is_refused(command, market, tmp_path):
    mapping = "mapping: 1\ninputs:\n  cora: {unit: percent}\n"
    (market / "mapping.yaml").write_text(mapping)
    refused(command(*CALL), tmp_path, "has 'cora', but no 'corra'")
    (market / "mapping.yaml").write_text(f"{mapping}  corra: {{}}\n")
    assert command(*CALL).returncode == 0


@pytest.mark.parametrize(("end", "rules"), [("2024-10-01", ["early end"]), ("2024-09-30", [])])
def test_data_that_ends_before_the_last_day_asked_for_is_warned_of(short_market, end, rules):
    levels = rulesengine.load("overnight_index").run(
        short_market, "corra", parameters={"base_date": "2024-04-15"}, end=end
    )
    assert [event.rule for event in levels.attrs["events"] if event.warning] == rules


def test_a_file_is_known_under_another_name_too(command, market, tmp_path):
    (tmp_path / "other.csv").hardlink_to(market / "corra.csv")
    refused(command(*CALL, "--out", "other.csv"), tmp_path, "would overwrite the input corra")
