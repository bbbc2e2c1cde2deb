"""The cells of a job table that name other jobs."""

from __future__ import annotations

import re
from collections.abc import Sequence

from hardsched.formats.tables import Row
from hardsched.formats.text import excerpt
from hardsched.kernel.errors import InputError, unknown

NOTHING = {"", "-", "–", "—", "n/a", "na", "#n/a", "null", "none"}

_SPLITS = (r"\0", r"[;,|\n]", r"[;,|&+\n]|\sand\s", r"\sand\s|[;,|&+\s]")
_LINK = re.compile(r"(.{1,200}?) ?(fs|ss|ff|sf)? ?([-+] ?[0-9][^;,|]{0,20})?", re.IGNORECASE)


class JobNames:
    """Finds a job by what stands in any column of names. Without such a column, it goes by its place, from 1."""

    def __init__(self, rows: Sequence[Row], columns: Sequence[int]) -> None:
        self.spelled = [
            [row.cells[column] for column in columns] or [f"j{number}", str(number)]
            for number, row in enumerate(rows, 1)
        ]
        self._exact: dict[str, set[int]] = {}
        self._loose: dict[str, set[int]] = {}
        for index, names in enumerate(self.spelled):
            for name in filter(None, names):
                self._exact.setdefault(name, set()).add(index)
                self._loose.setdefault(_plain(name), set()).add(index)

    def matching(self, name: str) -> set[int]:
        """The rows, from 0, that a name may stand for."""
        return self._exact.get(name) or self._loose.get(_plain(name), set())

    def split(self, cell: str) -> list[str]:
        """The names in a cell. It is cut no finer than it takes to know them all. A 0 that names no job means none."""
        if cell in self._exact:
            return [cell]
        if cell.lower() in NOTHING | {"nan", "nil"}:
            return []
        tries = []
        for marks in _SPLITS:
            names = [name for each in re.split(marks, cell.strip("[](){}")) if (name := each.strip(" '\""))]
            tries.append([name for name in names if _plain(name) != "0" or self.matching(name)])
            if all(map(self.matching, tries[-1])):
                return tries[-1]
        # Some name is unknown. The cut that explains most of the cell shows best which.
        return max(tries[1:], key=lambda names: sum(len(name) for name in names if self.matching(name)))

    def rows_in(self, cell: str, what: str) -> list[int]:
        """The rows, from 0, of the jobs that a cell lists. Project planners write 3FS for "after job 3 has ended"."""
        if not all(map(self.matching, names := self.split(cell))):
            links = [_LINK.fullmatch(each.strip()) for each in re.split(r"[;,|\n]", cell) if each.strip()]
            known = [link for link in links if link and self.matching(link[1])]
            for link in known:
                if (link[2] or "fs").lower() != "fs" or (link[3] and (link[2] or link[3][-1].isalpha())):
                    cause = f"{excerpt(link[0])} is a link with a time lag, or not from an end to a start"
                    raise InputError(f"{cause}, which hardsched's model cannot hold")
            if len(known) == len(links) and not any(link[3] for link in known):
                names = [link[1] for link in known]
        return [self._row(name, what) for name in names]

    def _row(self, name: str, what: str) -> int:
        if not (rows := self.matching(name)):
            raise InputError(unknown(what, name[:200], [names[0] for names in self.spelled[:1000]]))
        if len(rows) > 1:
            raise InputError(f"the {what} {excerpt(name)} may be any of {len(rows):,} jobs: give each its own name")
        return min(rows)


def _plain(name: str) -> str:
    """pandas writes the numbers of a column with gaps as 1.0."""
    return name.lower().removesuffix(".0")
