import bz2
import gzip
import io
import lzma
import warnings
from fractions import Fraction

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hardsched.formats.documents import dumps
from hardsched.formats.reading import dimacs_cnf, dimacs_graph, read
from hardsched.kernel import limits
from hardsched.kernel.errors import InputError, InputWarning, TooLargeError
from hardsched.problems import BinPacking, Cnf, Coloring, Schedule, WeightedMaxSat

pytestmark = pytest.mark.filterwarnings("error::hardsched.kernel.errors.InputWarning")

CNF = "c é\np cnf 3 2\n1 -2 0\n3 0\n"
FORMULA = Cnf(3, [[1, -2], [3]])
WEIGHTED = WeightedMaxSat(2, [[-1], [2]], [3, 0], [[1, 2]])
OR_LIBRARY = "2\n a\n 10.0 2 2\n3.3\n6.7\n b\n 5 1 1\n4\n"


@pytest.fixture(scope="module")
def load(tmp_path_factory):
    folder = tmp_path_factory.mktemp("inputs")

    def load(content, name="input", index=None):
        (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return plain(read(folder / name, index))

    return load


def plain(thing):
    return (list(thing), list(thing.edges)) if isinstance(thing, nx.Graph) else thing


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (CNF, FORMULA),
        (dumps(FORMULA), FORMULA),
        ("p cnf 3 2\n1\nc between\n-2 0 3 0\n%\n0\n", FORMULA),
        ("c p cnf 9 9\np cnf 2 2\n1 1 -1 0\n0", Cnf(2, [[1, 1, -1], []])),
        ("p cnf 0 0", Cnf(0, [])),
        ("p wcnf 2 3 9\n9 1 2 0\n3 -1 0\n0 2 0\n", WEIGHTED),
        ("c new\n3 -1 0\nh 1 2 0\n0 2 0\n", WEIGHTED),
        ("p wcnf 1 1\n99 1 0\n", WeightedMaxSat(1, [[1]], [99])),
        ("p col 4 2\ne 3 2\ne 2 3\ns 2\n", ([1, 2, 3, 4], [(2, 3)])),
        ("p edges 2 2\ne 1 2\n", ([1, 2], [(1, 2)])),
        (">>graph6<<Ch\n", ([0, 1, 2, 3], [(0, 1), (1, 2), (2, 3)])),
        (":Fa@x^\n", (list(range(7)), [(0, 1), (0, 2), (1, 2), (5, 6)])),
        ("# note\nc d\nd p # why\n", (["c", "d", "p"], [("c", "d"), ("d", "p")])),
        ('Source;Target;Type\nNew York;"a;b";road\n', (["New York", "a;b"], [("New York", "a;b")])),
        ("a j\nj p\n", (["a", "j", "p"], [("a", "j"), ("j", "p")])),
        ("u,v,w\n5, 1, 0.5\n", ([5, 1], [(5, 1)])),
        ("1 0\n2 0\n", ([1, 0, 2], [(1, 0), (0, 2)])),
        ("1 01 {'weight': 2, 'a': 1}\n", (["1", "01"], [("1", "01")])),
        ("3\n10\n6\n6\n2.5\n", BinPacking(10, [6, 6, Fraction(5, 2)], 2)),
        ("2\n10\n6 2\n1 1\n", BinPacking(10, [6, 6, 1], 2)),
        (OR_LIBRARY, BinPacking(10, [Fraction(33, 10), Fraction(67, 10)], 2)),
    ],
)
def test_content_decides(load, content, expected):
    assert load(content) == load(content, "misnamed.col") == expected


@pytest.mark.parametrize(
    ("name", "content", "expected", "warning"),
    [
        ("f", "p cnf 3 1\n1 -2 0\n3 0\n", FORMULA, "line 1: the header says 1 clause, but the file has 2"),
        ("f", "p cnf 3 5\n1 -2 0\n3 0\n", FORMULA, "says 5 clauses, but the file has 2"),
        ("f", "p cnf 3 2\n1 -2 0\n3", FORMULA, "line 3: the last clause does not end"),
        ("f.cnf", "1 -2 0\n3 0\n", FORMULA, "no 'p cnf' header"),
        ("f", CNF.encode("latin-1"), FORMULA, "Latin-1"),
        ("f", "p edge 2 2\ne 1 2\ne 2 2\n", ([1, 2], [(1, 2)]), "self-loop at vertex 2"),
        ("f", "p edge 2 7\ne 1 2\n", ([1, 2], [(1, 2)]), "says 7 edges, but the file has 1"),
        ("f", "p edge 2 1\nn 1 5\ne 1 2\n", ([1, 2], [(1, 2)]), "line 2: weights are ignored"),
        ("f", "p cnf 2 2\n1 3 0\n-3 0\n", Cnf(3, [[1, 3], [-3]]), "says 2 variables, but the file has 3"),
        ("f", "p cnf\n1 -2 0\n3 0\n", FORMULA, "lacks a count"),
        ("f", "p edge 3 1\ne 0 1\n", ([1, 2, 3], [(1, 2)]), "line 2: the vertices count from 0"),
        ("f", "p edge 2 1\ne 1 3\n", ([1, 2, 3], [(1, 3)]), "says 2 vertices, but the file has 3"),
        ("f", "e 1 2\n", ([1, 2], [(1, 2)]), "no 'p edge' header"),
        ("f", "A_\nA?\n", ([0, 1], [(0, 1)]), "holds 2 graphs"),
        ("f", "left right\n1 2\n", ([1, 2], [(1, 2)]), "read as a header"),
        ("f", "1 2 3\n", ([1, 2], [(1, 2)]), "third column"),
        ("f", "3 1\n1 2\n", ([3, 1, 2], [(3, 1), (1, 2)]), "read as an edge"),
        ("f", "1\n10\n6\n6\n", BinPacking(10, [6, 6]), "says 1 size, but the file has 2"),
        ("f", "1\na\n10 1 2\n6\n6\n", BinPacking(10, [6, 6]), "says 1 item, but it has 2"),
    ],
)
def test_doubts_are_warnings_that_name_the_file(load, name, content, expected, warning):
    with pytest.warns(InputWarning, match=f"{name}[,:].*{warning}"):
        assert load(content, name) == expected


@pytest.mark.parametrize(
    ("content", "line", "cause"),
    [
        ("", 1, "empty"),
        ("c nothing here\n", 1, "empty"),
        (b"p cnf 1 1\n\0\1\2", 2, "binary"),
        ("p cnf 2 1\n1 -1000000000000 0\n", 2, "past the limit"),
        ("p cnf 1000000000000 1\n1 0\n", 1, "past the limit"),
        ("p cnf 2\n", 1, "header must be"),
        ("p tw 2 1\n1 2\n", 1, "unknown header"),
        ("p cnf 2 3\n1 0\n2", 3, "cut off"),
        ("p cnf 2 3\n1 0\n2 -", 3, "cut off"),
        ("p cnf 2 1\n1 2\n-1\n", 2, "must end with 0"),
        *((f"p cnf 20 1\n{cell} 0\n", 2, "expected an integer") for cell in ("1_0", "1-2", "-0", "1.0", "٣", "- 1")),
        ("p cnf 2 1\n" + "1" * 5000 + " 0", 2, "digits"),
        ("p cnf 1 1\n1 0\n%\n0\n-1 0\n", 5, "follows the '%'"),
        ("p cnf 1 1\n1 0\np cnf 1 1\n", 3, "second header"),
        ("1 0\np cnf 1 1\n", 1, "before the header"),
        ("1 -2 0\n", 1, "without a header"),
        ("p wcnf 1 1 5\n-2 1 0\n", 2, "negative"),
        ("h 1 0\n2 1", 2, "cut off"),
        ("p edge 2 1\ne 0 2\n", 2, "vertex 0 is out of range"),
        ("p edge 2 2\ne 1 2\ne 1", 3, "cut off"),
        ("p edge 1000000000000 0\n", 1, "past the limit"),
        (">>graph6<<E~\n", 1, "cut off"),
        (":~~~~~~~~\n", 1, "past the limit"),
        ("a b\nc\n", 2, "two names"),
        ("this is some prose\n", 1, "no format"),
        ("2\n10\n5\n-1\n", 4, "negative"),
        ("2\n0\n5\n1\n", 2, "positive"),
        ("2\n10\n", 2, "cut off"),
        ("2\n10\n5 2\n1\n", 4, "every line"),
        ("1\n10\n5 1000000000000\n", 3, "past the limit"),
        ("2\na\n10 3 1\n5\n", 4, "cut off"),
        ("1\na\n10 3 1\n5\nx\n5\n", 5, "expected a problem's name"),
        (dumps(Schedule([])), 1, "wrong kind"),
    ],
    ids=lambda value: repr(value)[:30],
)
def test_faults_are_located(load, content, line, cause):
    with pytest.raises(InputError, match=f"input, line {line}: .*{cause}"), warnings.catch_warnings():
        warnings.simplefilter("ignore")
        load(content)


def test_the_extension_settles_what_content_cannot(load):
    assert load("c d\n", "f.edges") == (["c", "d"], [("c", "d")])
    assert load("1 2 0\n", "f.wcnf") == WeightedMaxSat(2, [[2]], [1])
    assert load(gzip.compress(b"1 2 0\n"), "f.WCNF.gz") == WeightedMaxSat(2, [[2]], [1])


def test_index(load):
    assert load(OR_LIBRARY, index=1) == BinPacking(5, [4], 1)
    assert load(CNF, index=0) == FORMULA
    for content, index in [(OR_LIBRARY, 2), (OR_LIBRARY, -1), (CNF, 1), ("A_\n", 1)]:
        with pytest.raises(InputError, match=f"index {index} is out of range"):
            load(content, index=index)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
@pytest.mark.parametrize("pack", [bytes, gzip.compress, lzma.compress, bz2.compress])
def test_encodings_and_compression(load, encoding, pack):
    for end in ("\r\n", "\r"):
        assert load(pack(("c text\n" + CNF).replace("\n", end).encode(encoding))) == FORMULA


@pytest.mark.parametrize("pack", [gzip.compress, lzma.compress, bz2.compress])
def test_cut_and_oversized_archives(load, pack, monkeypatch):
    with pytest.raises(InputError, match="cut off"):
        load(pack(CNF.encode())[:-6])
    monkeypatch.setattr(limits, "FILE_BYTES", 1000)
    with pytest.raises(TooLargeError):
        load(pack(CNF.encode() + b" " * 1000))


def test_paths(tmp_path, monkeypatch):
    with pytest.raises(InputError, match="absent: no such file"):
        read(tmp_path / "absent")
    with pytest.raises(InputError, match="folder"):
        read(tmp_path)
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(CNF.encode())))
    assert read("-") == FORMULA


@pytest.mark.parametrize("vertices", [1, 2, 28, 36, 49, 60, 63, 70])
def test_graph6_whatever_its_first_character(load, vertices):
    graph = nx.gnp_random_graph(vertices, 0.3, seed=1)
    for write in (nx.to_graph6_bytes, nx.to_sparse6_bytes):
        nodes, edges = load(write(graph, header=False))
        assert (nodes, sorted(edges)) == (list(graph), sorted(graph.edges))


@given(clauses=st.lists(st.lists(st.integers(-4, 4).filter(bool))))
def test_written_formulas_read_back(load, clauses):
    assert load(dimacs_cnf(4, clauses)) == Cnf(4, clauses)


def test_written_graphs_keep_their_order(load):
    graph = nx.Graph()
    graph.add_nodes_from("zyx")
    graph.add_edge("x", "z")
    assert load(dimacs_graph(Coloring(graph))) == ([1, 2, 3], [(1, 3)])


PIECES = ["p cnf 2 2", "p wcnf 2 2 3", "p edge 3 1", ">>graph6<<", *'ehcn0123-%#,;:?~{".', " ", " ", "\n", "\n", "é"]


@given(pieces=st.lists(st.sampled_from(PIECES)), name=st.sampled_from(["f", "f.cnf", "f.wcnf", "f.g6", "f.csv"]))
def test_junk_is_read_or_refused(load, pieces, name):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        try:
            assert load("".join(pieces), name) is not None
        except InputError as error:
            assert error.file.endswith(name)


def test_real_formulas(shared):
    counts = {"uf20-01": (20, 91), "uf250-01": (250, 1065), "uuf50-01": (50, 218), "hole6": (42, 133)}
    for name, expected in counts.items():
        formula = read(shared / f"data/cnf/{name}.cnf")
        assert (formula.variables, len(formula.clauses)) == expected
        assert set(map(len, formula.clauses)) == ({2, 6} if name == "hole6" else {3})


def test_real_graphs(shared):
    graphs = {file.stem: read(file) for file in (shared / "data/graphs").iterdir()}
    assert nx.is_isomorphic(graphs["myciel3"], nx.mycielski_graph(4))
    assert nx.is_isomorphic(graphs["myciel4"], nx.mycielski_graph(5))
    for name, counts in {"queen5_5": (25, 160), "queen6_6": (36, 290), "jean": (80, 254), "anna": (138, 493)}.items():
        assert (len(graphs[name]), graphs[name].number_of_edges()) == counts


def test_real_packings(shared):
    uniform = read(shared / "data/packing/binpack1.txt")
    assert (uniform.capacity, len(uniform.sizes), uniform.bins) == (150, 120, 48)
    for index in range(20):
        triplets = read(shared / "data/packing/binpack5.txt", index)
        assert (len(triplets.sizes), sum(triplets.sizes), triplets.bins) == (60, 20 * triplets.capacity, 20)


def test_awkward_files(shared):
    folder = shared / "awkward"
    assert read(folder / "header-in-comment.cnf") == Cnf(1, [[1], [-1]])
    assert read(folder / "no-final-newline.cnf") == Cnf(2, [[1, 2], [-1], [-2]])
    assert plain(read(folder / "isolated.col")) == ([1, 2, 3, 4], [(1, 2)])
    assert [read(folder / "windows.g6", index).number_of_edges() for index in (0, 1)] == [6, 3]
    for name, clauses in [("header-too-small.cnf", 4), ("header-too-large.cnf", 2)]:
        with pytest.warns(InputWarning, match=f"the file has {clauses}"):
            assert len(read(folder / name).clauses) == clauses
    with pytest.warns(InputWarning, match="self-loop"):
        assert plain(read(folder / "self-loop.col")) == ([1, 2, 3], [(1, 2), (2, 3)])
    for name, message in [("no-zeros.cnf", "must end with 0"), ("cut-off.cnf", "line 4: the file is cut off")]:
        with pytest.raises(InputError, match=message):
            read(folder / name)
