"""The docs' examples run, their links lead somewhere, and the field reference is current."""

import doctest
import re
import shlex
import subprocess
import sys

import pytest

from core.cli.arguments import main
from docs.generate_fields import FILE, reference
from tests.support import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
COMMANDS = [
    example
    for page in PAGES
    for block in re.findall(r"```console\n(.*?)```", page.read_text(encoding="utf-8"), re.DOTALL)
    for example in re.findall(r"^\$ wearplan (.*)\n((?:[^$].*\n)*)", block, re.MULTILINE)
]


def test_the_python_examples_run():
    command = [sys.executable, "-m", "doctest", "-v", "-o", "ELLIPSIS", "docs/python.md"]
    run = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    assert re.search(r"\b[1-9]\d* passed", run.stdout)
    assert run.returncode == 0, run.stdout


@pytest.mark.parametrize(("arguments", "shown"), COMMANDS, ids=[arguments for arguments, _ in COMMANDS])
def test_the_commands_print_what_the_docs_show(arguments, shown, capsys, monkeypatch):
    monkeypatch.chdir(ROOT)
    assert main(shlex.split(arguments)) == 0
    printed = capsys.readouterr().out
    assert doctest.OutputChecker().check_output(shown, printed, doctest.ELLIPSIS), printed


def test_the_field_reference_is_current():
    assert FILE.read_text(encoding="utf-8") == reference(), "run: make docs"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    prose = re.sub(r"`[^`]*`", "", page.read_text(encoding="utf-8"))
    targets = re.findall(r"\]\((?!https?:|#)([^)#]+)", prose)
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text(encoding="utf-8")
    assert [page.name for page in PAGES[1:] if f"docs/{page.name}" not in readme] == []
