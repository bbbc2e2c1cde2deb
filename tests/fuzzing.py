"""What the fuzzers share: sample files, real bundles, their mutations, and what must hold afterwards.

Every choice comes from `pick(n)`, a number below n, so that hypothesis and atheris drive the same code.
"""

import json
import tempfile
import warnings
from contextlib import suppress
from fractions import Fraction
from itertools import product
from pathlib import Path

import networkx as nx
from oracle import brute_force
from rule_names import ALL_RULES

import hardsched
from hardsched.certify.check.bundle import check_bundle
from hardsched.formats.certificate import solution_from_list
from hardsched.formats.documents import dumps, loads, read_instance, read_schedule
from hardsched.formats.options import Options
from hardsched.formats.reading import read_with
from hardsched.kernel.classes import three_field
from hardsched.kernel.errors import InputError, Violation
from hardsched.kernel.rulebook import proved_bound
from hardsched.problems import INFINITY, BinPacking, Cnf, Job, Machine, Scheduling, Source, ThreePartition
from hardsched.sat import cadical
from hardsched.sat.schedules.encodings import ENCODINGS

SAMPLES = [
    "c note\np cnf 3 2\n1 -2 0\n3 0\n%\n0\n",
    "p wcnf 2 3 9\n9 1 2 0\n3 -1 0\n1 2 0\n",
    "3 -1 0\nh 1 2 0\n",
    "p edge 3 2\nn 1 5\ne 1 2\ne 2 3\n",
    ">>graph6<<Ch\n:Fa@x^\n",
    'source;target;weight\n"a b";c;1\nc;d;2\n',
    "Title\n3\n10\n6 1\n6 2\n2.5 1\n",
    "2\n a\n 10.0 2 2\n3.3\n6,7\n b\n 5 1 1\n4\n",
    "Numbers\n20, 23, 25, 30, 22, 30\n",
    'Week 3;;\nJob;Time (h);M1;M2;eligible;blocking;count\na;1,5;;2;"m1, m2";1 2;2\nb;1.000;-;3;;;\nTotal;5\n',
    "id,size,resources,clique,part\na,3,x y,c,p\nb,4,,,\n",
    "format: hardsched/1\nkind: scheduling\nobjective: makespan\nmachines: [{id: m}]\n"
    "jobs:\n- &a {id: a, time: 2.5, times: {m: 1}}\n- {<<: *a, id: b, count: 2}\n",
    '{"format": "hardsched/1", "kind": "coloring", "vertices": 3, "edges": [[1, 2]], "k": 2}',
    '{"format": "hardsched/1", "kind": "3sat-star", "variables": 3, "one_in_three": [[1, 2, -3]], "two_in_three": []}',
    '{"format": "hardsched/1", "kind": "schedule", "value": "3/2", "placements": [{"job": "a", "machine": "m"}]}',
]
OPTIONS = [
    Options(),
    Options(machines="2"),
    Options(machines="a,b", objective="total-completion"),
    Options(capacity=10),
    Options(problem="3-partition"),
    Options(decimal="comma", position=1),
]
NAMES = ["f", "f.cnf", "f.wcnf", "f.g6", "f.csv"]
PIECES = [*"\n\n\t ,;\"'#-.019:[]{}&*/|cpehm\\é²\u2028\x85", "1e999999999", "9" * 5000, "10000000000000", "null", ""]
VALUES = [0, 1, -1, 2, 3, 7, 10**12, 10**999, -(10**3999), 10**3999, "1/3", "1e999999999", "", "m0", "a", None, True]
VALUES += [2.5, [], [[]], [0], [[0]], [[1], [0, 1]], {}, {"d": 2}, "optimal", "infeasible", "direct", "reduction", "no"]
VALUES += ["total-completion", "weighted-completion", "makespan", "binpacking-to-weighted", "cnf-to-3sat"]


def mutated_text(text, pick):
    for _ in range(1 + pick(4)):
        start = pick(len(text) + 1)
        end = start + [0, 1, 1, 3, 12, len(text)][pick(6)]
        other = SAMPLES[pick(len(SAMPLES))]
        text = text[:start] + (PIECES[pick(len(PIECES))] if pick(4) else other[pick(len(other)) :][:20]) + text[end:]
    return text


def assert_read_or_refused(path, options):
    """What is read survives being written and read again."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        with suppress(InputError):
            read_schedule(path)
        try:
            thing = read_with(path, options).problem
        except InputError as error:
            assert error.file == str(path) and error.cause
            return
        assert isinstance(thing, nx.Graph) or dumps(loads(dumps(thing), "again")) == dumps(thing)


def real_bundles(folder):
    """Each as its files' contents: from `certify`, and then by every algebraic rule and by encodings of few clauses."""
    two = [Machine("m0"), Machine("m1")]
    jobs = [Job("a", 3, weight=2), Job("b", 2, count=2), Job("c", 2, times={"m0": 4}, weight=3)]
    instances = [
        *(Scheduling(objective, two, jobs) for objective in ("makespan", "total-completion", "weighted-completion")),
        Scheduling("makespan", two, [Job(id_, 1, resources=list(id_)) for id_ in ("ab", "bc", "ca")]),
        Scheduling("makespan", two, [Job("a", 1, count=3, blocking=(1, 1))], [("m0", "m1")]),
        Scheduling("total-completion", two, [Job("a", 1, clique="x", count=2), Job("b", 2, {"m0": 3}, clique="y")]),
        Scheduling("total-completion", two, [Job("a", 1, part="x", count=3), Job("b", Fraction(1, 2), part="y")]),
        Scheduling("makespan", two, [Job("a", 1, clique="x", count=3)]),
    ]
    requests = [
        *((instance, None) for instance in instances),
        (BinPacking(3, [2, 2, 2], 2), "binpacking-to-makespan"),
        (BinPacking(3, [1, 2, 3], 2), "binpacking-to-weighted"),
        (nx.complete_graph(4), "coloring-to-dedicated"),
        (nx.path_graph(3), "independent-set-to-conflicts"),
        (Cnf(1, [[1], [-1]]), "3sat-to-bipartite-sum"),
        (ThreePartition([4, 4, 4, 4, 4, 6]), "3partition-to-multipartite-sum"),
    ]
    bundles = []
    for problem, via in requests:
        result = hardsched.certify(problem, via, output=folder / "real")
        files = {path.name: path.read_bytes() for path in (folder / "real").iterdir()}
        bundles.append(files)
        if via is None and result.value is not None:
            bundles += _by_other_rules(problem, result.value, files)
        elif via and "source.lrat" in files:
            by_theorem = _restated(files, basis="reduction", proof=None)
            with suppress(Violation):
                check_bundle(written(by_theorem, folder / "bundle"))
                bundles.append(by_theorem)
    return bundles


def _by_other_rules(instance, optimum, files):
    for rule in ALL_RULES:
        with suppress(Violation):
            if rule not in ENCODINGS:
                if (lower := proved_bound(instance, rule)) > 0:
                    status = "optimal" if lower == optimum else "feasible"
                    yield _restated(files, proof={"rule": rule}, lower=str(lower), status=status)
            elif len(clauses := ENCODINGS[rule](instance, optimum, ()).clauses) < 1500 and (
                proof := _refutation(clauses)
            ):
                yield _restated(files, proof={"rule": rule}) | {"instance.lrat": proof}


def _refutation(clauses):
    """None for an encoding that relaxes too much."""
    with tempfile.TemporaryDirectory() as folder:
        is_refuted = cadical.solve(clauses, Path(folder, "proof")) == "unsatisfiable"
        return Path(folder, "proof").read_bytes() if is_refuted else None


def _restated(files, **keys):
    return files | {"certificate.json": json.dumps(json.loads(files["certificate.json"]) | keys).encode()}


def written(files, folder):
    folder.mkdir(exist_ok=True)
    for path in folder.iterdir():
        path.unlink()
    for name, content in files.items():
        (folder / name).write_bytes(content)
    return folder


def mutated_bundle(files, pick):
    files = dict(files)
    for _ in range(1 + pick(3)):
        names = [*sorted(files), "certificate.json", "instance.json"]
        name = names[pick(len(names))]
        if name.endswith(".lrat"):
            files[name] = mutated_text(files[name].decode(), pick).encode()
            continue
        document = json.loads(files[name])
        if not (places := list(_places(document))):
            continue
        holder, key = places[pick(len(places))]
        action = pick(8)
        if action == 0:
            del holder[key]
        elif action == 1 and isinstance(holder, list):
            holder.append(holder[key])
        elif action == 2 and name == "certificate.json":
            hint = [[VALUES[pick(10)] for _ in range(pick(5))] for _ in range(pick(4))]
            ids = [[["a", "b", "c", "m0", "m1"][pick(5)] for _ in range(pick(3))] for _ in range(pick(3))]
            document |= {
                "basis": "direct",
                "proof": {"rule": ALL_RULES[pick(len(ALL_RULES))], "hint": hint, "ids": ids},
            }
        elif action < 6 and type(holder[key]) is int:
            holder[key] += [-1, 1, -2, 10**12][pick(4)]
        else:
            holder[key] = VALUES[pick(len(VALUES))]
        files[name] = json.dumps(document).encode()
    return files


def _places(value):
    for key in value if isinstance(value, dict) else range(len(value)) if isinstance(value, list) else ():
        if key not in ("format", "kind"):
            yield value, key
            yield from _places(value[key])


def forged_claims(files, folder, pick):
    """A forger's next step: the results that would go with a changed instance, if only the old evidence held."""
    with suppress(InputError, Violation), warnings.catch_warnings():
        warnings.simplefilter("ignore")
        instance = read_instance(written(files, folder) / "instance.json")
        files = _restated(files, **{"class": three_field(instance)})
        if pick(2):
            files.pop("schedule.json", None)
            lower = json.loads(files["certificate.json"]).get("lower")
            files = _restated(files, value=None, status="infeasible" if lower is None else "unknown")
    return files


def verdict(folder):
    """How the checker ends. What it accepts of a small instance or source must be what brute force finds."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        try:
            result = check_bundle(folder)
        except (Violation, InputError) as error:
            assert str(error)
            return "refused"
        instance = read_instance(folder / "instance.json")
    if result.source and (exists := _has_witness(result.source.problem)) is not None:
        assert result.source.answer in (None, "yes" if exists else "no")
    if instance.job_count > 5:
        return "accepted"
    optimum, _ = brute_force(instance)
    assert (INFINITY if result.lower is None else result.lower) <= optimum
    assert result.value is None or result.value >= optimum
    assert result.status != "optimal" or result.value == optimum
    assert result.answer is None or (result.answer == "yes") == (optimum <= result.threshold)
    return "confirmed"


def _has_witness(source: Source):
    if source.size.items > (6 if isinstance(source, ThreePartition) else 4):
        return None
    for numbers in product(
        range(-1, 2 if isinstance(source, ThreePartition) else source.size.items + 1), repeat=source.size.items
    ):
        if source.is_witness(solution_from_list(source, list(numbers))):
            return True
    return False
