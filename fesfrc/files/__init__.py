"""Reads and writes files as users keep them. This is the lowest layer, and knows no mechanics."""
