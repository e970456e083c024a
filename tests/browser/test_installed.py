"""Installed from a wheel or a git URL, Wearplan solves and serves outside the checkout."""

import contextlib
import json
import os
import re
import shutil
import subprocess
import sys
import venv

import pytest

from core.registry import MODEL_NAMES
from tests.browser.driver import serve
from tests.browser.protocol import User
from tests.pages.support import plain
from tests.support import CASES, ROOT, case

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


@contextlib.contextmanager
def installed(folder, target):
    """Checks that all files arrive and that the command solves. Yields the command and its server's address."""
    pip = (sys.executable, "-m", "pip", "--quiet", "--python", folder / "env" / "bin" / "python")
    wearplan, work = folder / "env" / "bin" / "wearplan", folder / "work"
    run(*pip, "install", "--no-compile", target, cwd=work)
    try:
        [package] = (folder / "env").glob("lib/python*/site-packages/wearplan")
        needed = run("git", "ls-files", "app.py", "core", "pages", ".streamlit", cwd=folder / "clone").split()
        assert [name for name in needed if not (package / name).exists()] == []
        result = json.loads(run(wearplan, "solve", "machine.json", "--json", cwd=work))
        assert round(result["figures"]["cost"], 3) == 167.302
        with serve(command=[wearplan], cwd=work, env=CLEAN) as (url, _):
            yield wearplan, url
    finally:
        run(*pip, "uninstall", "--yes", "wearplan", cwd=work)


def check_the_promises(folder):
    """Every public name, the examples of docs/python.md and every frozen sample, with only the wheel's code."""
    python, manual, away = folder / "env" / "bin" / "python", ROOT / "docs" / "python.md", folder / "away"
    shutil.copytree(folder / "clone" / "tests", away / "tests")
    of_models, of_core = (
        [name for cell in re.findall(r"^\| (`.*?) \|", part, re.MULTILINE) for name in re.findall(r"`(\w+)", cell)]
        for part in manual.read_text(encoding="utf-8").split("## `wearplan.core`")
    )
    modules = {"wearplan.core": of_core} | {f"wearplan.core.{name}": of_models for name in MODEL_NAMES}
    run(python, "-c", "\n".join(f"from {name} import {', '.join(names)}" for name, names in modules.items()), cwd=away)
    run(python, "-m", "doctest", "-o", "ELLIPSIS", manual, cwd=away)
    [package] = (folder / "env").glob("lib/python*/site-packages/wearplan")
    frozen = [sys.executable, "-m", "pytest", "-q", "--import-mode=importlib", "tests/frozen"]
    subprocess.run(frozen, cwd=away, env=CLEAN | {"PYTHONPATH": str(package)}, check=True)


def test_from_a_wheel(folder, visit):
    run(sys.executable, "-m", "build", "--wheel", "--outdir", "dist", "clone", cwd=folder)
    with installed(folder, *(folder / "dist").glob("*.whl")) as (wearplan, url):
        check_the_promises(folder)
        visitor = visit(run(wearplan, "link", "machine.json", "--base", url, cwd=folder / "work").strip())
        assert "3 standbys" in visitor.answer()
        assert not visitor.page.get_by_role("button", name="Deploy").count(), "config.toml is not read"


def test_from_a_git_url(folder):
    with installed(folder, f"git+{(folder / 'clone').as_uri()}") as (_, url):
        user = User(url, case("spares-single-machine"))
        with user.socket:
            screen = user.run()
    assert (plain(screen.figures["Total cost"]), screen.errors) == ("167.3", [])
