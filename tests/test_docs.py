"""Runs each page's `console` commands in order. A command exits with 0 unless its comment says `# exit N`."""

import os
import re
import runpy
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from command_line import run
from rule_names import ALL_RULES

import hardsched
from hardsched.cli.commands import COMMANDS
from hardsched.cli.parsing import parser_for

ROOT = Path(__file__).resolve().parents[1]
COMMAND = re.compile(r"^\$ hardsched (.*?)(?: +# exit (\d))?$", re.MULTILINE)
PAGES = [page for page in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))] if COMMAND.search(page.read_text())]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_commands_of_a_page_run(page, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", str(Path(sys.executable).parent), prepend=os.pathsep)
    for command, code in COMMAND.findall(page.read_text()):
        ran = run(*shlex.split(command))
        assert ran.code == int(code or 0), (command, ran)


def test_the_python_of_the_readme_runs(monkeypatch):
    monkeypatch.chdir(ROOT)
    blocks = re.findall(r"```python\n(.*?)```", (ROOT / "README.md").read_text(), re.DOTALL)
    assert blocks
    for block in blocks:
        exec(block, {})


def test_the_catalogue_is_current():
    assert (ROOT / "docs" / "catalogue.md").read_text() == runpy.run_path(ROOT / "docs" / "make_catalogue.py")["page"]()


def test_every_link_leads_to_a_file():
    for page in [ROOT / "README.md", *ROOT.glob("docs/**/*.md")]:
        for target in re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text()):
            assert (page.parent / target).exists(), (page.name, target)


def test_every_rule_is_argued():
    text = (ROOT / "docs" / "certificates.md").read_text()
    assert [rule for rule in ALL_RULES if f"`{rule}`" not in text] == []


@pytest.mark.parametrize("command", COMMANDS, ids=lambda command: command.name)
def test_each_help_has_an_example_that_parses(command):
    example = run(command.name, "--help").out.partition("example:")[2].partition(" >")[0]
    assert parser_for(COMMANDS).parse_args(shlex.split(example)[1:]).command == command.name


def test_the_versions_agree():
    assert run("--version").out.split() == ["hardsched", hardsched.__version__]
    assert f"version: {hardsched.__version__}\n" in (ROOT / "CITATION.cff").read_text()


def test_bash_completes_a_reduction():
    words = "COMP_WORDS=(hardsched certify x --via 3sat-to-bip); COMP_CWORD=4; _shtab_hardsched; echo ${COMPREPLY[@]}"
    script = run("completion", "bash").out + words
    printed = subprocess.run(["bash"], input=script, capture_output=True, text=True).stdout
    assert sorted(printed.split()) == ["3sat-to-bipartite-makespan", "3sat-to-bipartite-sum"]
