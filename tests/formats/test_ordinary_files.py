"""Files as people have them, through the command line. The expected answers are worked out by hand."""

import gzip
import io
from fractions import Fraction

import pytest
from command_line import EXAMPLES, run

from hardsched.api.inputs import take
from hardsched.problems import BinPacking, Job, Machine, Scheduling, ThreePartition

YAML = """\
# Two machines
format: hardsched/1
kind: scheduling
objective: makespan
machines: [{id: m0}, {id: m1}]
jobs:
  - &first {id: a, time: 2.5}
  - <<: *first
    id: b
  - id: no
    time: 3
"""
TWO = [Machine("m0"), Machine("m1")]
PLAIN = Scheduling("makespan", TWO, [Job("a", Fraction(5, 2)), Job("b", 1200)])
SIX = ThreePartition([20, 23, 25, 30, 22, 30])


@pytest.fixture
def saved(tmp_path):
    def saved(content, name="input"):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return tmp_path / name

    return saved


def solve(path, *parameters):
    return run("solve", path, "--json", *(word for each in parameters for word in ("-p", each)))


def as_keys(parameters):
    return dict(each.split("=") for each in parameters.split())


@pytest.mark.parametrize(
    ("content", "parameters", "answer", "value", "warning"),
    [
        ("p cnf 2 2\n1 2 0\n-1 2 0\n1 -2 0\n-1 -2 0\n", "", "no", None, "says 2 clauses, but the file has 4"),
        ("p cnf 2 7\n1 2 0\n-1 0\n", "", "yes", None, "says 7 clauses, but the file has 2"),
        ("c was p cnf 5 1\np cnf 1 2\n-1 0\n1 0\n", "", "no", None, None),
        ("p cnf 1 2\n-1 0\n1 0", "", "no", None, None),
        ("C LOUD\nP CNF 1 2\n# note\n-1\t0 c why\n\n1\nc inside\n0 // end\n", "", "no", None, None),
        ("1 0\n-1 0\n", "format=cnf", "no", None, "no 'p cnf' header"),
        ("p edge 5 1\ne 4 5\n", "problem=independent-set", "no", 4, None),
        ("p edge 2 2\ne 1 1\ne 1 2\n", "", "yes", 2, "self-loop"),
        ("P EDGE 3 6\nE 1 2\nE 2 1\nE 2 3\nE 3 2\nE 1 3\nE 3 1\n", "", "yes", 3, None),
        ("p edge 4 3\ne 0 1\ne 1 2\ne 2 0\n", "problem=independent-set", "no", 2, "count from 0"),
        ("\ufeff>>graph6<<D~{\r\nA_\r\n", "index=0", "no", 5, None),
        ("\ufeff>>graph6<<D~{\r\nA_\r\n", "index=1", "yes", 2, None),
        ("My items\n3\n10\n6\n6\n6\n", "", "no", 3, None),
        ("Sizes of week 3\n6\n6\n6\n", "capacity=10", "no", 3, "skipped as a title"),
        ("4 4 4 4 4 6\n", "", "no", None, None),
    ],
)
def test_awkward_kinds(saved, content, parameters, answer, value, warning):
    ran = solve(saved(content), *parameters.split())
    assert (ran.code, ran.json["source"]["answer"], ran.json["source"].get("value")) == (0, answer, value)
    assert warning in ran.err if warning else not ran.err


@pytest.mark.parametrize(
    ("name", "parameters", "answer", "value", "warning"),
    [
        ("header-too-small.cnf", "", "no", None, "the file has 4"),
        ("header-too-large.cnf", "", "yes", None, "but the file has 2"),
        ("header-in-comment.cnf", "", "no", None, None),
        ("no-final-newline.cnf", "", "no", None, None),
        ("isolated.col", "problem=independent-set", "no", 3, None),
        ("self-loop.col", "", "yes", 2, "self-loop"),
        ("windows.g6", "index=0", "no", 4, None),
        ("windows.g6", "index=1", "yes", 2, None),
    ],
)
def test_real_awkward_files(shared, name, parameters, answer, value, warning):
    ran = solve(shared / "awkward" / name, *parameters.split())
    assert (ran.code, ran.json["source"]["answer"], ran.json["source"].get("value")) == (0, answer, value)
    assert warning in ran.err if warning else not ran.err


@pytest.mark.parametrize(
    ("content", "parameters", "message"),
    [
        ("p cnf 1 2\n1\n-1\n", "", "line 2: clauses must end with 0"),
        ("p cnf 3 9\n1 2 0\n-1 3 0\n2 -3", "", "line 4: the file is cut off"),
        ("job,time\na,3\n", "", "-p machines=M"),
        ("job,time\na,2,5\n", "machines=2", "line 2: the row has 3 cells"),
        ("job;time\na;1,200\n", "machines=2", "line 2: 1,200 may be 1200 or the decimal 1.200"),
        ("job;time\na;1.200\n", "machines=2", "line 2: 1.200 may be 1200"),
        ("job;time\na;1,5\nb;2.5\n", "machines=2", "line 3: '2.5' does not fit"),
        ("job,time\na,1:30\n", "machines=2", "line 2: the time of job 'a' must be a number"),
        ("job,time\na,1\n\na,2\n", "machines=2", "line 4: duplicate job id"),
        ("job,time\na,\n", "machines=2", "line 2: job 'a' has no time"),
        ("job,time\na,1\n,1\n", "machines=2", "line 3: the row has no job name"),
        ("job,time,duration\na,1,2\n", "machines=2", "mean the same"),
        ("job,time,count\na,1,2\nb,1", "machines=2", "line 3: the file is cut off"),
        ('job,time,clique\na,1,"x\nb,2,y\n', "machines=2", "line 2: a quote opens"),
        ("job,time,eligible\na,1,m7\n", "machines=2", "the table names 'm7'"),
        ("job,cost\n1,5\n2,6\n", "machines=2", "no column holds the times"),
        ("Nummer;Dauer\n7;5\n9;6\n", "machines=2", "no column of this table"),
        ("1 5\n2 6\n3 7\n", "capacity=9", "seems to number the rows"),
        ("1,5\n2,5\n", "capacity=9", "may be a decimal mark"),
        ("2\n10\n6\n6\n", "capacity=9", "reads as a bin packing file"),
        ("20\n30\n25\n23\n22\n30\n", "", "a wrong count, 20 for 4, or a plain list"),
        ("source,target\n", "", "empty but for its header"),
        (f"```yaml\n{YAML}```\n", "", "Markdown fence"),
        ('// mine\n{"kind": "cnf"}', "", "JSON allows no comments"),
        ("5 6 7 8\n", "", "Say what it is"),
        ("p cnf 1 1\n1 0\n", "machines=2", "but this file is cnf"),
        (YAML.replace("time: 3", "tmie: 3"), "", "line 11: unknown key 'tmie'"),
        (YAML.replace("id: b", "id: a"), "", "line 8: duplicate job id"),
        (YAML.replace("m1}]", "m1}"), "", "not valid YAML"),
    ],
)
def test_what_is_ambiguous_or_broken_is_refused_with_its_cause(saved, content, parameters, message):
    ran = solve(saved(content), *parameters.split())
    assert ran.code == 2 and message in ran.err


@pytest.mark.parametrize(
    ("content", "parameters", "expected"),
    [
        ("job,time\na,2.5\nb,1200\n", "machines=2", PLAIN),
        ("sep=;\nJobs, week 3;;\n;;\n;TASK;Duration (min)\n;a;2,5\n;;\n;b;1.200\n", "machines=2", PLAIN),
        ('Processing Time\tJob ID\n"2,5"\ta\n1 200\tb', "machines=m0,m1", PLAIN),
        ('"name","p_j"\r\n"a","2.5"\r\n"b","1,200"\r\n', "machines=2", PLAIN),
        ("job  time\na    5/2\nb    1.2e3\n", "machines=2", PLAIN),
        ("job;time\na;1,200\n", "machines=2 decimal=point", Scheduling("makespan", TWO, [Job("a", 1200)])),
        (
            "Times\n3\n4\n",
            "machines=2 objective=total-completion",
            Scheduling("total-completion", TWO, [Job("j1", 3), Job("j2", 4)]),
        ),
        (
            "job,m0,time on m1\na,3,4\nb,,5\n",
            "",
            Scheduling("makespan", TWO, [Job("a", times={"m0": 3, "m1": 4}), Job("b", None, {"m1": 5}, ["m1"])]),
        ),
        (
            "job,lathe,mill\na,3,-\n",
            "machines=lathe,mill",
            Scheduling("makespan", [Machine("lathe"), Machine("mill")], [Job("a", None, {"lathe": 3}, ["lathe"])]),
        ),
        (
            'id,time,W,Qty,Machines,resources,clique,part,blocking\na,3,2,4,"0, M1",x;y z,c,p,"[1, 2]"\nb,1\n',
            "machines=2 objective=weighted-completion",
            Scheduling(
                "weighted-completion",
                TWO,
                [Job("a", 3, None, ["m0", "m1"], 2, 4, "c", "p", ["x", "y z"], (1, 2)), Job("b", 1)],
            ),
        ),
        ("Numbers\n\n20\n23\n25\n30\n22\n30\n", "", SIX),
        ("[20, 23, 25, 30, 22, 30]", "", SIX),
        ("20,23,25,30,22,30\n", "", SIX),
        ("6\n20 23 25\n30 22 30\n", "problem=3-partition", SIX),
        ("Sizes\n2,5; 4\n6\n", "capacity=7.5", BinPacking(Fraction(15, 2), [Fraction(5, 2), 4, 6])),
        ("item,size,count\n1,4,2\n2,6,1\n", "capacity=9", BinPacking(9, [4, 4, 6])),
        ("2\n10\n2,5\n6\n", "", BinPacking(10, [Fraction(5, 2), 6])),
    ],
)
@pytest.mark.filterwarnings("error::hardsched.kernel.errors.InputWarning")
def test_tables_and_lists(saved, content, parameters, expected):
    for name in ("input", "input.csv"):
        assert take(saved(content, name), as_keys(parameters)).problem() == expected


def test_nothing_of_a_table_is_dropped_in_silence(saved):
    ran = solve(saved("job,time,weight,room\na,3,1,9\nb,2,2,9\nc,2,1,9\nTotal,7,,\n"), "machines=2")
    assert ran.json["value"] == 4
    assert all(words in ran.err for words in ("'room'", "ignores the weights", "left out as a total"))


def test_labels_that_differ_in_case_alone_get_a_warning(saved):
    ran = solve(saved("job,time,resource\na,1,Saw\nb,1,saw\n"), "machines=2")
    assert ran.json["value"] == 1 and "'Saw' and 'saw' are read as different resources" in ran.err


def test_the_reduction_says_what_a_list_is(saved):
    ran = run("certify", saved("4 4 4\n4 4 6\n"), "--via", "3partition-to-multipartite-sum", "--json")
    assert (ran.code, ran.json["source"]["answer"]) == (0, "no")


def test_every_command_takes_yaml(saved, tmp_path, monkeypatch):
    instance = saved(gzip.compress(YAML.encode("utf-16")), "instance.json")
    schedule = saved(
        "format: hardsched/1\nkind: schedule\nplacements:\n"
        "- {job: a, machine: m0}\n- {job: b, machine: m0}\n- {job: no, machine: m1, start: 2.5}\n"
    )
    assert run("check", instance, schedule, "--json").json["value"] == "11/2"
    assert run("certify", instance, "--json").json["value"] == 5
    assert run("export", instance, "--to", "lp", "-o", tmp_path / "model.lp").code == 0
    source = "{format: hardsched/1, kind: bin-packing, capacity: 3, sizes: [2, 2, 2]}"
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(source.encode())))
    assert run("reduce", "-", "--via", "binpacking-to-makespan", "--json").json["threshold"] == 3


def test_check_and_export_take_a_job_table(saved, tmp_path):
    table, schedule = saved("job,time\na,3\nb,2\nc,2\n"), tmp_path / "schedule.json"
    assert run("solve", table, "-p", "machines=2", "-o", schedule).code == 0
    assert run("check", table, schedule, "-p", "machines=2", "--json").json["value"] == 4
    assert run("export", table, "--to", "lp", "-p", "machines=2", "-o", tmp_path / "model.lp").code == 0


def test_the_content_beats_a_wrong_extension(saved):
    assert solve(saved((EXAMPLES / "workshop.json").read_text(), "workshop.csv")).code == 0
    assert solve(saved("a b\nb c\nc a\n", "graph.json")).json["source"]["value"] == 3
