"""The numba source of the hot loops. Start at `rules`; only the compiler imports these."""
