"""The figures of a fit: one series in full, its actions compared, and all series at a glance.

Start at `drawing`, the entry point of the rule `plot_fit`.
"""
