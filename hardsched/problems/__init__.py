"""Instances, solutions, feasibility and value, for scheduling and for the source problems."""

from hardsched.kernel.model import Job, Machine, Placement, Schedule, Scheduling
from hardsched.kernel.numbers import INFINITY, Bound, Number
from hardsched.kernel.size import Size
from hardsched.problems.formulas import Assignment, Cnf, MaxSat, OneInThree, ThreeSatStar, WeightedMaxSat
from hardsched.problems.graphs import CliqueCover, ColorableSubgraph, Coloring, Colors, IndependentSet, Vertices
from hardsched.problems.packing import BinPacking, Packing, ThreePartition
from hardsched.problems.source import Source

__all__ = [
    "INFINITY",
    "Assignment",
    "BinPacking",
    "Bound",
    "CliqueCover",
    "Cnf",
    "ColorableSubgraph",
    "Coloring",
    "Colors",
    "IndependentSet",
    "Job",
    "Machine",
    "MaxSat",
    "Number",
    "OneInThree",
    "Packing",
    "Placement",
    "Schedule",
    "Scheduling",
    "Size",
    "Source",
    "ThreePartition",
    "ThreeSatStar",
    "Vertices",
    "WeightedMaxSat",
]
