"""Compares predictions with laboratory tests."""
