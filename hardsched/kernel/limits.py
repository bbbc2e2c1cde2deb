"""The sizes past which hardsched refuses at once instead of running out of memory or time."""

DIGITS = 1_000
"""Of a numerator or a denominator in an instance or a source."""

DERIVED_DIGITS = 4_000
"""Of a start time, a value or a bound. Python itself stops converting integers to text at 4,300."""

FILE_BYTES = 2**30
"""Of an input file, after decompression."""

EXPANSION = 500
"""How many times its own size a compressed file may unpack to, once that is more than `ANY_EXPANSION_BYTES`."""

ANY_EXPANSION_BYTES = 2**25

YAML_BYTES = 2**25
"""Of a YAML file, whose parser is far slower than JSON's."""

ALIASED = 1_000_000
"""Values that the aliases of a YAML file stand for. A long text counts once for every 100 characters."""

PROOF_BYTES = 2**36
"""Of an LRAT proof. It is streamed, so memory follows the clauses that it keeps."""

LINKS = 32
"""Of the chain in a certificate."""

NESTING = 64
"""Of lists and objects in JSON and YAML."""

ITEMS = 5_000_000
"""Listed jobs, machines, variables, vertices or numbers. A job with a `count` is one."""

EDGES = 3_000_000

ENTRIES = 20_000_000
"""Everything that a problem and a solution of it have to list: see `Size.entries`."""

CLAUSES = 10_000_000
"""Of a CNF encoding."""

COEFFICIENT_BITS = 1_000_000_000
"""Of the coefficients that an encoding works with, taken together."""

PAIRS = 3_000_000
"""Of a job and a machine that may run it, for the methods that list them all."""
