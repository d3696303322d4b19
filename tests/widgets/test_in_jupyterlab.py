"""The player, an answer box and live sliders, in a real JupyterLab."""

import nbformat
from playwright.sync_api import expect

from tests.lab import jupyterlab, open_and_run

CELLS = [
    "import ifdlab, matplotlib.pyplot as plt\nfrom ifdlab.widgets import ask",
    "ifdlab.animate([[0, 0], [0, 1]], food=[6, 12])",
    "ask('How many?', 12)",
    "ifdlab.explore(lambda food: ifdlab.animate([[0]], food=[food, 1]), food=[2, 5])",
    "slope = 1\n"
    "ifdlab.explore(lambda top: plt.plot([0, slope * top]), top=range(1, 12))",
    "slope = -1",
]
# Reads the picture in the same instant as the key press, before a kernel could answer.
PRESS_AND_LOOK = """(handle, key) => {
    handle.dispatchEvent(new KeyboardEvent("keydown", {key, bubbles: true}));
    const picture = handle.closest(".widget-vbox").querySelector("img");
    return getComputedStyle(picture).content.split('"')[1];
}"""


def write(path, sources):
    cells = [nbformat.v4.new_code_cell(source) for source in sources]
    kernel = {"kernelspec": {"name": "python3", "display_name": "Python 3"}}
    nbformat.write(nbformat.v4.new_notebook(cells=cells, metadata=kernel), path)


def test_every_widget_works(browser, tmp_path):
    write(tmp_path / "widgets.ipynb", CELLS)
    with jupyterlab(tmp_path) as address, browser.new_page() as page:
        expect.set_options(timeout=60_000)
        open_and_run(page, address, "widgets.ipynb")
        outputs = page.locator(".jp-OutputArea-output .ifdlab-player")

        outputs.first.get_by_role("button", name="Step").press("Enter")
        expect(outputs.first.locator(".clock")).to_have_text("step 1")

        # Outside a box, JupyterLab would take these keys for commands.
        page.get_by_label("How many?").press_sequentially("12")
        page.keyboard.press("Enter")
        expect(page.locator(".ifdlab-ask p")).to_contain_text("Right")

        runs, figure = page.locator(".noUi-handle").all()
        runs.press("End")
        expect(outputs.last.locator(".scene")).to_contain_text("food 5")

        picture = page.locator(".widget-html-content img")
        before_the_last_cell = picture.get_attribute("src")
        figure.press("End")
        expect(picture).not_to_have_attribute("src", before_the_last_cell)
        at_the_end = picture.get_attribute("src")
        figure.press("Home")
        expect(picture).not_to_have_attribute("src", at_the_end)
        assert picture.get_attribute("src") != before_the_last_cell
        figure.press("End")
        expect(picture).to_have_attribute("src", at_the_end)


def test_the_browser_shows_remembered_frames_until_a_cell_runs(browser, tmp_path):
    slide = "ifdlab.explore(lambda a, b: plt.plot([a, b]), a=[1, 2, 3], b=[5, 6])"
    write(tmp_path / "two.ipynb", [CELLS[0], slide, "pass"])
    with jupyterlab(tmp_path) as address, browser.new_page() as page:
        expect.set_options(timeout=60_000)
        open_and_run(page, address, "two.ipynb")
        picture, rules = (page.locator(f".widget-vbox {t}") for t in ["img", "style"])
        expect(picture).to_be_visible()
        a, b = page.locator(".noUi-handle").all()
        a.press("End")
        expect(rules).to_have_count(3)

        before = picture.get_attribute("src")
        at_once = a.evaluate(PRESS_AND_LOOK, "ArrowLeft")
        assert at_once != before
        expect(picture).to_have_attribute("src", at_once)
        assert b.evaluate(PRESS_AND_LOOK, "End") is None  # never drawn, so no rule
        expect(rules).to_have_count(4)

        page.evaluate("jupyterapp.commands.execute('notebook:run-cell')")
        expect(rules).to_have_count(0)
        expect(picture).to_be_visible()
