"""Holds what the user describes: validated, frozen, and free of numerics."""
