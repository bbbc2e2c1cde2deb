"""The kernel is small, stands alone, and refuses what it does not know."""

import ast
import io
import json
import pkgutil
import shutil
import subprocess
import sys
import tokenize
from dataclasses import replace
from importlib import import_module
from pathlib import Path

import pytest
from command_line import edit
from rule_names import MODULES

import hardsched
from hardsched import InputError, Job, Machine, Placement, Schedule, Scheduling, Violation
from hardsched.kernel import rulebook
from hardsched.kernel.__main__ import verdict
from hardsched.kernel.objectives import OBJECTIVES
from hardsched.kernel.scope import BASIC_FEATURES
from hardsched.reductions import catalogue
from hardsched.schedulers import choice

PACKAGE = Path(hardsched.__file__).parent
KERNEL = PACKAGE / "kernel"
LOADED = "print(*(name for name in sys.modules if name.startswith('hardsched')))"


def lines_of_code(path):
    text = path.read_text(encoding="utf-8")
    strings = [each for each in ast.walk(ast.parse(text)) if type(getattr(each, "value", None)) is ast.Constant]
    prose = {line for each in strings if type(each) is ast.Expr for line in range(each.lineno, each.end_lineno + 1)}
    tokens = [each for each in tokenize.generate_tokens(io.StringIO(text).readline) if each.string.strip()]
    code = {line for each in tokens if each.type != tokenize.COMMENT for line in range(each.start[0], each.end[0] + 1)}
    return len(code - prose)


def python(script, *arguments, **options):
    return subprocess.run([sys.executable, "-c", script, *arguments], capture_output=True, text=True, **options)


def test_it_is_small():
    assert sum(map(lines_of_code, KERNEL.glob("*.py"))) <= 1800
    assert [path.name for path in KERNEL.iterdir() if (path / "__init__.py").exists()] == ["rules"]


def test_it_imports_only_itself_the_standard_library_and_msgspec():
    for path in KERNEL.rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_bytes())):
            names = [node.module] if isinstance(node, ast.ImportFrom) else []
            for name in [alias.name for alias in node.names] if isinstance(node, ast.Import) else names:
                assert name.partition(".")[0] in {*sys.stdlib_module_names, "msgspec"} or "hardsched.kernel" in name


@pytest.mark.parametrize("rule", MODULES, ids=lambda rule: rule.RULE)
def test_a_rule_states_its_theorem_and_is_checked_alone(rule, stored):
    assert "Statement." in rule.__doc__ and "Proof." in rule.__doc__
    path = next(path for path in stored.glob("*/*/certificate.json") if f'"rule": "{rule.RULE}"' in path.read_text())
    script = (
        f"import atexit, runpy, sys; atexit.register(lambda: {LOADED}); runpy._run_module_as_main('hardsched.kernel')"
    )
    done = python(script, path.parent)
    line, loaded = done.stdout.splitlines()
    assert done.returncode == 0 and line.startswith("verified")
    assert [name for name in loaded.split() if not name.startswith("hardsched.kernel")] == ["hardsched"]
    assert {each.__name__ for each in MODULES}.intersection(loaded.split()) == {rule.__name__}


def test_its_exit_codes(stored, tmp_path):
    for path in stored.glob("*/*/certificate.json"):
        assert verdict(path.parent)[0] == {"direct": 0, "reduction": 3}[json.loads(path.read_bytes())["basis"]]
    assert verdict(tmp_path)[0] == 2
    for name, key in (("hardsched-1/assignment-1-0", "lower"), ("hardsched-1-chains/coloring-to-dedicated", "value")):
        folder = shutil.copytree(stored / name, tmp_path / key)
        edit(folder / "certificate.json", lambda stated, key=key: stated.update({key: 10**6}))
        assert verdict(folder)[0] == 1


@pytest.mark.parametrize("name", ["3sat-to-1in3", "3satstar-to-two-times", "max3sat6-to-unrelated-cliques"])
def test_a_chain_loads_only_the_reductions_that_it_names(stored, name):
    folder = stored / "hardsched-1-chains" / name
    loaded = python(f"import sys, hardsched; hardsched.check(sys.argv[1]); {LOADED}", folder).stdout.split()
    named = [link["name"] for link in json.loads((folder / "certificate.json").read_bytes())["chain"]]
    assert {each for each in loaded if "_to_" in each} == {catalogue.named(each).module.__name__ for each in named}


def test_the_catalogue_lists_every_reduction_and_no_theorem_imports_another():
    found = pkgutil.walk_packages([str(PACKAGE / "reductions")], "hardsched.reductions.")
    modules = {module for each in found if hasattr(module := import_module(each.name), "NAME")}
    assert modules == {reduction.module for reduction in catalogue.everything().values()}
    assert all(name == reduction.name for name, reduction in catalogue.everything().items())
    assert not [each for module in modules for each in vars(module).values() if any(each is m for m in modules)]


@pytest.fixture(params=["feature", "objective"])
def strangers(request, monkeypatch):
    """Instances that nothing can know, because of a feature or an objective that the model has only just gained."""
    monkeypatch.setitem(OBJECTIVES, "earliness", replace(OBJECTIVES["total-completion"], name="earliness"))
    names = ["earliness"] if request.param == "objective" else [name for name in OBJECTIVES if name != "earliness"]
    instances = [Scheduling(name, [Machine("a"), Machine("b")], [Job("x", 1, due=1), Job("y", 1)]) for name in names]
    for instance in instances:  # Only the stranger is left to refuse, since the basic scopes do not list due dates.
        vars(instance)["features"] = frozenset({"setup"} if request.param == "feature" else ())
    return instances


def test_every_rule_engine_and_command_refuses_what_it_does_not_know(strangers):
    for instance in strangers:
        for rule in MODULES:
            with pytest.raises(Violation, match="does not apply"):
                (rulebook.encoded if hasattr(rule, "encode") else rulebook.proved_bound)(instance, rule.RULE, ())
        for name in choice.ENGINES:
            with pytest.raises(InputError, match=r"setup|objective must be"):
                choice.named(name, instance)
        schedule = Schedule([Placement("x", "a"), Placement("y", "b")])
        for command in (hardsched.solve, hardsched.certify, lambda each, given=schedule: hardsched.check(each, given)):
            with pytest.raises(InputError, match=r"setup|earliness"):
                command(instance)


def test_scopes_name_only_what_exists():
    fields = {name for record in (Scheduling, Machine, Job) for name in record.__struct_fields__}
    assert set(BASIC_FEATURES.split()) <= fields
    for scope in [rule.SCOPE for rule in MODULES] + [engine.scope for engine in choice.ENGINES.values()]:
        assert set(scope.objectives.split()) <= set(OBJECTIVES)
        assert set(f"{scope.handles} {scope.ignores}".split()) <= fields
    assert not [engine.name for engine in choice.ENGINES.values() if engine.scope.ignores]


@pytest.mark.parametrize("has_schedule", [True, False])
def test_a_field_that_is_added_to_the_model_is_refused_until_it_is_handled(tmp_path, has_schedule):
    hardsched.certify(Scheduling("makespan", [Machine("a")], [Job("x", 2), Job("y", 3)]), output=tmp_path / "bundle")
    if not has_schedule:
        (tmp_path / "bundle" / "schedule.json").unlink()
        edit(tmp_path / "bundle" / "certificate.json", lambda stated: stated.update(value=None, status="unknown"))
    shutil.copytree(KERNEL, tmp_path / "hardsched" / "kernel")
    (tmp_path / "hardsched" / "__init__.py").touch()
    model = tmp_path / "hardsched" / "kernel" / "model.py"
    model.write_bytes(
        model.read_bytes().replace(b"    weight: Exact = 1\n", b"    weight: Exact = 1\n    rebate: Exact = 0\n")
    )
    script = "import runpy; runpy._run_module_as_main('hardsched.kernel')"
    assert python(script, "bundle", cwd=tmp_path).returncode == 0
    edit(tmp_path / "bundle" / "instance.json", lambda instance: instance["jobs"][1].update(rebate=1))
    done = python(script, "bundle", cwd=tmp_path)
    assert done.returncode in (1, 2) and "does not handle 'rebate'" in done.stdout + done.stderr
