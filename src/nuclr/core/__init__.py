"""Numerics on plain arrays: likelihood, solvers, certificate, tuning and baselines."""
