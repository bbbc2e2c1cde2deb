"""`python -m hardsched.kernel DIR` checks a bundle's instance with nothing but the kernel.

It exits with 0 if everything holds, 1 if something is wrong, and 2 for bad input. It exits with 3 if the lower bound
rests on a reduction, which the kernel does not know, or if memory runs out; and with 4 for a fault of its own.
"""

from __future__ import annotations

import argparse
import sys
from pathlib import Path

from hardsched.kernel.bundle import blamed_on, check_instance
from hardsched.kernel.errors import InputError, Violation


def verdict(folder: Path) -> tuple[int, str]:
    """The exit code, and a line that explains it."""
    try:
        with blamed_on(folder):
            checked = check_instance(folder)
    except Violation as error:
        return 1, f"rejected: {error}"
    except InputError as error:
        return 2, f"error: {error}"
    except (MemoryError, KeyboardInterrupt) as error:
        return 3, f"error: {'out of memory' if isinstance(error, MemoryError) else 'interrupted'}"
    except Exception as error:
        return 4, f"error: internal error, so there is no result: {error!r}"
    stated = checked.certificate
    schedule = "no schedule" if checked.value is None else f"a feasible schedule of value {checked.value}"
    if not stated.proof:
        return 3, f"not verified: the bundle has {schedule}, but its bound rests on a reduction; run 'hardsched check'"
    aside = "; what it says of its source is not checked here" if stated.source else ""
    return 0, f"verified: {stated.status}, with {schedule} and the bound {checked.lower} by {stated.proof.rule}{aside}"


if __name__ == "__main__":
    parser = argparse.ArgumentParser(prog="python -m hardsched.kernel", description=__doc__)
    parser.add_argument("folder", metavar="DIR", type=Path, help="a bundle")
    code, line = verdict(parser.parse_args().folder)
    # Names in the line come from a stranger, and must not steer the terminal.
    print(line.encode("unicode_escape").decode(), file=sys.stderr if line.startswith("error") else sys.stdout)
    sys.exit(code)
