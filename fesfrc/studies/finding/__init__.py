"""Finds the least value of a key at which a member fails in flexure, or carries a load."""
