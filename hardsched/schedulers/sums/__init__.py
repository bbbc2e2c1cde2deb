"""Engines for sums of completion times, tardiness or tardy jobs, with release dates and deadlines."""
