"""Hunts for counterexamples to a reduction. Finding none proves nothing."""
