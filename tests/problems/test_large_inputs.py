"""The shortcuts for large inputs refuse what the plain paths refuse."""

import gc
import io
from fractions import Fraction
from itertools import product

import pytest

from hardsched import InputError, Job, Machine, Placement, Schedule, Scheduling, Violation
from hardsched.formats.documents import loads
from hardsched.kernel.lrat import check_refutation
from hardsched.kernel.numbers import exact


class EndlessLine(io.RawIOBase):
    served = 0

    def readable(self):
        return True

    def readinto(self, buffer):
        self.served += len(buffer)
        assert self.served < 2**22
        buffer[:] = b"1" * len(buffer)
        return len(buffer)


def test_an_endless_proof_line_is_rejected_after_a_bounded_read():
    with pytest.raises(Violation, match="line 1: the line is longer"):
        check_refutation([[1], [-1]], io.BufferedReader(EndlessLine()))


def test_the_tail_of_an_overlong_comment_is_not_taken_for_a_step():
    with pytest.raises(Violation, match="the line is longer"):
        check_refutation([[1], [-1]], io.BytesIO(b"c" + b" " * 2**21 + b"3 0 1 2 0\n"))


@pytest.mark.parametrize(
    "rest",
    [
        '"kind": "scheduling", "placements": []',
        '"format": "hardsched/2", "placements": []',
        '"placements": [{"job": "a", "machine": "m", "count": 1, "start": 0, "start": 1}]',
    ],
)
def test_a_duplicate_key_is_found_behind_a_usual_start_and_a_spelt_out_default(rest):
    with pytest.raises(InputError, match="duplicate key"):
        loads(f'{{"format": "hardsched/1", "kind": "schedule", {rest}}}'.encode(), "file")
    assert gc.isenabled()


@pytest.mark.parametrize("text", ["1/0", "1/", "/2", "1/2/3", "²/3", "١/2", "1_0/3", "1/-2"])
def test_a_malformed_fraction_is_refused(text):
    with pytest.raises(InputError):
        exact(text)


@pytest.mark.parametrize("blocking", [(True, 1), (1, -1), (-1, 1), (1, 10**1000), (1,), (1, 2, 3)])
def test_a_bad_blocking_is_refused(blocking):
    with pytest.raises(InputError, match="blocking of job 'a'"):
        Job("a", 1, blocking=blocking)


def test_speeds_without_a_short_common_denominator_are_exact():
    speeds = [10**900 + offset for offset in range(1, 9)]
    machines = [Machine(f"m{index}", speed) for index, speed in enumerate(speeds)]
    instance = Scheduling("makespan", machines, [Job("a", 3, count=len(machines))])
    assert instance.value(Schedule([Placement("a", machine.id) for machine in machines])) == Fraction(3, speeds[0])


@pytest.mark.parametrize("counts", [(1, 1), (1, 2), (2, 1)])
def test_each_job_is_placed_as_often_as_its_count(counts):
    instance = Scheduling("makespan", [Machine("m")], [Job(id_, 1, count=count) for id_, count in zip("ab", counts)])
    for length in range(4):
        for placed in product([("a", 1), ("a", 2), ("b", 1), ("b", 2)], repeat=length):
            schedule = Schedule([Placement(id_, "m", count=count) for id_, count in placed])
            if counts == tuple(sum(count for id_, count in placed if id_ == job) for job in "ab"):
                assert instance.value(schedule) == sum(counts)
            else:
                with pytest.raises(Violation, match=r"is missing|is placed"):
                    instance.value(schedule)
