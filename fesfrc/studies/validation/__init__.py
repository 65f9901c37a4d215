"""Predictions against laboratory tests."""
