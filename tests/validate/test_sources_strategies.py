from functools import cache

import pytest
from hypothesis import find, given, settings
from source_oracle import is_yes

from hardsched import strategies
from hardsched.generators.forms import generators_of, sample
from hardsched.kernel.errors import InputError
from hardsched.problems.forms import FORMS
from hardsched.reductions.rng import Rng
from hardsched.strategies import strategy_for


@cache
def drawn(form, count, **options):
    sources = []

    @settings(max_examples=count)
    @given(strategy_for(form, **options))
    def collect(source):
        sources.append(source)

    collect()
    return sources


def assert_has_form(source, form):
    assert type(source) is FORMS[form].problem
    assert FORMS[form].flaw(source) is None
    assert source.size.items > 0
    assert getattr(source, "k", 1) > 0


@pytest.mark.parametrize("form", FORMS)
def test_answers_are_in_balance(form):
    sources = drawn(form, 150)
    for source in sources:
        assert_has_form(source, form)
    assert 0.35 <= sum(map(is_yes, sources)) / len(sources) <= 0.65


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("answer", [True, False])
def test_the_answer_and_size_asked_for(form, answer):
    for source in drawn(form, 25, most=6, answer=answer):
        assert_has_form(source, form)
        assert source.size.items <= 6
        assert is_yes(source) == answer


@pytest.mark.parametrize("form", FORMS)
def test_a_seeded_stream_can_take_the_place_of_hypothesis(form):
    for seed in range(10):
        source = generators_of(form).drawn(Rng(seed), 6, seed % 2 == 0)
        assert_has_form(source, form)
        assert is_yes(source) == (seed % 2 == 0)


def test_max_3sat_6_is_often_unsatisfiable_and_asks_several_k():
    sources = drawn("max-3sat-6", 150)
    assert sum(source.k == len(source.clauses) and not is_yes(source) for source in sources) > len(sources) / 6
    assert len({len(source.clauses) - source.k for source in sources}) >= 3


def test_examples_shrink():
    assert find(strategies.three_sats(answer=False), lambda source: True).size.groups == 2
    assert find(strategies.colorings(), lambda source: len(source.edges) > 0).vertices == [0, 1]
    assert find(strategies.bin_packings(), lambda source: source.bins >= 2 and is_yes(source)).capacity <= 2


@pytest.mark.parametrize(
    ("form", "options", "cause"),
    [
        ("3-partition", {"most": 5}, "most"),
        ("cnf", {"most": 21}, "at most 20"),
        ("cnf", {"answer": "no"}, "True, False or None"),
        ("sudoku", {}, "no source form"),
    ],
)
def test_impossible_requests(form, options, cause):
    with pytest.raises(InputError, match=cause):
        strategy_for(form, **options)


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("size", [1, 16, 50])
def test_samples(form, size):
    source = sample(form, size, seed=0)
    assert_has_form(source, form)
    assert abs(source.size.items - size) <= 2
    assert form == "alpha-3-coloring" or source.size.groups <= 4 * source.size.items
    assert repr(source) == repr(sample(form, size, seed=0))
