"""Generators of graph problems."""
