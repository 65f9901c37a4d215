"""Analyses twins: specimens that were made alike, and differ only by chance."""
