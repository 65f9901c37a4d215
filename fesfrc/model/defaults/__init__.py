"""Fills in every value that the user left out, and remembers where each came from."""
