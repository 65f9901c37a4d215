"""Loads a layered section by moment, shear and axial force, after Response-2000 (Bentz 2000).

It is the only compiled part of `sectional`, and is imported when it is first evaluated.
"""
