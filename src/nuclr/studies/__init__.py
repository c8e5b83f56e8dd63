"""Simulation, thinning, scores and the paper's tables."""
