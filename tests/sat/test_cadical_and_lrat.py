"""CaDiCaL's proofs and the LRAT checker, against brute force and the independent checker `dratify`."""

from itertools import combinations, product
from random import Random

import dratify
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from hardsched.kernel.errors import Violation
from hardsched.kernel.lrat import check_refutation
from hardsched.sat import cadical
from hardsched.sat.trim import write_trimmed

SQUARE = [[1, 2], [1, -2], [-1, 2], [-1, -2]]
literals = st.sampled_from([1, -1, 2, -2, 3, -3, 4, -4, 9, -9])


@pytest.fixture(scope="module")
def proof(tmp_path_factory):
    return tmp_path_factory.mktemp("lrat") / "proof.lrat"


def satisfiable(clauses):
    variables = {abs(literal) for clause in clauses for literal in clause}
    models = map(set, product(*((variable, -variable) for variable in variables)))
    return any(all(model.intersection(clause) for clause in clauses) for model in models)


def pigeons(holes):
    rows = [[pigeon * holes + hole + 1 for hole in range(holes)] for pigeon in range(holes + 1)]
    return rows + [[-a, -b] for column in zip(*rows) for a, b in combinations(column, 2)]


def random_formula(random, variables, clauses):
    return [[random.choice((v, -v)) for v in random.sample(range(1, variables + 1), 3)] for _ in range(clauses)]


def accepted(clauses, lines):
    try:
        check_refutation(clauses, lines)
    except Violation:
        return False
    return True


def dratify_accepts(clauses, lines):
    """It gets the derived clauses without their hints."""
    steps = [list(map(int, words[1:])) for words in map(bytes.split, lines) if words[1] != b"d"]
    formula, derived = (
        "".join(" ".join(map(str, [*clause, 0])) + "\n" for clause in some)
        for some in (clauses, [step[: step.index(0)] for step in steps])
    )
    return dratify.check_proof(dratify.parse_dimacs(formula), derived, check_rat=False).ok


@given(st.lists(st.lists(literals, min_size=1, max_size=3), min_size=6, max_size=30))
@example([])
@example([[]])
@example([[1], [2, 3], [], [4]])
@example([[1], [-1], [2], []])
@example([[1], [-1], [2, 3], [-2]])
@example([[1, -1], [2, 2], [-2, -2, 3], [-3, -2, -3]])
def test_a_model_or_a_proof(proof, clauses):
    proof.unlink(missing_ok=True)
    result = cadical.solve(clauses, proof)
    if satisfiable(clauses):
        assert all(result.intersection(clause) for clause in clauses)
        assert not proof.exists()
    else:
        assert result == cadical.solve(clauses) == "unsatisfiable"
        check_refutation(clauses, proof.read_bytes().splitlines())


@pytest.mark.parametrize(
    "clauses",
    [pigeons(7), [[1], [-1, 2], *pigeons(4), [-2, 3, 3]], random_formula(Random(1), 170, 800)],
    ids=["pigeons", "units", "random"],
)
def test_pysat_still_writes_lrat_with_the_ids_that_we_expect(proof, clauses):
    assert cadical.solve(clauses, proof) == "unsatisfiable"
    lines = proof.read_bytes().splitlines()
    assert int(lines[0].split()[0]) == len(clauses) + 1
    assert any(line.split()[1] == b"d" for line in lines)
    check_refutation(clauses, lines)


def test_pysat_still_obeys_a_conflict_budget(proof):
    proof.unlink(missing_ok=True)
    assert cadical.solve(pigeons(9), proof, conflicts=10) == "unknown"
    assert not proof.exists()


def test_a_log_without_the_empty_clause_is_an_error(tmp_path, proof):
    (tmp_path / "log").write_bytes(b"5 1 0 1 2 0\n")
    with (tmp_path / "log").open("rb") as log, pytest.raises(RuntimeError, match="PySAT"):
        write_trimmed(log, 4, proof)


def test_a_proof_with_comments_and_deletions():
    assert accepted(SQUARE, b"c why\n\n5 1 0 1 2 0\n5 d 1 2 0\n9 0 5 3 4 0".splitlines())


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "without deriving the empty clause"),
        ("5 1 0 1 2 0", "without deriving the empty clause"),
        ("5 0 0", "line 1: the hints lead to no conflict"),
        ("5 1 0 1 2 0\n6 0 5 3 0", "line 2: the hints lead to no conflict"),
        ("5 1 0 1 2 0\n5 d 3 0\n6 0 5 3 4 0", "line 3: clause 3 is deleted"),
        ("5 1 0 1 7 0", "line 1: clause 7 is deleted, unknown"),
        ("5 0 5 0", "line 1: clause 5 is deleted, unknown"),
        ("5 0 1 2 3 4 0", "line 1: .* is not unit"),
        ("4 1 0 1 2 0", "line 1: clause id 4"),
        ("5 1 0 1 2 0\n5 0 5 3 4 0", "line 2: clause id 5"),
        ("5 1 0 1 2 0\n5 d 5 0\n5 1 0 1 2 0", "line 3: clause id 5"),
        ("5 1 0 -3 1 -4 2 0", "line 1: .*RAT"),
        ("5 7 0 0", "line 1: the hints lead to no conflict"),
        ("5 1 0 1 2 0\n6 0 5 3 4", "line 2: the line is cut off"),
        ("5 0", "line 1: the line is cut off"),
        ("5 1 2 0", "line 1: not an LRAT step"),
        ("5 x 0 1 0", "line 1: not an LRAT step"),
        ("5 d 8 0", "line 1: clause 8"),
    ],
)
def test_each_kind_of_false_proof_is_rejected(text, cause):
    with pytest.raises(Violation, match=cause):
        check_refutation(SQUARE, text.encode().splitlines())


def mutated(lines, random):
    lines = list(lines)
    place = random.randrange(len(lines))
    words = lines[place].split()
    word = random.randrange(len(words))
    words[word : word + 1] = random.choice([[], [b"-" + words[word]], [b"%d" % random.randint(-8, 60)], words[:2]])
    lines[place : place + 1] = random.choice([[], [lines[place]] * 2, *[[b" ".join(words)]] * 4])
    return lines


def refuted_formulas(proof, count):
    random = Random(0)
    while count:
        clauses = random_formula(random, 8, 42)
        if cadical.solve(clauses, proof) == "unsatisfiable":
            count -= 1
            yield clauses, proof.read_bytes().splitlines(), random


def test_no_mutated_proof_refutes_a_satisfiable_neighbour(proof):
    neighbours = 0
    for clauses, lines, random in refuted_formulas(proof, 12):
        for place, (first, *rest) in enumerate(clauses):
            neighbour = [*clauses[:place], [-first, *rest], *clauses[place + 1 :]]
            if satisfiable(neighbour):
                neighbours += 1
                assert not accepted(neighbour, lines)
                assert not any(accepted(neighbour, mutated(lines, random)) for _ in range(30))
    assert neighbours > 30


def test_dratify_accepts_whatever_we_accept(proof):
    verdicts = []
    for clauses, lines, random in refuted_formulas(proof, 12):
        assert accepted(clauses, lines) and dratify_accepts(clauses, lines)
        assert not accepted(clauses, lines[-1:]) and not dratify_accepts(clauses, lines[-1:])
        for _ in range(60):
            changed = mutated(lines, random)
            verdicts.append(accepted(clauses, changed))
            assert not verdicts[-1] or dratify_accepts(clauses, changed)
    assert 0 < sum(verdicts) < len(verdicts) / 2
