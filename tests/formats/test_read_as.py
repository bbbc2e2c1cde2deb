"""Every command that reads a file says what it took the file for."""

import pytest
from command_line import EXAMPLES, run

import hardsched

GRAPH = "a DIMACS graph: 10 vertices and 15 edges"
JOBS = "a list of jobs for identical machines: 3 jobs on 2 machines, for makespan"


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("read_as")
    (folder / "jobs.txt").write_text("p p_cmax 3 2\n5 4 3 0\n")
    (folder / "plan.yaml").write_text("name: two\ninstances: [{family: binpacking-to-makespan, size: 6, seeds: 2}]\n")
    hardsched.certify(folder / "jobs.txt", output=folder / "bundle")
    hardsched.suite(folder / "plan.yaml", folder / "suite")
    return folder


@pytest.mark.parametrize(
    ("command", "expected"),
    [
        ("solve jobs.txt", JOBS),
        ("solve PETERSEN", GRAPH),
        ("reduce PETERSEN --via coloring-to-dedicated", GRAPH),
        ("certify PETERSEN --via coloring-to-dedicated", GRAPH),
        ("certify jobs.txt", JOBS),
        ("check bundle", "a bundle: 3 jobs on 2 machines, for makespan"),
        ("check jobs.txt bundle/schedule.json", f"{JOBS}; and a schedule of 3 placements"),
        ("check suite", "the suite 'two': 2 instances"),
        ("export jobs.txt --to lp -o model.lp", JOBS),
        ("show jobs.txt -o chart.svg", JOBS),
        ("show suite -o suite.svg", "the suite 'two': 2 instances"),
        ("suite plan.yaml -o suite", "the suite 'two': 2 instances"),
        ("test-solver suite --solver cp-sat", "the suite 'two': 2 instances"),
        ("validate DRAFT --time-limit 0", "a reduction from coloring to scheduling"),
    ],
)
def test_a_command_says_what_it_read(folder, monkeypatch, command, expected):
    monkeypatch.chdir(folder)
    paths = {"PETERSEN": EXAMPLES / "petersen.col", "DRAFT": EXAMPLES / "tutorial" / "draft.py"}
    arguments = [paths.get(word, word) for word in command.split()]
    assert run(*arguments, "--json").json["read_as"] == expected
    assert run(*arguments).out.splitlines()[0].removeprefix("read as").strip() == expected


@pytest.mark.parametrize(("name", "cause"), [("cardinality.cnf", "cardinality"), ("xor.cnf", "XOR")])
def test_extended_formulas_are_named(shared, name, cause):
    ran = run("solve", shared / "misread" / name)
    assert ran.code == 2 and cause in ran.err.replace(name, "")
