"""`check --write-cnf`, against a pedantic LRAT checker of the tests' own, and against `dratify`."""

import json
import shutil
import subprocess

import dratify
import pytest
from command_line import EXAMPLES, run

import hardsched


def replay(formula, proof):
    """Accept only the plainest LRAT: a true header, consecutive ids, no repeated literal, and nothing after the end."""
    (_, _, variables, count), *rows = [line.split() for line in formula.splitlines() if not line.startswith("c")]
    clauses = {id_: list(map(int, row[:-1])) for id_, row in enumerate(rows, 1)}
    last, derived = len(clauses), []
    assert last == int(count)
    for id_, *words in map(str.split, proof.splitlines()):
        assert derived[-1:] != [[]] and words.pop() == "0"
        if words[0] == "d":
            for word in words[1:]:
                del clauses[int(word)]
            continue
        numbers = list(map(int, words))
        clause, hints = numbers[: numbers.index(0)], numbers[numbers.index(0) + 1 :]
        last += 1
        assert int(id_) == last and all(abs(literal) <= int(variables) for literal in clause)
        true = {-literal for literal in clause}
        for hint in hints:
            if not (free := [literal for literal in clauses[hint] if -literal not in true]):
                break
            (unit,) = free
            true.add(unit)
        else:
            raise AssertionError("no conflict")
        clauses[last] = clause
        derived.append(clause)
    assert derived[-1] == []
    return derived


def test_every_stored_proof_convinces_other_checkers(stored, tmp_path):
    seen = set()
    for path in sorted(stored.glob("*/*/*.lrat")):
        stated = json.loads(path.with_name("certificate.json").read_bytes())
        encoding = stated["proof"]["rule"] if path.stem == "instance" else stated["source"]["refutation"]["encoding"]
        if (out := tmp_path / path.stem / encoding) not in seen:
            seen.add(out)
            assert str(out / path.name) in hardsched.check(path.parent, write_cnf=out).written
            formula = (out / f"{path.stem}.cnf").read_text()
            derived = "".join(
                " ".join(map(str, [*each, "0\n"])) for each in replay(formula, (out / path.name).read_text())
            )
            assert dratify.check_proof(dratify.parse_dimacs(formula), derived, check_rat=False).ok
    assert len(seen) >= 22


@pytest.fixture
def bundle(tmp_path):
    """Its proof is right, but has gaps in its ids, a comment, repeated literals, a new variable and spare hints."""
    source = hardsched.Cnf(2, [[1, 1, 2], [1, -2], [-1, 2], [-1, -2]])
    hardsched.certify(source, "3sat-to-bipartite-makespan", output=tmp_path / "bundle")
    proof = "c by hand\n7 1 1 9 0 1 2 0\n8 1 -9 0 1 2 0\n20 1 0 8 7 99 0\n20 d 1 7 8 0\n35 0 20 3 4 0\nnonsense\n"
    (tmp_path / "bundle" / "source.lrat").write_text(proof)
    return tmp_path / "bundle"


def test_an_untidy_proof_is_tidied(bundle, tmp_path):
    assert run("check", bundle, "--write-cnf", tmp_path / "out", "--time-limit", 60).code == 0
    formula, proof = ((tmp_path / "out" / name).read_text() for name in ("source.cnf", "source.lrat"))
    assert proof == "5 1 0 1 2 0\n6 1 0 5 0\n6 d 1 5 0\n7 0 6 3 4 0\n"
    assert replay(formula, proof) == [[1], [1], []]


@pytest.mark.skipif(not shutil.which("lean"), reason="Lean is not installed")
def test_leans_verified_checker_takes_the_proof_and_not_a_broken_one(bundle, tmp_path):
    hardsched.check(bundle, write_cnf=tmp_path / "out")
    command = ["lean", "--run", EXAMPLES / "CheckLrat.lean", tmp_path / "out" / "source"]
    assert subprocess.run(command).returncode == 0
    (tmp_path / "out" / "source.lrat").write_text("5 0 1 2 0\n")
    assert subprocess.run(command).returncode == 1


@pytest.mark.parametrize("name", ["source.cnf", "source.lrat"])
def test_only_our_own_files_are_replaced(bundle, tmp_path, name):
    out = tmp_path / "out"
    assert [run("check", bundle, "--write-cnf", folder).code for folder in (out, out, bundle)] == [0, 0, 2]
    (out / name).write_text(edited := (out / name).read_text() + "c mine\n")
    assert run("check", bundle, "--write-cnf", out).code == 2 and (out / name).read_text() == edited
    assert run("check", bundle).code == 0


def test_a_rejected_bundle_gives_nothing_and_a_suite_a_folder_each(bundle, stored, tmp_path):
    (bundle / "source.lrat").write_text("5 0 1 0\n")
    assert run("check", bundle, "--write-cnf", tmp_path / "out").code == 1 and not (tmp_path / "out").exists()
    assert "nothing" in run("check", stored / "hardsched-1" / "crowd-1", "--write-cnf", tmp_path / "out").out
    suite = shutil.copytree(stored / "hardsched-1" / "suite", tmp_path / "suite")
    written = hardsched.check(suite, write_cnf=tmp_path / "out").written
    assert len(written) == 2 * len([*suite.rglob("*.lrat")]) > 0
