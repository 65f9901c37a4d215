"""Holds elements, bars, assembly and linear solvers."""
