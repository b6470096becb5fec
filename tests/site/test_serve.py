import http.client
import re
import subprocess
import sys
from urllib.parse import urlsplit

import pytest

from rulesengine.runtime.errors import RulesEngineError
from rulesengine.site.preview import Preview
from rulesengine.site.server import serving
from tests.site.sample_spec import PRICES, sample_text


def settle(preview):
    while preview.refresh():
        pass
    preview.close()


@pytest.fixture
def spec(tmp_path):
    (tmp_path / "sample.yaml").write_text(sample_text())
    return tmp_path / "sample.yaml"


def test_an_open_page_follows_saves_and_mistakes(browser, spec):
    (spec.parent / "prices.csv").write_text(PRICES)
    call = [sys.executable, "-m", "rulesengine", "serve", spec.name, "--port", "0", "--data", "."]
    with subprocess.Popen(call, cwd=spec.parent, stdout=subprocess.PIPE, text=True) as server:
        try:
            page = browser.new_page()
            page.goto(re.search(r"http://127\.0\.0\.1:\S+", server.stdout.readline())[0])
            spec.write_text(sample_text().replace("P / P[t-1] - 1", "P / Q[t-1] - 1"))
            page.get_by_text(re.compile(r"sample\.yaml:\d+:\d+: error E201.*'Q'")).wait_for()
            spec.write_text(sample_text("Mended."))
            page.get_by_role("heading", name="Mended.", level=1).wait_for()
            page.get_by_text("1 of 2 claims proved").wait_for()
            assert page.locator("figure.chart").count() == 1
        finally:
            server.terminate()
    assert server.returncode == 0


def test_a_shared_file_is_watched_even_before_it_exists(spec):
    spec.write_text(sample_text() + "use: [extra]\n")
    settle(preview := Preview(lambda: [spec]))
    first = preview.home
    assert b"There is no file extra.yaml" in preview.page(first)
    for word in ("early", "later"):
        (spec.parent / "extra.yaml").write_text(f"language: 1\nnotes: {{More: The {word} note.}}")
        settle(preview)
        assert f"The {word} note.".encode() in preview.page(first)
    spec.unlink()
    settle(preview)
    assert b"cannot be read" in preview.page("sample.html")


def test_only_pages_are_served_and_only_under_a_local_name(spec):
    settle(preview := Preview(lambda: [spec]))
    with serving(preview, 0) as address:

        def status(path, **headers):
            connection = http.client.HTTPConnection(urlsplit(address).netloc)
            connection.request("GET", path, headers=headers)
            with connection.getresponse() as response:
                return response.status

        assert [status(p) for p in ("/", "/sample.html", "/sample.yaml")] == [200, 200, 404]
        assert status("/sample.html", Host="elsewhere.test") == 403
        taken = serving(preview, urlsplit(address).port)
        with pytest.raises(RulesEngineError, match="Choose another with --port"), taken:
            pass
