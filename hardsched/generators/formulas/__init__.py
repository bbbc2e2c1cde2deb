"""Generators of Boolean formulas."""
