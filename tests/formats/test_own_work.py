"""Every output is replaced while it is as hardsched wrote it, and kept once it is not."""

import json
import re
import shutil
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import pytest
from command_line import EXAMPLES, run

import hardsched
from hardsched import Job, Machine, Scheduling
from hardsched.formats.documents import dumps
from hardsched.formats.schemas import write_schemas

VIA = "binpacking-to-makespan"
PLAN = f"instances:\n  - {{family: {VIA}, size: 6, answer: [yes, no]}}\n"
INSTANCE = Scheduling("makespan", [Machine("m"), Machine("n")], [Job("a", 3), Job("b", 3), Job("c", 2)])
FILES = {
    **{
        f"model.{to}": ("export", "in.json", "--to", to, "--bound", 5)
        for to in ("mps", "lp", "cnf", "wcnf", "opb", "minizinc")
    },
    **{f"picture.{suffix}": ("show", "in.json") for suffix in ("svg", "png", "pdf", "html")},
    "schedule.json": ("solve", "in.json"),
    "reduced.json": ("reduce", EXAMPLES / "items.json", "--via", VIA),
    "graph.col": ("reduce", EXAMPLES / "pigeons.cnf", "--via", "cnf-to-3-coloring"),
}
FOLDERS = {
    "bundle": ("generate", VIA, "--size", 6, "--answer", "no"),
    "suite": ("suite", "plan.yaml", "--blind"),
    "run": ("test-solver", "tested", "--run", "false {instance}"),
}
WRONG_REDUCTION = """
from hardsched import *

def instance(source: BinPacking):
    {}

def claim(source):
    return Claim(threshold=1)
"""


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("in.json").write_bytes(dumps(INSTANCE))
    Path("plan.yaml").write_text(PLAN)
    Path("other.yaml").write_text(PLAN.replace("6", "7"))
    hardsched.certify(Scheduling("makespan", [Machine("m")], [Job("j", 1)]), output="tested")


def tree():
    return {path: path.is_file() and path.read_bytes() for path in Path().rglob("*")}


def with_another_digit(data):
    at = [*re.finditer(rb"[1-9]", data)][-1].start()
    return data[:at] + (b"2" if data[at:].startswith(b"1") else b"1") + data[at + 1 :]


def edits_of(data):
    """At either end; in place; and in place with an editor that trims lines, or with one that writes CRLF."""
    changed = with_another_digit(data)
    return [data + b"mine\n", b"\n" + data, changed, re.sub(rb"[ \t]+\n", b"\n", changed), data.replace(b"\n", b"\r\n")]


def assert_refused(*command):
    before, ran = tree(), run(*command)
    assert (ran.code, "will not" in ran.err) == (2, True), ran
    assert tree() == before


def assert_edits_are_kept(file, *command, edits=edits_of):
    written = file.read_bytes()
    for edited in edits(written):
        file.write_bytes(edited)
        assert_refused(*command)
    file.write_bytes(written)


@pytest.mark.parametrize("name", FILES)
def test_a_file_and_its_copy_are_replaced_until_edited(name):
    assert run(*FILES[name], "-o", name).code == 0
    assert_edits_are_kept(Path(name), *FILES[name], "-o", name)
    shutil.copyfile(name, f"copy-{name}")
    assert [run(*FILES[name], "-o", each).code for each in (name, f"copy-{name}")] == [0, 0]


def test_a_result_holds_the_bytes_of_its_file():
    assert hardsched.export(INSTANCE, "lp", output="m.lp").data == Path("m.lp").read_bytes()
    for name in ("p.pdf", "p.png", "p.html"):
        assert hardsched.show(INSTANCE, output=name).data == Path(name).read_bytes()


@pytest.mark.parametrize(
    ("name", "reader", "says"),
    [
        ("model.lp", "glpsol --lp {}", "OPTIMAL SOLUTION FOUND"),
        ("model.mps", "glpsol --freemps {}", "OPTIMAL SOLUTION FOUND"),
        ("model.mps", "cbc {} solve", "Optimal solution found"),
        ("model.cnf", "cadical {}", "s SATISFIABLE"),
        ("model.opb", "clasp {}", "s OPTIMUM FOUND"),
        ("picture.pdf", "qpdf --check {}", "No syntax or stream encoding errors"),
    ],
)
def test_a_sealed_file_suits_its_reader(name, reader, says):
    if not shutil.which(reader.split()[0]):
        pytest.skip("the reader is not installed")
    run(*FILES[name], "-o", name)
    assert says in subprocess.run(reader.format(name).split(), capture_output=True, text=True).stdout


def test_sealed_files_keep_their_form():
    from PIL import Image

    for name in ("picture.png", "picture.svg", "model.opb", "schedule.json"):
        run(*FILES[name], "-o", name)
    with Image.open("picture.png") as image:
        image.verify()
    assert ElementTree.parse("picture.svg").getroot().tag.endswith("svg")
    assert Path("model.opb").read_text().startswith("* #variable= ")
    assert json.loads(Path("schedule.json").read_text()).keys() == {
        *("format", "kind", "status", "value", "lower", "placements")
    }


def test_a_file_of_ours_is_not_replaced_by_another_kind():
    run(*FOLDERS["suite"], "-o", "suite")
    run(*FILES["reduced.json"], "-o", "reduced.json")
    for name in ("reduced.json", "suite/manifest.json", "tested/certificate.json"):
        assert_refused(*FILES["schedule.json"], "-o", name)
        assert_refused(*FILES["model.lp"], "-o", name)


def test_an_edited_file_in_a_bundle_is_not_replaced_singly():
    command = (*FILES["reduced.json"], "-o", "tested/instance.json")
    assert_edits_are_kept(Path("tested/instance.json"), *command)


@pytest.mark.parametrize(
    ("command", "code"),
    [
        (FOLDERS["bundle"], 0),
        (("validate", "wrong.py"), 1),
        (("validate", "failing.py"), 1),
    ],
)
def test_a_bundle_is_kept_once_a_file_is_edited_or_added(command, code):
    Path("wrong.py").write_text(WRONG_REDUCTION.format("return Scheduling('makespan', [Machine('m')], [Job('j', 1)])"))
    Path("failing.py").write_text(WRONG_REDUCTION.format("return 1 / 0"))
    command = (*command, "-o", "out")
    assert run(*command).code == code
    for file in sorted(Path("out").iterdir()):
        assert_edits_are_kept(file, *command)
    for added in {"notes.txt", ".hardsched-notes", "instance.lrat"} - {path.name for path in Path("out").iterdir()}:
        Path("out", added).write_text("mine")
        assert_refused(*command)
        Path("out", added).unlink()
    assert run(*command).code == code


def test_a_suite_keeps_what_is_edited():
    same, other = (("suite", plan, "--blind", "-o", "s") for plan in ("plan.yaml", "other.yaml"))
    assert run(*same).code == 0
    for command in (same, other, ("suite", "plan.yaml", "-o", "s")):
        for name in ("manifest.json", "instances/2.json"):
            assert_edits_are_kept(Path("s", name), *command)
    for file in sorted(Path("s/answers").glob("*/*")):
        assert_edits_are_kept(file, *other)
    assert_edits_are_kept(Path("s/answers/1/instance.json"), *same, edits=lambda data: [with_another_digit(data)])
    mine = [Path("s", name) for name in ("notes", ".hardsched-notes", "instances/README", "answers/notes")]
    for file in mine:
        file.write_text("mine")
    assert [run(*other).code, run("check", "s").code] == [0, 0]
    assert [file.read_text() for file in mine] == ["mine"] * 4


def test_a_copy_outlives_its_bundle_and_is_rebuilt_with_it():
    run(*FOLDERS["suite"], "-o", "s")
    shutil.rmtree("s/answers")
    Path("s/instances/1.json").write_text("mine")
    assert run(*FOLDERS["suite"], "-o", "s").code == 2
    assert Path("s/instances/1.json").read_text() == "mine"
    Path("s/instances/1.json").unlink()
    assert [run(*FOLDERS["suite"], "-o", "s").code, run("check", "s").code] == [0, 0]


def test_a_suite_mends_a_proof_that_lost_its_end():
    run(*FOLDERS["suite"], "-o", "s")
    (proof,) = Path("s").rglob("source.lrat")
    proof.write_bytes(proof.read_bytes()[:-4])
    assert [run(*words).code for words in (("check", "s"), (*FOLDERS["suite"], "-o", "s"), ("check", "s"))] == [1, 0, 0]


def test_a_test_run_keeps_what_is_edited_or_added():
    command = (*FOLDERS["run"], "-o", "run")
    assert run(*command).code == 1
    for file in sorted(path for path in Path("run").rglob("*") if path.is_file()):
        assert_edits_are_kept(file, *command)
    for added in ("crash/notes.txt", "crash/deeper/notes.txt", "memory/notes.txt"):
        (file := Path("run/shrunk", added)).parent.mkdir(exist_ok=True)
        file.write_text("mine")
        assert_refused(*command)
        file.unlink()
        if added != "crash/notes.txt":
            file.parent.rmdir()
    for name in ("run/notes.txt", "run/shrunk/notes.txt"):
        Path(name).write_text("mine")
    assert run(*command, "--no-shrink").code == 1
    assert [*map(str, sorted(Path("run").rglob("*.txt")))] == ["run/notes.txt", "run/shrunk/notes.txt"]


def test_an_unfinished_run_keeps_a_note_and_drops_a_cut_line():
    command, results = (*FOLDERS["run"], "--no-shrink", "-o", "run"), Path("run/results.jsonl")
    run(*command)
    Path("run/run.json").write_text(json.dumps(json.loads(Path("run/run.json").read_text()) | {"finished": False}))
    whole = results.read_bytes()
    assert_edits_are_kept(results, *command, edits=lambda data: [data + b"# mine\n", data[:-2] + b', "note": 1}\n'])
    results.write_bytes(whole + whole[:30])
    assert run(*command).code == 1
    assert results.read_bytes() == whole


def test_an_edited_schema_is_kept():
    for _ in range(2):
        write_schemas(Path("schemas"))
    file = Path("schemas/cnf.schema.json")
    file.write_bytes(edited := with_another_digit(file.read_bytes()))
    ran = subprocess.run([sys.executable, "-m", "hardsched.formats.schemas", "schemas"], capture_output=True, text=True)
    assert (ran.returncode, "will not replace" in ran.stderr, file.read_bytes()) == (2, True, edited)


@pytest.mark.skipif(not shutil.which("git"), reason="needs git")
def test_a_clone_is_as_much_ours_as_the_original():
    commands = {name: (FILES | FOLDERS)[name] for name in ("model.lp", "picture.png", "schedule.json", *FOLDERS)}
    codes = [run(*command, "-o", f"first/{name}").code for name, command in commands.items()]
    for words in ("init", "add .", "-c user.name=a -c user.email=a@example.org commit -m all", "clone . ../second"):
        subprocess.run(["git", *words.split()], cwd="first", check=True, capture_output=True)
    assert [run(*command, "-o", f"second/{name}").code for name, command in commands.items()] == codes
    assert_edits_are_kept(Path("second/bundle/source.lrat"), *FOLDERS["bundle"], "-o", "second/bundle")


@pytest.fixture
def first_release():
    """One output of each kind, as version 0.1.0 wrote it."""
    subprocess.run(["tar", "-xJf", Path(__file__).with_name("first-release-outputs.tar.xz")], check=True)


@pytest.mark.parametrize("name", [name for name in FILES | FOLDERS if name != "graph.col"])
def test_an_output_of_the_first_release_is_replaced(name, first_release):
    command = ("suite", "other.yaml", "--blind") if name == "suite" else (FILES | FOLDERS)[name]
    before = tree()
    assert Path(name) in before
    assert run(*command, "-o", name).code == (name == "run")
    assert tree() != before


@pytest.mark.parametrize(
    ("name", "file"),
    [
        ("schedule.json", "schedule.json"),
        ("bundle", "bundle/schedule.json"),
        ("suite", "suite/instances/1.json"),
        ("suite", "suite/answers/1/instance.json"),
        ("run", "run/results.jsonl"),
        ("run", "run/shrunk/crash/notes.txt"),
    ],
)
def test_an_edit_that_shows_in_an_output_of_the_first_release_is_kept(name, file, first_release):
    with open(file, "a") as stream:
        stream.write("mine\n")
    assert run(*(FILES | FOLDERS)[name], "-o", name).code == 2
    assert Path(file).read_text().endswith("mine\n")


def test_a_generated_instance_has_the_bytes_of_the_first_release(first_release):
    hardsched.suite("plan.yaml", "new", blind=True)
    for name in ("instances/1.json", "answers/2/instance.json", "answers/2/source.json"):
        assert Path("new", name).read_bytes() == Path("suite", name).read_bytes()
