"""Published layouts and matrices are read as what they are, and never flattened into a list."""

import csv
import io
import warnings

import networkx as nx
import numpy as np
import pytest
import scipy.io
import scipy.sparse
from command_line import run
from hypothesis import given
from hypothesis import strategies as st

import hardsched
from hardsched.api.inputs import take


@pytest.fixture
def solve(tmp_path):
    def solved(text, parameters="", name="input.txt", encoding="utf-8"):
        (tmp_path / name).write_bytes(text.encode(encoding))
        return run("solve", tmp_path / name, "--json", *(f"-p{each}" for each in parameters.split()))

    return solved


# Each optimum is worked out by hand: the jobs 5, 4, 3 need 7 on two machines.
@pytest.mark.parametrize(
    ("text", "parameters", "value", "jobs", "warning"),
    [
        ("p p_cmax 3 2\n5 4 3 0\n", "", 7, 3, None),
        ("c from a paper\np p_cmax 3 2\r\n5\r\n4\r\n3\r\n0", "", 7, 3, None),
        ("p,p_cmax,3,2\n5,4,3,0\n", "", 7, 3, None),
        ("p p_cmax 3 2\n5 4 3\n", "objective=total-completion", 15, 3, None),
        ("p p_cmax 3 2\n5 4 3 0\n", "machines=3", 5, 3, "the file has 2 machines"),
        ("2 \r\n3 \r\n 5  4  3 \n", "", 7, 3, None),
        ("# two machines\n2\n3\n5 4\n3\n", "", 7, 3, None),
        ('"2";;\n"3";;\n"5";"4";"3"\n', "", 7, 3, None),
        ("2,,\n3,,\n5,4,3\n", "", 7, 3, None),
        ("2\n3\n2.5 2 1.5\n", "", "7/2", 3, None),
        ("2\n3\n5 4 3\n", "machines=saw,mill", 7, 3, "2 machines and 3 jobs"),
        ("2\n3\n5\n4\n3\n", "", 7, 3, "2 machines and 3 jobs"),
        ("2\n3\n5\n4\n3\n", "machines=2", 7, 3, "2 machines and 3 jobs"),
        ("2\n3\n5\n4\n3\n", "machines=1", 17, 5, "read as entries"),
        ("2\n3\n5 4 3\n", "machines=2 format=numbers", 9, 5, None),
        ("2 3 5 4 3\n", "format=identical", 7, 3, None),
        ("2 3 5 4 3\n", "machines=2", 9, 5, None),
        ("2 3\n5 4\n3\n", "machines=1", 17, 5, "if it counts the others"),
        ("2 2\n3 4\n5 6\n", "machines=1", 22, 6, "also fits the layout"),
        ("9 8 7 6\n5 4 3 2\n1\n", "machines=1", 45, 9, None),
        ("19 18 17\n6 5 4 3 2\n11 12 13\n", "machines=1", 110, 11, None),
        ("3\t2\t1\r\n2\r\n\t0\t5\t1\t1\r\n\t0\t2\t1\t9\r\n\t1\t3\t0\t4\r\n", "", 4, 3, None),
        ("3 2\n2\n0 5 1 1\n0 2 1 9\n0 4 1 3\n", "machines=2", 4, 3, None),
        ("3 2\n5 1\n2 9\n4 3\n", "format=unrelated", 4, 3, None),
        ("5 1\n2 9\n4 3\n", "format=unrelated", 4, 3, None),
    ],
)
def test_parallel_machines(solve, text, parameters, value, jobs, warning):
    ran = solve(text, parameters)
    assert (ran.json.get("value"), ran.json.get("jobs")) == (value, jobs), ran.err
    assert warning in ran.err if warning else not ran.err
    assert f"{jobs} jobs" in ran.json["read_as"]


def test_ids_follow_the_file(tmp_path):
    (tmp_path / "r").write_text("2 2 1\n2\n0 5 1 1\n1 9 0 2\n")
    jobs = hardsched.read(tmp_path / "r").jobs
    assert [(job.id, job.times) for job in jobs] == [("j1", {"m0": 5, "m1": 1}), ("j2", {"m0": 2, "m1": 9})]


def test_a_valid_packing_file_stays_one(solve):
    ran = solve("3\n3\n2\n2\n2\n")
    assert (ran.json["source"]["kind"], ran.json["value"]) == ("bin-packing", 3)
    assert "format=identical" in ran.err
    assert solve("3\n3\n2\n2\n2\n", "machines=3").json["value"] == 2
    assert solve("4\n10\n6 4 5 5\n").json["value"] == 2


@pytest.mark.parametrize("parameters", ["", "machines=2", "capacity=99", "problem=3-partition"])
@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("2 3\n30 20 70\n40 10 70\n", "an open shop"),
        ("4 10\n1 6 2\n2 4 1\n3 5\n4 5\n", "4 numbered rows"),
        ("3\n10\n0 6 2\n1 4\n2 5 0 1\n", "3 numbered rows"),
        ("5 2\n0 3 1 2\n1 4 0 1\n0 7 1\n", "announces 5 rows"),
        ("3 2 1\n2\n0 5 1 1\n0 2 1 9\n0 4\n", "unrelated machines"),
        ("2 70\n15 16 17 18\n25 26 27 28 29\n", "counts the 2 rows"),
        ("0 5 7 1\n5 0 2 1\n7 2 0 1\n1 1 1 0\n", "format=adjacency"),
    ],
)
def test_rows_with_a_structure_are_never_flattened(solve, text, parameters, cause):
    ran = solve(text, parameters)
    assert ran.code == 2 and cause in ran.err, ran.out


@pytest.mark.parametrize(
    ("text", "parameters", "cause"),
    [
        ("p p_cmax 4 2\n5 4 3 0\n", "", "line 1: the header says 4 jobs, but the file has 3 times"),
        ("p p_cmax 2 0\n5 4 0\n", "", "the number of machines"),
        ("p p_cmax 2 2\n5\nx 0\n", "", "line 3"),
        ("2\n3\n5 4 3\n", "machines=5", "format=identical"),
        ("2\n3\n5 4 3\n", "capacity=9", "format=identical"),
        ("4\n10\n6 4 5 5\n", "capacity=10", "bin packing file"),
        ("2 2 1\n2\n0 5 1 1\n0 2 0 9\n", "", "line 4: job 2 must name each machine"),
        ("2 2 1\n2\n0 5 1 1\n0 2 1 9\n", "machines=3", "times for 2 machines"),
        ("1 2 3\n", "format=open-shop", "line 1: the numbers end too soon"),
        ("%%MatrixMarket matrix coordinate pattern general\n2 3 1\n1 2\n", "", "line 2: a graph needs a square"),
        ("%%MatrixMarket matrix coordinate pattern general\n2 2 1\n0 1\n", "", "line 3: expected a row"),
        ("%%MatrixMarket matrix array real general\n2 2\n0\n1\n", "", "needs 4 entries"),
        ("0 1 1\n1 0\n", "format=adjacency", "as many rows as columns"),
        ("NaN,1,1,0\n1,0,1,0\n1,1,0,1\n0,0,1,0\n", "format=adjacency", "a number in each cell"),
        ("p cnf 1 1\n1 0\n", "ignore=a", "but this file is cnf"),
        ("id,size\na,3\n", "capacity=5 ignore=colour", "unknown column 'colour'"),
    ],
)
def test_faults_are_named(solve, text, parameters, cause):
    ran = solve(text, parameters)
    assert ran.code == 2 and cause in ran.err, ran.out


def saved_by_numpy(matrix, **options):
    np.savetxt(text := io.StringIO(), matrix, **options)
    return text.getvalue()


def saved_by_scipy(matrix, **options):
    scipy.io.mmwrite(data := io.BytesIO(), matrix, **options)
    return data.getvalue().decode()


def saved_as_table(matrix, names):
    text = io.StringIO()
    csv.writer(text).writerows([["", *names], *([name, *row] for name, row in zip(names, matrix))])
    return text.getvalue()


SAVERS = [
    saved_by_numpy,
    lambda matrix: saved_by_numpy(matrix, fmt="%d", delimiter=",", header="a graph"),
    lambda matrix: saved_by_numpy(matrix, fmt="%d", delimiter=""),
    lambda matrix: saved_by_numpy(np.triu(matrix), fmt='"%d"', delimiter=";", newline="\r\n"),
    lambda matrix: f"{len(matrix)}\n" + saved_by_numpy(matrix, fmt="%d", delimiter="\t"),
    lambda matrix: saved_by_numpy(matrix, fmt="%d", delimiter=",", newline=",\n"),
    lambda matrix: str(matrix),
    lambda matrix: str(matrix.tolist()),
    lambda matrix: saved_as_table(matrix, range(len(matrix))),
    lambda matrix: saved_as_table(matrix.astype(bool), [f"town {index}" for index in range(len(matrix))]),
    saved_by_scipy,
    lambda matrix: saved_by_scipy(matrix * 0.5, symmetry="general"),
    lambda matrix: saved_by_scipy(scipy.sparse.coo_matrix(matrix), field="pattern", comment="a graph"),
    lambda matrix: saved_by_scipy(scipy.sparse.coo_matrix(matrix * 2.5), symmetry="general"),
]


@pytest.mark.parametrize("save", SAVERS)
@given(size=st.integers(3, 9), seed=st.integers(0, 999))
def test_a_matrix_gives_back_its_graph(tmp_path_factory, save, size, seed):
    graph = nx.gnp_random_graph(size, 0.5, seed)
    path = tmp_path_factory.mktemp("matrix") / "graph.txt"
    path.write_text(save(nx.to_numpy_array(graph, dtype=int)))
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        read = nx.convert_node_labels_to_integers(hardsched.read(path))
    assert nx.utils.graphs_equal(nx.Graph(read.edges), nx.Graph(graph.edges)) and len(read) == size


def test_doubtful_matrices_warn(solve):
    assert "not symmetric" in solve("0 1 0\n0 0 1\n1 0 0\n").err
    assert "self-loop" in solve("1 1 0\n1 0 1\n0 1 0\n").err
    ran = solve("%%MatrixMarket matrix coordinate real general\n3 3 4\n1 2 1\n2 3 1\n1 3 0\n")
    assert ran.json["value"] == 2 and "says 4 entries" in ran.err


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_layouts_in_other_encodings(solve, encoding):
    assert solve("2\r\n3\r\n5\t4\t3\r\n", encoding=encoding).json["value"] == 7
    assert solve("0\t1\t1\r1\t0\t1\r1\t1\t0\r", encoding=encoding).json["value"] == 3


def test_the_published_parallel_machine_files(shared):
    for path in (shared / "data" / "identical").iterdir():
        words = path.read_text().split()
        times = words[4:-1] if words[0] == "p" else words[2:]
        instance = hardsched.read(path)
        assert [str(job.time) for job in instance.jobs] == times
        assert str(len(instance.machines)) == words[3 if words[0] == "p" else 0]
    assert "40 jobs on 5 machines" in take(shared / "data" / "unrelated" / "matrix-40x5.txt", None).read_as


@pytest.mark.parametrize("parameters", [(), ("-p", "machines=10")])
def test_the_header_is_not_taken_for_jobs(shared, parameters):
    ran = run("certify", shared / "data" / "identical" / "U_1_0050_10_0.txt", "--json", *parameters)
    assert (ran.json["status"], ran.json["value"], ran.json["jobs"]) == ("optimal", 242, 50)


def test_the_misread_matrices_and_lists(shared):
    folder = shared / "misread"
    assert run("solve", folder / "adjacency.txt", "--json").json["value"] == 3
    assert run("solve", folder / "path.mtx", "-p", "problem=independent-set", "--json").json["value"] == 2
    assert "numbered rows" in run("solve", folder / "packing-with-conflicts.txt", "-p", "capacity=10").err
