"""The declared floors. `make floors` tries them by installing them."""

import re
from pathlib import Path

PROJECT = (Path(__file__).resolve().parents[1] / "pyproject.toml").read_text()
REQUIRED = re.findall(r'"(.*)"', re.search(r"^dependencies = \[$(.*?)^\]", PROJECT, re.MULTILINE | re.DOTALL)[1])
FLOORS = dict(requirement.partition(">=")[::2] for requirement in REQUIRED)


def test_every_dependency_has_a_floor():
    assert [name for name, floor in FLOORS.items() if not floor] == []


def test_hypothesis_has_the_module_that_validate_imports():
    """`hypothesis.internal.conjecture.providers` is missing as late as 6.124.0."""
    assert tuple(map(int, FLOORS["hypothesis"].split("."))) >= (6, 125)


def test_msgspec_checks_a_replaced_job():
    """`replace` calls `__post_init__` from 0.21 on. Before, `validate` met jobs with lists in place of tuples."""
    assert tuple(map(int, FLOORS["msgspec"].split("."))) >= (0, 21)
