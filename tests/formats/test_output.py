import ast
import json
import os
import shutil
from pathlib import Path

import pytest

import hardsched
from hardsched.formats.dimacs import dimacs_cnf
from hardsched.formats.documents import dumps
from hardsched.formats.output import check_writable, new_folder, scratch_folder, write_file
from hardsched.formats.ownership import Layout
from hardsched.kernel.errors import InputError
from hardsched.problems import Cnf, Placement, Schedule

OLD = dumps(Schedule([Placement("a", "m")]), status="optimal", value=3)
NEW = dumps(Schedule([]))


def tree(folder):
    return {str(path.relative_to(folder)): path.is_file() and path.read_bytes() for path in folder.rglob("*")}


MARKED = Layout(("mark", "stale", "proof"), lambda folder: (folder / "mark").exists())


@pytest.mark.parametrize("old", [b"", OLD, dimacs_cnf(1, [[1]])])
def test_our_files_are_replaced(tmp_path, old):
    write_file(tmp_path / "a/f", old)
    write_file(tmp_path / "a/f", NEW)
    assert tree(tmp_path).keys() == {"a", "a/f"}
    assert json.loads((tmp_path / "a/f").read_text()) == json.loads(NEW)


@pytest.mark.parametrize("old", [b"thesis", b"{", OLD + b"\n", OLD.replace(b":", b": "), dumps(Cnf(1, []))])
def test_other_files_are_kept(tmp_path, old):
    (tmp_path / "f").write_bytes(old)
    with pytest.raises(InputError, match="will not replace"):
        check_writable(tmp_path / "f", "schedule")
    with pytest.raises(InputError, match="will not replace"):
        write_file(tmp_path / "f", NEW)
    assert tree(tmp_path) == {"f": old}


def test_impossible_paths(tmp_path):
    (tmp_path / "f").touch()
    for path in (tmp_path, tmp_path / "f/g", tmp_path / "new" / ("x" * 300), f"{tmp_path}/new/"):
        with pytest.raises(InputError):
            write_file(path, NEW)
    assert tree(tmp_path) == {"f": b""}


def test_a_link_is_written_through(tmp_path):
    (tmp_path / "link").symlink_to("f")
    write_file(tmp_path / "link", NEW)
    assert (tmp_path / "link").is_symlink() and json.loads((tmp_path / "f").read_text()) == json.loads(NEW)


def test_a_folder_appears_whole_with_ordinary_permissions(tmp_path):
    with new_folder(tmp_path / "a/b", MARKED) as draft:
        (draft / "mark").touch()
        (draft / "stale").touch()
        assert not (tmp_path / "a/b").exists()
    assert (tmp_path / "a/b").stat().st_mode == (tmp_path / "a").stat().st_mode
    with new_folder(tmp_path / "a/b", MARKED) as draft:
        (draft / "mark").write_bytes(b"new")
    assert tree(tmp_path) == {"a": False, "a/b": False, "a/b/mark": b"new"}


def test_the_working_directory_stays_usable(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with new_folder(".", MARKED) as draft:
        (draft / "mark").touch()
    assert os.listdir() == ["mark"]


@pytest.mark.parametrize(("raised", "seen"), [(KeyboardInterrupt, KeyboardInterrupt), (OSError, InputError)])
def test_a_failure_leaves_nothing(tmp_path, raised, seen):
    with pytest.raises(seen), new_folder(tmp_path / "a/b/c", MARKED) as draft:
        (draft / "half").touch()
        raise raised
    assert tree(tmp_path) == {}


def test_a_failed_exchange_restores_the_old_folder(tmp_path, monkeypatch):
    (tmp_path / "a").mkdir()
    (tmp_path / "a/mark").write_bytes(b"old")
    move = shutil.move

    def failing_move(source, target):
        if Path(source).name == "proof":
            raise OSError("no space left")
        move(source, target)

    monkeypatch.setattr(shutil, "move", failing_move)
    with pytest.raises(InputError, match="no space"), new_folder(tmp_path / "a", MARKED) as draft:
        (draft / "mark").touch()
        (draft / "proof").touch()
    assert tree(tmp_path) == {"a": False, "a/mark": b"old"}


def test_other_folders_are_kept(tmp_path):
    with pytest.raises(InputError, match="will not replace"), new_folder(tmp_path, MARKED):
        (tmp_path / "thesis").write_bytes(b"saved meanwhile")
    for path in (tmp_path, tmp_path / "thesis", tmp_path / "thesis/a"):
        with pytest.raises(InputError), new_folder(path, MARKED):
            pytest.fail("the refusal must come before the work")
    assert tree(tmp_path) == {"thesis": b"saved meanwhile"}


def test_a_scratch_folder_goes_with_all_in_it_but_follows_no_link(tmp_path):
    (tmp_path / "thesis").mkdir(0o750)
    (tmp_path / "thesis/text").write_bytes(b"mine")
    with scratch_folder(tmp_path) as folder:
        (folder / "locked").mkdir()
        (folder / "locked/link").symlink_to(tmp_path / "thesis")
        (folder / "locked").chmod(0)
    assert tree(tmp_path) == {"thesis": False, "thesis/text": b"mine"}
    assert (tmp_path / "thesis").stat().st_mode & 0o777 == 0o750


CHANGING = {"write_bytes", "write_text", "touch", "mkdir", "makedirs", "unlink", "rmdir", "rename", "chmod", "truncate"}
CHANGING |= {"symlink_to", "hardlink_to", "os.remove", "os.removedirs", "os.replace", "os.link", "os.symlink"}


def changes_in(source):
    """The calls and imports by which this code could change a file."""
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import | ast.ImportFrom):
            module = getattr(node, "module", None)
            names = [f"{module}.{alias.name}" if module else alias.name for alias in node.names]
            yield from (
                name
                for name in names
                if name.startswith(("tempfile", "shutil.")) or name in CHANGING
                if name != "shutil.which"
            )
        elif isinstance(node, ast.Call):
            name, words = ast.unparse(node.func), [*map(ast.unparse, [*node.args, *node.keywords])]
            method = name.rpartition(".")[2]
            modes = [word.removeprefix("mode=").strip("'") for word in words if word.startswith(("'", "mode="))]
            opens = any(set(mode) <= set("rwaxbt+") and set(mode) & set("wax+") for mode in modes)
            if (
                {name, method} & CHANGING
                or (name.startswith("shutil.") and method not in ("which", "get_terminal_size"))
                or (method == "open" and (opens or (name == "os.open" and words[0] != "os.devnull")))
                or (name.endswith(".replace") and len(words) == len(node.args) == 1)
            ):
                yield name


@pytest.mark.parametrize(
    "source",
    ["open(p, 'a')", "p.open(mode='r+b')", "p.replace(q)", "shutil.rmtree(p)", "from os import remove", "p.unlink()"],
)
def test_the_scan_sees_a_change(source):
    assert list(changes_in(source))


def test_no_other_module_writes_or_deletes():
    package = Path(hardsched.__file__).parent
    found = {str(path.relative_to(package)): [*changes_in(path.read_bytes())] for path in package.rglob("*.py")}
    assert found.pop("formats/output.py")
    assert {name: calls for name, calls in found.items() if calls} == {}
