"""Small random instances with every feature of the model."""

from fractions import Fraction
from operator import sub

from hypothesis import strategies as st
from msgspec.structs import replace

from hardsched.problems import Job, Machine, Scheduling

OBJECTIVES = ("makespan", "total-completion", "weighted-completion")
FEATURES = ("speeds", "times", "eligible", "counts", "cliques", "parts", "resources", "conflicts", "fractions", "huge")
DUE_OBJECTIVES = ("max-lateness", "total-tardiness", "weighted-tardiness", "tardy-jobs", "weighted-tardy-jobs")
TIMING = ("releases", "deadlines", "dues", "predecessors", "demands")
INDEPENDENT = tuple(feature for feature in FEATURES if feature not in ("resources", "conflicts"))


@st.composite
def instances(draw, features=FEATURES, always=(), objectives=OBJECTIVES, most_jobs=5, most_machines=3):
    used = {feature for feature in features if draw(st.integers(0, 2)) == 2} | set(always)

    def pick(feature, strategy, default=None):
        return draw(strategy) if feature in used else default

    times = st.sampled_from([1, 2, 3, 0, 4, 5, 7])
    if "fractions" in used:
        times |= st.sampled_from([Fraction(1, 2), Fraction(5, 3)])
    if "huge" in used:
        times |= st.integers(0, 3).map(lambda small: 10**19 + small)
    ids = [f"m{i}" for i in range(draw(st.integers(1, most_machines)))]
    machines = [Machine(id_, pick("speeds", st.sampled_from([1, 2, 3, Fraction(3, 2)]), 1)) for id_ in ids]
    jobs, left = [], draw(st.integers(2, most_jobs))
    while left:
        count = pick("counts", st.integers(1, left), 1)
        left -= count
        jobs.append(
            Job(
                id=f"j{len(jobs)}",
                time=draw(times),
                times=pick("times", st.dictionaries(st.sampled_from(ids), times)),
                eligible=pick("eligible", st.none() | st.lists(st.sampled_from(ids), min_size=1, unique=True)),
                weight=draw(times),
                count=count,
                clique=pick("cliques", st.sampled_from([None, "a", "b", "c"])),
                part=pick("parts", st.sampled_from([None, "p", "q", "r"])),
                resources=pick("resources", st.lists(st.sampled_from("xyz"), max_size=2), ()),
                blocking=pick("conflicts", st.tuples(times, times), (0, 0)),
            )
        )
    pairs = [(a, b) for a in ids for b in ids if a < b]
    conflicts = [pair for pair in pairs if "conflicts" in used and draw(st.integers(0, 3)) < 3]
    objective = draw(st.sampled_from(objectives))
    if objective in DUE_OBJECTIVES:
        used.add("dues")
    for index, job in enumerate(jobs if used & set(TIMING) else ()):
        due = st.builds(sub, times.map(lambda time: 2 * time), times)
        earlier = st.lists(st.sampled_from([each.id for each in jobs[:index]]), max_size=2) if index else st.just(())
        jobs[index] = replace(
            job,
            release=pick("releases", times, 0),
            deadline=pick("deadlines", st.none() | times.map(lambda time: 3 * time + 2)),
            due=pick("dues", due | st.none() if index else due),
            predecessors=tuple(sorted(set(pick("predecessors", earlier, ())))),
            demands=pick("demands", st.dictionaries(st.sampled_from(["crew", "x"]), st.integers(0, 2))) or None,
        )
    capacities = pick("demands", st.fixed_dictionaries({"crew": st.integers(2, 3), "x": st.sampled_from([2, 4, 1])}))
    return Scheduling(objective, machines, jobs, conflicts, capacities)


def standard_instances(objectives=OBJECTIVES + DUE_OBJECTIVES, **options):
    """Any mix of the basic features with dates, precedence and capacities, under any objective."""
    return instances(FEATURES + TIMING, objectives=objectives, **options)
