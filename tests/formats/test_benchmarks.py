"""Shops, projects and tardiness files. The expected instances are written out, or come from psplib and fjsplib."""

import json
import re
import warnings

import fjsplib
import psplib
import pytest
from command_line import run

from hardsched.api.inputs import take
from hardsched.kernel.errors import InputError

SHOP = [("j1.1", {"m0": 30}), ("j1.2", {"m2": 20}), ("j1.3", {"m1": 70})]
SHOP += [("j2.1", {"m2": 40}), ("j2.2", {"m1": 0}), ("j2.3", {"m0": 60})]
ROWS = [("j1.1", {"m0": 30}), ("j1.2", {"m1": 20}), ("j1.3", {"m2": 70})]
ROWS += [("j2.1", {"m0": 40}), ("j2.2", {"m1": 0}), ("j2.3", {"m2": 60})]
PAIRS = "2 3\n0 30 2 20 1 70\n2 40 1 0 0 60\n"
TIMES, MACHINES = "30 20 70\n40 0 60\n", "1 3 2\n3 2 1\n"
TAILLARD = "Nb of jobs, Nb of Machines, Time seed, Machine seed, Upper bound, Lower bound\n2 3 873 12 9 8\n"
TAILLARD_FLOW = "number of jobs, number of machines, initial seed, upper bound and lower bound :\n2 3 873 9 8\n"
OTHER = "1 2\n1 5 0 6\n"
RECORDS = [
    {"job": int(id_[1]) - 1, "operation": int(id_[3]) - 1, "machine": int(machine[1]), "duration": time}
    for id_, times in reversed(SHOP)
    for machine, time in times.items()
]
PATTERSON = "3 1\n\n2\n\n0 0 1 2\n5 1 1 3\n0 0 0\n"
PSPLIB = """****
jobs (incl. supersource/sink ):  3
****
PROJECT INFORMATION:
pronr.  #jobs rel.date duedate tardcost  MPM-Time
    1     1      0       5       2       5
****
PRECEDENCE RELATIONS:
jobnr.    #modes  #successors   successors
   1        1          1           2
   2        1          1           3
   3        1          0
****
REQUESTS/DURATIONS:
jobnr. mode duration  R 1  N 1
----
  1      1     0       0    0
  2      1     5       1    4
  3      1     0       0    0
****
RESOURCEAVAILABILITIES:
  R 1  N 1
    2    9
****
"""


def library(*texts):
    rule = " " + "+" * 29 + "\n"
    blocks = (f"\n instance x{n}\n\n{rule} Someone's 2x3 instance\n{text}" for n, text in enumerate(texts))
    return rule.join(blocks) + " ++++++++ EOF ++++++++\n"


def records(**keys):
    return json.dumps({"instance": "x", "machines": 3, "jobs": 2, "data": RECORDS} | keys, indent=1)


def operations(instance):
    return [(job.id, {m.id: job.work(m) for m in instance.machines_of(job)}) for job in instance.jobs]


@pytest.fixture
def read(tmp_path):
    def read(text, name="input.txt", encoding="utf-8", **parameters):
        """The instance, and its `read_as` with all warnings."""
        (tmp_path / name).write_bytes(text.encode(encoding))
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            given = take(tmp_path / name, parameters)
            return given.problem(), "\n".join([given.read_as, *(str(each.message) for each in caught)])

    return read


@pytest.mark.parametrize(
    ("text", "parameters"),
    [
        (PAIRS, {}),
        (PAIRS, {"machines": 3}),
        (PAIRS.replace("\n", "\r\n"), {"encoding": "utf-16"}),
        ("# by hand\n2,3,,,,\n0,30,2,20,1,70\n2,40,1,0,0,60\n", {}),
        ("2 3\n1 30 3 20 2 70\n3 40 2 0 1 60\n", {}),
        ("2 3\n0 30 2 20 1 70 -1 -1\n2 40 1 0 0 60 -1 -1\n", {}),
        (PAIRS.replace("\n", " "), {"format": "job-shop"}),
        ("2 3\n" + TIMES + MACHINES, {}),
        ("2 3\n" + TIMES + "0 2 1\n2 1 0\n", {}),
        (f"{TAILLARD}Times\n{TIMES}Machines\n{MACHINES}", {}),
        (f"{TAILLARD}Times\n{TIMES}Machines\n1 2 3\n2 1 3\n{TAILLARD}Times\n{TIMES}Machines\n{MACHINES}", {"index": 1}),
        (library(PAIRS, OTHER), {}),
        ("This file contains 2 instances.\n+++++++\n" + library(OTHER, PAIRS), {"index": 1}),
        (PAIRS + "+++++++\n" + library(OTHER), {"index": 0}),
        (records(), {}),
    ],
)
def test_job_shops(read, text, parameters):
    instance, said = read(text, **parameters)
    assert operations(instance) == SHOP and "2 jobs with 6 operations on 3 machines" in said
    assert [job.predecessors for job in instance.jobs] == [(), ("j1.1",), ("j1.2",), (), ("j2.1",), ("j2.2",)]


@pytest.mark.parametrize(
    ("text", "parameters"),
    [
        ("2 3\n0 30 1 20 2 70\n0 40 1 0 2 60\n", {}),
        ("2 3\n30 40\n20 0\n70 60\n", {"format": "flow-shop"}),
        ("2 3\n" + TIMES, {"format": "flow-shop"}),
        (TAILLARD_FLOW + "processing times :\n30 40\n20 0\n70 60\n", {}),
    ],
)
def test_flow_shops_say_that_published_optima_are_for_another_problem(read, text, parameters):
    instance, said = read(text, **parameters)
    assert operations(instance) == ROWS and instance.jobs[1].predecessors == ("j1.1",)
    assert said.startswith("a flow shop") and "one order of the jobs on all machines" in said


def test_a_square_flow_shop_has_a_row_for_each_machine(read):
    assert [job.time for job in read("2 2\n1 2\n3 4\n", format="flow-shop")[0].jobs] == [1, 3, 2, 4]


def test_open_shops(read):
    bare, _ = read("2 3\n" + TIMES, format="open-shop")
    titled, _ = read(f"{TAILLARD_FLOW}processing times :\n{TIMES}machines :\n{MACHINES}")
    assert (operations(bare), operations(titled)) == (ROWS, SHOP)
    assert [(job.resources, job.predecessors) for job in titled.jobs] == [(("j1",), ())] * 3 + [(("j2",), ())] * 3


@pytest.mark.parametrize("text", ["2 2 1.33\n2 2 1 3 2 1 1 2 4\n1 1 2 5\n", "2 2\n2 2 0 3 1 1 1 1 4\n1 1 1 5\n"])
def test_flexible_job_shops(read, text):
    assert operations(read(text)[0]) == [("j1.1", {"m0": 3, "m1": 1}), ("j1.2", {"m1": 4}), ("j2.1", {"m1": 5})]


def test_a_sum_counts_each_job_once(read):
    assert [job.weight for job in read(PAIRS, objective="total-completion")[0].jobs] == [0, 0, 1, 0, 0, 1]


@pytest.mark.parametrize(
    "text", [PATTERSON, PSPLIB, PSPLIB.replace("RESOURCEAVAILABILITIES:", "RESOURCE AVAILABILITIES")]
)
def test_projects(read, text):
    instance, said = read(text)
    assert operations(instance) == [("j1", {"m0": 0}), ("j2", {"m1": 5}), ("j3", {"m2": 0})]
    assert [(job.predecessors, job.demands) for job in instance.jobs] == [
        ((), None),
        (("j1",), {"R1": 1}),
        (("j2",), None),
    ]
    assert instance.capacities == {"R1": 2} and ("N1 is left out" in said) == (text != PATTERSON)


def test_a_projects_release_date_holds_for_all(read):
    assert {job.release for job in read(PSPLIB.replace("1      0       5", "1      7       5"))[0].jobs} == {7}


@pytest.mark.parametrize("parameters", [{"name": "wt2.txt"}, {"jobs": 2}])
def test_tardiness_files(read, parameters):
    instance, _ = read("9 9 9 9\n9 9 1 2\n3 4 5 -6\n", index=1, **parameters)
    assert [(job.id, job.time, job.weight, job.due) for job in instance.jobs] == [("j1", 1, 3, 5), ("j2", 2, 4, -6)]
    assert (instance.objective, len(instance.machines)) == ("weighted-tardiness", 1)


@pytest.mark.parametrize(
    ("text", "parameters", "cause"),
    [
        ("2 3\n" + TIMES, {}, "format=open-shop.*format=flow-shop.*format=unrelated"),
        (PAIRS, {"machines": 2}, "a job shop on 3 machines"),
        (PAIRS, {"capacity": 99}, "a job shop"),
        (PAIRS, {"problem": "3-partition"}, "a job shop"),
        (PAIRS, {"index": 1}, "holds 1 instance"),
        (PAIRS, {"objective": "total-tardiness"}, "needs due dates"),
        (PAIRS, {"objective": "makspan"}, "the nearest is 'makespan'"),
        (PAIRS, {"format": "flow-shop"}, "line 2: job 1 does not pass"),
        (PAIRS.replace("2 40", "7 40"), {"format": "job-shop"}, "line 3: a machine of job 2"),
        (PAIRS.replace("40", "x"), {"format": "job-shop"}, "line 3: expected a number, not 'x'"),
        (PAIRS.replace("40", "-4"), {}, "line 3: a time of job 2"),
        (PAIRS[:-4], {"name": "a.jss"}, "line 3: job 2 needs pairs"),
        (library(OTHER, PAIRS[:-4] + "\n"), {"index": 1}, "line 16: job 2 needs pairs"),
        (records(machines=2), {}, r"line \d+: there is no machine 2"),
        (records(jobs=3), {}, "line 4: the file announces 3 jobs"),
        (records(precedences=[]), {}, "precedences"),
        ("2 2\n1 1 0 3\n1 1 2 5\n", {"format": "flexible-job-shop"}, "line 3: .* no machine 2"),
        ("2 2 1\n1 1 1 3\n2 1 2 5\n", {"name": "a.fjs"}, "line 3: .* operation 2 of job 2 is missing"),
        ("3 1 2\n0 1\n1 0 43\n2 0 64 1 71\n1 1 43\n", {}, "a list of arcs"),
        ("3 1\n2\n0 0 1 2\n5 1 1 1\n0 0 0\n", {}, r"line \d: .* a cycle"),
        (PATTERSON + "4\n", {"name": "a.rcp"}, "line 8: .* 1 more number"),
        ("1 1 0 0\n0 1 1 1 [0]\n1 1 1 2 [-3]\n2 1 0\n", {}, "line 2: .* time lags"),
        (PSPLIB.replace("2        1          1", "2        3          1"), {}, "line 11: this is a multi-mode project"),
        (PSPLIB.replace("2    9", "2    3"), {}, "line 23: the nonrenewable resource N1 binds"),
        (PSPLIB.replace("):  3", "):  4"), {}, "line 8: .* the header says 4"),
        (PSPLIB.replace("5       1    4", "5       1"), {}, "line 18: .* N1 is missing"),
        (PSPLIB.partition("RESOURCEA")[0], {}, "RESOURCEAVAILABILITIES is missing"),
        ("1 2 3\n4 5 6\n", {"format": "tardiness"}, "jobs=N"),
        ("1 2 3\n4 5 6\n", {"name": "wt40.txt"}, "line 2: .* 120 numbers"),
    ],
)
def test_faults_are_named(read, text, parameters, cause):
    with pytest.raises(InputError, match=cause):
        read(text, **parameters)


@pytest.mark.parametrize(
    ("text", "format_"),
    [
        (f"{TAILLARD}Times\n{TIMES}Machines\n{MACHINES}", "job-shop"),
        (PAIRS, "open-shop"),
        ("2 3\n" + TIMES, "flow-shop"),
        ("2 2\n2 2 0 3 1 1 1 1 4\n1 1 1 5\n", "flexible-job-shop"),
        (PATTERSON, "patterson"),
        (PSPLIB, "psplib"),
    ],
    ids=lambda value: value[:9],
)
def test_any_damaged_number_gives_an_instance_or_a_message(read, text, format_):
    for found in re.finditer("[0-9]+", text):
        for wrong in ("", "0", "-1", "9" * 12):
            try:
                read(text[: found.start()] + wrong + text[found.end() :], format=format_)
            except InputError as error:
                assert error.file


def test_published_projects_agree_with_psplib(shared):
    for path in sorted((shared / "data" / "projects").iterdir(), reverse=True)[::6]:
        theirs, ours = psplib.parse(path, "psplib" if path.suffix == ".sm" else "patterson"), take(path, {}).problem()
        assert [*ours.capacities.values()] == [resource.capacity for resource in theirs.resources]
        for job, activity in zip(ours.jobs, theirs.activities, strict=True):
            demands = [(job.demands or {}).get(name, 0) for name in ours.capacities]
            assert (job.time, demands) == (activity.modes[0].duration, activity.modes[0].demands)
            assert [n for n, other in enumerate(ours.jobs) if job.id in other.predecessors] == sorted(
                activity.successors
            )


def test_published_flexible_job_shops_agree_with_fjsplib(shared):
    for path in (shared / "data" / "shops").glob("mk*"):
        theirs = [{f"m{machine}": time for machine, time in each} for job in fjsplib.read(path).jobs for each in job]
        assert [times for _, times in operations(take(path, {}).problem())] == theirs


@pytest.mark.parametrize(
    ("name", "parameters", "optimum"),
    [
        ("misread/job-shop.txt", [], 6),
        ("misread/job-shop.txt", ["-pmachines=2"], 6),
        ("data/shops/ft06-jsplib", [], 55),
        ("data/shops/ta4x4_1os.txt", ["-pformat=open-shop"], 193),
        ("data/projects/pat1.rcp", [], 19),
    ],
)
def test_published_optima(shared, name, parameters, optimum):
    assert run("solve", shared / name, "--json", "--time-limit=300", *parameters).json["value"] == optimum
