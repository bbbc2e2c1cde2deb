"""Formulas with more than clauses are refused by name."""

import pytest
from command_line import run

from hardsched import InputError
from hardsched.formats.dimacs import refuse_extensions

CARDINALITY, XOR, QUANTIFIERS = "cardinality constraints", "XOR clauses", "quantifiers"
EXTENDED = [
    ("p cnf+ 3 2\n1 2 0\n1 2 3 <= 1\n", 1, CARDINALITY),
    ("c made by hand\nP KNF 3 2\nk 2 1 2 3 0\n", 2, CARDINALITY),
    ("p wcnf+ 3 2 9\n1 2 0\n9 1 2 3 >= 2\n", 1, CARDINALITY),
    ("p cnf 3 2\n1 2 0\n1 -2 3 >= 2\n", 3, CARDINALITY),
    ("p cnf 3 2\n1 2 0\n1 2 3<=2 0\n", 3, CARDINALITY),
    ("p cnf 3 2\n1 2 0\n\tk 2 1 -2 3 0 c two of them\n", 3, CARDINALITY),
    ("1 2 0\n1 2 3 <= 1\n", 2, CARDINALITY),
    ("1 2 3 >= 1\n", 1, CARDINALITY),
    ("k 2 1 2 3 0\n", 1, CARDINALITY),
    ("h 1 2 3 <= 1\n4 1 0\n", 1, CARDINALITY),
    ("p cnf 2 2\n1 2 0\nx1 2 0\n", 3, XOR),
    ("p cnf 2 2\nx 1 2 0\n1 2 0\n", 2, XOR),
    ("p cnf 2 1\nX-1 2 0\n", 2, XOR),
    ("p xor 2 1\n1 2 0\n", 1, XOR),
    ("1 2 0\nx1 2 0\n", 2, XOR),
    ("x 1 2 0\n", 1, XOR),
    ("x1 -2 0\n", 1, XOR),
    ("p cnf 2 1\na 1 0\ne 2 0\n1 2 0\n", 2, QUANTIFIERS),
    ("e 1 2 0\na 3 0\n1 -3 0\n", 1, QUANTIFIERS),
]


@pytest.mark.parametrize(("text", "line", "what"), EXTENDED)
def test_an_extension_is_named(tmp_path, text, line, what):
    with pytest.raises(InputError, match=what) as raised:
        refuse_extensions(text, "input")
    assert (raised.value.file, raised.value.line) == ("input", line)
    (file := tmp_path / "input").write_text(text)
    ran = run("solve", file, "-p", "format=wcnf" if "wcnf" in text or text[0] == "h" else "format=cnf")
    assert ran.code == 2
    assert f"line {line}: the formula has {what}" in " ".join(ran.err.split())


def test_the_name_settles_what_could_be_edges():
    refuse_extensions("x1 2 0\n", "input")
    refuse_extensions("1 2 0\nx1 2 0\n", "roads.edges.gz")
    with pytest.raises(InputError, match=XOR):
        refuse_extensions("x1 2 0\n", "parity.cnf.gz")


@pytest.mark.parametrize(
    "text",
    [
        "",
        "c only a comment\n",
        "p cnf 2 1\nc x1 2 0, and 1 2 <= 1\n1 2 0 c x >= 1\n",
        "p wcnf 2 2\nh 1 2 0\n3 1 0\n",
        "1 2 0\n-1 0\n",
        "p edge 3 2\nx 1 2 0\ne 1 0\ne 1 2\n",
        "e 1 0\ne 2 0\n",
        "e 1 2 0\ne 2 3 0\n",
        "x 1\nk 2\nx k\n",
        "x 0\nk 0\n1 0\na 0\n",
        "x1 0\nx2 0\n1 0\n",
        "x 1 0\nk 1 0\n",
        "x 1 0\n1 2 0\n2 3 5\n",
        "p knf\nknf x\n",
        "job time\nx 1\n",
        '{"kind": "cnf", "note": "1 2 <= 1"}',
    ],
)
def test_any_other_text_passes(text):
    refuse_extensions(text, "input")
