import os
from pathlib import Path
from urllib.parse import urlsplit

import pytest

from tools import browser as chromium

HTML = Path(__file__).parents[2] / "_build" / "html"


def unavailable(reason):
    (pytest.fail if os.environ.get("TAILGINI_REQUIRE_BROWSER") else pytest.skip)(reason)


@pytest.fixture(scope="session")
def browser():
    if chromium.executable() is None:
        unavailable(chromium.MISSING)
    with chromium.chromium() as launched:
        yield launched


@pytest.fixture(scope="session")
def built():
    if not (HTML / "index.html").exists():
        unavailable("the book is not built; run `make book` first")
    return HTML


@pytest.fixture(scope="session")
def kit(built):
    if not (built / "handouts" / "tailgini.pdf").exists():
        unavailable("the kit is not built; run `make kit` first")
    return built


@pytest.fixture(scope="session")
def site(built):
    with chromium.served(built) as address:
        yield address


@pytest.fixture(scope="session")
def stranded():
    """Return a script that lists the marks that begin a line, after a formula."""
    return """() => {
      const texts = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT);
      const inline = document.querySelectorAll('p mjx-container:not([display])');
      return [...inline].filter(formula => formula.checkVisibility()).flatMap(formula => {
        texts.currentNode = formula;
        while (texts.nextNode() && formula.contains(texts.currentNode));
        if (!/^[,.;:]/.test(texts.currentNode.data)) return [];
        const mark = new Range();
        mark.setStart(texts.currentNode, 0);
        mark.setEnd(texts.currentNode, 1);
        const [before, after] = [formula, mark].map(e => e.getBoundingClientRect());
        return after.left < before.left ? [texts.currentNode.data.slice(0, 40)] : [];
      });
    }"""


@pytest.fixture
def page(browser):
    """A tab that blocks requests to other hosts, and lists them with any errors."""
    context = browser.new_context()
    page = context.new_page()
    # A long chapter is slow to typeset on a busy machine.
    page.set_default_timeout(120_000)
    page.problems = []

    def block(route):
        page.problems.append(f"request to {route.request.url}")
        route.abort()

    context.route(lambda url: urlsplit(url).hostname != "127.0.0.1", block)
    page.on("pageerror", lambda error: page.problems.append(str(error)))
    page.on(
        "console",
        lambda m: m.type == "error" and page.problems.append(f"{m.text} {m.location}"),
    )
    yield page
    context.close()
