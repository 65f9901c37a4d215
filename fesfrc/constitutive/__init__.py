"""Compiled material laws of one integration point."""
