"""Every input that hardsched makes up, for `generate`, `validate`, the fuzzer and the benchmarks.

A generator takes its choices from a `Choices`, which a seeded stream and hypothesis both supply.
Each kind of source has one folder: `formulas`, `graphs` and `numbers`. There, `planted.py` makes the large sources of
the families, and the rest makes the small ones that `validate` tries. `scheduling.py` makes scheduling instances.

Two tables lead to the generators: `forms.py` from the form of a source, and `families.py` from a family's name.
"""
