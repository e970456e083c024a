import ast
import subprocess
import sys
import tomllib

import pytest

from core.registry import MODEL_NAMES
from tests.support import ROOT

CORE = sorted((ROOT / "core").rglob("*.py"))


def imports(file):
    """Absolute names of what a file imports."""
    package = file.relative_to(ROOT).parent.parts
    for node in ast.walk(ast.parse(file.read_text())):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            base = package[: len(package) - node.level + 1] if node.level else ()
            yield from (".".join(filter(None, [*base, node.module, alias.name])) for alias in node.names)


def test_core_imports_nothing_of_the_ui():
    roots = {name.split(".")[0] for file in CORE for name in imports(file)}
    assert "numpy" in roots
    assert not roots & {"streamlit", "plotly", "pages", "wearplan"}


@pytest.mark.parametrize("model", MODEL_NAMES)
def test_a_model_loads_no_other_model(model):
    code = f"import sys, core.{model}; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, text=True).split()
    assert [name for name in MODEL_NAMES if f"core.{name}" in loaded] == [model]


def test_every_package_is_installed():
    listed = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["setuptools"]["packages"]
    folders = {file.parent for top in ("core", "pages") for file in (ROOT / top).rglob("*.py")}
    assert set(listed) == {"wearplan", *(".".join(["wearplan", *path.relative_to(ROOT).parts]) for path in folders)}
