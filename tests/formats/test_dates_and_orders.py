"""Release dates, deadlines, due dates and predecessors, in job tables and in documents."""

import json
import warnings
from fractions import Fraction

import pytest
import yaml
from jsonschema import Draft202012Validator

from hardsched.api.inputs import take
from hardsched.formats.schemas import schemas
from hardsched.kernel.errors import InputError


@pytest.fixture
def read(tmp_path):
    def read(content, **parameters):
        """The jobs, and `read_as` with all warnings."""
        (tmp_path / "jobs.csv").write_text(content)
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            given = take(tmp_path / "jobs.csv", {"machines": 2, **parameters})
            return given.problem().jobs, "\n".join([given.read_as, *(str(each.message) for each in caught)])

    return read


@pytest.mark.parametrize(
    ("key", "titles"),
    [
        ("release", ["Release date", "r_j", "ready time", "Arrival", "Earliest start", "available from"]),
        ("deadline", ["deadline", "Finish by", "latest_finish"]),
        ("due", ["due", "Due Date", "dueDate", "d_j", "Delivery date"]),
    ],
)
def test_the_titles_of_dates(read, key, titles):
    for title in titles:
        jobs, said = read(f"job;{title};time\na;7,5;4\nb;9;3\n")
        assert [getattr(job, key) for job in jobs] == [Fraction(15, 2), 9] and f"{title!r} as {key}" in said


def test_dates_have_units_and_gaps_and_a_due_date_may_be_negative(read):
    jobs, _ = read("job,time (h),release (min),due,deadline_h\na,4,90,-30 min,inf\nb,3,,−2 h,9\nc,1,-,,\n")
    assert [(job.release, job.due, job.deadline) for job in jobs] == [
        (Fraction(3, 2), Fraction(-1, 2), None),
        (0, -2, 9),
        (0, None, None),
    ]


@pytest.mark.parametrize(
    ("content", "ids"),
    [
        ('job,time,Predecessors\na,4,\nb,3,a\nc,5,"a, b"\n', "ab"),
        ("job,time,Depends on\na,4,none\nb,3,A\nc,5,a and b\n", "ab"),
        ("job,time,deps\na,4,[]\nb,3,['a']\nc,5,\"['a', 'b']\"\n", "ab"),
        ("job,time,successors\na,4,b c\nb,3,c\nc,5,-\n", "ab"),
        ("job,time,pred\nCut it,4,\nR and D,3,Cut it\nc,5,Cut it; R and D\n", ("Cut it", "R and D")),
        ("ID;Name;Duration;Predecessors\n1;x;4;\n2;y;3;1FS\n3;z;5;1FS,2\n", "12"),
        ("ID;Name;Duration;Predecessors\n1;x;4;\n2;y;3;x\n3;z;5;1,2\n", "12"),
        ("task,time,after\n1,4,0\n2,3,1.0\n3,5,1;2\n", "12"),
        ("task,time,after\n0,4,\n1,3,0\n2,5,0 1\n", "01"),
        ("After,task,time\n-,a,4\na,b,3\na|b,c,5\n", "ab"),
        ("time,after\n4,\n3,1\n5,j1 2\n", ("j1", "j2")),
    ],
)
def test_predecessors(read, content, ids):
    jobs, said = read(content)
    assert [job.predecessors for job in jobs] == [(), (ids[0],), tuple(ids)] and " as the jobs that " in said


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        *(
            (f"job;time;due\na;4;5\nb;3;{date}\n", "line 3: the column 'due' has the calendar date")
            for date in ("2025-03-01", "2025-03-01T08:00", "1/3/25", "01.03.2025", "3 Mar", "Monday")
        ),
        ("job,time,release\na,4,-1\n", "line 2: the release date of job 'a'"),
        ("job,time,due\na,4,soon\n", "line 2: the due date of job 'a'"),
        ("job,time,pred\ncut,4,\nweld,3,cut;cutt\n", "line 3: unknown predecessor 'cutt'; the nearest is 'cut'"),
        ("job,time,pred\na,4,b\nb,3,a\n", "line [23]: .* cycle: '[ab]' before '[ab]'"),
        ("job,time,pred\n1,4,\n2,3,1FS+2 days\n", "line 3: .* a time lag"),
        ("job,time,pred\n1,4,\n2,3,1SS\n", "line 3: .* not from an end to a start"),
        ("id,name,time,pred\n1,x,4,\n2,x,3,\n3,y,1,x\n", "line 4: .* any of 2 jobs"),
        ("job,time,latest start\na,4,1\n", "call the column 'deadline' if"),
    ],
)
def test_faults_in_a_table(read, content, cause):
    with pytest.raises(InputError, match=cause):
        read(content)


def test_due_dates_and_the_objective_must_meet(read):
    assert "ignores the due dates" in read("p,d\n4,5\n")[1]
    assert "ignores" not in read("p,d\n4,5\n", objective="tardy-jobs")[1]
    assert "objective=weighted-tardiness" in read("p,d,w\n4,5,2\n", objective="total-tardiness")[1]
    assert "if it is a calendar date" in read("p,due date\n4,3/15\n")[1]
    with pytest.raises(InputError, match="needs due dates"):
        read("p,deadline\n4,5\n", objective="total-tardiness")


def document(**keys):
    jobs = [{"id": "a", "time": 1}, {"id": "b", "time": 1, **keys}, {"id": "c", "time": 1}]
    head = {"format": "hardsched/1", "kind": "scheduling", "objective": "tardy-jobs", "capacities": {"crew": 2}}
    return head | {"machines": [{"id": "m"}], "jobs": jobs}


@pytest.mark.parametrize("write", [lambda d: json.dumps(d, indent=1), lambda d: yaml.safe_dump(d, sort_keys=False)])
@pytest.mark.parametrize(
    ("keys", "is_of_shape"),
    [
        *(({key: value}, True) for key, value in [("release", -1), ("release", None), ("deadline", "x"), ("due", [1])]),
        *(({"predecessors": value}, True) for value in ("a", [True])),
        *(({"demands": value}, True) for value in (3, {"crew": -1}, {"crew": 1.5})),
        ({"predecessors": ["z"]}, False),
        ({"predecessors": ["b"]}, False),
        ({"demands": {"oven": 1}}, False),
    ],
)
def test_a_fault_in_a_document_has_the_line_of_its_job(tmp_path, write, keys, is_of_shape):
    (tmp_path / "i").write_text(text := write(document(**keys)))
    first, end = (text[: text.index(f'id": "{id_}' if "{" in text else f"id: {id_}")].count("\n") + 1 for id_ in "bc")
    with pytest.raises(InputError) as fault:
        take(tmp_path / "i", {}).problem()
    assert first - 1 <= fault.value.line < end
    assert Draft202012Validator(schemas()["scheduling"]).is_valid(document(**keys)) != is_of_shape


@pytest.mark.parametrize("write", [lambda d: json.dumps(d, indent=1), lambda d: yaml.safe_dump(d, sort_keys=False)])
def test_a_fault_in_the_capacities_has_their_line(tmp_path, write):
    (tmp_path / "i").write_text(text := write(document() | {"capacities": {"crew": -2}}))
    with pytest.raises(InputError) as fault:
        take(tmp_path / "i", {}).problem()
    assert any(word in text.splitlines()[fault.value.line - 1] for word in ("capacities", "crew"))


def test_the_schema_takes_the_keys():
    keys = {"release": "1/2", "deadline": 9, "due": -1.5, "predecessors": ["a"], "demands": {"crew": 2}}
    Draft202012Validator(schemas()["scheduling"]).validate(document(**keys))
