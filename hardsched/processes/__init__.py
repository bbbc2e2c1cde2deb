"""Child processes that are safe to start from any program: one that has threads is never forked."""
