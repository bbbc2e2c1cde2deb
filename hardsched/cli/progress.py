"""A line on a terminal that says what is being checked, how far it is, and for how long it has run."""

from __future__ import annotations

import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

from hardsched.kernel.progress import Progress
from hardsched.report.escaping import escaped

_LONGEST_STEP = 200


@contextmanager
def progress_bar() -> Iterator[Progress | None]:
    """None unless standard error is a terminal. The line is gone at the end."""
    if sys.stderr is None or not sys.stderr.isatty():
        yield None
        return
    from rich import progress
    from rich.console import Console
    from rich.table import Column

    bar = progress.Progress(
        progress.TextColumn("{task.description}", markup=False, table_column=Column(no_wrap=True, ratio=3)),
        progress.BarColumn(None, table_column=Column(ratio=1)),
        progress.TaskProgressColumn(),
        progress.TimeElapsedColumn(),
        console=Console(stderr=True),
        transient=True,
        expand=True,
        redirect_stdout=False,
    )
    line = bar.add_task("")
    with ExitStack() as shown:

        def show(step: str, share: float | None) -> None:
            (task,) = bar.tasks
            task.total, task.finished_time = None if share is None else 1, None
            bar.update(line, description=escaped(step[:_LONGEST_STEP]), completed=share or 0)
            if not bar.live.is_started:  # Only now, so that a child that checks is started before the bar's thread.
                shown.enter_context(bar)

        yield show
