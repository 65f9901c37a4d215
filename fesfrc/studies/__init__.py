"""Runs many analyses: validation against tests, calibration and parameter studies."""
