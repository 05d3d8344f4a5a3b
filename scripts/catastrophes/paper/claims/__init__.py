"""The paper's checkable claims, each judged from the run's tables by a stated criterion.

Start at `verdicts`, which lists them. Each is a function in `stationary` or `extinction` whose
docstring is its published criterion, so editing one changes claims.csv. `evidence` holds the
statistics that they share.
"""
