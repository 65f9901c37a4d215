"""Finite-element analysis of how reinforced and fibre-reinforced concrete beams fail."""
