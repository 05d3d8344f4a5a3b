"""Solvers for the paper's two models, LRC and LES: the mean extinction time and the stationary law.

Each module opens with its derivation. Start at `lrc_mean_time`; `chebyshev` holds the polynomials
that it and `stationary` compute with.
"""
