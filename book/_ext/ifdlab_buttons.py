"""The ways from a page to a running notebook: Binder, Colab and the download."""

import base64
import os
import re
from pathlib import Path

from sphinx.application import Sphinx
from sphinx.config import Config
from sphinx.errors import ExtensionError

FIRST_LESSON = "book/chapters/classic.ipynb"
NO_SOURCE = r"SOURCE = \"\""  # the first code cell's line, as a notebook stores it
NO_ADDRESS = "https://github.com/OWNER/NAME"


def repository() -> tuple[str, str]:
    """Return the book's GitHub address and branch; the address is "" if unknown."""
    name = os.environ.get("IFDLAB_REPOSITORY") or os.environ.get("GITHUB_REPOSITORY")
    branch = (
        os.environ.get("IFDLAB_BRANCH")
        or os.environ.get("GITHUB_BASE_REF")
        or os.environ.get("GITHUB_REF_NAME")
        or "main"
    )
    if not name:
        return "", branch
    name = name.removeprefix("https://github.com/").rstrip("/").removesuffix(".git")
    if not re.fullmatch(r"[\w.-]+/[\w.-]+", name):
        raise ExtensionError(f"IFDLAB_REPOSITORY must be owner/name; got {name!r}.")
    if not re.fullmatch(r"[\w./+@-]+", branch):
        raise ExtensionError(f"IFDLAB_BRANCH must be a plain name; got {branch!r}.")
    return f"https://github.com/{name}", branch


def configure(app: Sphinx, config: Config) -> None:
    """Offer Binder and Colab only when the repository is known."""
    url, branch = repository()
    launch = {
        "binderhub_url": "https://mybinder.org",
        "colab_url": "https://colab.research.google.com",
        "notebook_interface": "jupyterlab",
    }
    config.html_theme_options.update(
        repository_url=url,
        repository_branch=branch,
        use_repository_button=bool(url),
        launch_buttons=launch if url else {},
    )


def name_the_address(app: Sphinx, page: str, source: list[str]) -> None:
    """Put the real address in the instructions for installing."""
    url, branch = repository()
    if url:
        source[0] = source[0].replace(f"{NO_ADDRESS}@main", f"{url}@{branch}")
        source[0] = re.sub(r"(?m)^`OWNER/NAME` stands for .*\n", "", source[0])


def stamped(notebook: Path) -> bytes:
    """Return a notebook whose first code cell knows where to install from."""
    url, branch = repository()
    source = rf"SOURCE = \"git+{url}@{branch}\"" if url else NO_SOURCE
    return notebook.read_bytes().replace(NO_SOURCE.encode(), source.encode())


def mend_buttons(
    app: Sphinx, page: str, template: str, context: dict, doctree: object
) -> None:
    """Make each button lead to a notebook that runs."""
    if doctree is None:
        return
    path, branch = Path(app.env.doc2path(page)), repository()[1]
    colab_branch = os.environ.get("IFDLAB_COLAB_BRANCH") or branch
    for group in context["header_buttons"]:
        buttons = group.get("buttons", [])
        # A page written in Markdown is no notebook to work in.
        buttons[:] = [
            b for b in buttons if b.get("label") != "download-notebook-button"
        ]
        for button in buttons:
            if button.get("text") in ("Binder", "Colab"):
                url = button["url"].replace(f"{page}.md", FIRST_LESSON)
                button["url"] = url.replace(
                    f"/blob/{branch}/", f"/blob/{colab_branch}/"
                )
    # A browser will not save a link's target from a book that is opened as files.
    content = base64.b64encode(stamped(path)).decode()
    context["body"] += (
        f'<template id="ifdlab-source" data-name="{path.name}" '
        f'data-content="{content}"></template>'
    )


def stamp_sources(app: Sphinx, error: Exception | None) -> None:
    """Stamp the copies of the notebooks that the site serves."""
    for copy in Path(app.outdir).glob("_sources/**/*.ipynb"):
        copy.write_bytes(stamped(copy))


def connect(app: Sphinx) -> None:
    """Register these steps."""
    app.connect("config-inited", configure)
    app.connect("source-read", name_the_address)
    app.connect("html-page-context", mend_buttons, priority=900)
    app.connect("build-finished", stamp_sources)
