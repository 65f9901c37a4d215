"""Applies published sectional equations for shear and flexure, without finite elements."""
