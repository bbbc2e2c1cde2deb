"""Runs independent tasks here, in local processes, or on a Dask cluster. They need no shared disk."""

from __future__ import annotations

import os
import re
import secrets
import sys
import threading
import warnings
from collections.abc import Callable, Generator, Iterable, Iterator, Sized
from concurrent.futures import BrokenExecutor, CancelledError, Executor, Future
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass
from functools import partial
from itertools import islice
from multiprocessing.connection import wait
from queue import SimpleQueue
from typing import Any, TypeVar

from hardsched.kernel.errors import InputError, InputWarning, LimitError
from hardsched.processes.children import Child, retire_server, stop
from hardsched.processes.links import Link
from hardsched.processes.parcels import Parcel

T = TypeVar("T")
R = TypeVar("R")

_CONNECT_SECONDS = 10
_DIED = "a worker process died, perhaps for lack of memory"


@dataclass(frozen=True)
class Spread:
    """Where the tasks run, and which of them."""

    workers: int = 1
    scheduler: str | Executor | None = None
    """A Dask scheduler's address, or any executor."""
    shard: str | None = None
    """"i/n" takes every n-th task from the i-th, with i from 1 to n."""

    def __post_init__(self) -> None:
        if type(self.workers) is not int or self.workers < 1:
            raise InputError(f"workers must be a whole number, at least 1, not {self.workers!r}")
        self.slice  # noqa: B018  Refuses a bad shard at once.

    @property
    def slice(self) -> slice:
        if self.shard is None:
            return slice(0, None, 1)
        match = re.fullmatch(r"(\d{1,9})/(\d{1,9})", str(self.shard), re.ASCII)
        if not match or not 1 <= int(match[1]) <= int(match[2]):
            raise InputError(f"a shard is i/n with i from 1 to n, such as 2/8, not {self.shard!r}")
        return slice(int(match[1]) - 1, None, int(match[2]))

    @property
    def is_local_and_serial(self) -> bool:
        return self.scheduler is None and self.workers == 1

    def results(self, task: Callable[[T], R], items: Iterable[T], label: str) -> Generator[tuple[T, R], None, None]:
        """Each item with its result, as they finish. From an iterator, items are drawn as workers come free."""
        total = len(items) if isinstance(items, Sized) else None
        if total == 0 or self.is_local_and_serial:
            results = ((item, task(item)) for item in items)
        elif self.scheduler is None:
            results = _in_workers(task, iter(items), self.workers)
        else:
            results = self._by_scheduler(task, iter(items), total)
        with _progress(label, total) as advance, closing(results):
            for result in results:
                yield result
                advance()

    def _by_scheduler(
        self, task: Callable[[T], R], waiting: Iterator[T], total: int | None
    ) -> Generator[tuple[T, R], None, None]:
        with self._executor(task) as (executor, call, places):
            futures: dict[Future[R], T] = {}
            finished: SimpleQueue[Future[R]] = SimpleQueue()
            try:
                while True:
                    for item in islice(waiting, (total or 2 * places) - len(futures)):
                        futures[future := executor.submit(call, item)] = item
                        future.add_done_callback(finished.put)
                    if not futures:
                        return
                    future = finished.get()
                    yield futures.pop(future), future.result()
            except BrokenExecutor:
                raise LimitError(_DIED) from None
            finally:
                for future in futures if executor is self.scheduler else ():  # Our own cancel all at once.
                    future.cancel()

    @contextmanager
    def _executor(self, task: Callable[[T], R]) -> Iterator[tuple[Executor, Callable[[T], R], int]]:
        """With the function to submit, and how many tasks run at once."""
        if isinstance(self.scheduler, Executor):
            yield self.scheduler, task, max(self.workers, os.cpu_count() or 1)
        else:
            with _dask(str(self.scheduler), task) as cluster:
                yield cluster


def _in_workers(task: Callable[[T], R], waiting: Iterator[T], most: int) -> Generator[tuple[T, R], None, None]:
    """This needs no thread, and works inside a pool's worker, where `multiprocessing` refuses to start children."""
    workers: list[Child] = []
    busy: dict[Child, T] = {}
    try:
        for item in islice(waiting, most):
            workers.append(worker := Child(partial(_work, task), tidy=True))
            busy[worker] = item
            worker.send(item)
        while busy:
            ready = wait([worker.connection for worker in busy])
            for worker in [worker for worker in busy if worker.connection in ready]:
                try:
                    done = busy.pop(worker), worker.receive()
                except EOFError:
                    raise LimitError(_DIED) from None
                for item in islice(waiting, 1):
                    busy[worker] = item
                    worker.send(item)
                yield done
    finally:
        stop(*workers)


def _work(task: Callable[[Any], Any], link: Link) -> None:
    while True:
        link.send(task(link.receive()))


@contextmanager
def _dask(address: str, task: Callable[[T], R]) -> Iterator[tuple[Executor, Callable[[T], R], int]]:
    try:
        from distributed import Client, KilledWorker
    except ImportError:
        raise InputError("a scheduler needs Dask: pip install 'dask[distributed]'") from None
    parcel = Parcel.of(task)
    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot reach the Dask scheduler at {address}: {error}") from None
    run = secrets.token_hex(8)
    with client:
        if not (threads := sum(client.nthreads().values())):
            warnings.warn(f"the scheduler at {address} has no worker yet: waiting for one", InputWarning, stacklevel=1)
        executor = client.get_executor(pure=False)
        try:
            yield executor, partial(_call_apart, run, parcel), max(1, threads)
        except KilledWorker:
            raise LimitError(_DIED) from None
        except CancelledError:
            raise LimitError(f"the Dask scheduler at {address} is gone, or has cancelled the tasks") from None
        finally:
            with suppress(OSError, RuntimeError):
                if client.status == "running":
                    executor.shutdown(wait=False)
                    client.run(_dismiss, run, on_error="ignore")


_runners: dict[str, dict[int, Child]] = {}
"""On a Dask worker: for each run, the child that runs each thread's tasks, and can be stopped when the run ends."""
_dismissed: set[str] = set()
_runners_lock = threading.Lock()


def _call_apart(run: str, task: Parcel, item: Any) -> Any:
    thread = threading.get_ident()
    with _runners_lock:
        if run in _dismissed:
            return None
        runners = _runners.setdefault(run, {})
        if thread not in runners or runners[thread].wait(0):
            runners[thread] = Child(partial(_open_and_work, task), tidy=True, imports=task.imports)
        runner = runners[thread]
    try:
        runner.send(item)
        return runner.receive()
    except Exception as error:
        with _runners_lock:
            if run in _dismissed:
                return None
            del runners[thread]
        stop(runner)
        if isinstance(error, EOFError):
            raise LimitError("the process that runs a worker's tasks died: see that worker's standard error") from None
        raise


def _open_and_work(task: Parcel, link: Link) -> None:
    _work(task.open(), link)


def _dismiss(run: str) -> None:
    with _runners_lock:
        _dismissed.add(run)
        runners = _runners.pop(run, {})
    stop(*runners.values(), close=False)  # Their threads may still be reading.
    with _runners_lock:
        if not _runners:
            retire_server()


@contextmanager
def _progress(label: str, total: int | None) -> Iterator[Callable[[], None]]:
    if not sys.stderr.isatty() or total in (0, 1):
        yield lambda: None
        return
    from rich.console import Console
    from rich.markup import escape
    from rich.progress import MofNCompleteColumn, Progress

    # No refreshing thread: without one, this process may fork.
    columns = (*Progress.get_default_columns(), MofNCompleteColumn())
    with Progress(
        *columns,
        console=Console(stderr=True),
        auto_refresh=False,
        transient=True,
        redirect_stdout=False,
        redirect_stderr=False,
    ) as progress:
        bar = progress.add_task(escape("".join(c if c.isprintable() else ascii(c)[1:-1] for c in label)), total=total)
        yield lambda: progress.update(bar, advance=1, refresh=True)
