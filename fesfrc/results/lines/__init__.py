"""Turns the smeared cracks of a run into lines, and measures them as image correlation would."""
