"""The ``ifdlab`` command: check the papers' claims, or copy the chapters out."""

from __future__ import annotations

import argparse
import io
import os
import sys
from pathlib import Path

import ifdlab

__all__ = ["main"]


def main(arguments: list[str] | None = None) -> int:
    """Run the command and return its exit status.

    Examples
    --------
    >>> main(["check", "cressman"])
    Cressman & Křivan 2006
    ...
    0
    """
    parser = argparse.ArgumentParser(
        prog="ifdlab", description="Tested models of the ideal free distribution."
    )
    parser.add_argument("--version", action="version", version=ifdlab.__version__)
    commands = parser.add_subparsers(dest="command", required=True)
    about = "recompute the papers' claims; exit with 1 if a mismatch is unexplained"
    check = commands.add_parser("check", help=about, description=about)
    check.add_argument(
        "paper",
        nargs="?",
        metavar="PAPER",
        help="a model or a first author, such as competitors or yates (default: all)",
    )
    about = "copy the chapters' notebooks into a folder, overwriting nothing"
    chapters = commands.add_parser("chapters", help=about, description=about)
    chapters.add_argument("folder", metavar="DIR", type=Path, help="made if missing")
    options = parser.parse_args(arguments)

    if isinstance(sys.stdout, io.TextIOWrapper):  # not every console can write "ř"
        sys.stdout.reconfigure(errors="replace")
    try:
        if options.command == "check":
            return _check(options.paper, check)
        return _copy_chapters(options.folder.expanduser())
    except BrokenPipeError:  # as in `ifdlab check | head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except OSError as error:
        print(f"ifdlab: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130


def _check(paper: str | None, parser: argparse.ArgumentParser) -> int:
    from ifdlab import claims

    try:
        model = None if paper is None else claims._model_of(paper)
    except ValueError as error:
        parser.error(str(error))
    card = claims.scorecard(model)
    print(card, flush=True)
    return 0 if card.passed else 1


def _copy_chapters(folder: Path) -> int:
    package = Path(ifdlab.__file__).parent
    source = package / "_chapters"  # the wheel's copy of book/chapters
    if not source.is_dir():
        source = package.parent / "book" / "chapters"
    notebooks = sorted(source.glob("*.ipynb"))
    if not notebooks:
        raise FileNotFoundError(f"no chapters in {source}; reinstall the package")
    if folder.exists() and not folder.is_dir():
        raise NotADirectoryError(f"{folder} is a file; give a folder")
    folder.mkdir(parents=True, exist_ok=True)
    for notebook in notebooks:
        target = folder / notebook.name
        print(f"{target}: {_copy_if_new(notebook.read_bytes(), target)}")
    print("Open the folder in JupyterLab, and start with classic.ipynb.")
    return 0


def _copy_if_new(content: bytes, target: Path) -> str:
    try:
        file = target.open("xb")
    except FileExistsError:
        if target.is_file() and target.read_bytes() == content:
            return "already there"
        return "kept yours, which differs (rename it to get a fresh copy)"
    try:
        with file:
            file.write(content)
    except BaseException:
        target.unlink()  # half a notebook would pass for an edited one next time
        raise
    return "copied"
