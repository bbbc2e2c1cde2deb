"""Past a limit comes a refusal, also under a cap on memory and processor time. No bundle leads outside itself."""

import bz2
import gzip
import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from command_line import edit, run

import hardsched
from hardsched.formats.documents import dumps
from hardsched.kernel import limits
from hardsched.kernel.classes import three_field
from hardsched.problems import BinPacking, Job, Machine, Placement, Schedule, Scheduling
from hardsched.sat.schedules.encodings import ENCODINGS

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="needs rlimits, FIFOs and symbolic links")

CAPPED = """
import json, resource, sys
resource.setrlimit(resource.RLIMIT_AS, (2**30, 2**30))
resource.setrlimit(resource.RLIMIT_CPU, (60, 60))
from command_line import run
print(json.dumps([run(*command) for command in json.load(sys.stdin)]))
"""
START = '{"format": "hardsched/1", "kind": "bin-packing", "capacity": %s, "sizes": [1]}'
LAUGHS = "".join(f"a{level}: &a{level} [{f'*a{level - 1}, ' * 9}]\n" for level in range(1, 12))
YAML = "format: hardsched/1\nkind: 3-partition\n"
TOO_MUCH = {
    "variables": f"p cnf {10**12} 1\n1 0\n",
    "literal": f"p cnf 1 1\n{10**12} 0\n",
    "vertices": f"p edge {10**12} 0\n",
    "vertex": f"p edge 2 1\ne 1 {10**12}\n",
    "sparse6": ":~~~~~~~~\n",
    "json vertices": json.dumps({"format": "hardsched/1", "kind": "coloring", "vertices": 10**12, "edges": []}),
    "demand": f"1\n10\n5 {10**12}\n",
    "exponent": START % "1e999999999",
    "quoted exponent": START % '"1e-999999999"',
    "listed exponent": "2\n10\n1e999999999\n1\n",
    "table exponent": "job,m1\na,1e999999999\n",
    "yaml exponent": YAML + "numbers: [1e999999999]",
    "digits": START % ("9" * 5000),
    "table digits": "job,m1\na," + "9" * 5000,
    "yaml digits": YAML + f"numbers: [{'9' * 5000}]",
    "aliases": YAML + "a0: &a0 1\n" + LAUGHS,
    "long aliases": YAML + f"a: &a {'x' * 10**6}\nb: [{'*a, ' * 10**4}]",
    "nested aliases": YAML + "a0: &a0 1\n" + "".join(f"a{n + 1}: &a{n + 1} [*a{n}]\n" for n in range(1200)),
    "nested json": START % ("[" * 10**5 + "]" * 10**5),
    "nested yaml": YAML + "numbers: " + "[" * 10**5 + "]" * 10**5,
    "gzip bomb": gzip.compress(b" " * 2**22) * 1000,
    "bzip2 bomb": bz2.compress(b" " * 2**22) * 10000,
}


def capped(commands):
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)}
    given = json.dumps([[str(word) for word in command] for command in commands])
    done = subprocess.run([sys.executable, "-c", CAPPED], input=given, text=True, capture_output=True, env=environment)
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


def is_refusal(ran):
    code, _, err = ran
    return code == 2 and bool(re.search("past the limit|more than|too many|too long", err))


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    folder = tmp_path_factory.mktemp("limits") / "bundle"
    hardsched.certify(BinPacking(3, [2, 2, 2], 2), "binpacking-to-makespan", output=folder)
    return folder


@pytest.fixture
def bundle(original, tmp_path):
    return shutil.copytree(original, tmp_path / "suite" / "bundle")


def test_the_page_states_every_limit():
    page = (Path(__file__).parents[2] / "docs" / "limits.md").read_text(encoding="utf-8")
    stated = {name: int(number.replace(",", "")) for name, number in re.findall(r"\| `([A-Z_]+)` \| ([\d,]+) \|", page)}
    assert stated == {name: value for name, value in vars(limits).items() if name.isupper()}


def test_files_past_a_limit_are_refused(tmp_path):
    for name, content in TOO_MUCH.items():
        (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
    (tmp_path / "jobs").write_text("job,time\na,1\n")
    commands = [
        *(["solve", tmp_path / name] for name in TOO_MUCH),
        ["solve", tmp_path / "jobs", "-p", f"machines={10**12}"],
    ]
    assert [(command, ran) for command, ran in zip(commands, capped(commands)) if not is_refusal(ran)] == []


def test_bundles_past_a_limit_are_refused(original, tmp_path):
    def copy():
        return shutil.copytree(original, tmp_path / str(len(list(tmp_path.iterdir()))))

    for name in ("json vertices", "exponent", "digits", "nested json", "gzip bomb"):
        content = TOO_MUCH[name]
        (copy() / "source.json").write_bytes(content if isinstance(content, bytes) else content.encode())
    for value in ("1e999999999", "9" * 5000, "[" * 10**5 + "]" * 10**5):
        path = copy() / "certificate.json"
        path.write_text(path.read_text().replace('"parameters": {', f'"parameters": {{"d": {value}'))
    edit(copy() / "certificate.json", lambda stated: stated.update(chain=stated["chain"] * 10**4))
    edit(copy() / "source.json", lambda source: source.update(bins=10**12))
    assert [ran for ran in capped(["check", folder] for folder in tmp_path.iterdir()) if not is_refusal(ran)] == []


def test_a_proof_past_the_limit_is_refused(bundle, monkeypatch):
    monkeypatch.setattr(limits, "PROOF_BYTES", 3)
    assert is_refusal(run("check", bundle))


def test_huge_counts_and_bounds_end_in_a_refusal(tmp_path):
    huge, machines = 10**999, [Machine(f"m{index}") for index in range(2000)]
    instances = [
        Scheduling("total-completion", machines[:2], [Job("a", 1, count=huge)]),
        Scheduling("total-completion", machines[:2], [Job("a", 1, count=huge, clique="c")]),
        Scheduling("makespan", machines, [Job("a", 0, count=huge)]),
    ]
    for number, instance in enumerate(instances):
        for rule in ENCODINGS:
            folder = tmp_path / f"{number}-{rule[:-2]}"
            folder.mkdir()
            (folder / "instance.json").write_bytes(dumps(instance))
            (folder / "instance.lrat").write_text("1 0 0\n")
            stated = {"format": "hardsched/1", "kind": "certificate", "status": "unknown", "basis": "direct"}
            stated |= {"lower": 10**3500, "class": three_field(instance), "proof": {"rule": rule}}
            (folder / "certificate.json").write_text(json.dumps(stated))
    assert {code for code, _, _ in capped(["check", folder] for folder in tmp_path.iterdir())} == {1, 2}


@pytest.mark.parametrize("name", ["certificate.json", "instance.json", "schedule.json", "source.json", "source.lrat"])
@pytest.mark.parametrize("stand_in", ["link", "loop", "fifo", "folder"])
def test_only_regular_files_inside_the_bundle_are_read(bundle, tmp_path, name, stand_in):
    path = bundle / name
    outside = path.rename(tmp_path / name)
    if stand_in in ("link", "loop"):
        path.symlink_to(outside if stand_in == "link" else path)
    else:
        (os.mkfifo if stand_in == "fifo" else os.mkdir)(path)
    ran = run("check", bundle)
    assert ran.code == 1 and name in ran.out


def test_a_manifest_leads_nowhere_outside_its_suite(bundle, original):
    suite = bundle.parent

    def code_with(name, blind=False):
        manifest = {
            "format": "hardsched/1",
            "kind": "suite",
            "name": "s",
            "blind": blind,
            "instances": [{"name": name}],
        }
        (suite / "manifest.json").write_text(json.dumps(manifest))
        return run("check", suite).code

    (suite / "link").symlink_to(original)
    assert [code_with(name) for name in ("bundle", "link", "..", "../suite/bundle", str(original))] == [0, 1, 2, 2, 2]
    shutil.copytree(bundle, suite / "answers" / "a")
    (suite / "instances").mkdir()
    public = suite / "instances" / "a.json"
    for target, code in [(bundle / "instance.json", 0), (original / "instance.json", 1), (public, 1)]:
        public.symlink_to(target)
        assert code_with("a", blind=True) == code
        public.unlink()


def test_a_chain_runs_no_file_of_the_bundle(bundle, monkeypatch):
    monkeypatch.chdir(bundle)
    Path("own.py").write_text("open('ran', 'w').close()")
    edit(bundle / "certificate.json", lambda stated: stated["chain"][0].update(name="own.py"))
    assert run("check", bundle).code == 1 and not Path("ran").exists()


def test_numbers_too_long_to_print_are_refused(bundle, tmp_path):
    sizes = [f"{10**998}/{10**998 + odd}" for odd in range(1, 17, 2)]
    edit(bundle / "source.json", lambda source: source.update(capacity=1, sizes=sizes))
    edit(bundle / "certificate.json", lambda stated: stated["source"].update(solution=[0] * len(sizes)))
    assert is_refusal(run("check", bundle))
    heavy = Scheduling("weighted-completion", [Machine("m")], [Job("a", 1, weight=10**999)])
    (tmp_path / "heavy.json").write_bytes(dumps(heavy))
    (tmp_path / "late.json").write_bytes(dumps(Schedule([Placement("a", "m", 10**3999)])))
    assert is_refusal(run("check", tmp_path / "heavy.json", tmp_path / "late.json"))
