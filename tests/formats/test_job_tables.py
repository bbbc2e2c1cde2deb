"""Job tables mean what their authors meant, or are refused. The expected instances are written out by hand."""

import shlex
import warnings
from fractions import Fraction
from itertools import permutations

import pytest
from command_line import EXAMPLES, run

from hardsched.api.inputs import take
from hardsched.formats import job_table, tables
from hardsched.formats.options import Options
from hardsched.formats.titles import MEANINGS
from hardsched.kernel.errors import InputError


@pytest.fixture
def read(tmp_path):
    def read(content, **parameters):
        """The instance, and all warnings as one text."""
        (tmp_path / "jobs.csv").write_text(content)
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            instance = take(tmp_path / "jobs.csv", {"machines": 2, **parameters}).problem()
        return instance, "\n".join(str(each.message) for each in caught)

    return read


def times(instance):
    return [job.time for job in instance.jobs]


@pytest.mark.parametrize(
    ("name", "parameters", "value", "words"),
    [
        ("machine-id.csv", "", None, "'machine_id'"),
        ("setup-column.csv", "machines=1", None, "-p ignore=time_setup"),
        ("setup-column.csv", "machines=1 ignore=time_setup", 12, ""),
        ("total-row.csv", "machines=1", 12, "'Total hours' is left out"),
        ("two-units.csv", "machines=1", "27/2", ""),
        ("after-column.csv", "machines=3", 12, "read as their predecessors"),
        ("release-column.csv", "machines=1", 14, "ignores the due dates"),
        ("part-column.csv", "machines=2 ignore=Part", 7, ""),
        ("jobs.xlsx", "machines=1", 12, ""),
    ],
)
def test_real_misread_files(shared, name, parameters, value, words):
    ran = run("solve", shared / "misread" / name, "--json", *(w for p in parameters.split() for w in ("-p", p)))
    assert (ran.code, ran.json.get("value")) == (2 if value is None else 0, value) and words in ran.err


@pytest.mark.parametrize(
    "title",
    [
        *("time_setup", "Setup Time (min)", "setupTime", "set-up", "SETUPTIME", "Changeover", "Duration (setup)"),
        *("time on setup", "setup_m1", "Rüstzeit", "time_release", "start", "Start Date", "Latest start", "est"),
        *("Earliest finish", "Delivery time", "Days past due", "parent", "dependents", "lag", "Travel time"),
        *("machine_id", "Machine No.", "assigned machine", "speed", "Due, latest"),
    ],
)
def test_a_column_that_would_change_the_answer_is_refused_with_the_way_out(read, title):
    for order in permutations(range(3)):
        rows = [["job", "time", title], ["a", "4", "1"], ["b", "3", "2"]]
        content = "".join(";".join(row[column] for column in order) + "\n" for row in rows)
        with pytest.raises(InputError, match=r"line 1: .* would change the answer") as refusal:
            read(content)
        assert repr(title) in str(refusal.value)
        (ignore,) = shlex.split(str(refusal.value).partition("-p ignore=")[2])
        instance, said = read(content, ignore=ignore)
        assert (times(instance), said) == ([4, 3], "")


@pytest.mark.parametrize(
    "title",
    ["time_spent", "timestamp", "Time zone", "duration_max", "machine_type", "machine hours", "Setup notes", "cost"],
)
def test_any_other_column_is_left_out_with_a_warning(read, title):
    instance, said = read(f"job,{title},time\na,1,4\nb,2,3\n")
    assert [(job.time, job.times, job.eligible) for job in instance.jobs] == [(4, None, None), (3, None, None)]
    assert repr(title) in said


def test_a_column_that_asks_nothing_is_no_obstacle(read):
    instance, said = read("job,time,setup,deadline\na,4,0,\nb,3,0,\n")
    assert times(instance) == [4, 3] and "'setup'" in said


@pytest.mark.parametrize(
    ("titles", "machines", "names"),
    [
        ("M1,machine 2", None, ["M1", "machine 2"]),
        ("p1,p_2", None, ["m1", "m2"]),
        ("time_m1,Duration (M2)", None, ["m1", "M2"]),
        ("Machine A,Machine H", None, ["Machine A", "Machine H"]),
        ("time on lathe (h),time on mill (h)", None, ["lathe", "mill"]),
        ("time_lathe,mill (h)", "lathe,mill", ["lathe", "mill"]),
    ],
)
def test_the_titles_of_machines(read, titles, machines, names):
    instance, _ = read(f"job,{titles}\na,4,5\n", machines=machines)
    assert instance.jobs[0].times == dict(zip(names, [4, 5]))


@pytest.mark.parametrize(
    ("content", "parameters", "message"),
    [
        ("job,time_lathe,time_mill\na,4,5\n", {}, "name the machines"),
        ("job,time,cost\na,4,1\n", {"ignore": "cots"}, "unknown column 'cots'; the nearest is 'cost'"),
        ("job,time\na,4\n", {"ignore": "time"}, "no column holds the times"),
        ("job time setup\na 4 1\n", {}, "ignore=setup"),
        ("job,time,setup\na,4,1\n", {"machines": None}, "ignore=setup"),
        ("task,time,before,after\na,4,b,\nb,3,,a\n", {}, "'predecessors' or 'successors' .*ignore=before"),
        ("task,time,before\n1,4,2\n2,3,\n", {}, "ignore=before"),
        ("job,time (days),before (h)\na,1,4\n", {}, "line 2: .* one unit"),
        ("job,time\na,4 h\nb,30 min\nc,2\n", {}, "line 4: .* has no unit"),
        ("job,time,unit\na,4,h\nb,30,min\n", {}, "'unit' gives the rows different units"),
        ("job,time\na,4 kg\n", {}, "line 2: .* must be a number"),
        ("job,time\na,4\nTotal,9\nb,3\n", {}, "line 3: the row 'Total' is not the sum"),
        ("job,time\na,4\nb,3\n,8\n", {}, "line 4: the row has no job name"),
        ("job,time\nTotal,4\n", {}, "no row but its total"),
        ("job,time,part\na,4,#REF!\n", {}, "line 2: .* a formula that failed"),
    ],
)
def test_refusals(read, content, parameters, message):
    with pytest.raises(InputError, match=message):
        read(content, **parameters)


@pytest.mark.parametrize(
    ("content", "blocking"),
    [
        ("task,time,before,after\n1,4,0,2\n2,3,1,1\n", [(0, 2), (1, 1)]),
        ("task,time,after\na,4,2\nb,3,1\n", [(0, 2), (0, 1)]),
        ("task,time,after\n1,4,10\n2,3,1\n", [(0, 10), (0, 1)]),
        ("task,time,blocking after\n1,4,2\n2,3,1\n", [(0, 2), (0, 1)]),
        ("task,time,before\n1,4,1\n2,3,1\n", [(1, 0), (1, 0)]),
        ("task,time (h),after (min)\n1,4,2\n2,3,\n", [(0, Fraction(1, 30)), (0, 0)]),
        ("task,minutes,blocking (s)\n1,4,30;60\n", [(Fraction(1, 2), 1)]),
    ],
)
def test_blocking_times(read, content, blocking):
    assert [job.blocking for job in read(content)[0].jobs] == blocking


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("job,time\na,4 h\nb,30 min\nc,1h 15m\n", [4, Fraction(1, 2), Fraction(5, 4)]),
        ("job;time (min)\na;1,5 h\nb;20\n", [90, 20]),
        ("job,time\na,3 days\nb,1 day\nc,2\n", [3, 1, 2]),
        ("job,time (h:mm)\na,1:30\nb,0:45\n", [Fraction(3, 2), Fraction(3, 4)]),
        ("job,time\n,[min]\na,1 h\nb,２．５\n", [60, Fraction(5, 2)]),
        ("job,time (mm:ss)\na,1:30\n", [Fraction(3, 2)]),
        ("job,minutes\na,1:30:00\nb,1 days 00:00:30\n", [90, Fraction(2881, 2)]),
    ],
)
def test_units(read, content, expected):
    assert times(read(content)[0]) == expected


def test_the_machines_may_differ_in_unit(read):
    assert read("job,M1 (h),M2 (min)\na,2,90\n")[0].jobs[0].times == {"M1": 2, "M2": Fraction(3, 2)}


@pytest.mark.parametrize("label", ["Total hours", "TOTAL:", "Grand total", "Sum", "Summe", "All jobs", "Σ", ""])
@pytest.mark.parametrize("place", range(4))
def test_a_total_is_left_out_wherever_it_stands(read, label, place):
    rows = [("a", "4"), ("b", "3"), ("c", "5")]
    rows.insert(place, (label, "12"))
    for step in (1, -1):
        instance, said = read("".join(",".join(row[::step]) + "\n" for row in [("job", "time"), *rows]))
        assert times(instance) == [4, 3, 5] and f"line {place + 2}: " in said and "left out as a total" in said


@pytest.mark.parametrize(
    "content",
    [
        "job,time\na,4\nb,3\nSubtotal,7\nc,5\nSubtotal,5\nTotal,12\n",
        "job,time\nTotal,12\nEast total,7\na,4\nb,3\nWest total,5\nc,5\n",
        "team,job,time\nx,a,4\nx,b,3\nx Total,,7\ny,c,5\ny Total,,5\nGrand Total,,12\n",
        "job,time,qty\na,4,2\nb,3,1\nc,5,1\nAll,16,4\n",
        ",job,time\n0,a,4\n1,b,3\n2,c,5\n3,Total,12\n",
        "job,time\na,4\nb,3\nc,5\nTotal,12\nAverage,4\nMax,5\n",
        "job,time\na,4\nb,3\nc,5\nTotal,11\n",
        "job,time\na,4\nb,3\nTotal rebuild,5\nTotal,12\n",
        "what,time\na,4\nb,3\nc,5\n,12\n",
        "job,time\na,4 h\nb,180 min\nc,5 h\nTotal effort,12 h\n",
    ],
)
def test_other_totals(read, content):
    instance, said = read(content)
    assert times(instance) == [4, 3, 5] and "left out as a total" in said


def test_a_rounded_total(read):
    assert times(read("job,time\nTotal,4.00\na,1.33\nb,1.33\nc,1.33\n")[0]) == [Fraction(133, 100)] * 3


@pytest.mark.parametrize(
    "content",
    [
        "job,time\na,4\nTotal rebuild,3\nc,5\n",
        "job,time\nload,4\nsum,3\nprint,5\n",
        "job,time\na,4\nb,3\nTotal station survey,5\n",
        "customer,job,time\nx,a,4\ny,b,3\nTotal,c,5\n",
        "notes,time\nall good,4\n,3\n,5\n",
        "Start,Monday\nwhat,time\na,4\nb,3\nc,5\n",
        "name,time\nAnn,4\nBo,3\nMax,5\n",
        "job,time\na,4\njob,time\nb,3\nc,5\n",
        "| job | time |\n|:----|-----:|\n| a | 4 |\n| b | 3 |\n| c | 5 |\n",
        "job time colour\na 4 red\nb 3 red\nc 5 blue\n",
        "Unnamed: 0,job,time\n0,a,4\n1,b,3\n2,c,5\n",
        ",time\n0,4\n1,3\n2,5\n",
    ],
)
def test_rows_that_are_jobs(read, content):
    assert times(read(content)[0]) == [4, 3, 5]


def test_a_row_that_may_be_a_total_or_a_comment_is_kept_with_a_warning(read):
    for row, words in (("Everything,12", "the sum of all others"), ("#d,1", "a comment has a space")):
        instance, said = read(f"job,time\na,4\nb,3\nc,5\n{row}\n")
        assert len(instance.jobs) == 4 and words in said


@pytest.mark.filterwarnings("ignore::hardsched.kernel.errors.InputWarning")
def test_the_details_name_each_constraint_and_all_that_is_left_out():
    text = "Job,Part,Duration (h),Due,Colour\na,x,4,1,red\nb,y,3,1,red\nTotal,,7,,\n"
    _, details = job_table.read_jobs(tables.find_header(text, "f"), text, "f", Options(machines="2", ignore=("due",)))
    assert details == (
        "with 'Duration (h)' as the time in hours and 'Part' as a constraint: a machine takes jobs of one part only, "
        "leaving out 'Due', 'Colour' and the total in line 4"
    )


def test_every_title_that_is_read_is_documented():
    page = (EXAMPLES.parent / "docs" / "tables.md").read_text().lower().replace(" ", "").replace("_", "")
    held = (title for meaning in MEANINGS.values() if meaning.is_held for title in meaning.titles.split())
    assert [title for title in held if f"`{title}`" not in page and f"`{title[:-1]}`" not in page] == []
