"""Holds the compiled material laws of one integration point."""
