"""3-Partition to Q|multipartite,pj=1|ΣCj.

Theorem. Take a machine as fast as each of the 3m numbers, and m parts of b unit jobs. The optimum is m(b + 3)/2 if the
numbers split into triples of sum b, and otherwise at least 1/max(number) more.

Proof. A machine of speed s offers the completion times 1/s, 2/s, and so on. Just mb of all these are at most 1, as many
as there are jobs, and they add up to Σ(s + 1)/2 = m(b + 3)/2. They are all used exactly when each machine has as many
jobs as its speed, which the lemma in `speeds.py` ties to the triples. Any other schedule trades one of them for a time
of at least 1 + 1/s.

The paper's limit, m(b + 1)/2, sums over m machines instead of 3m, and no instance meets it.
"""

from hardsched.kernel.numbers import ratio
from hardsched.problems import Scheduling, ThreePartition
from hardsched.reductions.claim import Claim
from hardsched.reductions.multipartite import speeds

NAME = "3partition-to-multipartite-sum"
CITATION = "Pikies, Turowski and Kubale, Theorem 1"
VERSION = 1
CONSEQUENCE = speeds.CONSEQUENCE
CLASS = "Q|multipartite,pj=1|ΣCj"

size = speeds.size
forward = speeds.schedule
backward = speeds.read_triples
origins = speeds.origins


def instance(source: ThreePartition) -> Scheduling:
    return speeds.instance(source, "total-completion")


def claim(source: ThreePartition) -> Claim:
    return speeds.claim(source, ratio(source.triples * (source.target + 3), 2), "m·(b + 3)/2")
