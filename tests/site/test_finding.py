"""A new reader finds things: by search, by a link, and on a phone."""

import pytest
from playwright.sync_api import expect

pytestmark = pytest.mark.site

FIRST = {
    "Hill": "glossary.html#hill-estimator",
    "Hill’s estimator": "glossary.html#hill-estimator",
    "expected shortfall": "glossary.html#expected-shortfall",
    "ES": "glossary.html#expected-shortfall",
    "TVaR": "glossary.html#expected-shortfall",
    "VaR": "glossary.html#value-at-risk",
    "value-at-risk": "glossary.html#value-at-risk",
    "MES": "glossary.html#marginal-expected-shortfall",
    "CVaR": "glossary.html#cvar",
    "ΔCoVaR": "glossary.html#covar",
    "srisk": "glossary.html#srisk",
    "EVT": "glossary.html#extreme-value-theory",
    "POT": "glossary.html#peaks-over-threshold",
    "Frechet": "glossary.html#frechet-distribution",
    "Renyi": "glossary.html#renyi-s-representation",
    "generalized Pareto": "glossary.html#generalised-pareto-distribution",
    "standardized residuals": "glossary.html#standardised-residual",
    "tg.mes": "api.html#tailgini.mes",
    "tg.hill()": "api.html#tailgini.hill",
    "tail_gini": "api.html#tailgini.tail_gini",
    "plots.along_k": "api.html#tailgini.plots.along_k",
    "confidence_interval": "api.html#tailgini.Estimate.confidence_interval",
    "Theorem 2.2": "02-marginal-expected-shortfall.html#theorem-2-2",
    "theorem P.1": "00-primer.html#theorem-p-1",
    "Exercise 2.5": "02-marginal-expected-shortfall.html#exercise-2-5",
    "Figure 3.1": "03-tail-gini-dependence.html#figure-3-1",
    "Table 4.2": "04-tail-gini-independence.html#table-4-2",
}
# The least ratio of luminances, as WCAG defines it, over the text of the link's target.
CONTRAST = """() => {
  const luminance = colour => colour.match(/[\\d.]+/g).slice(0, 3).map(v => v / 255)
    .map(v => v <= 0.04045 ? v / 12.92 : ((v + 0.055) / 1.055) ** 2.4)
    .reduce((sum, v, i) => sum + v * [0.2126, 0.7152, 0.0722][i], 0.05);
  const target = document.querySelector(':target');
  const behind = luminance(getComputedStyle(target).backgroundColor);
  return Math.min(...[...target.querySelectorAll('span')]
    .filter(part => !part.children.length && part.textContent.trim())
    .map(part => luminance(getComputedStyle(part).color))
    .map(text => Math.max(text / behind, behind / text)));
}"""
# For each table on show: whether part of it is hidden, and whether the page says so.
TABLES = """() => [...document.querySelectorAll('article table')]
  .filter(table => table.checkVisibility()).map(table => {
    const around = [];
    for (let box = table; box.tagName !== 'ARTICLE'; box = box.parentElement)
      around.push(box);
    return [
      around.some(box => box.scrollWidth > box.clientWidth + 1),
      around.some(box => getComputedStyle(box, '::before').content.includes('Scroll')),
    ];
  })"""


def on_a_phone(page, url):
    page.set_viewport_size({"width": 390, "height": 800})
    page.goto(url)
    page.evaluate("pageReady")


def test_search_puts_the_thing_asked_for_first(page, site):
    page.goto(f"{site}/search.html")
    first = "query => search(query).found[0]?.url.replace('chapters/', '')"
    assert {query: page.evaluate(first, query) for query in FIRST} == FIRST
    assert page.evaluate(first, "xylophone") is None


def test_an_abbreviation_finds_what_is_written_in_full(page, site):
    page.goto(f"{site}/search.html?q=POT")
    results = page.locator("#search-results li a")
    expect(results.nth(1)).to_have_attribute(
        "href", "chapters/00-primer.html#peaks-over-threshold"
    )


@pytest.mark.parametrize("scheme", ["light", "dark"])
@pytest.mark.parametrize(
    "address", ["chapters/api.html#tailgini.mes", "chapters/api.html#tailgini.Estimate"]
)
def test_a_links_target_can_be_read(page, site, address, scheme):
    page.emulate_media(color_scheme=scheme)
    page.goto(f"{site}/{address}")
    assert page.evaluate(CONTRAST) >= 4.5


@pytest.mark.parametrize("name", ["03-tail-gini-dependence", "scorecard", "columns"])
def test_a_table_says_when_it_scrolls(page, site, name):
    on_a_phone(page, f"{site}/chapters/{name}.html")
    page.evaluate("document.querySelectorAll('details').forEach(d => d.open = true)")
    page.wait_for_function(f"({TABLES})().every(([hides, says]) => hides === says)")
    assert [True, True] in page.evaluate(TABLES)


def test_the_contents_close_after_a_choice(page, site):
    on_a_phone(page, f"{site}/chapters/running.html")
    drawer = page.locator("#pst-secondary-sidebar-modal")
    for heading in "Your own notebook", "On your own machine":
        page.locator(".secondary-toggle:visible").click()
        drawer.get_by_text(heading).click()
        expect(drawer).to_be_hidden()
        expect(page.locator("h2", has_text=heading)).to_be_in_viewport()
        page.evaluate("scrollTo({top: 0, behavior: 'instant'})")
