"""Simulated futures of a fitted population, and what is read from them."""
