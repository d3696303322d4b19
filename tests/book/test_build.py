"""What the build does with settings and faults, tried on a one-page book."""

import shutil
from pathlib import Path

import nbformat
import pytest

ROOT = Path(__file__).parents[2]


@pytest.fixture
def build_page(build_book, tmp_path):
    def build(source, **environment):
        shutil.copy(ROOT / "_config.yml", tmp_path)
        for folder in ("book/_ext", "book/_static"):
            shutil.copytree(ROOT / folder, tmp_path / folder)
        (tmp_path / "book/reference").mkdir()
        shutil.copy(ROOT / "book/reference/references.bib", tmp_path / "book/reference")
        (tmp_path / "_toc.yml").write_text("format: jb-book\nroot: book/page\n")
        notebook = nbformat.read(ROOT / "book/chapters/classic.ipynb", as_version=4)
        notebook.cells = [
            nbformat.v4.new_markdown_cell("# Page"),
            nbformat.v4.new_code_cell(source),
        ]
        nbformat.write(notebook, tmp_path / "book/page.ipynb")
        result = build_book(tmp_path, tmp_path, **environment)
        page = tmp_path / "_build/html/book/page.html"
        return result, page.read_text(encoding="utf-8") if page.exists() else ""

    return build


def test_no_binder_button_without_a_repository(build_page):
    result, html = build_page("1")
    assert result.returncode == 0, result.stdout
    assert "mybinder.org" not in html and "github.com" not in html


def test_the_binder_button_follows_the_workflow(build_page):
    _, html = build_page("1", GITHUB_REPOSITORY="owner/course", GITHUB_REF_NAME="main")
    assert (
        "mybinder.org/v2/gh/owner/course/main?urlpath=lab/tree/book/page.ipynb" in html
    )


def test_an_error_at_any_slider_position_fails_the_build(build_page):
    result, _ = build_page(
        "import ifdlab, matplotlib.pyplot as plt\n"
        "ifdlab.explore(lambda x: plt.plot([1 / x]), x=[1, 0])"
    )
    assert result.returncode != 0 and "ZeroDivisionError" in result.stdout
