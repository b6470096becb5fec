"""The shipped specs' pages in a real browser."""

import re

import pytest

from rulesengine.analysis.pipeline import load_model
from rulesengine.interpreter.examples import run_examples
from rulesengine.language.locations import shipped_ids
from rulesengine.proofs.audit import Audit
from rulesengine.site.pages import Document, build_site, catalogue, shared_files
from tests.site.sample_spec import sample_model

PHONE, DESK, A4 = 360, 1280, 665  # the last is a sheet's width between its margins
# With their examples and changes, which take seconds for the others.
IN_FULL = ("canada_tbill", "cboe_vix", "msci_trf", "tsx60_covered_call", "tsx60_futures")
# The text of each formula that reaches beyond the box that it is in, and the page's own excess.
OVERFLOWS = """() => {
  const beyond = (math) => {
    const box = math.closest('.fit, figure').getBoundingClientRect();
    const parts = [math, math.lastElementChild].map((part) => part.getBoundingClientRect());
    return parts.some((part) => part.right > box.right + 1 || part.left < box.left - 1);
  };
  const root = document.documentElement;
  return [...document.querySelectorAll('math')].filter(beyond).map((math) => math.textContent)
    .concat(root.scrollWidth > root.clientWidth ? ['the page'] : []);
}"""


@pytest.fixture(scope="module")
def folder(browser, tmp_path_factory):
    # Proofs take long and add no formula, so only the small spec has them.
    documents = [
        Document(m, Audit(m.id, (), m, None, tuple(run_examples(m))) if m.id in IN_FULL else None)
        for m in map(load_model, shipped_ids())
    ]
    files = build_site([sample_model()]) | shared_files() | catalogue(documents, ())
    files |= {name: page for document in documents for name, page in document.pages().items()}
    path = tmp_path_factory.mktemp("site")
    for name, content in files.items():
        (path / name).write_bytes(content)
    return path


@pytest.fixture(scope="module")
def tab(browser):
    return browser.new_page()


def test_no_link_is_dead_and_no_id_is_used_twice(folder):
    pages = {path.name: path.read_text(encoding="utf-8") for path in folder.glob("*.html")}
    ids = {name: re.findall(r' id="([^"]*)"', page) for name, page in pages.items()}
    for name, page in pages.items():
        assert len(ids[name]) == len({*ids[name]}), name
        for file, anchor in {*re.findall(r'<a [^>]*href="([^"#]*)#?([^"]*)"', page)}:
            assert (file or name) in pages and anchor in ("", *ids[file or name]), (name, anchor)


@pytest.mark.parametrize("name", ["index", "sample", "sample-first", *shipped_ids()])
def test_a_page_loads_cleanly_and_fits(tab, folder, name):
    complaints, requests = [], []
    tab.on("console", lambda message: complaints.append(message.text))
    tab.on("requestfailed", lambda request: complaints.append(request.url))
    tab.on("request", lambda request: requests.append(request.url))
    tab.goto((folder / f"{name}.html").as_uri())
    tab.evaluate("document.querySelectorAll('details').forEach((part) => part.open = true)")
    assert tab.evaluate("document.fonts.ready.then((fonts) => [...fonts][0].status)") == "loaded"
    for width, media in ((DESK, "screen"), (PHONE, "screen"), (A4, "print")):
        tab.set_viewport_size({"width": width, "height": 800})
        tab.emulate_media(media=media)
        assert tab.evaluate(OVERFLOWS) == [], width
    assert complaints == []
    assert [url for url in requests if not url.startswith(folder.as_uri())] == []


def test_the_keyboard_reaches_a_symbols_definition(tab, folder):
    tab.emulate_media(media="screen")
    tab.goto((folder / "sample.html").as_uri())
    for _ in range(100):
        tab.keyboard.press("Tab")
        if tab.evaluate("document.activeElement.matches('#gain math a')"):
            break
    tab.keyboard.press("Enter")
    tab.wait_for_url("**/sample.html#P")


def test_printing_unfolds_the_examples(browser, folder):
    page = browser.new_page()
    page.goto((folder / "tsx60_futures.html").as_uri())
    steps = "[...document.querySelectorAll('.steps')].every((table) => table.checkVisibility())"
    assert not page.evaluate(steps)
    page.emulate_media(media="print")
    assert page.evaluate(steps)
    page.close()
