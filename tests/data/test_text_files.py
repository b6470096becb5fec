import gzip

import pytest

from rulesengine.runtime.errors import DataError
from tests.data.inputs import CORRA, ETF, FUTURES, OPTIONS, SOFR, TRADES, cells, rows

CLEAN = "date,rate\n2024-01-02,4.25\n2024-01-31,5\n"
RATES = [("2024-01-02", 4.25), ("2024-01-31", 5)]
CHAIN = "date,expiry,type,strike,bid,ask\n"
SAME = {
    "clean": CLEAN,
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "UTF-16 with tabs": CLEAN.replace(",", "\t").encode("utf-16"),
    "UTF-16 unmarked": CLEAN.encode("utf-16-be"),
    "Windows-1252": ("Taux à un jour\n" + CLEAN).encode("cp1252"),
    "gzip": gzip.compress(CLEAN.encode(), mtime=0),
    "Windows line ends": CLEAN.replace("\n", "\r\n"),
    "old Mac line ends": CLEAN.replace("\n", "\r"),
    "no last line end": CLEAN.strip(),
    "French": "Date;Rate\n02/01/2024;4,25 %\n31/01/2024;5 %\n",
    "sep line": "sep=;\n" + CLEAN.replace(",", ";"),
    "quoted decimal comma": 'date,rate\n2024-01-02,"4,25"\n2024-01-31,5\n',
    "spaces and quotes": ' DATE , "Rate"\n2024-01-02, "4.25"\n 2024-01-31 , 5\n',
    "titles and footer": '"Rates,\ndaily"\n\nAs of,2024-02-01\n' + CLEAN + "\nSource: the bank\n",
    "empty rows": "date,rate\n\n2024-01-02,4.25\n,\n  \n2024-01-31,5\n,\n",
    "spare separators": "date,rate\n2024-01-02,4.25,\n2024-01-31,5,\n",
    "newest first": "rate,x,date\n5,a,2024-01-31\n4.25,b,2024-01-02\n",
    "joined to itself": CLEAN + CLEAN,
    "synonym": CLEAN.replace("rate", "avg.intwo"),
    "unit in header": "date,rate (bp)\n2024-01-02,425\n2024-01-31,500\n",
    "units row": "date,rate\n,bp\n2024-01-02,425\n2024-01-31,500\n",
    "remark on two lines": 'date,rate,x\n2024-01-02,4.25,"a\nb"\n2024-01-31,5,\n',
}


@pytest.mark.parametrize("kind", SAME)
def test_resaved_files_read_as_the_clean_one(read, kind):
    table = read(CORRA, SAME[kind])
    assert (rows(table), table.events) == (RATES, ())


def test_spellings_of_numbers(read):
    spellings = {"1,234.5": 1234.5, "1 234,5": 1234.5, "1.234,5": 1234.5, "1'234.5": 1234.5}
    spellings |= {"1\u202f234,5": 1234.5, "1.2345E+3": 1234.5, "−5": -5, "(5.5)": -5.5, "5-": -5}
    spellings |= {"$29.81": 29.81, "29,81 $": 29.81, "１２": 12, ".5": 0.5, "1,234,567": 1234567}
    spellings |= dict.fromkeys([".", "N/A", "Bank holiday", "#N/A", "NaN", "jour férié", ""])
    for text, value in spellings.items():
        table = read(OPTIONS, f'{CHAIN}2024-01-02,2024-01-19, CALL ,30,"{text}",1\n')
        assert cells(table, "bid") == [value], text


@pytest.mark.parametrize(
    "text", ["#DIV/0!", "about 4", "1,23,4", "4.2.5", "--5", "4¹", "5%", "€5", "5k", "1_0", "inf"]
)
def test_a_bad_number_is_refused_with_its_row(read, text):
    with pytest.raises(DataError, match=r"^etf \(etf.csv, row 5\): 'close' is "):
        read(ETF, f'Title\ndate,close\n2024-01-02,1\n\n2024-01-03,"{text}"\n')


def test_spellings_of_dates(read):
    for text in (
        *("2024/1/31", "20240131", "31/01/2024", "1/31/24", "31.01.2024", "31-Jan-24", "45322"),
        *("Jan 31, 2024", "Wed Jan 31 2024", "31 janv. 2024", "31JAN2024", "January 31st, 2024"),
        *("2024-01-31 00:00:00", "2024-01-31T00:00:00Z", "2024-01-31 23:00:00-05:00"),
    ):
        assert cells(read(ETF, f'date,close\n"{text}",1\n'), "date") == ["2024-01-31"], text


def test_spellings_of_months_and_times(read):
    for text in ("2024-03", "202403", "03/2024", "Mar-24", "mars 2024", "2024-03-01", "45352"):
        table = read(FUTURES, f"date,contract,settle\n2024-01-02,{text},1\n")
        assert cells(table, "contract") == ["2024-03"], text
    for text in ("15:30", "15:30:00.000", "3:30 PM", "15 h 30", "0.645833333"):
        table = read(OPTIONS, f"time,{CHAIN}{text},2024-01-02,2024-01-19,put,30,1,2\n")
        assert table.columns["time"][0] == 55_800 / 86_400, text


def test_a_time_beside_the_date_is_the_time(read):
    table = read(OPTIONS, f"{CHAIN}2024-01-02 09:45,2024-01-19,put,30,1,2\n")
    assert cells(table, "time") == ["09:45:00"]
    assert "time" in table.given


def test_an_empty_column_is_not_given_and_takes_its_default(read):
    table = read(OPTIONS, f"time,{CHAIN},2024-01-02,2024-01-19,put,30,1,2\n")
    assert cells(table, "time") == ["16:00:00"]
    assert "time" not in table.given


def test_other_cells_settle_what_one_leaves_open(read):
    table = read(OPTIONS, f"{CHAIN}01/02/2024,16/02/2024,put,1.200,1,2\n")
    assert rows(table) == [("2024-02-01", "16:00:00", "2024-02-16", "put", 1.2, 1, 2)]
    table = read(OPTIONS, CHAIN.replace(",", ";") + "2024-01-02;2024-01-19;put;1.200;1,5;2\n")
    assert cells(table, "strike") == [1200]
    assert cells(read(CORRA, "date;rate\n2024-01-02;2,208\n"), "rate") == [2.208]


def test_business_days_tell_which_end_is_the_year(read):
    days = [day for day in range(1, 32) if day % 7 not in (6, 0)]  # 1 January 2024 was a Monday
    table = read(ETF, "date,close\n" + "".join(f"{day:02}/01/24,1\n" for day in days))
    assert cells(table, "date") == [f"2024-01-{day:02}" for day in days]


REFUSED = [
    (ETF, "01/02/2024,1", r"row 2.*2024-02-01 or 2024-01-02.*date_format: DD/MM/YYYY"),
    (ETF, "24/01/15,1", "could be 2015-01-24 or 2024-01-15"),
    (ETF, "13/01/2024,1\n01/14/2024,1", "row 3.*not in the order of '13/01/2024'"),
    (ETF, "2024-02-01,1\n13/01/2024,1", "may have swapped days and months"),
    (ETF, '2024-01-02,"1,234"', "could be 1.234 or 1234.*decimal"),
    (ETF, '2024-01-02,"1,5"\n2024-01-03,"1.5 "', "one decimal mark"),
    (ETF, "2024-01-02,1\n2024-01-02,2", r"is 1 \(etf.csv, row 2\) and 2 \(etf.csv, row 3\)"),
    (ETF, "2024-01-02,0", "row 2.*needs close > 0"),
    (ETF, "2024-01-02,1\n2024-02-30,2", "row 3.*no date"),
    (ETF, "2024-01-02,1\nsoon,2", "row 3.*no date"),
    (ETF, "2024-01-02,1\n,2", "row 3.*'date' is empty"),
    (ETF, "2024-01-02,1\n2024-01-0", "row 3.*cut short"),
    (ETF, "2024-01-02,29,81", "row 2.*more cells"),
    (ETF, "2024-01-02,1\n2024-01-03,29,81", "row 3.*more cells"),
    (ETF, "2024-01-02,1\nclose,date\n2,2024-01-03", "row 3"),
    (ETF, "2024-01-02T01:00:00Z,1", "in UTC.*time_zone"),
    (CORRA, "2024-01-02,0.0425", r"looks like a fraction \(4.25%\).*unit: fraction"),
    (CORRA, "2024-01-02,425", "425%, but the spec needs rate <= 30%"),
    (CORRA, "2024-01-02,4.25%\n2024-01-03,0.0425", "row 3.*no unit"),
    (FUTURES, "2024-01-02,2026-03-24,1", "a day, not a month"),
]


@pytest.mark.parametrize(("schema", "body", "message"), REFUSED)
def test_what_is_ambiguous_or_wrong_is_refused(read, schema, body, message):
    with pytest.raises(DataError, match=message):
        read(schema, ",".join(column.name for column in schema.columns) + f"\n{body}\n")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "It is empty"),
        ("<!DOCTYPE html><p>Sign in", "web page"),
        (gzip.compress(CLEAN.encode(), mtime=0)[:-12], "cut short"),
        ("date,close,Close\n", 'close: "close #1"'),
        ("Title\nDate;Close Price\n", "(?s)are: 'Date', 'Close Price'.*close: \"Close Price\""),
        ("date,close (USD)\n", "no column 'close'"),
        ("2024-01-02,1\ndate,close\n2024-01-03,1\n", "above the header"),
        ('date,close,x\n2024-01-02,1,"a\n2024-01-03,1,b\n', "row 2.*quote"),
    ],
)
def test_a_file_that_is_no_such_table_is_refused(read, content, message):
    with pytest.raises(DataError, match=message):
        read(ETF, content)


def test_an_unknown_code_is_refused(read):
    with pytest.raises(DataError, match=r"'type' is 'C', not call or put.*codes: "):
        read(OPTIONS, f"{CHAIN}2024-01-02,2024-01-19,C,30,1,2\n")


def test_rates_near_zero_are_read(read):
    table = read(CORRA, "date,rate\n2014-09-22,0.0305\n")
    assert cells(table, "rate") == [0.0305]
    assert [(event.rule, event.warning) for event in table.events] == [("small rates", True)]
    assert read(CORRA, "date,rate (%)\n2024-01-02,0.05\n").events == ()
    assert cells(read(CORRA, "date,rate\n2024-01-02,0.05\n", unit="percent"), "rate") == [0.05]
    assert cells(read(CORRA, "date,rate\n2024-01-02,0.05\n", unit="fraction"), "rate") == [5]


def test_skipped_rows_that_could_be_data_are_events(read):
    table = read(CORRA, "date,rate\n2024-01-02,4.25\nnew method\n2024-01-31,5\nTotal,9.25\n")
    assert rows(table) == RATES
    assert [event.cause for event in table.events] == [
        "corra has a row with no date, 'new method' (corra.csv, row 3).",
        "corra has a row with no date, 'Total, 9.25' (corra.csv, row 5).",
    ]


def test_only_the_rows_of_the_series_count(read):
    text = "Effective Date,Rate Type,Rate (%)\n01/31/2024,EFFR,oops\n"
    table = read(SOFR, text + "01/31/2024,sofr,5\n01/30/2024,SOFR*,5\n")
    assert rows(table) == [("2024-01-31", 5)]
    assert "'SOFR*', not SOFR (sofr.csv, row 4)" in table.events[0].cause
    with pytest.raises(DataError, match=r"No row has 'Rate Type' SOFR \(it has 'EFFR'\)"):
        read(SOFR, text)


def test_ids_stay_text_and_other_variants_are_events(read):
    body = "007,2024-01-03, World,1\n'=1+1,2024-01-02,EM,0.5%\nNA,2024-01-04,em,2\nx,?,mars,1\n"
    table = read(
        TRADES, "id,date,index,spread\n" + body.replace("0.5%", "50").replace("?", "45322")
    )
    assert cells(table, "id") == ["=1+1", "007", "NA"]
    assert cells(table, "index") == ["em", "world", "em"]
    assert table.locate(0) == "trades.csv, row 3"
    assert "'mars', which is no variant of the spec (trades.csv, row 5)" in table.events[0].cause


def test_guesses_that_could_matter_are_warnings(read):
    table = read(TRADES, "id,date,index,spread\nÉté,2024-01-03,em,1\n".encode("cp1252"))
    assert (cells(table, "id"), table.events[0].rule) == (["Été"], "guessed encoding")
    table = read(OPTIONS, f"Quote Time,{CHAIN}09:30,2024-01-02,2024-01-19,put,30,1,2\n")
    assert "columns: {time: Quote Time}" in table.events[0].cause
