import networkx as nx
from command_line import EXAMPLES, run

import hardsched
from hardsched import BinPacking, MaxSat
from hardsched.report import text


def test_the_theorem_has_this_instances_numbers():
    source = MaxSat(variables=1, clauses=[(1, 1, 1), (-1, -1, -1)])
    theorem = hardsched.certify(source, "max3sat6-to-cliques").as_json()["theorem"]
    assert theorem["formula"].endswith("= 1·(25·2 + 11·3) + (3 − 2)·(2 − 2) = 83")
    assert (theorem["consequence"], theorem["constants"]) == ("APX-hard", {"alpha": 84, "beta": 1})
    assert [theorem[key] for key in ("source_optimum", "predicted", "target_optimum", "gap")] == [1, 84, 84, 84]
    assert theorem["source_proof"].startswith("no, by an LRAT refutation")
    assert theorem["correspondence"].startswith("no on both sides, as 84 > 83")


def test_a_reduction_that_does_not_keep_the_optimum_predicts_none():
    theorem = hardsched.certify(BinPacking(3, [2, 2, 1, 1], bins=2), "binpacking-to-weighted").theorem
    assert theorem.formula.endswith("= (2·3² + 10 + 0)/2 = 14")
    assert (theorem.predicted, theorem.target_optimum) == (None, 14)


def test_the_text_shows_the_theorem_and_the_literatures_name():
    ran = run("certify", EXAMPLES / "petersen.col", "--via", "coloring-to-dedicated")
    assert "Dósa, Kellerer and Tuza, Theorem 11" in ran.out
    assert "yes on both sides, as 3 ≤ 3" in ran.out
    via = "coloring-to-three-machines"
    reduced = hardsched.reduce(hardsched.Coloring(nx.cycle_graph(5)), via)

    assert "P|res,pj=1|Cmax (known as P3|res,pj=1|Cmax)" in text.reduced(reduced)
