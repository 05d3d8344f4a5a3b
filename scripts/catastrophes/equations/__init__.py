"""Models given as equations: formulas as checked trees, and the parts that every model offers.

Every job and command imports this, some before they have set numpy's threads or know that they
need it. So it loads numpy only to evaluate a formula, and never scipy.
"""
