"""Meshes: the structured beam mesher, file readers and checks."""
