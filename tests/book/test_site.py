"""Every page of the built book, in a browser the size of a phone."""

import re
from pathlib import Path
from types import SimpleNamespace
from urllib.parse import unquote, urlsplit

import pytest

BOOK = Path(__file__).parents[2] / "book"
PAGES = sorted(
    path.relative_to(BOOK.parent).with_suffix(".html").as_posix()
    for path in [*BOOK.rglob("*.md"), *BOOK.glob("chapters/*.ipynb")]
)
KNOWN_THEME_ERROR = "THEBE_JS_URL"
PROSE_WITHOUT_CODE = """() => {
    const article = document.querySelector("article").cloneNode(true);
    article.querySelectorAll("code, .field-list strong").forEach(e => e.remove());
    return [...article.querySelectorAll("p")].map(p => p.textContent).join("\\n");
}"""


@pytest.fixture(scope="module", params=PAGES)
def visit(request, browser, address):
    context = browser.new_context(
        viewport={"width": 390, "height": 800}, has_touch=True
    )
    page = context.new_page()
    seen = SimpleNamespace(page=page, name=request.param, foreign=[], errors=[])

    def keep_local(route):
        if route.request.url.startswith(address):
            route.continue_()
        else:
            seen.foreign.append(route.request.url)
            route.abort()

    page.route("**/*", keep_local)
    page.on("pageerror", lambda error: seen.errors.append(error.message))
    page.on("response", lambda r: r.status < 400 or seen.errors.append(r.url))
    page.goto(address + request.param)
    page.evaluate("async () => { await window.MathJax?.startup?.promise; }")
    page.evaluate(
        "document.querySelectorAll('article details').forEach(d => d.open = true)"
    )
    yield seen
    context.close()


def test_nothing_fails_or_is_asked_of_another_host(visit):
    assert not visit.foreign
    assert not [error for error in visit.errors if KNOWN_THEME_ERROR not in error]


def test_maths_and_markup_are_rendered(visit):
    count = lambda selector: visit.page.locator(selector).count()  # noqa: E731
    assert count("article .math") == count("article .math:has(mjx-container)")
    assert count("mjx-merror, article cite[data-cite], article .problematic") == 0
    prose = visit.page.evaluate(PROSE_WITHOUT_CODE)
    assert not re.findall(r".{0,20}(?:\$|\\[a-z(]|\*\*\w|\]\().{0,20}", prose)


def test_no_sideways_scroll(visit):
    assert visit.page.evaluate("document.documentElement.scrollWidth") <= 390


def test_every_figure_loads_and_has_alt_text(visit):
    for image in visit.page.locator("article img").all():
        assert image.evaluate("image => image.naturalWidth") > 0
        assert len(image.get_attribute("alt").split()) >= 5


def test_each_slider_changes_its_picture_by_key_and_by_touch(visit):
    figures = visit.page.locator(".ifdlab-explore").all()
    assert len(figures) >= (2 if "chapters" in visit.name else "index" in visit.name)
    for figure in figures:
        picture = figure.locator("img")
        for slider in figure.locator("input").all():
            start = slider.input_value()
            slider.press("Home")
            first = picture.get_attribute("src")
            slider.press("ArrowRight")
            assert slider.input_value() == "1"
            box = slider.bounding_box()
            slider.tap(position={"x": box["width"] - 2, "y": box["height"] / 2})
            assert slider.input_value() == slider.get_attribute("max")
            assert picture.get_attribute("src") != first
            picture.evaluate("image => image.decode()")
            slider.fill(start)
    assert visit.page.url.endswith(visit.name)


def test_internal_links_lead_somewhere(visit, site, address):
    links = visit.page.locator("a[href]").evaluate_all("all => all.map(a => a.href)")
    for link in {urlsplit(link) for link in links if link.startswith(address)}:
        target = site / unquote(link.path).lstrip("/")
        assert target.is_file(), link.geturl()
        if link.fragment:
            anchor = f'id="{unquote(link.fragment)}"'
            assert anchor in target.read_text(encoding="utf-8"), link.geturl()


def test_the_phone_menu_opens(visit):
    visit.page.evaluate("window.scrollTo(0, 0)")
    visit.page.locator(".primary-toggle:visible").first.tap()
    visit.page.locator(".bd-sidebar-primary a.reference:visible").first.tap(trial=True)
    assert visit.page.locator(".bd-sidebar-primary:visible").bounding_box()["x"] > -1


@pytest.mark.parametrize("name", PAGES)
def test_a_page_and_its_figures_weigh_under_4_mb(site, name):
    html = (site / name).read_text(encoding="utf-8")
    images = set(re.findall(r'src="[./]*(_images/[^"]+)"', html))
    assert sum((site / path).stat().st_size for path in [name, *images]) < 4e6
