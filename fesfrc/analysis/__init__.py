"""Runs and checks a model, and ties what a run found to its figures and files."""
