"""Installed from a wheel or a git URL, Wearplan solves and serves outside the checkout."""

import contextlib
import json
import os
import shutil
import subprocess
import sys
import venv

import pytest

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


def test_from_a_wheel(folder, visit):
    run(sys.executable, "-m", "build", "--wheel", "--outdir", "dist", "clone", cwd=folder)
    with installed(folder, *(folder / "dist").glob("*.whl")) as (wearplan, url):
        visitor = visit(run(wearplan, "link", "machine.json", "--base", url, cwd=folder / "work").strip())
        assert "3 standbys" in visitor.answer()
        assert not visitor.page.get_by_role("button", name="Deploy").count(), "config.toml is not read"


def test_from_a_git_url(folder):
    with installed(folder, f"git+{(folder / 'clone').as_uri()}") as (_, url):
        user = User(url, case("spares-single-machine"))
        with user.socket:
            screen = user.run()
    assert (plain(screen.figures["Total cost"]), screen.errors) == ("167.3", [])
