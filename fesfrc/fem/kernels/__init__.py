"""Holds the compiled loops over elements and links: forces, iteration matrix, commit.

Each element writes to a row of its own, so the result does not depend on how threads share them.
"""
