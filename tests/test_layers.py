import ast
import subprocess
import sys
from pathlib import Path

import pytest
from command_line import EXAMPLES

import hardsched

PACKAGE = Path(hardsched.__file__).parent
LAYERS = ("kernel", "processes", "problems", "formats", "reductions", "sat", "exports", "schedulers", "certify")
LAYERS += ("generators", "validation", "harness", "report", "api", "cli")


def imported_by(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def test_a_folder_imports_only_from_those_above_it():
    for path in PACKAGE.rglob("*.py"):
        own = path.relative_to(PACKAGE).parts[0].removesuffix(".py")
        for name in imported_by(path) if not own.startswith("__") else ():
            if name.startswith("hardsched."):
                assert LAYERS.index(name.split(".")[1]) <= LAYERS.index(own), f"{path} imports {name}"


def test_check_runs_where_no_solver_can_be_imported(tmp_path):
    hardsched.certify(EXAMPLES / "pigeons.cnf", "3sat-to-bipartite-makespan", output=tmp_path / "a", time_limit=3)
    hardsched.certify(EXAMPLES / "workshop.json", output=tmp_path / "b")
    script = """
import sys
untrusted = "pysat pysolvers ortools highspy numpy hardsched.schedulers hardsched.certify.prove hardsched.sat.cadical"
sys.modules.update(dict.fromkeys(untrusted.split()))
from hardsched.cli import main
sys.exit(max(main(["check", folder]) for folder in sys.argv[1:]))
"""
    done = subprocess.run(
        [sys.executable, "-c", script, tmp_path / "a", tmp_path / "b"], capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    assert done.stdout.count("verified") == 2


def test_importing_the_package_loads_no_heavy_library():
    heavy = {"networkx", "ortools", "pysat", "numpy", "hypothesis"}
    script = f"import sys, hardsched.cli, hardsched.schedulers.choice; print(sorted({heavy} & set(sys.modules)))"
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout.strip() == "[]"


@pytest.mark.parametrize(
    "script",
    [
        "import hardsched.certify.check.bundle, hardsched; assert hardsched.certify.check.bundle.check_bundle",
        "from hardsched import certify; import hardsched.certify.prove.bundles, hardsched.certify.check.lrat as lrat",
        "from hardsched.certify.check import lrat, bundle; from hardsched import *; import hardsched; assert list",
        "import hardsched; assert hardsched.strategies.cnfs and hardsched.problems.Job is hardsched.Job",
        "import hardsched.schedulers.adapters; assert hardsched.schedulers.adapters.linear_model",
        "import hardsched.limits, hardsched.errors; assert hardsched.errors.Violation is hardsched.Violation",
    ],
)
def test_released_names_work_in_any_order_of_imports(script):
    script += "; import inspect; assert inspect.isfunction(hardsched.certify) and not hasattr(hardsched, 'nothing')"
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


def test_type_checkers_see_the_public_names():
    imports = [node for node in ast.parse((PACKAGE / "__init__.pyi").read_bytes()).body if type(node) is ast.ImportFrom]
    assert {alias.asname for node in imports for alias in node.names if alias.asname} == set(hardsched.__all__)
