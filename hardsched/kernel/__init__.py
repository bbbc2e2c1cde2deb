"""Everything that a direct certificate trusts. It imports only itself, the standard library and msgspec.

Start reading at `bundle.py`, which checks a bundle in the order in which docs/certificates.md explains it.
"""
