"""Applies the rules of the codes for cracks and deflection in service."""
