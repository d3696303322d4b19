"""What the build does with settings and faults, tried on a one-page book."""

import base64
import importlib.util
import re
import shutil
from html import unescape
from pathlib import Path
from unittest import mock

import nbformat
import pytest

ROOT = Path(__file__).parents[2]
SETUP = nbformat.read(ROOT / "book/chapters/classic.ipynb", as_version=4).cells[1]
FRONT = """---
jupytext: {text_representation: {extension: .md, format_name: myst}}
kernelspec: {display_name: Python 3, language: python, name: python3}
mystnb: {execution_mode: "off"}
---
# Front

`git+https://github.com/OWNER/NAME@main`

`OWNER/NAME` stands for the repository.
"""


@pytest.fixture
def build_page(build_book, tmp_path):
    def build(source, **environment):
        shutil.copy(ROOT / "_config.yml", tmp_path)
        for folder in ("book/_ext", "book/_static"):
            shutil.copytree(ROOT / folder, tmp_path / folder)
        (tmp_path / "book/reference").mkdir()
        shutil.copy(ROOT / "book/reference/references.bib", tmp_path / "book/reference")
        contents = "format: jb-book\nroot: book/page\nchapters: [file: book/front]\n"
        (tmp_path / "_toc.yml").write_text(contents, encoding="utf-8")
        (tmp_path / "book/front.md").write_text(FRONT, encoding="utf-8")
        notebook = nbformat.read(ROOT / "book/chapters/classic.ipynb", as_version=4)
        notebook.cells = [
            nbformat.v4.new_markdown_cell("# Page"),
            SETUP,
            nbformat.v4.new_code_cell(source),
        ]
        nbformat.write(notebook, tmp_path / "book/page.ipynb")
        result = build_book(tmp_path, tmp_path, **environment)
        page = tmp_path / "_build/html/book/page.html"
        return result, page.read_text(encoding="utf-8") if page.exists() else ""

    return build


def test_no_launch_button_or_warning_without_a_repository(build_page):
    result, html = build_page("1")
    assert result.returncode == 0 and "WARNING" not in result.stdout, result.stdout
    assert not re.search("mybinder.org|colab.research|github.com", html)


def test_the_ways_in_follow_the_workflow(build_page, tmp_path):
    _, html = build_page("1", GITHUB_REPOSITORY="owner/course", GITHUB_REF_NAME="main")
    binder = "mybinder.org/v2/gh/owner/course/main?urlpath=lab/tree/book/"
    assert f"{binder}page.ipynb" in html
    assert "google.com/github/owner/course/blob/main/book/page.ipynb" in html

    site = tmp_path / "_build/html"
    address = "git+https://github.com/owner/course@main"
    served = site / "_sources/book/page.ipynb"
    assert (
        f'SOURCE = "{address}"' in nbformat.read(served, as_version=4).cells[1].source
    )
    assert base64.b64encode(served.read_bytes()).decode() in html

    front = unescape((site / "book/front.html").read_text(encoding="utf-8"))
    assert f"{binder}chapters/classic.ipynb" in front and address in front
    assert "OWNER" not in front.split("<template")[0]


@pytest.mark.parametrize("present", [True, False])
@pytest.mark.parametrize("source", ["", "git+https://github.com/owner/course"])
def test_the_first_cell_installs_only_from_the_books_repository(present, source):
    cell = SETUP.source.replace('SOURCE = ""', f'SOURCE = "{source}"')
    found = importlib.util.find_spec("ifdlab") if present else None
    with (
        mock.patch("importlib.util.find_spec", return_value=found),
        mock.patch("subprocess.check_call") as pip,
    ):
        if present or source:
            exec(cell, {})
        else:
            with pytest.raises(ModuleNotFoundError, match="Set SOURCE"):
                exec(cell, {})
    installed = [call.args[0][-1] for call in pip.call_args_list]
    assert installed == ([source] if source and not present else [])


def test_an_error_at_any_slider_position_fails_the_build(build_page):
    result, _ = build_page(
        "import ifdlab, matplotlib.pyplot as plt\n"
        "ifdlab.explore(lambda x: plt.plot([1 / x]), x=[1, 0])"
    )
    assert result.returncode != 0 and "ZeroDivisionError" in result.stdout
