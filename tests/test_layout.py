"""Imports run one way, and the public names are documented."""

import ast
import inspect
import pkgutil
import re
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import pytest

import ifdlab
from ifdlab.claims import _PAPERS

PACKAGE = Path(ifdlab.__file__).parent
ROOT = Path(__file__).parents[1]
PUBLIC_MODULES = [
    module.name
    for module in pkgutil.walk_packages([str(PACKAGE)], "ifdlab.")
    if "._" not in module.name
]


def test_importing_the_package_loads_nothing_heavy():
    code = "import sys, ifdlab; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not {"numba", "matplotlib", "scipy", "pandas", "ipywidgets"} & set(loaded)


@pytest.mark.parametrize("model", _PAPERS)
def test_a_model_imports_no_other_model_and_no_display(model):
    forbidden = {*_PAPERS, "plots", "claims", "matplotlib", "ipywidgets"} - {model}
    for path in (PACKAGE / model).glob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import | ast.ImportFrom):
                words = set(re.findall(r"\w+", ast.unparse(node)))
                assert not words & forbidden, f"{path}: {ast.unparse(node)}"


@pytest.mark.parametrize("name", PUBLIC_MODULES)
def test_public_functions_have_examples(name):
    module = import_module(name)
    members = [getattr(module, public) for public in module.__all__]
    for function in filter(inspect.isfunction, members):
        assert ">>>" in function.__doc__, function.__name__


@pytest.mark.parametrize("model", _PAPERS)
def test_the_reference_lists_every_public_name_of_a_model(model):
    page = (ROOT / f"book/reference/api/{model}.md").read_text(encoding="utf-8")
    assert set(import_module(f"ifdlab.{model}").__all__) <= set(page.split())


def test_the_readme_example_prints_what_it_says(capsys):
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    example = re.search(r"```python\n(.*?)```", readme, re.S)[1]
    exec(example, {})
    assert capsys.readouterr().out.strip() == example.rsplit("# ", 1)[1].strip()
