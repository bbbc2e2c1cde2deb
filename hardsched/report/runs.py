"""The terminal's text for `test-solver`: every run that did not pass, then the totals."""

from __future__ import annotations

from typing import TYPE_CHECKING

from hardsched.problems.source import counted
from hardsched.report.escaping import escaped
from hardsched.report.text import table

if TYPE_CHECKING:
    from hardsched.harness.records import Tested

_MOST_OF_A_KIND = 8


def tested(result: Tested) -> str:
    rows = []
    for verdict in (verdict for verdict in result.counts if verdict != "pass"):
        runs = [run for run in result.runs if run.verdict == verdict]
        shown = runs[: _MOST_OF_A_KIND if verdict not in ("skipped", "suboptimal") else 2]
        rows += [(f"{verdict:<17}  {run.instance}", escaped(run.reason[:200])) for run in shown]
        rows += [(verdict, f"and {len(runs) - len(shown)} more")] * (len(runs) > len(shown))
    totals = ", ".join(f"{count} {verdict}" for verdict, count in result.counts.items())
    shrunk = {run.verdict: run.shrunk for run in result.runs if run.shrunk}
    clean = "no fault found" if result.judged else "NOTHING SHOWN: no answer was judged"
    summary = [
        ("solver", result.solver),
        ("verdicts", f"{counted(len(result.runs), 'instance')} of {result.suite}: {totals}"),
        ("result", counted(result.faults, "fault") if result.faults else clean),
        *(("shrunk", path) for path in shrunk.values()),
        ("reports", result.path),
    ]
    return "\n\n".join(table(part) for part in (rows, summary) if part)
