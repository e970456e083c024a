"""Installed from a wheel or a git URL, Wearplan solves and serves outside the checkout."""

import json
import os
import shutil
import subprocess
import sys
import venv

import pytest

from core.registry import MODEL_NAMES, model_named
from tests.browser.driver import serve
from tests.support import CASES, ROOT

pytestmark = [
    pytest.mark.xdist_group("installed"),
    pytest.mark.skipif(not os.environ.get("CI"), reason="it downloads every dependency again: set CI=true to run it"),
]
CLEAN = {name: value for name, value in os.environ.items() if not name.startswith("PYTHON")}


def run(*command, cwd):
    return subprocess.run(command, cwd=cwd, env=CLEAN, check=True, stdout=subprocess.PIPE, text=True).stdout


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """Holds a clone of the checkout, an empty environment, and a user's folder with a `core` of its own."""
    folder = tmp_path_factory.mktemp("installed")
    run("git", "clone", "--quiet", ROOT, "clone", cwd=folder)
    venv.create(folder / "env")
    (folder / "work" / "core").mkdir(parents=True)
    (folder / "work" / "core" / "__init__.py").write_text("raise SystemExit('the wrong core')")
    shutil.copy(CASES / "spares-single-machine.json", folder / "work" / "machine.json")
    return folder


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_it_solves_and_serves(folder, source, visit):
    programs, work = folder / "env" / "bin", folder / "work"
    pip = (sys.executable, "-m", "pip", "--quiet", "--python", programs / "python")
    target = f"git+{(folder / 'clone').as_uri()}"
    if source == "wheel":
        run(sys.executable, "-m", "build", "--wheel", "--outdir", "dist", "clone", cwd=folder)
        [target] = (folder / "dist").glob("*.whl")
    run(*pip, "install", "--no-compile", target, cwd=work)
    try:
        result = json.loads(run(programs / "wearplan", "solve", "machine.json", "--json", cwd=work))
        assert round(result["figures"]["cost"], 3) == 167.302
        count = "from wearplan.core.registry import *; print([len(model_named(name).examples) for name in MODEL_NAMES])"
        expected = [len(model_named(name).examples) for name in MODEL_NAMES]
        assert json.loads(run(programs / "python", "-c", count, cwd=work)) == expected
        with serve(command=[programs / "wearplan"], cwd=work, env=CLEAN) as (url, _):
            link = run(programs / "wearplan", "link", "machine.json", "--base", url, cwd=work).strip()
            visitor = visit(link)
            assert "3 standbys" in visitor.answer()
            assert not visitor.page.get_by_role("button", name="Deploy").count(), "config.toml was not installed"
            assert visitor.open(url).page.get_by_alt_text("A sketch").count() == len(MODEL_NAMES) + 1
    finally:
        run(*pip, "uninstall", "--yes", "wearplan", cwd=work)
