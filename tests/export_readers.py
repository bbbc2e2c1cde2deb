"""Each real reader, as a function from an exported file to what the solver writes."""

import re
import shutil
import subprocess
from pathlib import Path

import pytest


def _run(*command):
    if shutil.which(command[0]) is None:
        pytest.skip(f"{command[0]} is not installed")
    return subprocess.run(command, capture_output=True, text=True, timeout=60)


def highs(file, style=0):
    highspy = pytest.importorskip("highspy")
    solver = highspy.Highs()
    solver.setOptionValue("output_flag", False)
    solver.setOptionValue("mip_rel_gap", 0)
    assert solver.readModel(str(file)) == highspy.HighsStatus.kOk
    solver.run()
    solver.writeSolution(str(file.with_suffix(".sol")), style)
    return file.with_suffix(".sol").read_text()


def cbc(file):
    done = _run("cbc", file, "solve", "solution", file.with_suffix(".sol"))
    assert not re.search(r"[1-9]\d* errors|ERROR|###|Bad image", done.stdout), done.stdout
    return file.with_suffix(".sol").read_text()


def scip(file):
    solution = file.with_suffix(".sol")
    _run("scip", "-c", f"read {file}", "-c", "optimize", "-c", f"write solution {solution}", "-c", "quit")
    return solution.read_text()


def glpsol(file, *options, writing="-o"):
    reading = {".lp": "--lp", ".mps": "--freemps"}[file.suffix]
    done = _run("glpsol", reading, file, *options, writing, file.with_suffix(".sol"))
    assert done.returncode == 0, done.stdout
    assert "warning" not in done.stdout, done.stdout
    return file.with_suffix(".sol").read_text()


def glpsol_raw(file):
    return glpsol(file, writing="-w")


def clasp(file, *options):
    done = _run("clasp", *options, file)
    assert done.returncode in (10, 20, 30), done.stderr
    return done.stdout


def clasp_on_old_wcnf(file):
    """clasp 3.3 reads only the format from before 2022, so the file goes through the command in the manual."""
    manual = (Path(__file__).resolve().parents[1] / "docs" / "exports.md").read_text()
    program = re.search(r"^awk '(.*?)'", manual, re.MULTILINE | re.DOTALL)[1]
    (old := file.with_name("old.wcnf")).write_text(_run("awk", program, file, file).stdout)
    return clasp(old)


def cadical(file):
    done = _run("cadical", "--strict", file)
    assert done.returncode in (10, 20), done.stderr
    return done.stdout


def rc2(file):
    from pysat.examples.rc2 import RC2, RC2Stratified
    from pysat.formula import WCNF

    formula = WCNF(from_file=str(file))
    with (RC2Stratified if len(set(formula.wght)) > 1 else RC2)(formula, minz=True) as solver:
        model = solver.compute()
        if model is None:
            return "s UNSATISFIABLE\n"
        return f"s OPTIMUM FOUND\no {solver.cost}\nv {' '.join(map(str, model))}\n"


def minizinc(file, *options):
    done = _run("minizinc", "--solver", "gecode", *options, file)
    assert done.returncode == 0, done.stderr
    return done.stdout


def opb(file):
    """Reads by the competition's grammar, sharing nothing with the writer, and solves with CP-SAT."""
    from ortools.sat.python import cp_model

    first, *rest = file.read_text().splitlines()
    variables, constraints = map(int, re.fullmatch(r"\* #variable= (\d+) #constraint= (\d+)", first).groups())
    objective, *rows = (line for line in rest if not line.startswith("*"))
    assert len(rows) == constraints
    model = cp_model.CpModel()
    x = {f"x{number}": model.new_bool_var("") for number in range(1, variables + 1)}
    terms = r"((?:[+-]\d+ x\d+ )+)"

    def total(text):
        cells = text.split()
        return sum(int(factor) * x[name] for factor, name in zip(cells[::2], cells[1::2]))

    model.minimize(cost := total(re.fullmatch(f"min: {terms};", objective)[1]))
    for row in rows:
        left, sense, right = re.fullmatch(rf"{terms}(>=|=) (-?\d+) ;", row).groups()
        model.add(total(left) == int(right) if sense == "=" else total(left) >= int(right))
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    if (status := solver.solve(model)) == cp_model.INFEASIBLE:
        return "s UNSATISFIABLE\n"
    assert status == cp_model.OPTIMAL
    literals = " ".join(name if solver.value(variable) else f"-{name}" for name, variable in x.items())
    return f"o {solver.value(cost)}\ns OPTIMUM FOUND\nv {literals}\n"
