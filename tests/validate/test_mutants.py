import json
from itertools import islice

import pytest
from hypothesis import given
from instances import instances
from oracle import brute_force
from source_oracle import optimum as source_optimum

from benchmarks import mutants as benchmark
from benchmarks.mutations import CLAIM, KINDS, mutants
from benchmarks.runs import Run
from benchmarks.survivors import CORRECT
from hardsched import BinPacking, Job, Machine, Scheduling
from hardsched.generators.forms import generators_of, sample
from hardsched.generators.simpler import mirrored, simpler
from hardsched.problems.forms import FORMS
from hardsched.reductions import catalogue
from hardsched.validation import relaxations
from hardsched.validation.findings import Case
from hardsched.validation.reduction_subject import ReductionSubject


def mutant(reduction, name):
    return next(each for each in mutants(catalogue.named(reduction)) if each.name == name)


@pytest.mark.parametrize(
    ("reduction", "name", "failed"),
    [
        ("binpacking-to-makespan", "threshold+1", {"soundness"}),
        ("3partition-to-multipartite-sum", "no-parts", {"soundness"}),
        ("coloring-to-dedicated", "first-time+1", {"completeness", "optimum"}),
        ("3satstar-to-small-cliques", "no-cliques", {"soundness"}),
        ("cnf-to-3sat", "first-sign", {"completeness", "soundness"}),
        ("maxsat-to-independent-set", "forward", {"forward"}),
        ("coloring-to-three-machines", "backward", {"backward"}),
    ],
)
def test_a_wrong_mutant_is_caught(reduction, name, failed):
    run = benchmark.hunted(mutant(reduction, name), limit=30)
    assert run.status == "caught"
    assert run.value in failed


def test_mutants_are_bare_and_cover_every_reduction_and_kind():
    every = [each for reduction in catalogue.everything().values() for each in mutants(reduction)]
    assert {each.reduction for each in every} == set(catalogue.everything())
    assert {each.kind for each in every} == set(KINDS) - {CLAIM}
    assert {(each.reduction, each.name) for each in every} >= CORRECT.keys()
    for each in every:
        assert vars(each.module).keys() <= {"FORMS", "instance", "claim", "parameters", "accepts", each.name}


@pytest.mark.parametrize(
    ("name", "status", "code", "said"),
    [
        ("no-eligibility", "survived", 0, "is still correct"),
        ("no-eligibility", "caught", 1, "CONTRADICTION"),
        ("no-eligibility", "inconclusive", 1, "UNEXPLAINED"),
        ("no-resources", "survived", 1, "UNEXPLAINED"),
        ("no-resources", "caught", 0, "| all | 1 | 1 | 0.25 | 0.25 | 0 |"),
    ],
)
def test_only_a_correct_mutant_may_survive(name, status, code, said, tmp_path, capsys):
    name, log = f"coloring-to-dedicated:{name}", tmp_path / "log.jsonl"
    log.write_text(json.dumps({"of": {"mutant": name, "limit": 6.0, "seed": 0}, **Run(status, "", 0.25)._asdict()}))
    assert benchmark.main(["--only", name, "--resume", "--results", str(log)]) == code
    assert said in capsys.readouterr().out


@pytest.mark.parametrize("name", catalogue.everything())
def test_simpler_cases_keep_the_form_and_come_to_an_end(name):
    reduction = catalogue.named(name)
    subject = ReductionSubject(reduction, {}, 0)
    start = case = Case(sample(subject.form, 9, seed=1), {})
    for _ in range(500):
        steps = list(islice(subject.simpler(case), 5))
        assert not any(FORMS[subject.form].flaw(step.problem) for step in steps)
        if not steps:
            break
        case = steps[0]
    assert not steps
    assert case.problem.size.items <= 3 < start.problem.size.items


def test_a_large_number_is_lowered_in_few_steps():
    source, steps = BinPacking(1, [10**6], 1), 0
    while lower := [each for each in simpler(source) if each.sizes[0] >= 1234]:
        source, steps = lower[0], steps + 1
    assert (source.sizes, steps <= 20) == ((1234,), True)


def test_only_free_parameters_are_simplified():
    subject = ReductionSubject(catalogue.named("3satstar-to-small-cliques"), {"p1": 2}, 0)
    case = Case(next(iter(generators_of("3sat-star").listing))[1], {"p1": 2, "p2": 4})
    offered = {tuple(each.parameters.items()) for each in subject.simpler(case)}
    assert offered == {(("p1", 2),), *((("p1", 2), ("p2", p2)) for p2 in (1, 2, 3))}


@pytest.mark.parametrize("form", FORMS)
def test_a_mirror_image_keeps_form_and_optimum(form):
    source = sample(form, 6, seed=2)
    image = mirrored(source)
    assert not FORMS[form].flaw(image)
    assert (image.size, image.bound, source_optimum(image)) == (source.size, source.bound, source_optimum(source))


@given(instances(most_jobs=4))
def test_relaxations_never_exceed_the_optimum(instance):
    optimum = brute_force(instance)[0]
    assert relaxations.spread(instance).lower <= optimum
    assert relaxations.matched(instance).lower <= optimum


def test_relaxations_meet_the_optimum_of_their_own_cases():
    machines = [Machine(id="a"), Machine(id="b")]
    in_clique = Scheduling("total-completion", machines, [Job(id="j", time=5, times={"a": 1}, count=2, clique="c")])
    assert relaxations.spread(in_clique).lower == 1 + 5
    free = Scheduling("total-completion", machines, [Job(id="j", time=5, times={"a": 2}, count=3)])
    found = relaxations.matched(free)
    assert found.lower == free.value(found.schedule) == 2 + 4 + 5
