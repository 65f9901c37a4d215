"""Draws every matplotlib figure, in one style. Each is drawn from data that it is given."""
