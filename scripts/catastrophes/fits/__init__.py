"""Fits to a user's counts."""
