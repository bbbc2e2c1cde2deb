"""Edge lists as people and their tools save them. Most files here hold a triangle."""

import warnings
from itertools import permutations

import pytest
from command_line import run

from hardsched.api.inputs import take
from hardsched.formats.edge_lists import has_titled_ends
from hardsched.kernel.errors import InputError


@pytest.fixture
def read(tmp_path):
    def read(content, **parameters):
        """The edges, and all warnings as one text."""
        (tmp_path / "edges.csv").write_text(content)
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            graph = take(tmp_path / "edges.csv", parameters).subject
        return set(map(frozenset, graph.edges)), "\n".join(str(each.message) for each in caught)

    return read


def triangle(a, b, c):
    return {frozenset(edge) for edge in ((a, b), (b, c), (c, a))}


@pytest.mark.parametrize("name", ["pandas-index.csv", "hash-names.csv"])
def test_real_misread_files(shared, name):
    assert run("solve", shared / "misread" / name, "--json").json["source"]["value"] == 3


@pytest.mark.parametrize("separator", ",;\t|")
@pytest.mark.parametrize("index", ["", "Unnamed: 0", "id", "#"])
@pytest.mark.parametrize("ends", [("source", "target"), ("From Node", "To Node"), ("u", "v"), ("node_1", "node_2")])
def test_the_ends_are_found_in_any_column(read, separator, index, ends):
    rows = [[index, *ends, "length"], *map(list, ("0785", "1895", "2976"))]
    for order in permutations(range(4)):
        content = "".join(separator.join(row[column] for column in order) + "\n" for row in rows)
        assert has_titled_ends(content, "edges.csv")
        assert read(content) == (triangle(7, 8, 9), ""), content


@pytest.mark.parametrize(
    ("content", "names"),
    [
        (",a,b\n0,7,8\n1,8,9\n2,9,7\n", (7, 8, 9)),
        (",0,1\n0,7,8\n1,8,9\n2,9,7\n", (7, 8, 9)),
        ('"","x","y","w"\n"1","a","b",2\n"2","b","c",2\n"3","c","a",2\n', "abc"),
        ("edge,left,right\n1,7,8\n2,8,9\n3,9,7\n", (7, 8, 9)),
        ("person,friend,years\na,b,1\nb,c,2\nc,a,3\n", "abc"),
        ("# weight source target\n1 7 8\n1 8 9\n1 9 7\n", (7, 8, 9)),
        ("# edges from to\n7 8 1\n8 9 1\n9 7 1\n", (7, 8, 9)),
        ("source,target\n7,8.0\n8,9.0\n9,7.0\n", (7, 8, 9)),
        ("source,target\n#red,#blue\n#blue,green\ngreen,#red\n", ("#red", "#blue", "green")),
        ("# tags\n#a #b\n#b #c # why\n#c #a\n", ("#a", "#b", "#c")),
        ("%a b\nb c\nc %a\n", ("%a", "b", "c")),
        ("Room #1,Room #2\nRoom #2,Hall\nHall,Room #1\n", ("Room #1", "Room #2", "Hall")),
        ("New York\tRome\nRome\tBonn, DE\nBonn, DE\tNew York\n", ("New York", "Rome", "Bonn, DE")),
        ("a b 0,5\nb c 1\nc a 2,5\n", "abc"),
        ("a;b;0,5\nb;c;1\nc;a;2,5\n", "abc"),
        ("a b\t0.5\nb c\t1\nc a\t2\n", "abc"),
        ("sep=;\nRoads from A to B;;\n;;\n;From;To\n;a;b\n;b;c\n;c;a\n", "abc"),
        ('source,target,note\na,b,"two\nlines"\nsource,target,note\nb,c,\nc,a,\n', "abc"),
        ("source,target,km\na,b,1\nb,c,1\nc,a,1\nTotal,,3\n", "abc"),
        ("| from | to |\n|---|---|\n| a | b |\n| b | c |\n| c | a |\n", "abc"),
        ("km,from_city,to_city\n1,a,b\n1,b,c\n1,c,a\n", "abc"),
        ("Exam 1,Exam 2\na,b\nb,c\nc,a\n", "abc"),
        ("exam1,exam2\nexam2,exam3\nexam3,exam1\n", ("exam1", "exam2", "exam3")),
        ("from\tto\n\ta\tb\n\tb\tc\n\tc\ta\n", "abc"),
        (",a,b,w\n0,7,8,1\n1,8,9,1\n2,9,7,1\n", (7, 8, 9)),
        ("from to\nto x\nx from\n", ("from", "to", "x")),
    ],
)
def test_triangles(read, content, names):
    assert read(content)[0] == triangle(*names)


def test_a_comment_that_looks_like_an_edge_is_named(read):
    edges, said = read("source,target\n#x,a\na,b\n# c,d\nb,c\n#x,b\nc,a\n")
    assert edges == triangle(*"abc") and "lines 2 and 6" in said


def test_names_that_look_alike_get_a_warning(read):
    for other in ("new york", "New\u00a0York", "New  York"):
        assert "are read as different vertices" in read(f"New York,Rome\nRome,{other}\n")[1]


def test_untitled_columns_go_by_their_number(read):
    content = "0,7,8\n1,8,9\n2,9,7\n"
    assert "-p ignore=1" in read(content)[1]
    assert read(content, ignore="1") == (triangle(7, 8, 9), "")


def test_the_user_chooses_between_two_pairs(read):
    content = "n,source id,source name,target id,target name\n1,7,a,8,b\n2,8,b,9,c\n3,9,c,7,a\n"
    with pytest.raises(InputError, match=r"line 1: .*-p ignore='source name,target name'"):
        read(content)
    assert read(content, ignore="source id,target id")[0] == triangle(*"abc")


@pytest.mark.parametrize(
    ("content", "parameters", "message"),
    [
        ("source,target\na,b\n", {"ignore": "weight"}, "unknown column 'weight'"),
        ("source,target\na,b\n", {"ignore": "target"}, "needs two columns"),
        ("w,source,target\n1,a,b\n1,c,\n", {}, "line 3: .* two names"),
        ("source,target\na,#REF!\n", {}, "line 2: .* a formula that failed"),
    ],
)
def test_refusals(read, content, parameters, message):
    with pytest.raises(InputError, match=message):
        read(content, **parameters)
