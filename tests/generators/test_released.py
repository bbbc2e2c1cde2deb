"""A seed gives the bytes that it gave in version 0.1.0, whose code recorded every digest here."""

import hashlib
import json
from pathlib import Path

import pytest

from hardsched.formats.documents import dumps
from hardsched.generators import regression
from hardsched.generators.families import draw
from hardsched.generators.recipes import shuffle_seed
from hardsched.generators.scheduling import fresh
from hardsched.reductions import catalogue
from hardsched.reductions.chain import Chain
from hardsched.reductions.rng import Rng

RECORDED = [json.loads(line) for line in Path(__file__).with_name("instances-0.1.0.jsonl").read_text().splitlines()]


def digest(*documents):
    return hashlib.sha256(b"".join(map(dumps, documents))).hexdigest()[:12]


@pytest.mark.parametrize("name", sorted({row[0] for row in RECORDED}))
def test_the_source_and_the_shuffled_instance_with_its_parameters(name):
    rows = [row[1:] for row in RECORDED if row[0] == name]
    for jobs, yes, seed, parameters, expected in rows:
        drawn = draw(name, jobs, yes, seed, parameters)
        link = catalogue.named(name, version=1), drawn.reduction_parameters
        chain = Chain.build(drawn.source, [link], shuffle_seed(name, jobs, yes, seed))
        assert digest(drawn.source, chain.target) == expected, (jobs, yes, seed, parameters)


def test_the_regression_suite():
    assert digest(*regression.cases().values()) == "6274105bfdea"


def test_the_instances_of_the_fuzzer():
    assert digest(*(fresh(Rng(seed)) for seed in range(300))) == "a2521507f3ab"


def test_the_random_stream_is_the_mersenne_twisters():
    # The first output of the reference MT19937 after init_by_array({0x123, 0x234, 0x345, 0x456}).
    assert Rng(0x456 << 96 | 0x345 << 64 | 0x234 << 32 | 0x123).below(2**32 - 1) == 1067595299
