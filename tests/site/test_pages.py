import os
import re
import subprocess
import sys

import pytest
from markupsafe import escape

from rulesengine.data.source import open_source
from rulesengine.runtime.values import spell
from rulesengine.site.pages import build_site, charted
from tests.conftest import ROOT
from tests.site.reading import plain
from tests.site.sample_spec import PRICES, sample_model, sample_text

HOSTILE = """</style><script>alert("x")</script> '{{ 7 * 7 }}' {% raw %} &amp;"""


@pytest.fixture(scope="module")
def site():
    return build_site([sample_model()])


def part(page, id):
    """The text of a section or definition."""
    return plain(re.search(rf'<(\w+) id="{id}".*?</\1>', page.decode(), re.DOTALL)[0])


def test_a_definition_has_its_number_terms_users_and_errata(site):
    level, gain = part(site["sample.html"], "I"), part(site["sample.html"], "gain")
    assert "I_{t−1}×(1+w_{1}×gain_{t}−fee)" in level and "(1) where" in level
    assert "fee = 2%" in level and "Erratum 1" in level
    assert "P The close. (3)" in gain and "Used by I, mood, move." in gain


def test_each_revision_has_a_page_and_a_row_of_changes(site):
    assert "gain_{t}={P_{t}}/{P_{t−1}}−1" in part(site["sample-first.html"], "gain")
    assert "before 2024-07-02" in plain(site["sample-first.html"])
    changes = part(site["sample.html"], "s-changes")
    assert "2024-07-02" in changes and "fee 1% 2%" in changes
    assert "gain_{t}={P_{t}}/{P_{t−1}}−1 gain_{t}=ln({P_{t}}/{P_{t−1}})" in changes


def test_an_example_shows_its_steps(site):
    steps = part(site["sample.html"], "s-examples")
    assert "gain {11}/{10}−1 0.1" in steps and "I 100×(1+1×0.1−0.01)" in steps


def test_claims_show_their_verdicts(site):
    assert "Positive proved" in part(site["sample.html"], "claim-positive")
    assert "Small refuted and accepted" in part(site["sample.html"], "claim-small")
    assert "1 of 2 claims proved" in plain(site["sample.html"])


def test_a_failing_example_cannot_be_missed(site):
    failing = build_site([sample_model(sample_text().replace("{I: 109}", "{I: 110}"))])
    assert "This spec fails its checks. I is 109 on 2024-07-02, not 110" in plain(
        failing["sample.html"]
    )
    assert b"fails its checks" in failing["index.html"]
    assert b"fails its checks" not in site["index.html"] + site["sample.html"]


def test_charts_mark_days_and_revisions(site, tmp_path):
    (tmp_path / "prices.csv").write_text(PRICES)
    model = sample_model()
    runs = charted(model, open_source(tmp_path, {}), {})
    assert [run.variant for run in runs] == ["single", "double"]
    assert [*map(spell, runs[0].marks)] == ["2024-06-28", "2024-07-03"]
    assert runs[1].result.column("level").values[1] == pytest.approx(100 * (1 + 2 * 0.1 - 0.01))
    assert b"Rules revised: 2024-07-02" in build_site([model], {"sample": runs})["sample.html"]
    assert b"<figure" not in site["sample.html"]


def test_text_stays_text(site, tmp_path):
    (tmp_path / "prices.csv").write_text(PRICES)
    model = sample_model(sample_text(HOSTILE))
    hostile = build_site([model], {"sample": charted(model, open_source(tmp_path, {}), {})})
    for name in (name for name in site if name.endswith(".html")):
        page = hostile[name].decode()
        assert "<script" not in page and 'alert("' not in page
        assert page.count("</style>") == site[name].count(b"</style>")
        assert (
            page.count(str(escape(HOSTILE)))
            >= site[name].partition(b"<body>")[2].count(b"Plain words.")
            > 0
        )


def test_a_spec_called_index_leaves_the_catalogue_alone():
    site = build_site([sample_model(sample_text().replace("id: sample", "id: index"))])
    assert b'href="index-spec.html"' in site["index.html"] and "index-spec.html" in site


def test_the_bytes_depend_on_neither_folder_nor_hash_seed(site, tmp_path):
    (tmp_path / "other.yaml").write_text(sample_text(), newline="\r\n")
    script = (
        "import sys; from rulesengine.analysis.pipeline import load_model;"
        "from rulesengine.site.pages import build_site;"
        "sys.stdout.buffer.write(b''.join(build_site([load_model(sys.argv[1])]).values()))"
    )
    call = [sys.executable, "-c", script, tmp_path / "other.yaml"]
    built = subprocess.check_output(call, env=os.environ | {"PYTHONHASHSEED": "7"}, cwd="/")
    assert built == b"".join(site.values())
    assert str(ROOT).encode() not in built


def test_an_erratum_has_the_same_labels_in_both_places(site):
    for place in ("s-errata", "I"):
        assert re.search("In the source.*Here", part(site["sample.html"], place))
