"""Equilibrium iteration, controls and stages: a generator of converged steps."""
