"""Re-run notebooks and store them as they are committed: text outputs, no pictures.

Usage: python book/_ext/refresh.py book/chapters/classic.ipynb ...
"""

import os
import sys
from pathlib import Path

import nbformat
from ifdlab_book import encrypt_kernels
from nbclient import NotebookClient

KEPT_OUTPUTS = ("text/plain", "text/html", "text/markdown", "text/latex")
METADATA = {
    "kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"},
    "language_info": {"name": "python", "pygments_lexer": "ipython3"},
}
# The tag that an author sets, and what the web page then does. JupyterLab folds them.
FOLDED = {
    "setup": ["remove-cell"],
    "assertions": ["remove-cell"],
    "answer": ["remove-input"],
    "drawing": ["hide-input"],
    "solution": [],
}
SETUP = """\
# Installs ifdlab if it is missing, as it is on Colab.
import importlib.util
import subprocess
import sys

SOURCE = ""  # the book's repository; its build fills this in, if it knows it

if not getattr(importlib.util.find_spec("ifdlab"), "origin", None):
    if not SOURCE:
        raise ModuleNotFoundError(
            "ifdlab is not installed. Set SOURCE in this cell to the folder that "
            "holds your copy of the book's repository, or to its address in the form "
            "git+https://github.com/OWNER/NAME, and run the cell again. Do not "
            "install it by name: ifdlab on PyPI is not this project."
        )
    subprocess.check_call([sys.executable, "-m", "pip", "install", "-q", SOURCE])
    importlib.invalidate_caches()"""


def cell_metadata(cell: nbformat.NotebookNode) -> dict:
    """Expand what an author sets (``alt`` and one tag) for the web and JupyterLab."""
    metadata: dict = {}
    if alt := cell.metadata.get("alt"):
        metadata = {"alt": alt, "mystnb": {"image": {"alt": alt}}}
    for tag in cell.metadata.get("tags", [])[:1]:
        metadata["tags"] = [tag, *FOLDED.get(tag, [])]
        if tag in FOLDED:
            metadata["jupyter"] = {"source_hidden": True}
            metadata["cellView"] = "form"  # Colab's word for folded
        if tag == "solution":
            metadata["jupyter"]["outputs_hidden"] = metadata["collapsed"] = True
    return metadata


def strip(output: nbformat.NotebookNode) -> None:
    """Drop pictures, and players and answer boxes, which need their cell to be run."""
    scripted = "<script" in output.data.get("text/html", "")
    kept = ["text/plain"] if scripted else KEPT_OUTPUTS
    output.data = {kind: output.data[kind] for kind in output.data if kind in kept}
    output.metadata = {}


def refresh(path: Path) -> None:
    """Execute one notebook and write it back, unless a cell fails."""
    notebook = nbformat.read(path, as_version=4)
    cells = [c for c in notebook.cells if "setup" not in c.metadata.get("tags", [])]
    setup = nbformat.v4.new_code_cell(SETUP, metadata={"tags": ["setup"]})
    first_code = [cell.cell_type for cell in cells].index("code")
    notebook.cells = [*cells[:first_code], setup, *cells[first_code:]]
    NotebookClient(notebook, kernel_name="python3", coalesce_streams=True).execute()
    notebook.metadata = nbformat.from_dict(METADATA)
    notebook.nbformat_minor = 5
    for number, cell in enumerate(notebook.cells):
        cell.id = f"cell-{number}"
        cell.metadata = nbformat.from_dict(cell_metadata(cell))
        for output in cell.get("outputs", []):
            if "data" in output:
                strip(output)
    nbformat.write(notebook, path)


if __name__ == "__main__":
    os.environ["TQDM_DISABLE"] = "1"
    encrypt_kernels()
    for argument in sys.argv[1:] or sys.exit(__doc__):
        refresh(Path(argument))
