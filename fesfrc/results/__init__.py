"""Holds what a run found, as data. Nothing here draws or writes."""
