"""Sphinx extension: pre-rendered sliders, the Binder button and plain citations."""

import os
import re

from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx
from sphinx.config import Config
from sphinx.errors import ExtensionError

CITATION = re.compile(r'<cite data-cite="([\w-]+)">')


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
    return f"https://github.com/{name}", branch


def configure(app: Sphinx, config: Config) -> None:
    """Offer Binder only when the repository is known."""
    url, branch = repository()
    config.html_theme_options.update(
        repository_url=url,
        repository_branch=branch,
        use_repository_button=bool(url),
        launch_buttons={
            "binderhub_url": "https://mybinder.org",
            "notebook_interface": "jupyterlab",
        }
        if url
        else {},
    )


def link_citations(app: Sphinx, doctree: nodes.document) -> None:
    """Turn ``<cite data-cite="key">``, which JupyterLab can show, into a citation."""
    for opening in list(doctree.findall(nodes.raw)):
        if match := CITATION.fullmatch(opening.astext()):
            siblings = opening.parent.children
            first = next(i for i, node in enumerate(siblings) if node is opening)
            last = next(
                i
                for i in range(first, len(siblings))
                if siblings[i].astext() == "</cite>"
            )
            citation = addnodes.pending_xref(
                "",
                nodes.inline("", match[1]),
                refdomain="cite",
                reftype="t",
                reftarget=match[1],
                refdoc=app.env.docname,
                refexplicit=False,
                refwarn=True,
            )
            opening.parent[first : last + 1] = [citation]


def setup(app: Sphinx) -> dict:
    """Register the extension. The notebooks' kernels inherit this environment."""
    os.environ.update(IFDLAB_STATIC="1", TQDM_DISABLE="1")
    # Its first import prints a notice about fonts, which must not land in a chapter.
    import matplotlib.font_manager  # noqa: F401

    app.connect("config-inited", configure)
    app.connect("doctree-read", link_citations)
    return {"parallel_read_safe": True}
