"""Exact results, with no simulation and no files."""
