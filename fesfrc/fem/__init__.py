"""Elements, bars, assembly and linear solvers."""
