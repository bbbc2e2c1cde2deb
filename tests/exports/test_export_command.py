"""The command and its function."""

import warnings

import export_readers as readers
import pytest
from command_line import EXAMPLES, run
from oracle import brute_force

import hardsched
from hardsched import InputError, InputWarning, Job, Machine, Scheduling
from hardsched.cli.exporting import FILE_FORMATS
from hardsched.exports.files import FORMATS
from hardsched.formats.documents import dumps
from hardsched.kernel.errors import TooLargeError

WORKSHOP = EXAMPLES / "workshop.json"
TWO = [Machine("a"), Machine("b")]


def test_the_command_offers_every_format():
    assert tuple(FORMATS) == FILE_FORMATS


def test_a_round_trip_ends_in_a_schedule_that_checks(tmp_path):
    model, schedule = tmp_path / "model.mps", tmp_path / "schedule.json"
    assert run("export", WORKSHOP, "--to", "mps", "-o", model, "--json").json["scale"] == 1
    readers.highs(model)
    ran = run("export", WORKSHOP, "--to", "mps", "--decode", model.with_suffix(".sol"), "-o", schedule, "--json")
    optimum, _ = brute_force(hardsched.read(WORKSHOP))
    assert (ran.code, ran.json["status"], ran.json["value"], ran.json["basis"]) == (0, "optimal", optimum, "solver")
    assert run("check", WORKSHOP, schedule, "--json").json["value"] == optimum


@pytest.mark.parametrize("to", FORMATS)
def test_only_an_export_is_replaced(to, tmp_path):
    file = tmp_path / "model"
    assert [run("export", WORKSHOP, "--to", to, "--bound", bound, "-o", file).code for bound in (30, "59/2")] == [0, 0]
    assert "bound 59/2" in file.read_text()
    file.write_text(mine := "* #variable= 1 #constraint= 0\n* my own model\n")
    assert run("export", WORKSHOP, "--to", to, "--bound", 30, "-o", file).code == 2
    assert file.read_text() == mine


@pytest.mark.parametrize(
    ("text", "options", "code", "said"),
    [
        ("Optimal - objective value 3\n0 x0_0 1 0\n1 x1_1 1 0\n", (), 0, "3, verified"),
        ("Stopped on time - objective value 4\n0 x0_0 1 0\n1 x1_1 1 0\n", (), 0, "3, verified"),
        ("Optimal - objective value 3\n0 x0_0 1 0\n1 x1_0 1 0\n", (), 1, "reports 3"),
        ("x0_0 1\nx1_0 1\n", ("--bound", 4), 1, "above the bound"),
        ("x0_0 1\n", (), 1, "missing"),
        ("Infeasible - objective value 0\n", ("--bound", 2), 0, "no, by the solver's word"),
        ("Result - Optimal solution found\nObjective value: 3\n", (), 2, "values are not in this file"),
        ("s UNKNOWN\n", (), 3, "unknown"),
        ("x0_0 1\nx1_1 one\n", (), 2, "answer, line 2"),
    ],
)
def test_a_decoded_answer_is_judged(text, options, code, said, tmp_path):
    (instance := tmp_path / "i.json").write_bytes(dumps(Scheduling("makespan", TWO, [Job("j", 3), Job("k", 2)])))
    (answer := tmp_path / "answer").write_text(text)
    ran = run("export", instance, "--to", "lp", "--decode", answer, "-o", tmp_path / "s.json", *options)
    assert ran.code == code
    assert said in ran.out + ran.err


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        ((WORKSHOP, "--to", "cnf"), "--bound"),
        ((WORKSHOP, "--to", "mpz"), "'mps'"),
        ((WORKSHOP, "--to", "lp", "--bound", "soon"), "must be a number"),
        ((EXAMPLES / "pigeons.cnf", "--to", "lp"), "reduce this source"),
    ],
)
def test_bad_usage(arguments, said, tmp_path):
    ran = run("export", *arguments, "-o", tmp_path / "out")
    assert (ran.code, said in ran.err, list(tmp_path.iterdir())) == (2, True, [])


@pytest.mark.parametrize(
    ("to", "held"), [("mps", 2**53), ("lp", 2**53), ("opb", 2**53), ("minizinc", 2**31 - 2), ("wcnf", 2**63 - 1)]
)
def test_large_numbers_are_written_in_full_with_a_warning(to, held):
    def export(time):
        return hardsched.export(Scheduling("makespan", TWO, [Job("j", time)]), to)

    with warnings.catch_warnings():
        warnings.simplefilter("error")
        export(held)
    with pytest.warns(InputWarning, match="cannot hold"):
        assert export(held + 1).largest > held
    with pytest.warns(InputWarning):
        assert str(2**200 if to == "wcnf" else 2**200 + 1).encode() in export(2**200 + 1).data


@pytest.mark.parametrize("to", [*FORMATS, "cp-sat"])
def test_too_large_a_model_is_refused(to):
    with pytest.raises(TooLargeError):
        hardsched.export(Scheduling("makespan", TWO, [Job("j", 1, count=10**9, resources=["r"])]), to, bound=10**9)


def test_a_library_refuses_what_it_cannot_express(tmp_path):
    for to in ("cp-sat", "pyjobshop"):
        with pytest.raises(InputError, match=r"too large|not installed"):
            hardsched.export(Scheduling("makespan", TWO, [Job("j", 10**19)]), to)
    with pytest.raises(InputError, match="not a file"):
        hardsched.export(WORKSHOP, "cp-sat", output=tmp_path / "model")
