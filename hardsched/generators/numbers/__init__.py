"""Generators of bin packing and 3-Partition."""
