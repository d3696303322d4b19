"""Re-run chapters and store them as they are committed: text outputs, no pictures.

Usage: python book/_ext/refresh.py book/chapters/classic.ipynb ...
"""

import os
import sys
from pathlib import Path

import nbformat
from nbclient import NotebookClient

KEPT_OUTPUTS = ("text/plain", "text/html", "text/markdown", "text/latex")
METADATA = {
    "kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"},
    "language_info": {"name": "python", "pygments_lexer": "ipython3"},
}


def cell_metadata(cell: nbformat.NotebookNode) -> dict:
    """Expand what an author sets (``alt``, the tag ``solution``) for both readers."""
    metadata: dict = {}
    if alt := cell.metadata.get("alt"):
        metadata = {"alt": alt, "mystnb": {"image": {"alt": alt}}}
    if "solution" in cell.metadata.get("tags", []):
        metadata["tags"] = ["solution", "hide-cell"]
        metadata["jupyter"] = {"source_hidden": True, "outputs_hidden": True}
        metadata.setdefault("mystnb", {}).update(
            code_prompt_show="Show the solution", code_prompt_hide="Hide the solution"
        )
    return metadata


def refresh(path: Path) -> None:
    """Execute one notebook and write it back, unless a cell fails."""
    notebook = nbformat.read(path, as_version=4)
    NotebookClient(notebook, kernel_name="python3", coalesce_streams=True).execute()
    notebook.metadata = nbformat.from_dict(METADATA)
    notebook.nbformat_minor = 5
    for number, cell in enumerate(notebook.cells):
        cell.id = f"cell-{number}"
        cell.metadata = nbformat.from_dict(cell_metadata(cell))
        for output in cell.get("outputs", []):
            if "data" in output:
                output.data = {
                    k: v for k, v in output.data.items() if k in KEPT_OUTPUTS
                }
                output.metadata = {}
    nbformat.write(notebook, path)


if __name__ == "__main__":
    os.environ["TQDM_DISABLE"] = "1"
    for argument in sys.argv[1:] or sys.exit(__doc__):
        refresh(Path(argument))
