"""All writing and deleting: whole or not at all, never at the cost of somebody's work, and with nothing left behind.

`ownership` has the rule for what may be replaced. `put`, `writing`, `move` and `discard` ask nothing: they are for the
inside of a draft or a scratch folder, and for files that the caller has found to be ours.
"""

from __future__ import annotations

import errno
import os
import secrets
import shutil
import tempfile
from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import IO

from hardsched.formats import seals
from hardsched.formats.disk import full_disk
from hardsched.formats.ownership import DRAFT_PREFIX, Layout, fingerprint_of, is_draft, is_ours, kind_in, stranger_in
from hardsched.formats.stopping import finally_, unbroken
from hardsched.kernel.certificate import CERTIFICATE
from hardsched.kernel.errors import InputError
from hardsched.kernel.text import PathLike

_NOT_OURS = "hardsched did not write it, or it was edited since"
_REMEDY = "move or remove it, or choose another output"


def check_writable(path: PathLike, kind: str, listed_by: str = CERTIFICATE) -> None:
    """Refuse now what `write_file` would refuse later. `kind` is the JSON kind, or "" for another format."""
    with os_errors(path):
        target = Path(path)
        if target.is_dir() or os.fspath(path).endswith(os.sep):
            raise InputError("this is a folder, not a file", os.fspath(path))
        if target.is_file() and target.stat().st_size:
            if not is_ours(_resolved(path), listed_by):
                raise refusal(path)
            with target.open("rb") as stream:
                if (found := kind_in(stream.read(seals.HEAD_BYTES))) not in ("", kind):
                    raise refusal(path, f"it is of another kind, {found!r}")
        if target.exists() and not os.access(target, os.W_OK):
            raise InputError("cannot write it: it is read-only", os.fspath(path))
        if not _is_stream(target):
            _check_parent(_resolved(path), path)


def write_file(path: PathLike, data: bytes, companions: Iterable[bytes] = ()) -> None:
    """Seal the data and write it atomically, creating parent folders."""
    check_writable(path, kind_in(data))
    write_own_file(path, seals.sealed(data, companions))


@contextmanager
def new_file(path: Path, listed_by: str) -> Iterator[IO[bytes]]:
    """Stream a file that has no place for a seal. The caller then lists it in the seal of the named file beside it."""
    check_writable(path, "", listed_by)
    with os_errors(path), _draft_in(_resolved(path).parent) as draft:
        with writing(draft) as file:
            yield file
        draft.replace(_resolved(path))


def write_own_file(path: PathLike, data: bytes) -> None:
    """Write exactly this data atomically, where the caller has made sure that nothing is lost."""
    with os_errors(path):
        if _is_stream(Path(path)):
            put(Path(path), data)
            return
        target = _resolved(path)
        with _draft_in(target.parent) as draft:
            put(draft, data)
            if target.exists():
                shutil.copymode(target, draft)
            draft.replace(target)


def append_to_own_file(path: Path, data: bytes) -> None:
    with os_errors(path), path.open("ab") as file:
        file.write(data)


def check_folder(path: PathLike, layout: Layout) -> None:
    """Refuse now what `new_folder` would refuse later."""
    with os_errors(path):
        target = _resolved(path)
        if not target.exists():
            _check_parent(target, path)
        elif not target.is_dir():
            raise InputError("this is a file, not a folder", os.fspath(path))
        elif stranger := stranger_in(target, layout):
            what = "its files, or they were edited" if stranger == target else f"{stranger.name!r}, or it was edited"
            cause = f"will not replace this folder, since hardsched did not write {what} since: {_REMEDY}"
            raise InputError(cause, os.fspath(path))
        elif not os.access(target, os.W_OK | os.X_OK):
            raise InputError("cannot write it: it is read-only", os.fspath(path))


@contextmanager
def new_folder(path: PathLike, layout: Layout) -> Iterator[Path]:
    """Yield a draft that is sealed and becomes `path` on success. On any failure, everything stays as it was."""
    check_folder(path, layout)
    with os_errors(path):
        target = _resolved(path)
        # An existing folder may be writable where its parent is not, or be a disk of its own.
        inside = target.exists() and (os.path.ismount(target) or not os.access(target.parent, os.W_OK | os.X_OK))
        with _draft_in(target if inside else target.parent) as draft:
            draft.mkdir()
            yield draft
            _seal_folder(draft)
            check_folder(path, layout)
            with unbroken():
                if target.exists():
                    _exchange_contents(target, draft)
                else:
                    draft.rename(target)


def write_folder(path: PathLike, layout: Layout, files: Mapping[str, bytes]) -> None:
    with new_folder(path, layout) as draft:
        for name, data in files.items():
            put(draft / name, data)


def remove_folder(path: Path, layout: Layout) -> None:
    """Delete a folder of ours, if it is there. Of a link, only the link goes."""
    if os.path.lexists(path):
        check_folder(path, layout)
        with os_errors(path), _draft_in(path.parent) as attic, suppress(FileNotFoundError):  # Shards race.
            path.rename(attic)


def remove_if_empty(folder: Path) -> None:
    with suppress(OSError):
        folder.rmdir()


def remove_drafts(folder: Path) -> None:
    """Those that a killed process left there."""
    for draft in filter(is_draft, folder.glob(f"{DRAFT_PREFIX}*")):
        erase(draft)


def refusal(path: PathLike, reason: str = _NOT_OURS) -> InputError:
    return InputError(f"will not replace this file, since {reason}: {_REMEDY}", os.fspath(path))


@contextmanager
def os_errors(path: PathLike) -> Iterator[None]:
    """Turn what the system refuses into an `InputError` about the path."""
    try:
        with _full_disk_at(path):
            yield
    except TimeoutError:  # An OSError by descent, but no fault of the path.
        raise
    except OSError as error:
        raise InputError(f"cannot write it: {error.strerror or error}", os.fspath(path)) from None


@contextmanager
def scratch_folder(within: Path | None = None, prefix: str = "hardsched-", keep: bool = False) -> Iterator[Path]:
    """A private folder, by default among the system's temporary files. With `keep` it stays, unless the block fails."""
    with os_errors(within or "the temporary folder"):
        home = Path(within or _temporary_home())
    folder, kept = home / f"{prefix}{secrets.token_hex(8)}", False
    with _full_disk_at(home), finally_(lambda: None if kept else erase(folder)):
        with os_errors(home):
            folder.mkdir(0o700)
        yield folder
        kept = keep


@contextmanager
def scratch_file() -> Iterator[IO[bytes]]:
    """It has no name, so even a killed process leaves nothing."""
    with tempfile.TemporaryFile(dir=_temporary_home()) as file:
        yield file


def lost_writes(file: IO[bytes]) -> OSError:
    """Why a scratch file lacks what native code wrote to it. Writing more gets the system's own reason."""
    number = errno.ENOSPC
    try:
        for _ in range(2):
            os.pwrite(file.fileno(), bytes(2**16), os.fstat(file.fileno()).st_size)
    except OSError as error:
        number = error.errno or number
    return OSError(number, os.strerror(number), _temporary_home())


def put(path: Path, data: bytes) -> None:
    with writing(path) as file:
        file.write(data)


def writing(path: Path) -> IO[bytes]:
    return path.open("wb", buffering=2**20)


def move(source: Path, target: Path) -> None:
    source.replace(target)


def discard(file: Path) -> None:
    file.unlink(missing_ok=True)


def _seal_folder(draft: Path) -> None:
    files, index = list(draft.iterdir()), draft / CERTIFICATE
    companions = [fingerprint_of(file) for file in files if file != index]
    for file in [index] if index in files else files:
        put(file, seals.sealed(file.read_bytes(), companions if file == index else ()))


def _exchange_contents(target: Path, draft: Path) -> None:
    """The folder itself stays, since it may be a mount point or a shell's working directory."""
    old_entries = [entry for entry in target.iterdir() if entry != draft]
    attic = _spare_name(draft.parent)
    with ExitStack() as undo:
        attic.mkdir()
        undo.callback(attic.rmdir)
        for entries, folder in ((old_entries, attic), (list(draft.iterdir()), target)):
            for entry in entries:
                shutil.move(entry, folder / entry.name)
                undo.callback(shutil.move, folder / entry.name, entry)
        undo.pop_all()
    erase(attic)


@contextmanager
def _draft_in(folder: Path) -> Iterator[Path]:
    """A name that is free before and after. The folder and its parents are created, and go again if they stay empty."""
    draft, missing = _spare_name(folder), [each for each in (folder, *folder.parents) if not each.exists()]
    with finally_(partial(erase, draft, *missing)):
        folder.mkdir(parents=True, exist_ok=True)
        yield draft


def erase(path: Path, *parents: Path) -> None:
    for _ in range(3):  # A dying child may still add a file, and a solver may have locked a folder.
        with suppress(OSError):
            path.unlink()
        shutil.rmtree(path, ignore_errors=True)
        if not os.path.lexists(path):
            break
        with suppress(OSError):
            path.chmod(0o700)
            for home, names, _files in os.walk(path):
                for each in (Path(home, name) for name in names):
                    if not each.is_symlink():
                        each.chmod(0o700)
    for parent in parents:
        remove_if_empty(parent)


@contextmanager
def _full_disk_at(path: PathLike) -> Iterator[None]:
    try:
        yield
    except (OSError, RuntimeError) as error:
        if full := full_disk(error, os.fspath(path)):
            raise full from None
        raise


def _temporary_home() -> str:
    """`tempfile.gettempdir` would try a folder by writing a file, which a signal at that moment leaves behind."""
    places = [tempfile.tempdir, *map(os.environ.get, ("TMPDIR", "TEMP", "TMP")), "/tmp", "/var/tmp"]
    usable = (place for place in places if place and os.path.isdir(place) and os.access(place, os.W_OK | os.X_OK))
    return os.path.abspath(next(usable, None) or tempfile.gettempdir())


def _is_stream(path: Path) -> bool:
    """Such as /dev/null or a pipe, which is written to and never replaced."""
    return path.is_char_device() or path.is_fifo()


def _resolved(path: PathLike) -> Path:
    if not os.fspath(path):
        raise InputError("the output path is empty")
    return Path(os.path.realpath(path))


def _spare_name(folder: Path) -> Path:
    return folder / f"{DRAFT_PREFIX}{secrets.token_hex(8)}"


def _check_parent(target: Path, path: PathLike) -> None:
    parent = next((parent for parent in target.parents if parent.exists()), target)
    if not parent.is_dir():
        raise InputError(f"cannot write it: {parent} is not a folder", os.fspath(path))
    if not os.access(parent, os.W_OK | os.X_OK):
        raise InputError(f"cannot write it: {parent} is read-only", os.fspath(path))
