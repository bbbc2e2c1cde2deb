"""3-Partition to Q|multipartite,pj=1|Cmax.

Theorem. Take a machine as fast as each of the 3m numbers, and m parts of b unit jobs. The optimum is 1 if the numbers
split into triples of sum b, and otherwise at least 1 + 1/max(number).

Proof. The speeds add up to the number of jobs. So either each machine has as many jobs as its speed, which the lemma in
`speeds.py` ties to the triples, or one of speed s has at least s + 1.
"""

from hardsched.problems import Scheduling, ThreePartition
from hardsched.reductions.claim import Claim
from hardsched.reductions.multipartite import speeds

NAME = "3partition-to-multipartite-makespan"
CITATION = "Pikies, Turowski and Kubale, Theorem 2"
VERSION = 1
CONSEQUENCE = speeds.CONSEQUENCE
CLASS = "Q|multipartite,pj=1|Cmax"

size = speeds.size
forward = speeds.schedule
backward = speeds.read_triples
origins = speeds.origins


def instance(source: ThreePartition) -> Scheduling:
    return speeds.instance(source, "makespan")


def claim(source: ThreePartition) -> Claim:
    """Without numbers there are no jobs, and the makespan is 0."""
    bound = 1 if source.numbers else 0
    return speeds.claim(source, bound, str(bound))
